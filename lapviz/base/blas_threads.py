"""Keeping BLAS to one thread where more would only wait.

Small products gain nothing from a second BLAS thread, and take many times as long whenever it has
to share a core, as it does with the GUI thread during a drag.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

THREADED_ENTRIES = 4_000_000

# The limit is the whole process's, so the first solve to begin sets it and the last lifts it.
_lock = Lock()
_usual: list[int] = []
_solves = 0


@contextmanager
def threads_for(entries: int) -> Iterator[None]:
    """Limit BLAS to one thread for work on a matrix with this many entries, if that is few."""
    global _solves
    keep_freed_memory()
    if entries >= THREADED_ENTRIES:
        yield
        return
    libraries = _libraries().lib_controllers
    with _lock:
        if _solves == 0:
            _usual[:] = [library.num_threads for library in libraries]
            for library in libraries:
                _set_threads(library, 1)
        _solves += 1
    try:
        yield
    finally:
        with _lock:
            _solves -= 1
            if _solves == 0:
                for library, count in zip(libraries, _usual, strict=True):
                    _set_threads(library, count)


def _set_threads(library: Any, count: int) -> None:
    library.set_num_threads(count)
    # Recent threadpoolctl ignores every thread but the first to call it, until that one lets go.
    if let_go := getattr(library, "clear_controlling_thread", None):
        let_go()


@cache
def keep_freed_memory() -> None:
    """Once it has seen a block this large freed, glibc stops returning smaller ones to the system.

    Without this, analysing 20,000 to 100,000 points takes 15 to 30% longer, in page faults.
    """
    np.empty(30_000_000, dtype=np.uint8)


@cache
def _libraries() -> Any:
    return ThreadpoolController().select(user_api="blas")
