"""A small graph with the same large-scale shape, made by merging strongly joined nodes."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.monitor import Monitor
from lapviz.spectral.graph.laplacian import degrees, edge_sources, masses
from lapviz.spectral.solvers.linalg.sparse_chunks import row_blocks

# A group that has less than this share of its weight on edges to others is left as it is.
_DETACHED = 0.01


@dataclass(frozen=True, eq=False)
class CoarseGraph:
    """Each of its nodes is a group of the original's. A cut weighs the same in both."""

    weights: Sparse
    mass: Floats  # the sum of the members' degrees, which stands for D
    sizes: Ints
    group: Ints  # (n,) of each original node


def coarsen(weights: Sparse, most: int, order: Ints | None, monitor: Monitor) -> CoarseGraph:
    """About `most` groups or fewer. Ties and the groups' numbers follow `order`, not the rows."""
    nodes = weights.shape[0]
    rank = np.arange(nodes)
    if order is not None:
        rank[order] = rank.copy()
    graph = CoarseGraph(
        weights, masses(degrees(weights), "generalized"), np.ones_like(rank), np.arange(nodes)
    )
    if nodes <= most:
        return _merged(graph, rank, monitor)
    while (before := len(graph.mass)) > most:
        graph = _merged(graph, _strongest_groups(graph, rank, monitor), monitor)
        rank = np.arange(len(graph.mass))
        if len(rank) > 0.9 * before:
            break
    return graph


def _strongest_groups(graph: CoarseGraph, rank: Ints, monitor: Monitor) -> Ints:
    """Each node joins its most strongly tied neighbour. Groups are numbered by least `rank`."""
    nodes = len(rank)
    chance = 1 + 1e-4 * np.random.default_rng(0).random(nodes)[rank]
    appeal, partner = chance / np.sqrt(graph.mass), np.arange(nodes)
    for rows, block in row_blocks(graph.weights, monitor):
        strength, source = block.data * appeal[block.indices], edge_sources(block)
        best = np.zeros(block.shape[0])
        np.maximum.at(best, source, strength)
        chosen = np.flatnonzero(strength == best[source])
        partner[rows][source[chosen]] = block.indices[chosen]
    partner = np.where(degrees(graph.weights) < _DETACHED * graph.mass, np.arange(nodes), partner)
    choices = sparse.csr_array((np.ones(nodes), partner, np.arange(nodes + 1)), (nodes, nodes))
    count, group = connected_components(choices, directed=False)
    least = np.full(count, nodes)
    np.minimum.at(least, group, rank)
    return np.asarray(np.argsort(np.argsort(least))[group])


def _merged(graph: CoarseGraph, group: Ints, monitor: Monitor) -> CoarseGraph:
    nodes, count = len(group), int(group.max()) + 1
    members = sparse.csr_array((np.ones(nodes), group, np.arange(nodes + 1)), (nodes, count))
    half = graph.weights @ members
    monitor.check()
    weights = sparse.csr_array(members.T.tocsr() @ half)
    monitor.check()
    weights.data[weights.indices == edge_sources(weights)] = 0
    weights = sparse.csr_array(weights.maximum(weights.T))  # equal but for rounding
    weights.eliminate_zeros()
    weights.sort_indices()
    sizes = np.bincount(group, graph.sizes).astype(np.int64)
    mass = np.bincount(group, graph.mass).astype(np.float64)
    return CoarseGraph(weights, mass, sizes, group[graph.group])
