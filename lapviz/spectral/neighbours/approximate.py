"""Approximate neighbours, for many points in many dimensions.

1. Find the true neighbours of a few hundred sample points, by measuring their distance to all.
2. Project wide data onto its first principal components: as few as keep those neighbours near.
3. Sort the projected points into cells, and see how many cells the sample must search to find them.
4. Search so many cells for every point. Measure the candidates exactly, and keep the nearest.

The *recall* is the share of the sample's true neighbours that this finds. If it is short, more
cells are searched. All chance is seeded, so the result depends only on the points and their order.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Ints
from lapviz.base.blas_threads import threads_for
from lapviz.base.monitor import Monitor
from lapviz.base.parallel import parallel_map
from lapviz.spectral.neighbours.cells import Cells
from lapviz.spectral.neighbours.projection import Projector
from lapviz.spectral.neighbours.search import TREE_DIMENSIONS, spans
from lapviz.spectral.neighbours.top_k import Singles
from lapviz.spectral.neighbours.verification import lengths_to, true_neighbours

LEAST_RECALL = 0.975
# What the sample must keep through the projection, and then through the cells.
_KEPT_BY_PROJECTION, _KEPT_BY_CELLS = 0.995, 0.985
_SAMPLE = 400
# What the exact searches get through in two seconds: pairs times features, and sparse pairs.
_EXACT_WORK, _PAIR_OVERHEAD, _SPARSE_PAIRS = 1.2e11, 20, 2e8
_FEWEST_DIMENSIONS = 48
# Candidates measured exactly for each neighbour wanted. More dimensions are cheaper than more.
_MOST_CANDIDATES, _HOPELESS = 6, 40
# From this share of the cells on, the exact search is as quick.
_MOST_CELLS = 0.35


class Approximation(NamedTuple):
    indices: Ints  # (n, count) nearest first, beginning with the point itself
    lengths: Floats
    recall: float


def exact_is_slow(points: Any, power: int) -> bool:
    """Whether the exact search would take over a second or two on two cores."""
    total, width = points.shape
    if sparse.issparse(points):
        return bool(total**2 > _SPARSE_PAIRS)
    if width <= TREE_DIMENSIONS:
        return False
    # Manhattan distances get no help from matrix products.
    return bool(total**2 * (width + _PAIR_OVERHEAD) * (1 if power == 2 else 20) > _EXACT_WORK)


def approximate_neighbours(
    points: Any, power: int, count: int, monitor: Monitor, *, insist: bool
) -> Approximation | None:
    """Of distinct points, dense or sparse, by the `power`-norm. `count` includes the point itself.

    None if no projection keeps their neighbours, or if the exact search would be as quick and we
    don't `insist`.
    """
    total = points.shape[0]
    sample = np.random.default_rng(0).choice(total, min(total, _SAMPLE), replace=False)
    with threads_for(0):
        monitor.report("Sampling neighbours")
        truth = true_neighbours(points, power, sample, count, monitor)
        projected, candidates = _projection(points, sample, truth, monitor)
        if candidates > _HOPELESS * count:
            return None
        cells = Cells(projected, monitor)
        ranks = np.take_along_axis(cells.ranks(projected[sample]), cells.cell[truth[:, 1:]], 1)
        searched = int(np.quantile(ranks, _KEPT_BY_CELLS)) + 1
        if searched > _MOST_CELLS * len(cells) and power == 2 and not insist:
            return None
        while True:
            near = cells.nearest(candidates, searched)
            indices, lengths = _nearest_of(points, power, near, count, monitor)
            recall = _recall(points, power, sample, truth, lengths[sample])
            enough = recall >= LEAST_RECALL and np.isfinite(lengths).all()
            if enough or (searched, candidates) == (len(cells), total):
                return Approximation(indices, lengths, recall)
            searched, candidates = min(2 * searched, len(cells)), min(2 * candidates, total)


def _projection(points: Any, sample: Ints, truth: Ints, monitor: Monitor) -> tuple[Singles, int]:
    """The points in few dimensions, and how many candidates from there hold the true neighbours."""
    count, projector = truth.shape[1], Projector(points, monitor)
    for dimensions in _dimensions_to_try(points):
        projected = projector.project(dimensions)
        ranks = _ranks_of(projected, sample, truth, monitor)
        candidates = max(count + 2, int(np.quantile(ranks, _KEPT_BY_PROJECTION)) + 1)
        if candidates <= _MOST_CANDIDATES * count:
            break
    return projected, min(candidates, len(projected))


def _dimensions_to_try(points: Any) -> Iterator[int]:
    most = (
        min(points.shape[1], 8 * _FEWEST_DIMENSIONS) if sparse.issparse(points) else points.shape[1]
    )
    dimensions = _FEWEST_DIMENSIONS
    while 2 * dimensions <= most:
        yield dimensions
        dimensions *= 2
    yield most


def _ranks_of(projected: Singles, sample: Ints, truth: Ints, monitor: Monitor) -> Ints:
    """How many points come before each true neighbour, after the projection."""
    squares = np.einsum("ij,ij->i", projected, projected)

    def ranks(span: slice) -> Ints:
        scores = (-2 * projected[sample[span]]) @ projected.T
        scores += squares
        wanted = np.take_along_axis(scores, truth[span], 1)
        return np.array(
            [
                np.sort(row[row <= own.max()]).searchsorted(own)
                for row, own in zip(scores, wanted, strict=True)
            ]
        )

    return np.vstack(list(parallel_map(ranks, spans(len(sample), len(projected) // 8), monitor)))


def _nearest_of(
    points: Any, power: int, near: Ints, count: int, monitor: Monitor
) -> tuple[Ints, Floats]:
    """The `count` nearest among each point's candidates. The point itself is always the first."""
    indices = np.empty((len(near), count), dtype=np.int32)
    lengths = np.empty((len(near), count))

    def measure(span: slice) -> None:
        rows = np.arange(span.start, span.stop)
        own = np.column_stack([rows, np.sort(near[span], axis=1)])
        found = lengths_to(points, power, rows, np.maximum(own, 0))
        found[(own < 0) | (own == rows[:, None])] = np.inf
        found[:, 0] = 0.0
        order = np.argsort(found, axis=1, kind="stable")[:, :count]
        indices[span], lengths[span] = (np.take_along_axis(each, order, 1) for each in (own, found))

    width = points.nnz // len(near) + 1 if sparse.issparse(points) else points.shape[1]
    list(parallel_map(measure, spans(len(near), 2 * near.shape[1] * width), monitor))
    return indices, lengths


def _recall(points: Any, power: int, sample: Ints, truth: Ints, found: Floats) -> float:
    """A point as near as the last true neighbour is as good as that one."""
    furthest = lengths_to(points, power, sample, truth[:, -1:])
    return float(np.mean(found[:, 1:] <= furthest * (1 + 1e-6)))
