"""Defaults for k, ε and σ, read from how closely the points lie.

All rest on ranks and medians, so moving one point, however far, hardly changes them.
"""

import math

import numpy as np

from lapviz.base.arrays import Floats, Ints
from lapviz.spectral.graph.kernels import local_kernel
from lapviz.spectral.neighbours.nearest import Neighbours

# The longest neighbour list that anything here reads.
NEIGHBOURS_NEEDED = 10


def default_k(nodes: int) -> int:
    """10, or √n for fewer than 100 points, rounded up to an even number.

    On an evenly sampled curve an odd k makes each point favour one side, which dents a ring.
    """
    near = _near_count(nodes)
    return min(near + near % 2, nodes - 1)


def fitting_k(neighbours: Neighbours) -> int:
    """`default_k`, and on a long curve 2 more for each doubling beyond 1,000 points, up to 24.

    One chance gap cuts a curve in two. The odds of one grow with the points, and about halve
    with each neighbour. 24 keeps the most points allowed within the limit on edges.
    """
    nodes = len(neighbours.indices)
    if nodes <= 1000:
        return default_k(nodes)
    more = 2 * math.ceil(math.log2(nodes / 1000)) if is_curve(neighbours) else 0
    return min(default_k(nodes) + more, 24)


def is_curve(neighbours: Neighbours) -> bool:
    """Twice the neighbours lie twice as far along a curve, and √2 times as far on a surface."""
    return _quantile(spacing(neighbours, 8) / spacing(neighbours, 4), 0.5) > 1.8


def _near_count(nodes: int) -> int:
    return min(10, round(math.sqrt(nodes)), nodes - 1)


def spacing(neighbours: Neighbours, rank: int) -> Floats:
    """Each node's distance to its `rank`-th nearest other place. Always positive."""
    nodes, known = neighbours.spacings.shape
    if not known:
        return np.ones(nodes)
    distances = np.ascontiguousarray(neighbours.spacings[:, min(rank, known) - 1])
    positive = distances > 0
    if positive.all():
        return distances
    return np.where(positive, distances, distances[positive].min() if positive.any() else 1.0)


def _near_rank(neighbours: Neighbours) -> int:
    """7, or less among so few points that the 7th neighbour is not a near one."""
    return max(1, min(7, _near_count(len(neighbours.indices))))


def local_sigmas(neighbours: Neighbours) -> Floats:
    """σᵢ: 0.7 times the distance from point i to its 7th neighbour."""
    return 0.7 * spacing(neighbours, _near_rank(neighbours))


def far_points(neighbours: Neighbours) -> Ints:
    """Those that the local kernel would join even to their nearest by less than a millionth."""
    if not neighbours.count:
        return np.arange(0)
    weigh = local_kernel(local_sigmas(neighbours))
    nodes = np.arange(len(neighbours.indices))
    return np.flatnonzero(weigh(nodes, neighbours.indices[:, 0], neighbours.distances[:, 0]) < 1e-6)


def default_sigma(neighbours: Neighbours) -> float:
    """The median distance to the 7th neighbour."""
    return _quantile(spacing(neighbours, _near_rank(neighbours)), 0.5)


def default_epsilon(neighbours: Neighbours) -> float:
    """The radius within which all but the remotest points have 10 neighbours."""
    reach = spacing(neighbours, max(1, _near_count(len(neighbours.indices))))
    # The second bound holds where several points are far outliers.
    radius = min(_quantile(reach, 0.997), 2 * _quantile(reach, 0.95))
    # A little more, since ε itself is excluded and on a lattice many distances equal it.
    return 1.001 * radius


def epsilon_range(neighbours: Neighbours) -> tuple[float, float]:
    """From hardly any edges to some thirty times those of the default."""
    nearest, near, far = (_quantile(spacing(neighbours, rank), 0.5) for rank in (1, 5, 10))
    # far / near doubles the number of neighbours, in whatever dimension the data has.
    widening = max(min(far / near, 1.5) ** 5, 2.0)
    return nearest / 2, default_epsilon(neighbours) * widening


def sigma_range(neighbours: Neighbours) -> tuple[float, float]:
    """From weights that all but vanish to weights that are all but equal."""
    sigma = default_sigma(neighbours)
    return sigma / 10, sigma * 20


def _quantile(values: Floats, fraction: float) -> float:
    rank = int(fraction * (len(values) - 1))
    return float(np.partition(values, rank)[rank])
