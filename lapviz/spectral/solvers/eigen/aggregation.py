"""Groups of strongly joined nodes, each of which becomes one node of a coarser graph."""

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Bools, Floats, Ints, Sparse
from lapviz.base.monitor import Monitor
from lapviz.spectral.graph.laplacian import edge_sources
from lapviz.spectral.solvers.linalg.sparse_chunks import (
    map_blocks,
    neighbourhood_max,
    row_blocks,
    stacked,
)

STRONG = 0.3


def aggregate(
    matrix: Sparse, null: Floats, generator: np.random.Generator, monitor: Monitor
) -> Ints:
    """Number the groups. Each has two nodes or more, so the graph shrinks."""
    n = len(null)
    strong, closest = strong_links(matrix, null, monitor)
    roots = independent_set(strong, np.diff(strong.indptr) > 1, generator, monitor)
    group = np.where(roots, np.cumsum(roots) - 1, -1).astype(np.int32)
    for _ in range(2):
        group = np.where(group < 0, neighbourhood_max(strong, group, monitor), group)
    # Each step to the closest neighbour is along a heavier edge, so it ends in a group.
    follow = np.where(group < 0, closest, np.arange(n))
    for _ in range(n.bit_length()):
        if (group[follow] >= 0).all():
            break
        follow = follow[follow]
    return np.maximum(group[follow], 0)


def strong_links(matrix: Sparse, null: Floats, monitor: Monitor) -> tuple[Sparse, Ints]:
    """Loops and the edges near the heaviest at both ends; and each node's closest neighbour."""
    heaviest, closest = np.empty(len(null)), np.arange(len(null))

    def weigh(rows: slice, block: Sparse) -> Floats:
        lengths = np.diff(block.indptr)
        weight = block.data * (np.repeat(-null[rows], lengths) * null.take(block.indices))
        heaviest[rows] = np.maximum.reduceat(weight, block.indptr[:-1])
        return np.asarray(weight)

    weights = np.concatenate(map_blocks(weigh, matrix, monitor))

    def select(rows: slice, block: Sparse) -> Sparse:
        weight = weights[matrix.indptr[rows.start] : matrix.indptr[rows.stop]]
        sources, targets = edge_sources(block) + rows.start, block.indices
        own = np.repeat(heaviest[rows], np.diff(block.indptr))
        tops = np.flatnonzero(weight == own)
        closest[sources.take(tops)] = targets.take(tops)
        strong = weight >= STRONG * np.maximum(own, heaviest.take(targets))
        kept = np.flatnonzero(strong | (sources == targets))
        pointers = np.searchsorted(kept, block.indptr).astype(targets.dtype)
        arrays = np.ones(len(kept), dtype=bool), targets.take(kept), pointers
        return sparse.csr_array(arrays, shape=block.shape)

    return stacked(map_blocks(select, matrix, monitor)), closest


def independent_set(
    links: Sparse, candidates: Bools, generator: np.random.Generator, monitor: Monitor
) -> Bools:
    """As many candidates as fit with more than two links between any two (Luby's method)."""
    n = len(candidates)
    priority = generator.permutation(n).astype(np.int32)
    chosen, undecided = np.zeros(n, dtype=bool), candidates.copy()
    while len(nodes := np.flatnonzero(undecided)):
        own, bids, heard = links[nodes], priority[nodes], np.full(n, -1, dtype=np.int32)
        for rows, block in row_blocks(own, monitor):
            np.maximum.at(heard, block.indices, np.repeat(bids[rows], np.diff(block.indptr)))
        winners = nodes[neighbourhood_max(own, heard, monitor) == bids]
        chosen[winners] = True
        undecided[links[links[winners].indices].indices] = False
    return chosen
