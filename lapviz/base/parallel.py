"""Helper threads for NumPy and SciPy calls that release the GIL. Only the caller's thread
touches the monitor."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

from lapviz.base.cancellable import detached
from lapviz.base.monitor import Monitor
from lapviz.base.threads import usable_cores

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# Between their long calls the threads take turns at the GIL, so more would mostly wait.
_MOST_THREADS = 8
# One call on an array with fewer entries ends before anyone would wait for Cancel.
_PROMPT_ENTRIES = 2_000_000


def spread(
    work: Callable[[Item], Answer], items: Iterable[Item], monitor: Monitor, *, threaded: bool
) -> Iterator[Answer]:
    """`map`, on every core if `threaded`. Each item should take a few milliseconds."""
    if not threaded:
        for item in items:
            monitor.check()
            yield work(item)
        return
    threads = min(usable_cores(), _MOST_THREADS)
    pool = ThreadPoolExecutor(threads)
    running: deque[Future[Answer]] = deque()
    try:
        for item in items:
            running.append(pool.submit(work, item))
            if len(running) > 2 * threads:
                yield _awaited(running.popleft(), monitor)
        while running:
            yield _awaited(running.popleft(), monitor)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def abandonable(work: Callable[[], Answer], entries: int, monitor: Monitor) -> Answer:
    """For a call that can't be interrupted: on Cancel it runs out unheeded, if it is a long one."""
    return in_long_steps(lambda _: work(), entries, monitor)


def in_long_steps(work: Callable[[Monitor], Answer], entries: int, monitor: Monitor) -> Answer:
    """As `abandonable`, for work that stops at its own next check. Its reports are not heard."""
    monitor.check()
    return detached(work, monitor, when=entries > _PROMPT_ENTRIES)


def _awaited(future: Future[Answer], monitor: Monitor) -> Answer:
    monitor.check()
    while not wait([future], timeout=0.02).done:
        monitor.check()
    return future.result()
