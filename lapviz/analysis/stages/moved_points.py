"""Neighbours during a drag: the last lists, mended where a few points were moved or added."""

from functools import reduce

import numpy as np

from lapviz.analysis.model.outputs import Features
from lapviz.analysis.stages.distances import Distances
from lapviz.base.arrays import Floats, is_sparse
from lapviz.base.monitor import Monitor
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.neighbours.metrics import Space
from lapviz.spectral.neighbours.nearest import Neighbours

# Each mended list is measured against every point. For more, a new search is quicker.
_MOST_MENDED = 120


class MendedDistances(Distances):
    """For provisional pictures only, as ties may fall otherwise than in a new search."""

    _list: Neighbours | None = None

    def neighbours(self, count: int, monitor: Monitor) -> Neighbours:
        if self._list is None or self._list.count < count:
            self._list = super().neighbours(count, monitor)
        return self._list

    def follow(self, earlier: "MendedDistances") -> None:
        before, points = earlier.features.points, self.features.points
        if before is None or points is None or is_sparse(points) or is_sparse(before):
            return
        alike = earlier.metric == self.metric and before.shape[1] == points.shape[1]
        if alike and earlier._list and len(before) <= len(points):
            self._list = mended(earlier._list, before, points, self.space)


class DistancesInTurn:
    """Makes each `Distances` of a pipeline from the one before."""

    def __init__(self) -> None:
        self._last: MendedDistances | None = None

    def __call__(
        self, data: Dataset, features: Features, metric: str, search: str, monitor: Monitor
    ) -> Distances:
        distances = MendedDistances(data, features, metric, search, monitor)
        if self._last:
            distances.follow(self._last)
        self._last = distances
        return distances


def mended(old: Neighbours, before: Floats, points: Floats, space: Space) -> Neighbours | None:
    """The lists of `points`, from those of `before`; None if too much has changed."""
    known, everyone = len(before), np.arange(len(points))
    changed = np.ones(len(points), dtype=bool)
    changed[:known] = reduce(np.logical_or, (points[:known] != before).T)
    copies = len(space.first) < len(space) or old.spacings is not old.distances
    if copies or not 0 < changed.sum() <= _MOST_MENDED:
        return None
    # A list is out of date if it names a moved point, or if one has come within its reach.
    nearest = space.distances_between(np.flatnonzero(changed), everyone).min(axis=0)
    stale = changed.copy()
    stale[:known] |= nearest[:known] < old.distances[:, -1]
    stale[np.flatnonzero(changed.take(old.indices)) // old.count] = True
    if len(rows := np.flatnonzero(stale)) > _MOST_MENDED:
        return None
    lengths = space.distances_between(rows, everyone)
    lengths[np.arange(len(rows)), rows] = np.inf
    near = np.argpartition(lengths, old.count - 1, axis=1)[:, : old.count]
    near = np.take_along_axis(near, np.take_along_axis(lengths, near, 1).argsort(axis=1), 1)
    added = (0, len(points) - known), (0, 0)
    indices, distances = np.pad(old.indices, added), np.pad(old.distances, added)
    indices[rows], distances[rows] = near, np.take_along_axis(lengths, near, 1)
    return Neighbours(indices, distances, distances, old.recall)
