"""Exact distances between the rows of a sparse matrix, which is never made dense.

Two rows differ from their separate lengths only where both have an entry:

    |x − y|₂² = |x|₂² + |y|₂² − 2 x·y        |x − y|₁ = |x|₁ + |y|₁ − Σ (|xⱼ| + |yⱼ| − |xⱼ − yⱼ|)

That is quick but loses digits, so it only picks candidates, whose differences are then summed.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.neighbours.metrics import METRICS, ROUNDING, NormedSpace
from lapviz.spectral.neighbours.search import Candidates, Pairs, blocks, nearest_first, spans


class SparseSpace(NormedSpace):
    """`points` is in canonical form, without stored zeros."""

    def __init__(self, points: Sparse, metric: str, monitor: Monitor = UNWATCHED) -> None:
        if metric == "cosine":
            points = _directions(points)
        largest = _largest_entries(points)
        super().__init__(METRICS[metric], largest.max())
        self._points = _rows_divided(points, np.full(len(largest), self._unit))
        self.place, self.first = _places(self._points, monitor)
        entries = np.diff(points.indptr)
        self.width = int(entries.mean()) + 1
        terms = (2 * entries.max() + 1) ** (1 / self._metric.power - 0.5)
        self.tolerance = 4 * ROUNDING * terms * (largest[self.first] / self._unit)

    def search(self, nodes: Ints, monitor: Monitor) -> "SparseSearch":
        return SparseSearch(self._points[nodes], self._metric.power)

    def distances_between(self, rows: Ints, columns: Ints) -> Floats:
        pairs = np.repeat(rows, len(columns)), np.tile(columns, len(rows))
        lengths = _lengths(self._points, *pairs, self._metric.power)
        return self.to_distance(lengths.reshape(len(rows), len(columns)))


class SparseSearch:
    """Compares each row with all the others, in the `power`-norm."""

    def __init__(self, points: Sparse, power: int) -> None:
        self._points, self._power = points, power
        self._by_feature = points.T.tocsr()
        self._norms: Floats = (abs(points) ** power).sum(axis=1)
        self._error = 4 * ROUNDING * (np.diff(points.indptr).max() + 2)

    def nearest(self, rows: Ints, count: int) -> Iterator[Candidates]:
        for block in blocks(rows, len(self._norms)):
            bounds = self._lower_bounds(block)
            indices = np.argpartition(bounds, count - 1, axis=1)[:, :count]
            last = np.take_along_axis(bounds, indices[:, -1:], 1)[:, 0]
            lengths = _lengths(self._points, np.repeat(block, count), indices.ravel(), self._power)
            found = nearest_first(indices, lengths.reshape(-1, count))
            yield Candidates(block, *found, np.maximum(last, 0) ** (1 / self._power))

    def within(self, radius: float) -> Iterator[tuple[Ints, Pairs]]:
        reach = min(radius, 1e150) ** self._power
        for block in blocks(np.arange(len(self._norms)), len(self._norms)):
            places, columns = np.nonzero(self._lower_bounds(block) <= reach)
            rows = block[places]
            yield block, Pairs(rows, columns, _lengths(self._points, rows, columns, self._power))

    def _lower_bounds(self, rows: Ints) -> Floats:
        """(len(rows), n), of the lengths raised to the power."""
        if self._power == 2:
            shared = 2 * (self._points[rows] @ self._by_feature).toarray()
        else:
            shared = np.array([self._overlaps(row) for row in rows])
        bounds: Floats = (self._norms[rows, None] + self._norms) * (1 - self._error) - shared
        return bounds

    def _overlaps(self, row: int) -> Floats:
        own = slice(*self._points.indptr[row : row + 2])
        others = self._by_feature[self._points.indices[own]]
        x, y = np.repeat(self._points.data[own], np.diff(others.indptr)), others.data
        saved = np.abs(x) + np.abs(y) - np.abs(x - y)
        return np.asarray(np.bincount(others.indices, saved, len(self._norms)), dtype=np.float64)


def _lengths(points: Sparse, these: Ints, those: Ints, power: int) -> Floats:
    sums = np.empty(len(these))
    for span in spans(len(these), 2 * points.nnz // points.shape[0] + 1):
        sums[span] = (abs(points[these[span]] - points[those[span]]) ** power).sum(axis=1)
    return sums if power == 1 else np.sqrt(sums)


def _largest_entries(points: Sparse) -> Floats:
    return np.asarray(abs(points).max(axis=1).toarray().ravel())


def _rows_divided(points: Sparse, divisors: Floats) -> Sparse:
    divided = points.copy()
    divided.data /= np.repeat(divisors, np.diff(points.indptr))
    return divided


def _directions(points: Sparse) -> Sparse:
    """As `metrics.directions`."""
    largest = _largest_entries(points)
    if not largest.all():
        points = sparse.hstack([points, sparse.csr_array(largest[:, None] == 0)], format="csr")
    points = _rows_divided(points, np.where(largest == 0, 1.0, largest))
    return _rows_divided(points, np.sqrt((points**2).sum(axis=1)))


def _places(points: Sparse, monitor: Monitor) -> tuple[Ints, Ints]:
    """In the dictionary order of the dense rows, so that ties fall as they would for those.

    Each row becomes bytes that sort so. Where two rows first differ in which column comes next, a
    positive entry makes a row greater and a negative one less, the more so the earlier it stands.
    """
    width, bits = points.shape[1], points.data.view(np.uint64)
    keys = np.empty((points.nnz, 2), dtype=">u8")
    keys[:, 0] = np.where(points.data > 0, 2 * width - points.indices.astype(int), points.indices)
    keys[:, 1] = np.where(points.data > 0, bits, ~bits)
    end = width.to_bytes(8, "big")
    rows = [keys[low:high].tobytes() + end for low, high in pairwise(points.indptr.tolist())]
    monitor.check()
    numbers = {row: number for number, row in enumerate(sorted(set(rows)))}
    place = np.array([numbers[row] for row in rows])
    return place, np.unique(place, return_index=True)[1]
