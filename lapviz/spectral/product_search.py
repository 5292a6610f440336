"""Euclidean search in many dimensions, where a k-d tree visits nearly every point.

‖x − y‖² = ‖x‖² + ‖y‖² − 2xᵀy turns the work into matrix products, done in single precision and
shaded so that each is a lower bound. They only screen: distances that count are computed exactly.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from lapviz.spectral.arrays import Bools, Floats, Ints
from lapviz.spectral.monitor import Monitor
from lapviz.spectral.search import BLOCK, Candidates, Pairs, blocks, nearest_first

Singles: TypeAlias = NDArray[np.float32]

# The product of two cells this large stays in the processor's cache.
_CELL = 768
# Extra candidates, which keep the bounds' slack from casting doubt on the last one wanted.
_SPARE = 3


class _Cell:
    """Nearby points, measured from their own centre so that single precision is enough."""

    def __init__(self, points: Floats, members: Ints) -> None:
        self.members = members
        self.centre = points[members].mean(axis=0)
        offsets = points[members] - self.centre
        squares = np.einsum("ij,ij->i", offsets, offsets)
        self.radius = float(np.sqrt(squares.max())) * (1 + 1e-9)
        self._shade = 1 - 2 * (points.shape[1] + 6) * float(np.finfo(np.float32).eps)
        self._factors = np.vstack(
            [-2 * offsets.T, np.ones(len(members)), self._shade * squares - 1e-35], dtype=np.float32
        )

    def lower_bounds(self, queries: Floats) -> Singles:
        """(len(queries), len(members)), none above the squared distance."""
        factors = np.ones((len(queries), len(self._factors)), dtype=np.float32)
        offsets = factors[:, :-2]
        np.subtract(queries, self.centre, out=offsets, casting="same_kind")
        factors[:, -2] = self._shade * np.einsum("ij,ij->i", offsets, offsets)
        return factors @ self._factors


class _Shortlist:
    """For each query, the `count` points with the least bounds so far."""

    def __init__(self, queries: int, count: int) -> None:
        self.indices = np.zeros((queries, count), dtype=np.int64)
        self._bounds = np.full((queries, count), np.inf, dtype=np.float32)
        self.worst = self._bounds[:, 0].copy()
        self._waiting: list[tuple[Ints, Ints, Singles]] = []
        self._waiting_size = 0

    def offer(self, members: Ints, bounds: Singles) -> None:
        better = np.flatnonzero(bounds < self.worst[:, None])
        if 8 * len(better) > bounds.size:
            self._keep_best(np.broadcast_to(members, bounds.shape), bounds)
            return
        rows, columns = np.divmod(better, len(members))
        self._waiting.append((rows, members[columns], bounds.ravel()[better]))
        self._waiting_size += len(better)
        if self._waiting_size > self.indices.size:
            self.merge()

    def merge(self) -> None:
        if not self._waiting_size:
            return
        rows, indices, bounds = (np.concatenate(part) for part in zip(*self._waiting, strict=True))
        self._waiting, self._waiting_size = [], 0
        order = np.argsort(rows.astype(np.int16), kind="stable")
        sizes = np.bincount(rows, minlength=len(self.indices))
        filled = np.arange(sizes.max()) < sizes[:, None]
        padded_indices = np.zeros(filled.shape, dtype=np.int64)
        padded_bounds = np.full(filled.shape, np.inf, dtype=np.float32)
        padded_indices[filled], padded_bounds[filled] = indices[order], bounds[order]
        self._keep_best(padded_indices, padded_bounds)

    def _keep_best(self, indices: Ints, bounds: Singles) -> None:
        count = self.indices.shape[1]
        bounds = np.hstack([self._bounds, bounds])
        best = np.argpartition(bounds, count - 1, axis=1)[:, :count]
        self.indices = np.take_along_axis(np.hstack([self.indices, indices]), best, 1)
        self._bounds = np.take_along_axis(bounds, best, 1)
        self.worst = self._bounds.max(axis=1)


class ProductSearch:
    """Coordinates must be of order 1 at most."""

    def __init__(self, points: Floats, monitor: Monitor) -> None:
        self._points = points
        self._monitor = monitor
        self._cells = [_Cell(points, members) for members in _partition(points, monitor)]
        self._centres = np.array([cell.centre for cell in self._cells])
        self._radii = np.array([cell.radius for cell in self._cells])

    def nearest(self, rows: Ints, count: int) -> Iterator[Candidates]:
        count = min(count + _SPARE, len(self._points))
        by_cell = [cell.members[np.isin(cell.members, rows)] for cell in self._cells]
        if len(rows) < 32 * len(self._cells):
            by_cell = [np.concatenate(by_cell)]
        for members in by_cell:
            for block in blocks(members, max(count, BLOCK // _CELL)):
                shortlist = self._screen(self._points[block], count)
                distances = self._distances(np.repeat(block, count), shortlist.indices.ravel())
                found = nearest_first(shortlist.indices, distances.reshape(-1, count))
                yield Candidates(
                    block, *found, np.sqrt(np.maximum(shortlist.worst, 0), dtype=float)
                )

    def within(self, radius: float) -> Iterator[tuple[Ints, Pairs]]:
        everyone = np.arange(len(self._points))
        limit = np.float32(min(radius, 1e15) ** 2 * (1 + 1e-6))
        for block in blocks(everyone, max(len(everyone) // 32, BLOCK // _CELL)):
            queries = self._points[block]
            clearances = self._clearances(queries)
            found = []
            for cell, clearance in zip(self._cells, clearances.T, strict=True):
                self._monitor.check()
                near = np.flatnonzero(clearance <= radius)
                hits = np.flatnonzero(cell.lower_bounds(queries[near]) <= limit)
                i, j = np.divmod(hits, len(cell.members))
                found.append((block[near[i]], cell.members[j]))
            rows, columns = (np.concatenate(part) for part in zip(*found, strict=True))
            yield block, Pairs(rows, columns, self._distances(rows, columns))

    def _screen(self, queries: Floats, count: int) -> _Shortlist:
        shortlist = _Shortlist(len(queries), count)
        clearances = self._clearances(queries).T
        squares = np.maximum(clearances, 0.0) ** 2
        # Near cells first: they tighten the shortlist, which then rules far ones out unseen.
        for index in np.argsort(clearances.mean(axis=1) + self._radii):
            if (squares[index] <= np.maximum(shortlist.worst, 0)).any():
                self._monitor.check()
                cell = self._cells[index]
                shortlist.offer(cell.members, cell.lower_bounds(queries))
        shortlist.merge()
        return shortlist

    def _clearances(self, queries: Floats) -> Floats:
        """(len(queries), cells): no point of the cell is nearer than this."""
        offsets, centres = queries - queries[0], self._centres - queries[0]
        squares = np.sum(offsets**2, axis=1)[:, None] + np.sum(centres**2, axis=1)
        squares = (1 - 1e-9) * squares - 2 * offsets @ centres.T
        clearances: Floats = np.sqrt(np.maximum(squares, 0.0)) - self._radii
        return clearances

    def _distances(self, first: Ints, second: Ints) -> Floats:
        squares = np.empty(len(first))
        for pairs in blocks(np.arange(len(first)), 8 * self._points.shape[1]):
            self._monitor.check()
            steps = self._points[first[pairs]]
            steps -= self._points[second[pairs]]
            squares[pairs] = np.einsum("ij,ij->i", steps, steps)
        return np.sqrt(squares)


def _partition(points: Floats, monitor: Monitor) -> Iterator[Ints]:
    """Compact cells of at most `_CELL` points."""
    pending = [np.arange(len(points))]
    while pending:
        monitor.check()
        members = pending.pop()
        if len(members) <= _CELL:
            yield members
        else:
            side = _bisect(points, members)
            pending += [members[side], members[~side]]


def _bisect(points: Floats, members: Ints) -> Bools:
    """A few steps of 2-means on a sample, so that the cut tends to fall between clusters."""
    sample = points[members[:: len(members) // 256]]
    origin = sample.mean(axis=0)
    sample = sample - origin
    direction, middle = sample[np.argmax(np.sum(sample**2, axis=1))], 0.0
    for _ in range(4):
        side = sample @ direction > middle
        if side.all() or not side.any():
            break
        high, low = sample[side].mean(axis=0), sample[~side].mean(axis=0)
        direction, middle = high - low, (high - low) @ (high + low) / 2
    heights = np.concatenate(
        [(points[rows] - origin) @ direction for rows in blocks(members, points.shape[1])]
    )
    above: Bools = heights > middle
    if not 0.05 < above.mean() < 0.95:
        above = np.argsort(np.argsort(heights)) >= len(members) // 2
    return above
