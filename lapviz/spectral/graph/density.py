"""Weakening the edges in sparse regions, so that a valley in the density is cheap to cut.

A neighbour graph gives every point as many edges, however sparse its surroundings. As the data
grows, the valleys between groups fill with points, and the graph stops showing them. So

    Wᵢⱼ ← Wᵢⱼ · min(ρᵢ, ρⱼ)^β,

where β is the `density` setting, and ρᵢ ≤ 1 is the spacing of the points in the dense regions over
their spacing around point i.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from lapviz.base.arrays import Floats, Ints
from lapviz.base.monitor import Monitor
from lapviz.base.parallel import parallel_map
from lapviz.spectral.graph.bandwidths import NEIGHBOURS_NEEDED, is_curve
from lapviz.spectral.graph.kernels import SMALLEST_WEIGHT, Kernel
from lapviz.spectral.neighbours.nearest import Neighbours
from lapviz.spectral.neighbours.search import spans

USUAL_DENSITY = 6.0
# Among n evenly strewn points, chance makes valleys up to about this times ln n deep.
_BY_CHANCE = 0.08
# Where more rows than this are copies, the spacing says little about the density.
_MOST_COPIES = 0.1
# ρ is 1 for this share of the points. Otherwise the tightest spot would draw in all around it.
_DENSE_SHARE = 0.2
# Were ρ any less, each sparse spot would hold an eigenvector of the ordinary problem.
_LEAST_RHO = 0.3


def log_density(neighbours: Neighbours, monitor: Monitor) -> Floats:
    """−log of the mean distance to the 10 nearest places, averaged over the neighbours.

    It is 0 where the dense regions begin.
    """
    near = neighbours.indices[:, :NEIGHBOURS_NEEDED]
    spacing = neighbours.spacings[:, :NEIGHBOURS_NEEDED].sum(axis=1)
    if not (spacing > 0).all():  # some points differ only by rounding, or all are one
        return np.zeros(len(near))
    level = _neighbourhood_mean(near, -np.log(spacing), monitor)
    # A far point is nobody's neighbour, so it has no say, not even through its own neighbours.
    chosen = np.bincount(near.ravel(), minlength=len(near)) > 0
    chosen = np.bincount(near[chosen].ravel(), minlength=len(near)) > 0
    return level - float(np.quantile(level[chosen], 1 - _DENSE_SHARE))


def weakened(kernel: Kernel, level: Floats, density: float) -> Kernel:
    """`kernel` times min(ρᵢ, ρⱼ)^`density`, given the `log_density`."""
    log_rho = np.clip(level, math.log(_LEAST_RHO), 0.0)
    with np.errstate(over="ignore", under="ignore"):
        factor = np.exp(density * log_rho)

    def weigh(i: Ints, j: Ints, distances: Floats) -> Floats:
        with np.errstate(under="ignore"):
            weights: Floats = kernel(i, j, distances) * np.minimum(factor[i], factor[j])
        weights[weights < SMALLEST_WEIGHT] = 0.0
        return weights

    return weigh


def fitting_density(neighbours: Neighbours, level: Floats, places: int, monitor: Monitor) -> float:
    """The usual β if the `log_density` has a valley deeper than chance makes; otherwise 0."""
    nodes = len(level)
    # Along a curve chance gaps are as deep as any valley.
    if nodes < 4 * NEIGHBOURS_NEEDED or places < (1 - _MOST_COPIES) * nodes or is_curve(neighbours):
        return 0.0
    deep = deepest_valley(neighbours, level, monitor) > _BY_CHANCE * math.log(nodes)
    return USUAL_DENSITY if deep else 0.0


def deepest_valley(neighbours: Neighbours, level: Floats, monitor: Monitor) -> float:
    """How far the `log_density` must fall on the way from one sizeable peak to a higher one."""
    near = neighbours.indices[:, :NEIGHBOURS_NEEDED]
    level = _neighbourhood_mean(near, level, monitor)  # once more, which lowers chance peaks
    top = _peak_above(near, level, monitor)
    is_peak = top == np.arange(len(top))
    peaks, basin = np.flatnonzero(is_peak), (np.cumsum(is_peak) - 1)[top]
    heights, sizes = level[peaks].tolist(), np.bincount(basin).tolist()
    joined_to, deepest = list(range(len(peaks))), 0.0
    sizeable = max(2 * NEIGHBOURS_NEEDED, len(level) // 200)

    def root(peak: int) -> int:
        while joined_to[peak] != peak:
            joined_to[peak] = joined_to[joined_to[peak]]
            peak = joined_to[peak]
        return peak

    for first, second, saddle in zip(*_saddles(near, level, basin, monitor), strict=True):
        lower, higher = sorted((root(first), root(second)), key=heights.__getitem__)
        if min(sizes[lower], sizes[higher]) >= sizeable:
            deepest = max(deepest, heights[lower] - saddle)
        joined_to[lower] = higher
        sizes[higher] += sizes[lower]
        monitor.check()
    return deepest


def _by_rows(task: Callable[[slice], NDArray[Any]], near: Ints, monitor: Monitor) -> NDArray[Any]:
    return np.concatenate(list(parallel_map(task, spans(len(near), 4 * near.shape[1]), monitor)))


def _neighbourhood_mean(near: Ints, level: Floats, monitor: Monitor) -> Floats:
    total = level + _by_rows(lambda rows: level.take(near[rows]).sum(axis=1), near, monitor)
    return np.asarray(total / (near.shape[1] + 1))


def _peak_above(near: Ints, level: Floats, monitor: Monitor) -> Ints:
    """Where each node ends by stepping to its densest neighbour, again and again."""

    def densest(rows: slice) -> Ints:
        best = level.take(near[rows]).argmax(axis=1)
        return np.take_along_axis(near[rows], best[:, None], 1)[:, 0]

    step = _by_rows(densest, near, monitor)
    uphill = np.where(level[step] > level, step, np.arange(len(level), dtype=step.dtype))
    while not np.array_equal(further := uphill[uphill], uphill):
        uphill = further
    return uphill


def _saddles(
    near: Ints, level: Floats, basin: Ints, monitor: Monitor
) -> tuple[list[int], list[int], list[float]]:
    """The highest crossings that join the basins to each other, from the highest down."""
    count = int(basin.max()) + 1

    def crossings(rows: slice) -> Floats:
        node, rank = np.nonzero(basin.take(near[rows]) != basin[rows, None])
        one, other = node + rows.start, near[rows][node, rank]
        first, second = basin[one], basin[other]
        keys = np.minimum(first, second) * count + np.maximum(first, second)
        return np.column_stack([keys, np.minimum(level[one], level[other])])

    found = _by_rows(crossings, near, monitor)
    pairs, pair = np.unique(found[:, 0].astype(np.int64), return_inverse=True)
    highest = np.full(len(pairs), -np.inf)
    np.maximum.at(highest, pair, found[:, 1])
    # Only the saddles of the highest spanning tree ever join two peaks.
    order = np.argsort(-highest, kind="stable")
    ends = (pairs[order] // count).astype(np.int32), (pairs[order] % count).astype(np.int32)
    ranks = sparse.csr_array((np.arange(1.0, len(order) + 1), ends), shape=(count, count))
    joining = np.sort(minimum_spanning_tree(ranks).data).astype(np.int64) - 1
    return ends[0][joining].tolist(), ends[1][joining].tolist(), highest[order][joining].tolist()
