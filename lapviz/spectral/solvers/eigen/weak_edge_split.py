"""The lowest positive eigenpairs of any graph, from those of its pieces.

An piece is a component once the edges too light to change A beyond rounding are left out. The
eigenvalues that those edges lift off zero come from a second graph, with one node per piece,
which is solved at its own scale. So a bridge of weight 1e-200 gives an eigenvalue near 1e-200.
"""

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.blas_threads import THREADED_ENTRIES
from lapviz.base.monitor import Monitor
from lapviz.base.parallel import parallel_map
from lapviz.spectral.graph.laplacian import components, degrees, edge_sources, totals
from lapviz.spectral.solvers.eigen.method_choice import connected_pairs
from lapviz.spectral.solvers.linalg.sparse_chunks import edge_blocks, map_blocks, stacked, subgraph
from lapviz.spectral.solvers.linalg.symmetric_form import RESOLUTION, Pairs

SMALL_PIECE = 48
PARALLEL_PIECE = 2500


def positive_pairs(
    weights: Sparse, mass: Floats, component: Ints, wanted: int, monitor: Monitor
) -> Pairs:
    """The `wanted` lowest pairs of Lx = λMx outside the null space, or as many as there are."""
    if weights.nnz == 0 or wanted == 0:
        return Pairs(np.empty(0), np.empty((len(mass), 0)))
    scale = float((degrees(weights) / mass).max())
    if scale < 1e-250:  # too near underflow to divide by
        values, vectors = positive_pairs(weights * 2.0**600, mass, component, wanted, monitor)
        return Pairs(values / 2.0**600, vectors)
    strong = without_negligible_edges(weights, mass, scale, monitor)
    piece = component if strong is weights else components(strong, monitor)[0]
    if not piece.any():
        return connected_pairs(strong, mass, min(wanted, len(mass) - 1), monitor)
    if piece.max() == component.max():
        return pairs_within(strong, mass, piece, wanted, monitor)
    bridges = quotient(weights, piece, monitor)
    slow = positive_pairs(bridges, totals(mass, piece), components(bridges)[0], wanted, monitor)
    fast = pairs_within(strong, mass, piece, wanted - len(slow.values), monitor)
    return Pairs(
        np.concatenate([slow.values, fast.values]), np.hstack([slow.vectors[piece], fast.vectors])
    ).lowest(wanted)


def without_negligible_edges(
    weights: Sparse, mass: Floats, scale: float, monitor: Monitor
) -> Sparse:
    """The edges dropped at a node add up to less than RESOLUTION × scale × its mass."""
    floor = RESOLUTION * scale * mass / np.maximum(np.diff(weights.indptr), 1)
    if weights.data.min() >= floor.max():
        return weights

    def heavy(rows: slice, block: Sparse) -> Sparse:
        part = block.copy()
        part.data[part.data < np.minimum(floor[rows][edge_sources(part)], floor[part.indices])] = 0
        part.eliminate_zeros()
        return part

    return stacked(map_blocks(heavy, weights, monitor))


def quotient(weights: Sparse, group: Ints, monitor: Monitor) -> Sparse:
    """The graph with one node per group, and the total weight between each two."""
    shape = (int(group.max()) + 1,) * 2
    upper = sparse.csr_array(shape)
    for source, target, weight in edge_blocks(weights, monitor):
        first, second = group[source], group[target]
        across = first < second
        upper += sparse.csr_array((weight[across], (first[across], second[across])), shape=shape)
    return upper + upper.T


def pairs_within(
    weights: Sparse, mass: Floats, piece: Ints, wanted: int, monitor: Monitor
) -> Pairs:
    """The lowest positive pairs of all the pieces together. Each vector is 0 off its piece."""
    if wanted == 0:
        return Pairs(np.empty(0), np.empty((len(mass), 0)))
    sizes = np.bincount(piece)
    order, ends = np.argsort(piece, kind="stable"), np.cumsum(sizes)
    members = {
        int(part): order[ends[part] - sizes[part] : ends[part]]
        for part in contenders(weights, mass, order, sizes, wanted, monitor)
    }
    total = sum(len(nodes) for nodes in members.values())
    # Low eigenvalues fall to the pieces roughly by size. One that runs out is asked for more.
    asked = {part: 2 + 5 * wanted * len(nodes) // (4 * total) for part, nodes in members.items()}
    solved: dict[int, Pairs] = {}

    def solve(part: int) -> Pairs:
        nodes = members[part]
        count = min(asked[part], wanted, len(nodes) - 1)
        return connected_pairs(subgraph(weights, nodes, monitor), mass[nodes], count, monitor)

    while asked:
        # Small pieces would only queue for the GIL, and huge ones share the cores themselves.
        if weights.nnz < THREADED_ENTRIES:
            large = [part for part in asked if len(members[part]) >= PARALLEL_PIECE]
            solved.update(zip(large, list(parallel_map(solve, large, monitor)), strict=True))
            asked = {part: count for part, count in asked.items() if part not in large}
        solved.update({part: solve(part) for part in asked})
        ranking = sorted(
            (value, part, index)
            for part, pairs in solved.items()
            for index, value in enumerate(pairs.values)
        )[:wanted]
        asked = {
            part: 3 * (index + 1)
            for _, part, index in ranking
            if index + 1 == len(solved[part].values) < min(wanted, len(members[part]) - 1)
        }
    vectors = np.zeros((len(mass), len(ranking)))
    for column, (_, part, index) in enumerate(ranking):
        vectors[members[part], column] = solved[part].vectors[:, index]
    return Pairs(np.array([value for value, _, _ in ranking]), vectors)


def contenders(
    weights: Sparse, mass: Floats, order: Ints, sizes: Ints, wanted: int, monitor: Monitor
) -> Ints:
    """The pieces worth solving: the large ones, and the small ones with the lowest λ₂."""
    small = np.flatnonzero((sizes > 1) & (sizes <= SMALL_PIECE))
    if len(small) > wanted:
        starts = np.cumsum(sizes) - sizes
        lowest = np.empty(len(small))
        for size in np.unique(sizes[small]):
            alike = sizes[small] == size
            nodes = order[starts[small[alike], None] + np.arange(size)].ravel()
            lowest[alike] = second_eigenvalues(subgraph(weights, nodes, monitor), mass[nodes], size)
        small = small[np.argsort(lowest, kind="stable")[:wanted]]
    return np.union1d(np.flatnonzero(sizes > SMALL_PIECE), small)


def second_eigenvalues(weights: Sparse, mass: Floats, size: int) -> Floats:
    """λ₂ of each of many pieces of one size, whose nodes are numbered piece by piece."""
    rows, columns, root = edge_sources(weights), weights.indices, np.sqrt(mass)
    stack = np.zeros((len(mass), size))
    stack[rows, columns % size] = -weights.data / root[rows] / root[columns]
    nodes = np.arange(len(mass))
    stack[nodes, nodes % size] = degrees(weights) / mass
    return np.asarray(np.linalg.eigvalsh(stack.reshape(-1, size, size))[:, 1], dtype=np.float64)
