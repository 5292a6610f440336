"""A `map` over every core, for NumPy and SciPy calls that release the GIL."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from itertools import chain, islice
from typing import TypeVar

from lapviz.base.monitor import Monitor

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# Between their long calls the threads take turns at the GIL, so more would mostly wait.
_MOST_THREADS = 8
# Items begun for each thread before the oldest is handed over. This bounds the memory.
_AHEAD = 4


def parallel_map(
    task: Callable[[Item], Answer],
    items: Iterable[Item],
    monitor: Monitor,
    *,
    threaded: bool = True,
) -> Iterator[Answer]:
    """Each item's answer, in order and as lazily as `map`. The monitor is checked between items.

    The caller takes items too, so it never waits for a free core, and a task may itself call this.
    """
    items, threads = iter(items), thread_count()
    first = list(islice(items, 2))
    if not threaded or threads == 1 or len(first) < 2:
        for item in chain(first, items):
            monitor.check()
            yield task(item)
        return
    pool = _pool(threads - 1)
    begun: deque[tuple[Item, Future[Answer]]] = deque()
    try:
        for item in chain(first, items):
            begun.append((item, _offer(pool, task, item)))
            if len(begun) > _AHEAD * threads:
                yield _oldest_answer(task, begun, monitor)
        while begun:
            yield _oldest_answer(task, begun, monitor)
    finally:
        wait([future for _, future in begun if not future.cancel()])


def thread_count() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return min(_MOST_THREADS, len(allowed(0)) if allowed else os.cpu_count() or 1)


def _offer(pool: ThreadPoolExecutor, task: Callable[[Item], Answer], item: Item) -> Future[Answer]:
    try:
        return pool.submit(task, item)
    except RuntimeError:  # the interpreter is closing, so the caller does the work
        return Future()


def _oldest_answer(
    task: Callable[[Item], Answer], begun: deque[tuple[Item, Future[Answer]]], monitor: Monitor
) -> Answer:
    """Until it is ready, the caller takes back the items that no other thread has started."""
    monitor.check()
    for place in range(len(begun)):
        if begun[0][1].done():
            break
        item, offered = begun[place]
        if offered.cancel():
            taken: Future[Answer] = Future()
            taken.set_result(task(item))
            begun[place] = item, taken
            monitor.check()
    return begun.popleft()[1].result()


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, thread_name_prefix="lapviz-parallel")
