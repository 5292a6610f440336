"""Keeping BLAS to one thread where more would only wait on each other.

Small products gain nothing from a second thread, and take many times as long whenever it has to
share a core, as it does with the GUI thread during a drag.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from threading import Lock
from typing import Any

from threadpoolctl import ThreadpoolController

THREADED_ENTRIES = 4_000_000

# The limit is the whole process's, so the first solve to begin sets it and the last lifts it.
_lock = Lock()
_limit = ExitStack()
_solves = 0


@contextmanager
def threads_for(entries: int) -> Iterator[None]:
    """Limit BLAS to one thread for work on a matrix with this many entries, if that is few."""
    global _solves
    if entries >= THREADED_ENTRIES:
        yield
        return
    with _lock:
        if _solves == 0:
            _limit.enter_context(_libraries().limit(limits=1))
        _solves += 1
    try:
        yield
    finally:
        with _lock:
            _solves -= 1
            if _solves == 0:
                _limit.close()


@cache
def _libraries() -> Any:
    return ThreadpoolController().select(user_api="blas")
