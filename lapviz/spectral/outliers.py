"""Outliers: a few nodes, so loosely attached that a low eigenvector lives on them alone.

Spectral clustering would spend a cluster on each such eigenvector. The plainest need no solve:
a small component has an eigenvalue 0 to itself, and a node of degree d an ordinary one near d.
"""

import math

import numpy as np

from lapviz.base.arrays import Bools, Floats, Ints, Sparse
from lapviz.spectral.graph.laplacian import components

# If outliers would be over this share of the nodes, they are what the graph is made of.
MOST_SHARE = 0.25
# A degree below this share of the median is next to nothing.
NEGLIGIBLE = 1e-6
# Outliers in a group of this size or more may be a real cluster, which can be asked for.
SMALLEST_CLUSTER = 3


def few(nodes: int, clusters: int = 2) -> int:
    """The most nodes in a group of outliers: 10, or √n / 4 if more, within a tenth of a cluster."""
    return min(max(10, math.isqrt(nodes) // 4), nodes // (10 * max(clusters, 2)))


def plain_outliers(component: Ints, degrees: Floats, place: Ints | None, most: int) -> Bools:
    """The nodes of next to no degree, and those in components of at most `most` distinct points.

    `place` numbers the distinct points. Copies of a point may be cut off only for being copies.
    """
    outlying = barely_attached(degrees)
    if not component.any():
        return outlying
    sizes = distinct = np.bincount(component)
    if place is not None and place.max() + 1 < len(place) and most >= SMALLEST_CLUSTER:
        distinct = np.bincount(np.unique(component * np.int64(len(place)) + place) // len(place))
    small = ((distinct <= most) & (sizes <= len(component) // 10))[component]
    share = small.mean()
    if distinct is not sizes and place is not None:
        share = len(np.unique(place[small])) / (place.max() + 1)
    if outlying.any():
        # Whether a whole component of such nodes is lost depends on its size, like any other.
        firsts = np.unique(component, return_index=True)[1]
        outlying[firsts[np.bincount(component, ~outlying) == 0]] = False
    return outlying | small if share <= MOST_SHARE else outlying


def barely_attached(degrees: Floats) -> Bools:
    joined = degrees > 0
    if degrees.min() >= NEGLIGIBLE * degrees.max():
        return np.zeros(len(degrees), dtype=bool)
    return np.asarray(joined & (degrees < NEGLIGIBLE * np.median(degrees[joined])))


def home_of(vector: Floats, weights: Sparse, mass: Floats, sizes: Ints, most: int) -> Ints:
    """The nodes that hold half of `vector`, if they form groups of at most `most`; or else none.

    Node i stands for `sizes[i]` nodes. As equal eigenvalues mix, there can be several groups.
    """
    height = np.abs(vector)
    nodes = np.flatnonzero(height >= height.max() / 4)
    if sizes[nodes].sum() > sizes.sum() / 20:
        return nodes[:0]
    share = np.square(np.sqrt(mass[nodes]) * vector[nodes]).sum()
    return nodes if share >= 0.5 and group_sizes(weights, nodes, sizes).max() <= most else nodes[:0]


def group_sizes(weights: Sparse, nodes: Ints, sizes: Ints | None = None) -> Ints:
    """Of the groups that `nodes` form by their own edges."""
    if not len(nodes):
        return nodes
    group, _ = components(weights[nodes][:, nodes])
    return np.bincount(group, None if sizes is None else sizes[nodes]).astype(np.int64)
