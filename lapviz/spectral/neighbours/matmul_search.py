"""Euclidean search in many dimensions, where a k-d tree visits nearly every point.

‖x − y‖² = ‖x‖² + ‖y‖² − 2xᵀy turns the work into matrix products, done in single precision and
shaded so that each is a lower bound. They only screen: distances that count are computed exactly.
"""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from lapviz.base.arrays import Bools, Floats, Ints
from lapviz.base.blas_threads import threads_for
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.parallel import Answer, Item, parallel_map
from lapviz.spectral.neighbours.search import BLOCK, Candidates, Pairs, blocks, nearest_first
from lapviz.spectral.neighbours.top_k import MOST_POINTS, MOST_QUERIES, Singles, TopK

_CELL = MOST_QUERIES
# Extra candidates, which keep the bounds' slack from casting doubt on the last one wanted.
_SPARE = 3


class _Cell:
    """Nearby points, measured from their own centre so that single precision is enough."""

    def __init__(self, points: Floats, members: Ints) -> None:
        self.points = points
        self.members = members
        self.centre = points.mean(axis=0)
        offsets = points - self.centre
        squares = np.einsum("ij,ij->i", offsets, offsets)
        self.radius = float(np.sqrt(squares.max())) * (1 + 1e-9)
        self._shade = 1 - 2 * (points.shape[1] + 6) * float(np.finfo(np.float32).eps)
        self._factors = np.vstack(
            [-2 * offsets.T, np.ones(len(members)), self._shade * squares - 1e-35], dtype=np.float32
        )

    def lower_bounds(self, queries: Floats, room: Singles | None = None) -> Singles:
        """(len(queries), len(members)), none above the squared distance. Written into `room`."""
        factors = np.ones((len(queries), len(self._factors)), dtype=np.float32)
        offsets = factors[:, :-2]
        np.subtract(queries, self.centre, out=offsets, casting="same_kind")
        factors[:, -2] = self._shade * np.einsum("ij,ij->i", offsets, offsets)
        if room is not None:
            room = room[: len(queries) * len(self.members)].reshape(len(queries), -1)
        return np.matmul(factors, self._factors, out=room)


class MatmulSearch:
    """Coordinates must be of order 1 at most."""

    def __init__(self, points: Floats, monitor: Monitor) -> None:
        assert len(points) <= MOST_POINTS
        self._monitor = monitor
        # Stored cell by cell, since gathering a cell's points for every product is slow.
        self._points = np.empty_like(points)
        self._stored_at = np.empty(len(points), dtype=np.int64)
        self._cells: list[_Cell] = []
        used = 0
        with threads_for(0):
            for members in _partition(points, monitor):
                span = slice(used, used := used + len(members))
                self._points[span] = points[members]
                self._stored_at[members] = np.arange(span.start, span.stop)
                self._cells.append(_Cell(self._points[span], members))
        self._centres = np.array([cell.centre for cell in self._cells])
        self._radii = np.array([cell.radius for cell in self._cells])

    def nearest(self, rows: Ints, count: int) -> Iterator[Candidates]:
        count = min(count + _SPARE, len(self._points))
        with threads_for(0):  # a thread to each product beats all threads on each
            if len(rows) == len(self._points):
                screened = zip(self._cells, self._screen_all(count), strict=True)
                yield from self._map(lambda at: self._measure(at[0].members, at[1]), screened)
                return
            wanted = np.zeros(len(self._points), dtype=bool)
            wanted[rows] = True
            by_cell = [cell.members[wanted[cell.members]] for cell in self._cells]
            if len(rows) < 32 * len(self._cells):
                by_cell = [np.concatenate(by_cell)]
            for members in by_cell:
                for block in blocks(members, max(count, BLOCK // _CELL)):
                    yield self._measure(block, self._screen(self._read(block), count))

    def within(self, radius: float) -> Iterator[tuple[Ints, Pairs]]:
        everyone = np.arange(len(self._points))
        limit = np.float32(min(radius, 1e15) ** 2 * (1 + 1e-6))
        for block in blocks(everyone, max(len(everyone) // 32, BLOCK // _CELL)):
            queries = self._read(block)
            clearances = self._clearances(queries)
            found = []
            for cell, clearance in zip(self._cells, clearances.T, strict=True):
                self._monitor.check()
                near = np.flatnonzero(clearance <= radius)
                hits = np.flatnonzero(cell.lower_bounds(queries[near]) <= limit)
                i, j = np.divmod(hits, len(cell.members))
                found.append((block[near[i]], cell.members[j]))
            rows, columns = (np.concatenate(part) for part in zip(*found, strict=True))
            yield block, Pairs(rows, columns, self._distances(rows, columns, self._monitor))

    def _screen_all(self, count: int) -> list[TopK]:
        """Every cell's shortlist. One product serves both cells of a pair."""
        cells = self._cells

        def begin(cell: _Cell) -> tuple[TopK, Bools]:
            shortlist = TopK(len(cell.members), count)
            shortlist.offer(cell.members, cell.lower_bounds(cell.points))
            return shortlist, self._within_reach(self._clearances(cell.points), shortlist)

        def meet(pairs: Ints) -> None:
            room = np.empty(_CELL**2, dtype=np.float32)  # fresh memory is slow to touch
            for first, second in pairs.tolist():
                bounds = cells[second].lower_bounds(cells[first].points, room)
                if reaches[first][second]:
                    shortlists[first].offer(cells[second].members, bounds)
                if reaches[second][first]:
                    shortlists[second].offer(cells[first].members, bounds, across=True)

        shortlists, reaches = zip(*self._map(begin, cells), strict=True)
        batches = list(_pairs_near_first(np.array(reaches), self._points.shape[1]))
        for done, _ in enumerate(self._map(meet, batches)):
            self._monitor.report("Comparing points", done / len(batches))
        return list(shortlists)

    def _screen(self, queries: Floats, count: int) -> TopK:
        shortlist = TopK(len(queries), count)
        clearances = self._clearances(queries)
        # Near cells first: they tighten the shortlist, which then rules far ones out unseen.
        for index in np.argsort(clearances.mean(axis=0) + self._radii):
            if self._within_reach(clearances[:, index, None], shortlist):
                self._monitor.check()
                cell = self._cells[index]
                shortlist.offer(cell.members, cell.lower_bounds(queries))
        return shortlist

    @staticmethod
    def _within_reach(clearances: Floats, shortlist: TopK) -> Bools:
        """For each cell, whether it could hold a point for the shortlist."""
        return np.asarray(
            (np.maximum(clearances, 0.0) ** 2 <= shortlist.worst[:, None]).any(axis=0)
        )

    def _measure(self, rows: Ints, shortlist: TopK) -> Candidates:
        indices = shortlist.indices()
        distances = self._distances(np.repeat(rows, indices.shape[1]), indices.ravel(), UNWATCHED)
        found = nearest_first(indices, distances.reshape(indices.shape))
        return Candidates(rows, *found, np.sqrt(shortlist.worst, dtype=float))

    def _read(self, rows: Ints) -> Floats:
        return self._points.take(self._stored_at[rows], axis=0)

    def _map(self, work: Callable[[Item], Answer], items: Iterable[Item]) -> Iterator[Answer]:
        return parallel_map(work, items, self._monitor, threaded=len(self._cells) > 4)

    def _clearances(self, queries: Floats) -> Floats:
        """(len(queries), cells): no point of the cell is nearer than this."""
        offsets, centres = queries - queries[0], self._centres - queries[0]
        squares = np.sum(offsets**2, axis=1)[:, None] + np.sum(centres**2, axis=1)
        squares = (1 - 1e-9) * squares - 2 * offsets @ centres.T
        clearances: Floats = np.sqrt(np.maximum(squares, 0.0)) - self._radii
        return clearances

    def _distances(self, first: Ints, second: Ints, monitor: Monitor) -> Floats:
        squares = np.empty(len(first))
        for pairs in blocks(np.arange(len(first)), 8 * self._points.shape[1]):
            monitor.check()
            steps = self._read(first[pairs])
            steps -= self._read(second[pairs])
            squares[pairs] = np.einsum("ij,ij->i", steps, steps)
        return np.sqrt(squares)


def _pairs_near_first(reaches: Bools, dimensions: int) -> Iterator[Ints]:
    """Batches of the pairs of cells where either reaches the other.

    Cells with like numbers lie close, and meeting those first tightens the shortlists soonest.
    """
    for step in range(1, len(reaches)):
        first = np.flatnonzero(reaches.diagonal(step) | reaches.diagonal(-step))
        yield from blocks(np.column_stack([first, first + step]), 512 * (dimensions + 32))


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
        [(points[rows] - origin) @ direction for rows in blocks(members, 16 * points.shape[1])]
    )
    above: Bools = heights > middle
    if not 0.05 < above.mean() < 0.95:
        above = np.argsort(np.argsort(heights)) >= len(members) // 2
    return above
