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
# With this many jobs still winding down, the next one waits: that is what bounds the memory.
MOST_ABANDONED = 2


class _Relay(Monitor):
    """What the work sees in place of the caller's monitor."""

    def __init__(self) -> None:
        self.abandoned = False
        self.ended = Event()

    def check(self) -> None:
        if self.abandoned:
            raise Cancelled


_lock = Lock()
_running: dict[_Relay, Thread] = {}


def detached(work: Callable[[Monitor], Result], monitor: Monitor, *, when: bool) -> Result:
    """`work(monitor)`; but `when` it is long, this thread only waits and watches the monitor."""
    if not when or monitor is UNWATCHED or isinstance(monitor, _Relay):
        return work(monitor)
    monitor.check()
    while len(earlier := _abandoned()) >= MOST_ABANDONED:
        earlier[0].ended.wait(POLL_SECONDS)
        monitor.check()
    relay = _Relay()
    results: list[Result] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            results.append(work(relay))
        except BaseException as error:
            # An error kept here would keep the work's frames, and their arrays, in a cycle.
            if not relay.abandoned:
                errors.append(error)
        finally:
            with _lock:
                del _running[relay]
            relay.ended.set()

    thread = Thread(target=run, name="lapviz-detached", daemon=True)
    with _lock:
        thread.start()
        _running[relay] = thread
    try:
        while not relay.ended.wait(POLL_SECONDS):
            monitor.check()
    except BaseException:
        relay.abandoned = True
        raise
    if errors:
        raise errors.pop()
    if not results:  # stopped by `stop_detached`
        raise Cancelled
    return results[0]


def _abandoned() -> list[_Relay]:
    with _lock:
        return [relay for relay in _running if relay.abandoned]


@atexit.register
def stop_detached(wait_seconds: float | None = None) -> bool:
    """Stop all such work, and say whether it has ended after this wait for each piece.

    Compiled code that returns while the interpreter is closing would abort the process.
    """
    with _lock:
        running = dict(_running)
    for relay in running:
        relay.abandoned = True
    for thread in running.values():
        thread.join(wait_seconds)
    return not any(thread.is_alive() for thread in running.values())
