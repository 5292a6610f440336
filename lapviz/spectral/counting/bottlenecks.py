"""Whether the boundary between two clusters is a bottleneck, or a cut like any other.

Line up the nodes of both clusters, from the far side of one to the far side of the other, and weigh
the cut at every place along that line. Across a strip or a cloud, the cut at the boundary weighs as
much as the others. Between real clusters it is much lighter, whatever their shape or dimension.

Counted in degrees, a cut is a number of nodes, and chance varies such a number by its square root.
So the *narrowing* is √(1 + usual cut) − √(1 + boundary), and chance alone seldom gives over 0.5.
"""

import math

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Ints
from lapviz.spectral.clustering import cluster_means
from lapviz.spectral.counting.coarsening import CoarseGraph
from lapviz.spectral.graph.laplacian import degrees


def narrowings(graph: CoarseGraph, rows: Floats, labels: Ints) -> Floats:
    """At the boundary of each cluster with its most strongly joined one. `rows` is T."""
    edges, count = sparse.triu(graph.weights, format="coo"), int(labels.max()) + 1
    cells = labels[edges.row] * count + labels[edges.col]
    between = np.bincount(cells, edges.data, count**2).reshape(count, count)
    between = (between + between.T) * (1 - np.eye(count))
    touching = np.flatnonzero(between.any(axis=1))
    pairs = np.unique(np.sort([touching, between[touching].argmax(axis=1)], axis=0), axis=1)
    centres = cluster_means(rows, labels, count)
    degree = np.bincount(labels, graph.mass) / np.bincount(labels, graph.sizes)
    coarse_degree = np.bincount(labels, degrees(graph.weights)) / np.bincount(labels)
    found = []
    for first, second in pairs.T:
        nodes = np.flatnonzero((labels == first) | (labels == second))
        along = np.arctan2(rows[nodes] @ centres[second], rows[nodes] @ centres[first])
        line = nodes[np.lexsort((along.round(12), labels[nodes] == second))]
        cuts = _cuts_along(edges, line)
        last = np.count_nonzero(labels == first) - 1
        usual = np.sqrt(np.median(cuts[: last + 1])) * np.sqrt(np.median(cuts[last:]))
        units = (min(each[first], each[second]) for each in (degree, coarse_degree))
        found.append(_narrowing(usual, cuts[last], *units))
    return np.array(found)


def _narrowing(usual: float, boundary: float, degree: float, coarse_degree: float) -> float:
    """The ragged outlines of a coarse graph's nodes vary its cuts more than chance would.

    There, a narrowing must stand out when counted in those nodes, or else be deep as a ratio.
    """
    fine, coarse = (
        math.sqrt(1 + usual / unit) - math.sqrt(1 + boundary / unit)
        for unit in (degree, coarse_degree)
    )
    return max(coarse, min(fine, math.log((degree + usual) / (degree + boundary))))


def _cuts_along(edges: sparse.coo_array, line: Ints) -> Floats:
    """After each node of `line`, the weight of its edges that reach from before to beyond."""
    place = np.full(edges.shape[0], -1)
    place[line] = np.arange(len(line))
    one, other = place[edges.row], place[edges.col]
    own = np.flatnonzero((one >= 0) & (other >= 0))
    opened = np.bincount(np.minimum(one[own], other[own]), edges.data[own], len(line))
    closed = np.bincount(np.maximum(one[own], other[own]), edges.data[own], len(line))
    return np.maximum(np.cumsum(opened - closed), 0.0)
