"""A small graph with the same large-scale shape, made by merging strongly joined nodes."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.monitor import Monitor
from lapviz.spectral.graph.laplacian import degrees, edge_sources, masses
from lapviz.spectral.solvers.linalg.sparse_chunks import map_blocks, sparse_product

# A group that has less than this share of its weight on edges to others is left as it is.
_DETACHED = 0.01
# A dense graph is made smaller still, to the edges of one with so many neighbours a node.
_MOST_NEIGHBOURS = 75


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
    if not _too_large(graph, most):
        return _merged(graph, rank, monitor)
    while _too_large(graph, most):
        before = len(graph.mass)
        graph = _merged(graph, _strongest_groups(graph, rank, monitor), monitor)
        rank = np.arange(len(graph.mass))
        if len(rank) > 0.9 * before:
            break
    return graph


def _too_large(graph: CoarseGraph, most: int) -> bool:
    return len(graph.mass) > most or graph.weights.nnz > _MOST_NEIGHBOURS * most


def _strongest_groups(graph: CoarseGraph, rank: Ints, monitor: Monitor) -> Ints:
    """Each node joins its most strongly tied neighbour. Groups are numbered by least `rank`."""
    nodes = len(rank)
    chance = 1 + 1e-4 * np.random.default_rng(0).random(nodes)[rank]
    appeal, partner = chance / np.sqrt(graph.mass), np.arange(nodes)

    def choose(rows: slice, block: Sparse) -> None:
        strength, source = block.data * appeal[block.indices], edge_sources(block)
        joined = np.flatnonzero(np.diff(block.indptr))
        best = np.zeros(block.shape[0])
        best[joined] = np.maximum.reduceat(strength, block.indptr[joined])
        chosen = np.flatnonzero(strength == best[source])
        partner[rows][source[chosen]] = block.indices[chosen]

    map_blocks(choose, graph.weights, monitor)
    partner = np.where(degrees(graph.weights) < _DETACHED * graph.mass, np.arange(nodes), partner)
    choices = sparse.csr_array((np.ones(nodes), partner, np.arange(nodes + 1)), (nodes, nodes))
    count, group = connected_components(choices, directed=False)
    least = np.full(count, nodes)
    np.minimum.at(least, group, rank)
    return np.asarray(np.argsort(np.argsort(least))[group])


def _merged(graph: CoarseGraph, group: Ints, monitor: Monitor) -> CoarseGraph:
    nodes, count = len(group), int(group.max()) + 1
    numbers = np.arange(nodes + 1, dtype=np.int32)
    members = sparse.csr_array((np.ones(nodes), group.astype(np.int32), numbers), (nodes, count))
    half = sparse_product(graph.weights, members, monitor)
    weights = sparse_product(members.T.tocsr(), half, monitor)
    weights.data[weights.indices == edge_sources(weights)] = 0
    weights = sparse.csr_array(weights.maximum(weights.T))  # equal but for rounding
    weights.eliminate_zeros()
    weights.sort_indices()
    sizes = np.bincount(group, graph.sizes).astype(np.int64)
    mass = np.bincount(group, graph.mass).astype(np.float64)
    return CoarseGraph(weights, mass, sizes, group[graph.group])
