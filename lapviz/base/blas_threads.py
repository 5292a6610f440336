"""Sharing work among the cores, and keeping BLAS to one thread where more would only wait.

Small products gain nothing from a second BLAS thread, and take many times as long whenever it has
to share a core, as it does with the GUI thread during a drag.
"""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import cache
from threading import Lock
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from lapviz.base.monitor import Monitor

Item = TypeVar("Item")
Result = TypeVar("Result")

THREADED_ENTRIES = 4_000_000
# More would queue for the GIL and for memory.
MOST_THREADS = 4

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


def in_parallel(
    task: Callable[[Item], Result], items: Sequence[Item], monitor: Monitor
) -> list[Result]:
    """Each item's result, in order. The caller takes items too, so it never waits for a core."""
    if len(items) <= 1:
        monitor.check()
        return [task(item) for item in items]
    results: list[Any] = [None] * len(items)
    waiting = deque(range(len(items)))

    def work() -> None:
        try:
            while (index := _take(waiting)) is not None:
                monitor.check()
                results[index] = task(items[index])
        finally:
            waiting.clear()

    helpers = []
    with suppress(RuntimeError):  # the interpreter is closing
        for _ in range(min(len(items), _cores()) - 1):
            helpers.append(_pool().submit(work))
    try:
        work()
    finally:
        helpers = [helper for helper in helpers if not helper.cancel()]
        wait(helpers)
    for helper in helpers:
        helper.result()
    return results


@cache
def keep_freed_memory() -> None:
    """Once it has seen a block this large freed, glibc stops returning smaller ones to the system.

    Otherwise a solve spends a seventh of its time getting the last one's pages back.
    """
    np.empty(30_000_000, dtype=np.uint8)


def _take(waiting: deque[int]) -> int | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def usable_cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


@cache
def _cores() -> int:
    return min(MOST_THREADS, usable_cores())


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(MOST_THREADS - 1, thread_name_prefix="lapviz-solver")


@cache
def _libraries() -> Any:
    return ThreadpoolController().select(user_api="blas")
