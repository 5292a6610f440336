"""Finding the points near a point: by a k-d tree, or by reading a distance matrix."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np
from scipy.spatial import cKDTree

from lapviz.base.arrays import Floats, Ints
from lapviz.base.cancellable import PROMPT_ENTRIES, run_cancellable
from lapviz.base.monitor import Monitor
from lapviz.base.parallel import parallel_map

# Numbers handled in one step: little enough that Cancel and other threads never wait long.
BLOCK = 1 << 20
# In more dimensions than this, matrix products beat a k-d tree.
TREE_DIMENSIONS = 7
# Walking two trees together costs a pass over the larger for every block of rows. Where a ball
# holds less than one point in so many, that is most of the time taken.
_THINLY = 500


class Candidates(NamedTuple):
    """Near points of each of `rows`, nearest first, the point itself among them."""

    rows: Ints
    indices: Ints
    distances: Floats
    horizon: Floats  # no point left out is nearer than this


class Pairs(NamedTuple):
    rows: Ints
    columns: Ints
    distances: Floats


class Search(Protocol):
    """Each method works through its rows in short steps, and yields after each."""

    def nearest(self, rows: Ints, count: int) -> Iterator[Candidates]:
        """At least `count` candidates for each of `rows`, in any order of rows."""

    def within(self, radius: float) -> Iterator[tuple[Ints, Pairs]]:
        """(consecutive rows, their pairs): at least all those within `radius`, both ways round."""


def blocks(rows: Ints, width: int) -> Iterator[Ints]:
    """`rows` in pieces of about `BLOCK` numbers, where each row takes `width`."""
    return (rows[span] for span in spans(len(rows), width))


def spans(rows: int, width: int) -> Iterator[slice]:
    """As `blocks`, for all of so many rows."""
    step = max(1, BLOCK // max(width, 1))
    return (slice(start, min(start + step, rows)) for start in range(0, rows, step))


class TreeSearch:
    """For few dimensions, and for the Manhattan distance (`power` 1)."""

    def __init__(self, points: Floats, power: int, monitor: Monitor) -> None:
        self._monitor = monitor
        self._points = points
        self._power = power
        self._tree = run_cancellable(
            lambda _: cKDTree(points, balanced_tree=False),
            monitor,
            when=4 * points.size > PROMPT_ENTRIES,
        )
        # Points visited for each one found: the tree prunes less with every dimension.
        self._effort = 2 ** min(points.shape[1], 13)

    def nearest(self, rows: Ints, count: int) -> Iterator[Candidates]:
        def query(block: Ints) -> Candidates:
            distances, indices = self._tree.query(self._points[block], count, p=self._power)
            distances = distances.reshape(-1, count)
            return Candidates(block, indices.reshape(-1, count), distances, distances[:, -1])

        if len(rows) == len(self._points):
            rows = self._tree.indices  # each query then walks where the last one did
        pieces = list(blocks(rows, count * max(self._effort // 2, 32)))
        return parallel_map(query, pieces, self._monitor, threaded=len(pieces) > 1)

    def within(self, radius: float) -> Iterator[tuple[Ints, Pairs]]:
        nodes = len(self._points)
        sample = self._points[:: nodes // 32 + 1]
        crowd = self._tree.query_ball_point(sample, radius, p=self._power, return_length=True).max()
        room = int(crowd) + 16

        def query(block: Ints) -> tuple[Ints, Pairs]:
            if nodes > _THINLY * room:
                return block, self._pairs_one_by_one(block, radius, room)
            return block, self._pairs_by_tree(block, radius)

        pieces = list(blocks(np.arange(nodes), min(nodes, room * self._effort)))
        return parallel_map(query, pieces, self._monitor, threaded=len(pieces) > 2)

    def _pairs_by_tree(self, rows: Ints, radius: float) -> Pairs:
        found = cKDTree(self._points[rows], balanced_tree=False).sparse_distance_matrix(
            self._tree, radius, p=self._power, output_type="ndarray"
        )
        return Pairs(rows[found["i"]], found["j"], found["v"])

    def _pairs_one_by_one(self, rows: Ints, radius: float, room: int) -> Pairs:
        """Rows that turn out to have `room` pairs or more are left to the tree."""
        # The bound is exclusive, and is squared.
        bound = max(radius * (1 + 1e-12), 1e-150)
        distances, columns = self._tree.query(
            self._points[rows], room, p=self._power, distance_upper_bound=bound
        )
        crowded = np.isfinite(distances[:, -1])
        i, j = np.nonzero(np.isfinite(distances) & ~crowded[:, None])
        found = Pairs(rows[i], columns[i, j], distances[i, j])
        if not crowded.any():
            return found
        more = self._pairs_by_tree(rows[crowded], radius)
        return Pairs._make(np.concatenate(both) for both in zip(found, more, strict=True))


class MatrixSearch:
    """For a given matrix of distances, of which only the rows and columns `nodes` are read."""

    def __init__(self, distances: Floats, nodes: Ints) -> None:
        self._distances = distances
        self._nodes = nodes

    def nearest(self, rows: Ints, count: int) -> Iterator[Candidates]:
        for block in blocks(rows, len(self._nodes)):
            distances = self._read(block)
            indices: Ints = np.argpartition(distances, count - 1, axis=1)[:, :count]
            indices, distances = nearest_first(indices, np.take_along_axis(distances, indices, 1))
            yield Candidates(block, indices, distances, distances[:, -1])

    def within(self, radius: float) -> Iterator[tuple[Ints, Pairs]]:
        for block in blocks(np.arange(len(self._nodes)), len(self._nodes)):
            distances = self._read(block)
            rows, columns = np.nonzero(distances < radius)
            yield block, Pairs(block[rows], columns, distances[rows, columns])

    def _read(self, rows: Ints) -> Floats:
        return self._distances[self._nodes[rows]][:, self._nodes]


def nearest_first(indices: Ints, distances: Floats) -> tuple[Ints, Floats]:
    order = np.argsort(distances, axis=1)
    return np.take_along_axis(indices, order, 1), np.take_along_axis(distances, order, 1)
