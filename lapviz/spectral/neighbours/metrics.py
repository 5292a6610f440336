"""Nodes with distances between them: points under a metric, or a given distance matrix."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from lapviz.base.arrays import Bools, Floats, Ints
from lapviz.base.cancellable import PROMPT_ENTRIES, run_cancellable
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.neighbours.approximate import (
    Approximation,
    approximate_neighbours,
    exact_is_slow,
)
from lapviz.spectral.neighbours.matmul_search import MatmulSearch
from lapviz.spectral.neighbours.search import (
    BLOCK,
    TREE_DIMENSIONS,
    MatrixSearch,
    Search,
    TreeSearch,
    blocks,
    spans,
)

ROUNDING = float(np.finfo(np.float64).eps)
# With fewer points than this for each neighbour, there is nothing to approximate.
_FEWEST_PER_NEIGHBOUR = 10


def directions(points: Floats) -> Floats:
    """Rows of length 1. Zero vectors share an added axis, at right angles to all the others."""
    largest = np.abs(points).max(axis=1, keepdims=True)
    if not largest.all():
        points = np.hstack([points, largest == 0])
    points = points / np.where(largest == 0, 1.0, largest)
    unit: Floats = points / np.linalg.norm(points, axis=1, keepdims=True)
    return unit


@dataclass(frozen=True)
class Metric:
    """distance = factor · length ^ exponent, by the `power`-norm of the prepared points."""

    power: int
    prepare: Callable[[Floats], Floats] | None = None
    factor: float = 1.0
    exponent: int = 1


METRICS = {
    "euclidean": Metric(power=2),
    "manhattan": Metric(power=1),
    # 1 − cos θ is half the squared distance between the directions.
    "cosine": Metric(power=2, prepare=directions, factor=0.5, exponent=2),
}


class Space(ABC):
    """Searches run in a length of their own, which rises with the distance.

    Copies of a point share one *place*. Places are numbered in an order that depends on the
    data alone, so whatever is decided by that number survives a shuffle of the rows.
    """

    place: Ints  # (n,)
    first: Ints  # (places,) the first node at each place
    tolerance: Floats  # (places,) lengths from here that differ by less are equal but for rounding
    width: int  # the numbers read for one distance

    def __len__(self) -> int:
        return len(self.place)

    @cached_property
    def order(self) -> Ints:
        """The nodes by place, and the copies at a place by row."""
        nodes = len(self)
        if len(self.first) == nodes:
            return self.first
        return np.sort(self.place * nodes + np.arange(nodes)) % nodes

    @abstractmethod
    def search(self, nodes: Ints, monitor: Monitor) -> Search:
        """A search among `nodes`, which it numbers from 0."""

    @abstractmethod
    def distances_between(self, rows: Ints, columns: Ints) -> Floats:
        """(len(rows), len(columns))"""

    def approximation(self, count: int, monitor: Monitor, *, insist: bool) -> Approximation | None:
        """Each place and its nearest, `count` in all; None where only the exact search will do."""
        return None

    def radius_holding(self, edges: int, monitor: Monitor = UNWATCHED) -> float:
        """An estimate, from a sample, of the distance that `edges` pairs of nodes lie within."""
        fraction = edges / max(len(self) * (len(self) - 1) // 2, 1)
        if fraction >= 1:
            return math.inf
        side = min(len(self) // 2, int(np.clip(math.sqrt(400 / fraction), 200, 1500)))
        drawn = np.random.default_rng(0).choice(len(self), 2 * side, replace=False)
        nodes = self.order[drawn]
        sample = []
        for rows in np.array_split(nodes[:side], -(-side * side * self.width // (16 * BLOCK))):
            monitor.check()
            sample.append(self.distances_between(rows, nodes[side:]).ravel())
        rank = int(fraction * side * side)
        return float(np.partition(np.concatenate(sample), rank)[rank])

    def to_distance(self, lengths: Floats) -> Floats:
        return lengths

    def to_length(self, distance: float) -> float:
        return distance


class NormedSpace(Space):
    """Lengths are norms of the points' differences, in a unit near the `largest` coordinate."""

    _points: Any  # dense or sparse, in that unit

    def __init__(self, metric: Metric, largest: float) -> None:
        self._metric = metric
        # Dividing by a power of two is exact, and keeps squares in the floating-point range.
        self._unit = float(np.ldexp(0.5, np.frexp(largest)[1]))

    def approximation(self, count: int, monitor: Monitor, *, insist: bool) -> Approximation | None:
        wanted = insist or exact_is_slow(self._points, self._metric.power)
        if not wanted or len(self.first) < _FEWEST_PER_NEIGHBOUR * count:
            return None
        long = self._points.size > PROMPT_ENTRIES
        places = run_cancellable(lambda _: self._points[self.first], monitor, when=long)
        return approximate_neighbours(places, self._metric.power, count, monitor, insist=insist)

    def to_distance(self, lengths: Floats) -> Floats:
        distances = lengths * self._unit
        if self._metric.exponent != 1:
            distances **= self._metric.exponent
        if self._metric.factor != 1:
            distances *= self._metric.factor
        return distances

    def to_length(self, distance: float) -> float:
        return float((distance / self._metric.factor) ** (1 / self._metric.exponent) / self._unit)


class PointSpace(NormedSpace):
    """`magnitudes` (n,) is each point's largest coordinate before any centring, if it had one."""

    def __init__(
        self,
        points: Floats,
        metric: str = "euclidean",
        magnitudes: Floats | None = None,
        monitor: Monitor = UNWATCHED,
    ) -> None:
        if prepare := METRICS[metric].prepare:
            points, magnitudes = prepare(points), None
        varying, largest = _extent(points, monitor)
        if not varying.all():
            points = points[:, varying] if varying.any() else np.zeros((len(points), 1))
            _, largest = _extent(points, monitor)
        self.width = points.shape[1]
        super().__init__(METRICS[metric], largest.max())
        self._points = np.divide(points, self._unit, order="C")
        self.place, self.first = _places(self._points, monitor)
        # Beside a huge stray value, squares of the others would underflow in single precision.
        self._dwarfed = self.width > TREE_DIMENSIONS and 0 < np.median(largest) < 1e-12 * self._unit
        if magnitudes is not None:
            largest = np.maximum(largest, magnitudes)
        terms = points.shape[1] ** (1 / self._metric.power - 0.5)
        self.tolerance = 4 * ROUNDING * terms * (largest[self.first] / self._unit)

    def search(self, nodes: Ints, monitor: Monitor) -> Search:
        many = self._metric.power == 2 and self._points.shape[1] > TREE_DIMENSIONS
        points = run_cancellable(
            lambda _: self._points.take(nodes, 0).astype(np.float64, copy=False),
            monitor,
            when=self._points.size // 4 > PROMPT_ENTRIES,
        )
        if many and not self._dwarfed:
            return MatmulSearch(points, monitor)
        return TreeSearch(points, self._metric.power, monitor)

    def distances_between(self, rows: Ints, columns: Ints) -> Floats:
        name = "euclidean" if self._metric.power == 2 else "cityblock"
        return self.to_distance(cdist(self._points[rows], self._points[columns], name))


class MatrixSpace(Space):
    def __init__(self, distances: Floats, monitor: Monitor = UNWATCHED) -> None:
        self._distances = distances
        nodes = np.arange(len(distances))
        original = np.empty_like(nodes)
        remoteness = np.empty(len(nodes))
        for block in blocks(nodes, len(nodes)):
            monitor.check()
            rows = distances[block]
            nearest = rows.argmin(axis=1)
            original[block] = np.where((rows == distances[nearest]).all(axis=1), nearest, block)
            # Sorted first, so that rounding is the same in every order of the nodes.
            remoteness[block] = np.sort(rows, axis=1).sum(axis=1)
        first = np.flatnonzero(original == nodes)
        self.first = first[np.argsort(remoteness[first], kind="stable")]
        number = np.empty_like(nodes)
        number[self.first] = np.arange(len(first))
        self.place = number[original]
        self.tolerance = np.zeros(len(first))
        self.width = 1

    def search(self, nodes: Ints, monitor: Monitor) -> Search:
        return MatrixSearch(self._distances, nodes)

    def distances_between(self, rows: Ints, columns: Ints) -> Floats:
        return np.asarray(self._distances[np.ix_(rows, columns)])


class Subspace(Space):
    """Some ascending `nodes` of another space, numbered from 0."""

    def __init__(self, whole: Space, nodes: Ints) -> None:
        self._whole, self._nodes = whole, nodes
        present = np.zeros(len(whole.first), dtype=bool)
        present[whole.place[nodes]] = True
        self.place = (np.cumsum(present) - 1)[whole.place[nodes]]
        self.first = np.full(np.count_nonzero(present), len(nodes))
        np.minimum.at(self.first, self.place, np.arange(len(nodes)))
        self.tolerance = whole.tolerance[present]
        self.width = whole.width

    def search(self, nodes: Ints, monitor: Monitor) -> Search:
        return self._whole.search(self._nodes[nodes], monitor)

    def distances_between(self, rows: Ints, columns: Ints) -> Floats:
        return self._whole.distances_between(self._nodes[rows], self._nodes[columns])

    def to_distance(self, lengths: Floats) -> Floats:
        return self._whole.to_distance(lengths)

    def to_length(self, distance: float) -> float:
        return self._whole.to_length(distance)


def _extent(points: Floats, monitor: Monitor) -> tuple[Bools, Floats]:
    """Which columns vary, and each point's largest coordinate."""
    varying, largest = np.zeros(points.shape[1], dtype=bool), np.empty(len(points))
    for span in spans(*points.shape):
        monitor.check()
        block = np.asfortranarray(points[span])  # reducing short rows one by one is slow
        varying |= (block != points[0]).any(axis=0)
        largest[span] = np.abs(block).max(axis=1)
    return varying, largest


def _places(points: Floats, monitor: Monitor) -> tuple[Ints, Ints]:
    """Each node's place in the dictionary order of distinct points; each place's first node."""
    order = np.arange(len(points))
    starts = order == 0  # where, in `order`, a run of points that are equal so far begins
    for column in points.T:
        monitor.check()
        tied = np.flatnonzero(~(starts & np.append(starts[1:], True)))
        if not len(tied):
            break
        values, runs = column[order[tied]], np.cumsum(starts[tied])
        by_value = np.argsort(values)
        if runs[-1] > 1:
            # By run, then by value: two plain sorts take far less time than one stable one.
            monitor.check()
            keys = np.sort(runs[by_value] * len(tied) + np.arange(len(tied)))
            by_value = by_value[keys % len(tied)]
        order[tied], values = order[tied[by_value]], values[by_value]
        starts[tied[1:]] |= values[1:] != values[:-1]
    place = np.empty_like(order)
    place[order] = np.cumsum(starts) - 1
    return place, order if starts.all() else np.minimum.reduceat(order, np.flatnonzero(starts))
