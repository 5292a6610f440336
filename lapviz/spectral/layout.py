"""Positions in the plane for nodes that have none."""

from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from lapviz.spectral.arrays import Floats, Ints, Sparse
from lapviz.spectral.laplacian import components, edge_sources
from lapviz.spectral.monitor import UNWATCHED, Monitor
from lapviz.spectral.signs import fix_signs
from lapviz.spectral.solvers.blocks import subgraph
from lapviz.spectral.solvers.detached import detached
from lapviz.spectral.solvers.forces import Places, affordable_steps, relax
from lapviz.spectral.solvers.threads import threads_for

MEAN_SPRINGS = 24
KEPT_SPRINGS = 10
WEAKEST_SPRING = 0.03
GAP = 1.2
ASPECT = 1.4
DIRECT_SCALING_NODES = 400
# With more edges than this, one step could keep Cancel waiting.
DETACHED_ENTRIES = 100_000


def force_layout(weights: Sparse, *, seed: int = 0, monitor: Monitor = UNWATCHED) -> Floats:
    """(n, 2) positions at which edges pull and nodes repel, with the components side by side."""
    return detached(partial(lay_out, weights, seed), monitor, when=weights.nnz > DETACHED_ENTRIES)


def lay_out(weights: Sparse, seed: int, monitor: Monitor) -> Floats:
    generator = np.random.default_rng(seed)
    component, sizes = components(weights)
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
    piece, sizes = components(kept)
    if len(sizes) == component.max() + 1:
        return kept
    bridges = bridges_between(weights, component, piece)
    return kept.maximum(bridges.maximum(bridges.T))


def bridges_between(weights: Sparse, component: Ints, piece: Ints) -> Sparse:
    """From a spanning forest, one edge for each two pieces that it joins."""
    roots = np.unique(component, return_index=True)[1]
    _, parent, _ = dijkstra(
        weights, indices=roots, unweighted=True, min_only=True, return_predecessors=True
    )
    child = np.flatnonzero((parent >= 0) & (piece != piece[np.maximum(parent, 0)]))
    child = child[np.unique([piece[child], piece[parent[child]]], axis=1, return_index=True)[1]]
    ends = child, parent[child]
    return sparse.csr_array((weights[ends], ends), shape=weights.shape)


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
    lengths = springs.power(-1 / 3)
    offsets = np.arange(0, springs.shape[0], size)
    count = min(size, 30 if springs.nnz < 300_000 else 8)
    distances = np.empty((len(offsets), size, count))
    nearest = generator.random((len(offsets), size))
    for pivot in range(count):
        monitor.check()
        reached = dijkstra(lengths, indices=offsets + nearest.argmax(axis=1), min_only=True)
        distances[:, :, pivot] = reached = reached.reshape(-1, size)
        nearest = np.minimum(nearest, reached) if pivot else reached
    axes, spread, _ = np.linalg.svd(double_centered(distances**2), full_matrices=False)
    places = (axes[:, :, :2] * np.sqrt(spread[:, None, :2])) @ [1, 1j]
    # Nodes with the same neighbours would otherwise never part.
    jitter = generator.standard_normal((*places.shape, 2)) @ [1, 1j]
    return np.asarray(places / places.std(axis=1, keepdims=True) + jitter * (0.1 / np.sqrt(size)))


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


def classical_scaling(distances: Floats) -> Floats:
    """The (n, 2) points whose inner products best match those that the distances imply.

    Distances between points of a plane give those points back, up to a rigid motion.
    """
    n, longest = len(distances), float(np.max(distances, initial=0))
    points = np.zeros((n, 2))
    if longest == 0:
        return points
    gram = distances / longest
    gram = double_centered(np.square(gram, out=gram))
    with threads_for(gram.size):
        basis = np.eye(n) if n <= DIRECT_SCALING_NODES else block_krylov_basis(gram)
        values, axes = np.linalg.eigh(basis.T @ (gram @ basis))
    points[:] = basis @ axes[:, :-3:-1]
    fix_signs(points)
    # An axis at the level of rounding is noise, which the square root would make visible.
    values = np.where(values > 1e-12 * values[-1], values, 0)
    return np.asarray(points * np.sqrt(values[:-3:-1]) * longest)


def block_krylov_basis(matrix: Floats) -> Floats:
    """An orthonormal basis that nearly holds the extreme eigenvectors, repeated ones included."""
    width = 8
    basis = np.linalg.qr(np.random.default_rng(0).standard_normal((len(matrix), width))).Q
    for _ in range(10):
        basis = np.linalg.qr(np.hstack([basis, matrix @ basis[:, -width:]])).Q
    return np.asarray(basis, dtype=np.float64)
