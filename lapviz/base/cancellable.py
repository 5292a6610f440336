"""Long work on a thread of its own, so that Cancel need not wait for one of its steps to end.

A factorisation can't be interrupted, but it releases the GIL and so can be left behind. Abandoned
work stops at its next check, and its memory is freed then.
"""

import atexit
from collections.abc import Callable
from threading import Event, Lock, Thread
from typing import TypeVar

from lapviz.base.monitor import UNWATCHED, Cancelled, Monitor

Result = TypeVar("Result")

POLL_SECONDS = 0.02
# One call on an array with fewer entries ends before anyone would wait for Cancel.
PROMPT_ENTRIES = 2_000_000
# With this many jobs still winding down, the next one waits: that is what bounds the memory.
MOST_ABANDONED = 2


class _WorkMonitor(Monitor):
    """What the work sees in place of the caller's monitor."""

    def __init__(self) -> None:
        self.abandoned = False
        self.ended = Event()

    def check(self) -> None:
        if self.abandoned:
            raise Cancelled


_lock = Lock()
_running: dict[_WorkMonitor, Thread] = {}


def run_cancellable(
    work: Callable[[Monitor], Result], monitor: Monitor, *, when: bool = True
) -> Result:
    """`work(monitor)`; but `when` it is long, this thread only waits and watches the monitor.

    The reports of long work are not passed on.
    """
    monitor.check()
    if not when or monitor is UNWATCHED or isinstance(monitor, _WorkMonitor):
        return work(monitor)
    while len(earlier := _abandoned()) >= MOST_ABANDONED:
        earlier[0].ended.wait(POLL_SECONDS)
        monitor.check()
    watcher = _WorkMonitor()
    results: list[Result] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            results.append(work(watcher))
        except BaseException as error:
            # An error kept here would keep the work's frames, and their arrays, in a cycle.
            if not watcher.abandoned:
                errors.append(error)
        finally:
            with _lock:
                del _running[watcher]
            watcher.ended.set()

    thread = Thread(target=run, name="lapviz-cancellable", daemon=True)
    with _lock:
        thread.start()
        _running[watcher] = thread
    try:
        while not watcher.ended.wait(POLL_SECONDS):
            monitor.check()
    except BaseException:
        watcher.abandoned = True
        raise
    if errors:
        raise errors.pop()
    if not results:  # stopped by `stop_cancellable_work`
        raise Cancelled
    return results[0]


def _abandoned() -> list[_WorkMonitor]:
    with _lock:
        return [watcher for watcher in _running if watcher.abandoned]


@atexit.register
def stop_cancellable_work(wait_seconds: float | None = None) -> bool:
    """Stop all such work, and say whether it has ended after this wait for each piece.

    Compiled code that returns while the interpreter is closing would abort the process.
    """
    with _lock:
        running = dict(_running)
    for watcher in running:
        watcher.abandoned = True
    for thread in running.values():
        thread.join(wait_seconds)
    return not any(thread.is_alive() for thread in running.values())
