"""An inverted file: the points are sorted into k-means cells, and each searches the nearest few."""

import math
from functools import partial

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Ints
from lapviz.base.monitor import Monitor
from lapviz.base.parallel import parallel_map
from lapviz.spectral.neighbours.search import spans
from lapviz.spectral.neighbours.top_k import Singles

_SAMPLE_PER_CELL, _STEPS = 40, 4
# An entry is one integer, so that a plain sort orders by query and then by distance. From the top:
# the query, the leading bits of the squared distance, and the point.
_POINT_BITS, _DISTANCE_BITS = 21, 26
_QUERY_SHIFT = _POINT_BITS + _DISTANCE_BITS
_QUERIES_AT_ONCE = 1 << (63 - _QUERY_SHIFT)


class Cells:
    """Inside, points are numbered cell by cell, and `order` gives their own numbers."""

    def __init__(self, points: Singles, monitor: Monitor) -> None:
        self._monitor = monitor
        centres = _centres(points, round(2 * math.sqrt(len(points))), monitor)
        cell = _nearest_centre(points, centres, monitor)
        used, self.cell = np.unique(cell, return_inverse=True)
        self._centres = _as_targets(centres[used])
        self.order = np.argsort(self.cell, kind="stable")
        self._starts = np.append(0, np.cumsum(np.bincount(self.cell)))
        self._queries = _as_queries(points[self.order])
        self._targets = _as_targets(self._queries[:, :-2])

    def __len__(self) -> int:
        return len(self._centres)

    def ranks(self, points: Singles) -> Ints:
        """(len(points), cells): how many cells each point would search before each cell."""
        return np.argsort(np.argsort(_as_queries(points) @ self._centres.T, axis=1), axis=1)

    def nearest(self, count: int, searched: int) -> Ints:
        """(n, count) candidates for each point from its `searched` nearest cells; −1 for none."""
        total = len(self.order)
        pieces = np.array_split(np.arange(total), 2 * math.ceil(total / _QUERIES_AT_ONCE / 2))
        found = np.empty((total, count), dtype=np.int32)
        search = partial(self._search, count, searched)
        for rows, near in zip(pieces, parallel_map(search, pieces, self._monitor), strict=True):
            found[self.order[rows]] = np.where(near < 0, -1, self.order[near])
            self._monitor.report("Finding neighbours", rows[-1] / total)
        return found

    def _search(self, count: int, searched: int, rows: Ints) -> Ints:
        queries = self._queries[rows[0] : rows[-1] + 1]
        cells = np.vstack(
            [
                _least(queries[span] @ self._centres.T, searched)
                for span in spans(len(rows), 4 * len(self))
            ]
        )
        none = _entries(np.arange(len(rows)), np.full(len(rows), np.inf, dtype=np.float32), 0)
        kept = np.repeat(none[:, None], count, axis=1)
        # In rounds, since the near cells tighten the limit that the far ones are held to.
        first = 0
        while first < searched:
            last = min(searched, 3 * first + 1)
            kept = self._improved(kept, queries, cells[:, first:last], first == 0)
            first = last
        return np.where(np.isinf(_distances(kept)), -1, kept & ((1 << _POINT_BITS) - 1))

    def _improved(self, kept: Ints, queries: Singles, cells: Ints, opening: bool) -> Ints:
        count, limits, entries = kept.shape[1], _distances(kept[:, -1]), [kept.ravel()]
        askers = np.argsort(cells.astype(np.int16), axis=None, kind="stable") // cells.shape[1]
        ends = np.cumsum(np.bincount(cells.ravel(), minlength=len(self)))
        for cell, all_asking in enumerate(np.split(askers, ends[:-1])):
            start, stop = self._starts[cell : cell + 2]
            for span in spans(len(all_asking), 8 * (stop - start)):
                self._monitor.check()
                asking = all_asking[span]
                squares = self._targets[start:stop] @ queries.take(asking, axis=0).T
                limit = limits[asking]
                if opening and stop - start > count:
                    limit = np.nextafter(np.sort(squares, axis=0)[count - 1], np.float32(np.inf))
                hits = np.flatnonzero(squares < limit)
                points, columns = np.divmod(hits, len(asking))
                entries.append(_entries(asking[columns], squares.ravel()[hits], start + points))
        merged = np.concatenate(entries)
        merged.sort()
        firsts = merged.searchsorted(np.arange(len(kept), dtype=np.int64) << _QUERY_SHIFT)
        return np.asarray(merged[firsts[:, None] + np.arange(count)])


def _centres(points: Singles, count: int, monitor: Monitor) -> Singles:
    """A few steps of k-means on a sample."""
    size = min(len(points), _SAMPLE_PER_CELL * count)
    sample = points[np.random.default_rng(0).choice(len(points), size, replace=False)]
    centres = sample[:count]
    for _ in range(_STEPS):
        cell = _nearest_centre(sample, centres, monitor)
        ones, sizes = np.ones(size, dtype=np.float32), np.bincount(cell, minlength=len(centres))
        sums = sparse.csc_array((ones, cell, np.arange(size + 1)), (len(centres), size)) @ sample
        centres = (sums[sizes > 0] / sizes[sizes > 0, None]).astype(np.float32)
    return centres


def _nearest_centre(points: Singles, centres: Singles, monitor: Monitor) -> Ints:
    targets = _as_targets(centres).T

    def nearest(span: slice) -> Ints:
        return np.asarray((_as_queries(points[span]) @ targets).argmin(axis=1))

    return np.concatenate(list(parallel_map(nearest, spans(len(points), len(centres)), monitor)))


def _least(squares: Singles, count: int) -> Ints:
    """The columns of each row's `count` least entries, least first."""
    # With the column in its last bits, a number needs no slow `argpartition`.
    bits = (squares.shape[1] - 1).bit_length()
    keys = np.maximum(squares.view(np.int32), 0) >> bits << bits
    keys |= np.arange(squares.shape[1], dtype=np.int32)
    keys.partition(count - 1, axis=1)
    return np.asarray(np.sort(keys[:, :count], axis=1) & ((1 << bits) - 1), dtype=np.int16)


def _as_queries(points: Singles) -> Singles:
    """(x, 1, ‖x‖²), whose product with a target is their squared distance."""
    squares = np.einsum("ij,ij->i", points, points)
    return np.column_stack([points, np.ones_like(squares), squares])


def _as_targets(points: Singles) -> Singles:
    """(−2y, ‖y‖², 1)"""
    squares = np.einsum("ij,ij->i", points, points)
    return np.column_stack([-2 * points, squares, np.ones_like(squares)])


def _entries(queries: Ints, squares: Singles, points: Ints | int) -> Ints:
    bits = np.maximum(squares.view(np.int32), 0).astype(np.int64) >> (31 - _DISTANCE_BITS)
    entries: Ints = (queries << _QUERY_SHIFT) | (bits << _POINT_BITS) | points
    return entries


def _distances(entries: Ints) -> Singles:
    bits = (entries >> _POINT_BITS) & ((1 << _DISTANCE_BITS) - 1)
    return (bits << (31 - _DISTANCE_BITS)).astype(np.int32).view(np.float32)
