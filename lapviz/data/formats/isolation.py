"""Reading in a process of its own.

One wrong byte can crash or hang HDF5, ReadStat or SciPy's MATLAB reader. Here that ends in an
error, and not in the loss of the window or of the user's Python session.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from lapviz.base.cancellable import run_cancellable
from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED
from lapviz.data.text.file_content import Source

Found = TypeVar("Found")

_PATIENCE_SECONDS, _SECONDS_PER_BYTE = 60, 5e-6  # far more than any sound file needs
_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import serve; serve()"
)


def read_isolated(read: Callable[[Source], Found], source: Source) -> Found:
    """`read(source)`, for a module-level function. Cancelling ends the process."""
    source.monitor.report("Reading")
    request = pickle.dumps(sys.path) + pickle.dumps((read, replace(source, monitor=UNWATCHED)))
    limit = _PATIENCE_SECONDS + _SECONDS_PER_BYTE * len(source.content)
    pipe, command = subprocess.PIPE, [sys.executable, "-P", "-c", _START]
    try:
        child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
    except OSError:  # a Python inside another program may have no executable
        return read(source)

    with child:
        try:
            reply = run_cancellable(lambda _: child.communicate(request, limit)[0], source.monitor)
        except subprocess.TimeoutExpired:
            reply = b""
        finally:
            child.kill()
    if child.returncode or not reply:
        raise InputError(
            "Its reader crashed or hung, so it is damaged or doesn't fit in memory. "
            "Get a new copy, or save a part of it."
        )
    answer: tuple[Found | Exception, dict[str, Any]] = pickle.loads(reply)
    found, settled = answer
    source.settled.update(settled)
    if isinstance(found, Exception):
        raise found
    return found


def serve() -> None:
    """The other process's side."""
    with os.fdopen(os.dup(1), "wb") as reply:
        os.dup2(2, 1)  # what a library prints must not get into the reply
        read, source = pickle.load(sys.stdin.buffer)
        try:
            found = read(source)
        except Exception as error:
            found = error
        pickle.dump((found, source.settled), reply)
