"""Positions in the plane for nodes that have none."""

from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.blas_threads import threads_for
from lapviz.base.cancellable import run_cancellable
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.graph.laplacian import components, edge_sources
from lapviz.spectral.graph.traversal import breadth_first
from lapviz.spectral.signs import fix_signs
from lapviz.spectral.solvers.forces import Places, affordable_steps, relax
from lapviz.spectral.solvers.linalg.sparse_chunks import (
    edge_blocks,
    neighbourhood_max,
    ranks,
    subgraph,
)

MEAN_SPRINGS = 24
KEPT_SPRINGS = 10
WEAKEST_SPRING = 0.03
GAP = 1.2
ASPECT = 1.4
DIRECT_SCALING_NODES = 400
# With more edges than this, one step could keep Cancel waiting.
CANCELLABLE_ENTRIES = 100_000
# SciPy's shortest paths hold the GIL, so in a larger graph edges are counted instead.
DIJKSTRA_ENTRIES = 300_000


def force_layout(weights: Sparse, *, seed: int = 0, monitor: Monitor = UNWATCHED) -> Floats:
    """(n, 2) positions at which edges pull and nodes repel, with the components side by side."""
    return run_cancellable(
        partial(lay_out, weights, seed), monitor, when=weights.nnz > CANCELLABLE_ENTRIES
    )


def lay_out(weights: Sparse, seed: int, monitor: Monitor) -> Floats:
    generator = np.random.default_rng(seed)
    component, sizes = components(weights, monitor)
    springs = stiffness(thinned(weights, component, generator, monitor))
    order, starts = np.argsort(component, kind="stable"), np.cumsum(sizes) - sizes
    places = np.zeros(len(component), dtype=complex)
    steps = affordable_steps(springs, sizes)
    # Components of one size are laid out together, as the rows of one array.
    with threads_for(springs.nnz):
        for size in np.unique(sizes[sizes > 1]):
            nodes = order[starts[sizes == size, None] + np.arange(size)]
            graph = subgraph(springs, nodes.ravel(), monitor)
            start = pivot_scaling(graph, int(size), generator, monitor)
            places[nodes] = levelled(relax(start, graph, steps, monitor))
    points = np.column_stack([places.real, places.imag])
    if len(sizes):
        low = np.minimum.reduceat(points[order], starts)
        high = np.maximum.reduceat(points[order], starts)
        points += (shelve(high - low + GAP) - (low + high) / 2)[component]
    return points


def thinned(
    weights: Sparse, component: Ints, generator: np.random.Generator, monitor: Monitor
) -> Sparse:
    """A dense graph cut down to each node's heaviest edges, with its components kept whole."""
    n = len(component)
    if weights.nnz <= MEAN_SPRINGS * n:
        return weights
    chosen = []
    for first, last in zip(weights.indptr[:-1], weights.indptr[1:], strict=True):
        monitor.check()
        shuffled = first + generator.permutation(last - first)  # so that ties favour no one
        lighter = max(0, len(shuffled) - KEPT_SPRINGS)
        if lighter:
            shuffled = shuffled[np.argpartition(weights.data[shuffled], lighter)[lighter:]]
        chosen.append(shuffled)
    entries = np.concatenate(chosen)
    ends = np.repeat(np.arange(n), [len(row) for row in chosen]), weights.indices[entries]
    kept = sparse.csr_array((weights.data[entries], ends), shape=(n, n))
    kept = kept.maximum(kept.T)
    piece, sizes = components(kept, monitor)
    if len(sizes) == component.max() + 1:
        return kept
    bridges = bridges_between(weights, piece, monitor)
    return kept.maximum(bridges.maximum(bridges.T))


def bridges_between(weights: Sparse, piece: Ints, monitor: Monitor) -> Sparse:
    """Just enough edges to join the pieces as all the edges would."""
    count, found = int(piece.max()) + 1, []
    for source, target, weight in edge_blocks(weights, monitor):
        across = np.flatnonzero(piece[source] < piece[target])
        pair = piece[source[across]] * count + piece[target[across]]
        pair, first = np.unique(pair, return_index=True)
        found.append((pair, *(part[across[first]] for part in (source, target, weight))))
    pair, source, target, weight = (np.concatenate(parts) for parts in zip(*found, strict=True))
    pair, first = np.unique(pair, return_index=True)
    # Each edge between pieces carries its own number through the spanning forest.
    ends = np.array(np.divmod(pair, count), dtype=np.int32)
    forest = minimum_spanning_tree(sparse.csr_array((first + 1.0, ends), shape=(count, count)))
    kept = forest.data.astype(np.intp) - 1
    return sparse.csr_array((weight[kept], (source[kept], target[kept])), shape=weights.shape)


def stiffness(weights: Sparse) -> Sparse:
    """Each weight relative to the heaviest at its ends, so that no node is flung out of sight."""
    rows, heaviest = edge_sources(weights), np.zeros(weights.shape[0])
    np.maximum.at(heaviest, rows, weights.data)
    relative = weights.data / (np.sqrt(heaviest[rows]) * np.sqrt(heaviest[weights.indices]))
    # SciPy's shortest paths want 32-bit indices.
    pattern = weights.indices.astype(np.int32), weights.indptr.astype(np.int32)
    return sparse.csr_array((np.maximum(relative, WEAKEST_SPRING), *pattern), shape=weights.shape)


def pivot_scaling(
    springs: Sparse, size: int, generator: np.random.Generator, monitor: Monitor
) -> Places:
    """An untangled start: classical scaling of the distances to a few far-apart nodes."""
    lengths, graphs = springs.power(-1 / 3), springs.shape[0] // size
    count = min(size, 30 if springs.nnz < 300_000 else 8)
    distances = np.empty((graphs, size, count))
    nearest = generator.random((graphs, size))
    for pivot in range(count):
        monitor.check()
        distances[:, :, pivot] = reached = path_lengths(lengths, nearest.argmax(axis=1), monitor)
        nearest = np.minimum(nearest, reached) if pivot else reached
    axes, spread, _ = np.linalg.svd(double_centered(distances**2), full_matrices=False)
    places = (axes[:, :, :2] * np.sqrt(spread[:, None, :2])) @ [1, 1j]
    # Nodes with the same neighbours would otherwise never part.
    jitter = generator.standard_normal((*places.shape, 2)) @ [1, 1j]
    return np.asarray(places / places.std(axis=1, keepdims=True) + jitter * (0.1 / np.sqrt(size)))


def path_lengths(lengths: Sparse, pivots: Ints, monitor: Monitor) -> Floats:
    """(graphs, size) distances in graphs of one size, numbered in turn, from a pivot in each."""
    graphs = len(pivots)
    size = lengths.shape[0] // graphs
    if lengths.nnz <= DIJKSTRA_ENTRIES:
        found = dijkstra(lengths, indices=size * np.arange(graphs) + pivots, min_only=True)
        return np.asarray(found).reshape(graphs, size)
    if graphs == 1:
        return hops(lengths, int(pivots[0]), monitor)[None]
    halves = zip(
        np.split(np.arange(graphs * size), [graphs // 2 * size]),
        np.split(pivots, [graphs // 2]),
        strict=True,
    )
    return np.vstack(
        [path_lengths(subgraph(lengths, nodes, monitor), some, monitor) for nodes, some in halves]
    )


def hops(graph: Sparse, start: int, monitor: Monitor) -> Floats:
    """The number of edges from `start` to each node of a connected graph."""
    order = breadth_first(graph, start, monitor)
    rank = ranks(order)
    # Each level of the search ends at the last node that the levels before it reach.
    reach = np.maximum.accumulate(neighbourhood_max(graph, rank, monitor)[order])
    ends = [0]
    while ends[-1] < len(order) - 1:
        ends.append(int(reach[ends[-1]]))
    return np.repeat(np.arange(len(ends), dtype=np.float64), np.diff(ends, prepend=-1))[rank]


def double_centered(squares: Floats) -> Floats:
    """Squared distances turned into inner products about the centroid, in place."""
    squares -= squares.mean(axis=-1, keepdims=True)
    squares -= squares.mean(axis=-2, keepdims=True)
    squares *= -0.5
    return squares


def levelled(places: Places) -> Places:
    """Each row centred, with its long axis level and an area that grows with its nodes."""
    places = places - places.mean(axis=1, keepdims=True)
    places /= places.std(axis=1, keepdims=True)
    stretch, corners = ((places**power).mean(axis=1, keepdims=True) for power in (2, 4))
    # A shape with no long axis, such as a square grid, gets its corners on the diagonals.
    angle = np.where(np.abs(stretch) > 0.1, np.angle(stretch) / 2, np.angle(-corners) / 4)
    return np.asarray(places * np.exp(-1j * angle) * 0.4 * np.sqrt(places.shape[1]))


def shelve(boxes: Floats) -> Floats:
    """The centres of (width, height) boxes set in rows, in order from the top left."""
    edges = np.concatenate([[0], np.cumsum(boxes[:, 0])])
    width = max(boxes[:, 0].max(), np.sqrt(ASPECT * boxes.prod(axis=1).sum()) * 1.1)
    centres, first, top = np.empty_like(boxes), 0, 0.0
    while first < len(boxes):
        # A box stays on the row if its middle fits.
        middles = edges[first:-1] + boxes[first:, 0] / 2 - edges[first]
        last = first + max(1, int(np.searchsorted(middles, width)))
        height = boxes[first:last, 1].max()
        centres[first:last, 0] = middles[: last - first] - (edges[last] - edges[first]) / 2
        centres[first:last, 1] = top - height / 2
        first, top = last, top - height
    centres[:, 1] -= top / 2
    return centres


def classical_scaling(distances: Floats, *, monitor: Monitor = UNWATCHED) -> Floats:
    """The (n, 2) points whose inner products best match those that the distances imply.

    Distances between points of a plane give those points back, up to a rigid motion.
    """
    long = distances.size > 10 * CANCELLABLE_ENTRIES
    return run_cancellable(partial(plane_from_distances, distances), monitor, when=long)


def plane_from_distances(distances: Floats, monitor: Monitor) -> Floats:
    n, longest = len(distances), float(np.max(distances, initial=0))
    points = np.zeros((n, 2))
    if longest == 0:
        return points
    gram = distances / longest
    gram = double_centered(np.square(gram, out=gram))
    with threads_for(gram.size):
        basis = np.eye(n) if n <= DIRECT_SCALING_NODES else block_krylov_basis(gram, monitor)
        values, axes = np.linalg.eigh(basis.T @ (gram @ basis))
    points[:] = basis @ axes[:, :-3:-1]
    fix_signs(points)
    # An axis at the level of rounding is noise, which the square root would make visible.
    values = np.where(values > 1e-12 * values[-1], values, 0)
    return np.asarray(points * np.sqrt(values[:-3:-1]) * longest)


def block_krylov_basis(matrix: Floats, monitor: Monitor) -> Floats:
    """An orthonormal basis that nearly holds the extreme eigenvectors, repeated ones included."""
    width = 8
    basis = np.linalg.qr(np.random.default_rng(0).standard_normal((len(matrix), width))).Q
    for _ in range(10):
        monitor.check()
        basis = np.linalg.qr(np.hstack([basis, matrix @ basis[:, -width:]])).Q
    return np.asarray(basis, dtype=np.float64)
