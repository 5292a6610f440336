"""Keeping each query's few least bounds while blocks of them stream past."""

from threading import Lock
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from lapviz.base.arrays import Ints

Singles: TypeAlias = NDArray[np.float32]

# An entry is one integer, so that a plain sort orders by query and then by bound. From the top:
# the query, the bound's bits (which rise with it), and the point's number.
_POINT_BITS = 22
_QUERY_SHIFT = _POINT_BITS + 31
MOST_QUERIES = 1 << (63 - _QUERY_SHIFT)
MOST_POINTS = 1 << _POINT_BITS


class TopK:
    """For each query, the `count` points with the least bounds so far. Threads may share it."""

    def __init__(self, queries: int, count: int) -> None:
        # No point that was offered and left out has a lower bound than this.
        self.worst = np.full(queries, np.inf, dtype=np.float32)
        nobody = _entries(np.arange(queries), self.worst, np.zeros(queries, dtype=np.int64))
        self._kept = np.repeat(nobody[:, None], count, axis=1)
        self._waiting: list[Ints] = []
        self._waiting_size = 0
        self._lock = Lock()

    def offer(self, members: Ints, bounds: Singles, *, across: bool = False) -> None:
        """`bounds` is (queries, members), or the reverse if `across`."""
        count = self._kept.shape[1]
        limits = self.worst
        hits = None if np.isinf(limits).all() else _below(bounds, limits, across)
        if len(members) > count and (hits is None or 16 * len(hits) > bounds.size):
            enough = _enough(bounds.T if across else bounds, count)
            hits = _below(bounds, np.minimum(limits, np.nextafter(enough, np.inf)), across)
        elif hits is None:
            hits = np.arange(bounds.size)
        rows = hits // bounds.shape[1]
        columns = hits - rows * bounds.shape[1]
        queries, points = (columns, rows) if across else (rows, columns)
        entries = _entries(queries, bounds.ravel()[hits], members[points])
        with self._lock:
            self._waiting.append(entries)
            self._waiting_size += len(entries)
            if self._waiting_size >= self._kept.size:
                self._merge()

    def indices(self) -> Ints:
        """(queries, count), once all has been offered."""
        self._merge()
        return self._kept & (MOST_POINTS - 1)

    def _merge(self) -> None:
        queries, count = self._kept.shape
        entries = np.concatenate([self._kept.ravel(), *self._waiting])
        entries.sort()
        starts = entries.searchsorted(np.arange(queries, dtype=np.int64) << _QUERY_SHIFT)
        self._kept = entries[starts[:, None] + np.arange(count)]
        self._waiting, self._waiting_size = [], 0
        bits = (self._kept[:, -1] >> _POINT_BITS) & 0x7FFFFFFF
        self.worst = bits.astype(np.int32).view(np.float32)


def _below(bounds: Singles, limits: Singles, across: bool) -> Ints:
    with np.errstate():  # restores the buffer size
        # With rows shorter than its buffer, NumPy copies them, which triples the time.
        np.setbufsize(64)
        return np.flatnonzero(bounds < (limits if across else limits[:, None]))


def _enough(bounds: Singles, count: int) -> Singles:
    """For each row, a value that `count` of its entries, and not many more, stay within."""
    groups = min(6 * count, bounds.shape[1])
    whole = bounds.shape[1] // groups * groups
    least = bounds[:, :whole].reshape(len(bounds), -1, groups).min(axis=1)
    return np.partition(least, count - 1)[:, count - 1]


def _entries(queries: Ints, bounds: Singles, points: Ints) -> Ints:
    # A negative bound becomes 0, which is as true.
    bits = np.maximum(bounds.view(np.int32), 0).astype(np.int64)
    entries: Ints = (queries << _QUERY_SHIFT) | (bits << _POINT_BITS) | points
    return entries
