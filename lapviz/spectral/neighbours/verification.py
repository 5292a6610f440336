"""Exact lengths between chosen points, dense or sparse, against which an approximation is held."""

from typing import Any

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Ints
from lapviz.base.monitor import Monitor
from lapviz.base.parallel import parallel_map
from lapviz.spectral.neighbours.search import spans


def lengths_to(points: Any, power: int, rows: Ints, columns: Ints) -> Floats:
    """From each of `rows` to the points in its row of `columns`, by the `power`-norm."""
    if sparse.issparse(points):
        steps = points[columns.ravel()] - points[np.repeat(rows, columns.shape[1])]
        totals = (abs(steps) if power == 1 else steps * steps).sum(axis=1).reshape(columns.shape)
    else:
        steps = points.take(columns, axis=0)
        steps -= points[rows, None]
        totals = np.abs(steps, out=steps).sum(axis=2) if power == 1 else np.vecdot(steps, steps)
    return np.asarray(totals, dtype=np.float64) ** (1 / power)


def true_neighbours(points: Any, power: int, rows: Ints, count: int, monitor: Monitor) -> Ints:
    """(len(rows), count) the nearest among all the points, nearest first."""
    queries, spare = points[rows], min(2 * count, points.shape[0])
    origin = None if sparse.issparse(points) else np.median(queries, axis=0)

    def screen(span: slice) -> tuple[Ints, Floats]:
        scores = _scores(queries, points[span], power, origin)
        if scores.shape[1] <= spare:
            return np.broadcast_to(np.arange(span.start, span.stop), scores.shape), scores
        best = np.argpartition(scores, spare - 1, axis=1)[:, :spare]
        return best + span.start, np.take_along_axis(scores, best, 1)

    pieces = spans(points.shape[0], len(rows) // 2)
    indices, scores = map(np.hstack, zip(*parallel_map(screen, pieces, monitor), strict=True))
    near = np.take_along_axis(indices, np.argpartition(scores, spare - 1, axis=1)[:, :spare], 1)
    order = np.argsort(lengths_to(points, power, rows, near), axis=1, kind="stable")
    return np.take_along_axis(near, order[:, :count], 1)


def _scores(queries: Any, block: Any, power: int, origin: Floats | None) -> Floats:
    """(queries, block): along each row, they rise with the length."""
    if power == 1:
        from sklearn.metrics.pairwise import (
            manhattan_distances,
        )  # slow to import, and seldom needed

        return np.asarray(manhattan_distances(queries, block))
    if origin is None:
        return np.asarray((block * block).sum(axis=1) - 2 * (queries @ block.T).toarray())
    block = block - origin
    scores: Floats = (-2 * (queries - origin)) @ block.T
    scores += np.vecdot(block, block)
    return scores
