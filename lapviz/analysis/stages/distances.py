"""The data as distances: scaled features, a metric, and the neighbour list that graphs share."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from lapviz.analysis.model.memo import Memo
from lapviz.analysis.model.outputs import Features
from lapviz.analysis.model.settings import Settings
from lapviz.base.arrays import Floats, Sparse, is_sparse
from lapviz.base.cancellable import PROMPT_ENTRIES, run_cancellable
from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_NODES
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.notice import Notice
from lapviz.base.wording import quoted
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.graph.bandwidths import NEIGHBOURS_NEEDED
from lapviz.spectral.graph.density import fitting_density, log_density
from lapviz.spectral.neighbours.metrics import MatrixSpace, PointSpace, Space
from lapviz.spectral.neighbours.nearest import Neighbours, approximate_list, nearest_neighbours
from lapviz.spectral.neighbours.sparse_space import SparseSpace
from lapviz.spectral.scaling import (
    category_divisors,
    dominant_column,
    has_unlike_units,
    standardize,
    standardize_sparse,
)

# Sums of such coordinates, and so distances, would leave the floating-point range.
_LARGEST_COORDINATE = 1e300
_SHORTEST_APPROXIMATE = 15  # covers the usual values of k

Groups = tuple[tuple[int, ...], ...]  # the places of each category column's features


def check_size(data: Dataset) -> None:
    if not len(data):
        raise InputError("There are no points. Draw some, or open a file or an example.")
    if len(data) > MAX_NODES:
        raise InputError(
            f"There are {len(data):,} nodes, and the limit is {MAX_NODES:,}. Use a sample of them."
        )


def scale_features(data: Dataset, scale: str, monitor: Monitor = UNWATCHED) -> Features:
    points = data.points
    if points is None:
        return Features(points=None, scale="none", divisors=np.ones(0))
    if not len(data):
        return Features(points=points, scale="none", divisors=np.ones(points.shape[1]))
    if not points.shape[1]:
        raise InputError("The points have no features. Choose at least one numeric column.")
    return run_cancellable(
        partial(_scaled, points, data.features, data.category_groups, scale),
        monitor,
        when=2 * points.size > PROMPT_ENTRIES,
    )


def _scaled(
    points: Floats, names: tuple[str, ...], groups: Groups, scale: str, monitor: Monitor
) -> Features:
    if not float(max(points.max(), -points.min())) < _LARGEST_COORDINATE:
        raise InputError("Some values are not numbers or exceed 1e300. Remove or rescale them.")
    if is_sparse(points):
        return _scaled_sparse(points, scale)
    if groups:
        return _scaled_with_categories(points, names, groups, scale, monitor)
    if scale == "none" or (scale == "auto" and not has_unlike_units(points, monitor)):
        notices = tuple(_dominance(points, names, monitor))
        divisors: Floats = np.ones(points.shape[1])
        return Features(points=points, scale="none", divisors=divisors, notices=notices)
    scaled, divisors = standardize(points, monitor)
    notice = Notice(
        "standardized", "The columns differ widely in spread, so each was standardised.", "scale"
    )
    notices = (notice,) if scale == "auto" else ()
    return Features(points=scaled, scale="standard", divisors=divisors, notices=notices)


def _scaled_sparse(points: Sparse, scale: str) -> Features:
    """Sparse columns are counts or weights in one unit, so "auto" leaves them alone."""
    if scale != "standard":
        return Features(points=points, scale="none", divisors=np.ones(points.shape[1]))
    scaled, divisors = standardize_sparse(points)
    return Features(points=scaled, scale="standard", divisors=divisors)


def _scaled_with_categories(
    points: Floats, names: tuple[str, ...], groups: Groups, scale: str, monitor: Monitor
) -> Features:
    divisors = category_divisors(points, groups)
    numeric = np.setdiff1d(np.arange(len(divisors)), np.concatenate(groups))
    scaled = points / divisors
    if scale == "none" or (scale == "auto" and not len(numeric)):
        notices = tuple(_dominance(scaled, names, monitor)) if len(numeric) else ()
        return Features(points=scaled, scale="none", divisors=divisors, notices=notices)
    scaled -= scaled.mean(axis=0)
    if len(numeric):
        scaled[:, numeric], divisors[numeric] = standardize(points[:, numeric], monitor)
    message = "The numbers were standardised, so that each weighs as much as a category column."
    notices = (Notice("standardized", message, "scale"),) if scale == "auto" else ()
    return Features(points=scaled, scale="standard", divisors=divisors, notices=notices)


def _dominance(points: Floats, names: tuple[str, ...], monitor: Monitor) -> Iterator[Notice]:
    if found := dominant_column(points, monitor):
        column, share = found
        name = quoted(names[column]) if column < len(names) else str(column + 1)
        message = (
            f"Column {name} supplies {min(share, 0.99):.0%} of the squared distances, so it "
            "largely decides the graph."
        )
        yield Notice("dominant-column", message, "scale", "standard")


class Distances:
    """One dataset under one scaling and metric. For use by one thread at a time."""

    def __init__(
        self, data: Dataset, features: Features, metric: str, search: str, monitor: Monitor
    ) -> None:
        self.features = features
        self.metric = metric
        entries = 0 if data.points is None else 2 * data.points.size
        self.space = run_cancellable(
            partial(_space, data, features, metric), monitor, when=entries > PROMPT_ENTRIES
        )
        self._search = search
        self._neighbours: Neighbours | None = None
        self._approximate: dict[int, Neighbours | None] = {}
        self._radii: dict[int, float] = {}
        self._log_density: Memo[Floats] = Memo()
        self._fitting_density: Memo[float] = Memo()

    def neighbours(self, count: int, monitor: Monitor) -> Neighbours:
        """A list of at least `count` neighbours, where there are so many."""
        count = min(max(count, NEIGHBOURS_NEEDED), len(self.space) - 1)
        if self._search != "exact" and (found := self._approximate_list(count, monitor)):
            return found
        if self._neighbours is None:
            self._neighbours = nearest_neighbours(self.space, count, monitor)
        elif self._neighbours.count < count:
            # k is being raised, so it will probably be raised again.
            self._neighbours = nearest_neighbours(self.space, count + min(count, 16), monitor)
        return self._neighbours

    def _approximate_list(self, count: int, monitor: Monitor) -> Neighbours | None:
        """A longer list would differ in its first columns, so each count has a fixed length."""
        length = _SHORTEST_APPROXIMATE
        while length < count:
            length *= 2
        if length not in self._approximate:
            found = approximate_list(
                self.space, length, monitor, insist=self._search == "approximate"
            )
            shortest = {
                n: kept for n, kept in self._approximate.items() if n == _SHORTEST_APPROXIMATE
            }
            self._approximate = {**shortest, length: found}
        return self._approximate[length]

    def log_density(self, monitor: Monitor) -> Floats:
        return self._log_density.get(
            (), None, lambda: log_density(self.neighbours(0, monitor), monitor)
        )

    def fitting_density(self, monitor: Monitor) -> float:
        """The automatic value of the `density` setting."""

        def find() -> float:
            neighbours, level = self.neighbours(0, monitor), self.log_density(monitor)
            return fitting_density(neighbours, level, len(self.space.first), monitor)

        return self._fitting_density.get((), None, find)

    def radius_holding(self, edges: int, monitor: Monitor) -> float:
        """About the ε that gives so many edges."""
        if edges not in self._radii:
            self._radii[edges] = self.space.radius_holding(edges, monitor)
        return self._radii[edges]


def measure(data: Dataset, settings: Settings, monitor: Monitor) -> Distances:
    """The distances of points or of a distance matrix."""
    check_size(data)
    features = scale_features(data, settings.scale, monitor)
    return Distances(data, features, settings.metric, settings.neighbours, monitor)


def _space(data: Dataset, features: Features, metric: str, monitor: Monitor) -> Space:
    if data.points is None or features.points is None:
        assert data.distances is not None
        return MatrixSpace(data.distances, monitor)
    if is_sparse(features.points):
        return SparseSpace(features.points, metric, monitor)
    magnitudes = None
    if features.scale == "standard":
        # Centring hides how coarsely the values were rounded, which decides what is a tie.
        varying = features.points.any(axis=0)
        magnitudes = np.abs(data.points / features.divisors).max(axis=1, where=varying, initial=0)
    return PointSpace(features.points, metric, magnitudes, monitor)
