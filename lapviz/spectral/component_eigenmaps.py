"""The eigenmap of each component by itself. In one eigenmap of them all, each is a point."""

from collections.abc import Callable

import numpy as np

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.blas_threads import threads_for
from lapviz.base.cancellable import run_cancellable
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.eigenpairs import solve_spectrum
from lapviz.spectral.force_layout import CANCELLABLE_ENTRIES, shelve
from lapviz.spectral.graph.laplacian import components, degrees, masses
from lapviz.spectral.neighbours.search import blocks
from lapviz.spectral.signs import fix_signs, peak_signs
from lapviz.spectral.solvers.eigen.weak_edge_split import positive_pairs
from lapviz.spectral.solvers.linalg.sparse_chunks import ranks

Limits = Callable[[Floats], tuple[float, float]]

# Components up to this size are solved densely, all those of one size in one call.
_SMALL = 48


def embed_components_apart(
    weights: Sparse,
    constraint: str,
    vectors: tuple[int, ...],
    monitor: Monitor = UNWATCHED,
    by_rank: bool = False,
    limits: Limits | None = None,
    known: Floats | None = None,
) -> Floats:
    """Each component's own eigenvectors `vectors` (from 0), side by side: (n, len(vectors)).

    A component's area follows its size. An eigenvector it is too small to have is 0. `by_rank`
    keeps only the order of the entries, so that a few extreme ones don't squeeze the rest. Short of
    that, `limits` gives the range to which a large component's entries are cut. `known` are the
    whole graph's lowest eigenvectors, which spare a solve where they include a component's own.
    """
    component, sizes = components(weights, monitor)
    order = np.argsort(component, kind="stable")
    mass = masses(degrees(weights), constraint)[order]
    weights = weights[order][:, order]
    starts = np.cumsum(sizes) - sizes
    shapes = np.zeros((len(order), max(vectors) + 1))
    known = np.empty((len(order), 0)) if known is None else known[order, len(sizes) :]
    for size in np.unique(sizes[sizes > 1]):
        count = min(int(size), shapes.shape[1])
        for batch in blocks(starts[sizes == size], size**2 if size <= _SMALL else 1 << 30):
            monitor.report("Embedding each component", 1 - batch[0] / len(order))
            span = slice(batch[0], batch[-1] + size)
            if size <= _SMALL:
                found = _small_eigenvectors(weights[span, span], mass[span], int(size), count)
            elif (own := _own_columns(known, span)).shape[1] >= count - 1:
                found = np.column_stack([np.ones(size), own[:, : count - 1]])
            else:
                found = solve_spectrum(
                    weights[span, span], count, constraint, monitor=monitor
                ).vectors
            shapes[span, :count] = found
    shapes = shapes[:, vectors]
    if by_rank:
        shapes = np.column_stack([ranks(np.lexsort((each, component[order]))) for each in shapes.T])
    return _set_apart_sorted(shapes, order, sizes, limits)


def set_apart(places: Floats, component: Ints, limits: Limits | None = None) -> Floats:
    """Each component's places moved into a room of its own, whose area follows its size."""
    order = np.argsort(component, kind="stable")
    return _set_apart_sorted(places[order], order, np.bincount(component), limits)


def _set_apart_sorted(shapes: Floats, order: Ints, sizes: Ints, limits: Limits | None) -> Floats:
    """`shapes` run through the nodes in `order`, one component after another."""
    shapes, starts = shapes.astype(np.float64), np.cumsum(sizes) - sizes
    if limits:
        for start, size in zip(starts[sizes > _SMALL], sizes[sizes > _SMALL], strict=True):
            _cut_to_bulk(shapes[start : start + size], limits)
    apart = np.empty_like(shapes)
    apart[order] = _side_by_side(shapes, sizes)
    return apart


def positive_spectrum(
    weights: Sparse, count: int, constraint: str, monitor: Monitor = UNWATCHED
) -> tuple[Floats, Floats]:
    """The lowest values and vectors after the zeros, whose own vectors might not fit in memory."""

    def solve(monitor: Monitor) -> tuple[Floats, Floats]:
        mass, component = masses(degrees(weights), constraint), components(weights, monitor)[0]
        with threads_for(weights.nnz):
            values, vectors = positive_pairs(weights, mass, component, count, monitor)
        fix_signs(vectors)
        return np.maximum(values, np.finfo(float).smallest_subnormal), vectors

    return run_cancellable(solve, monitor, when=weights.nnz > CANCELLABLE_ENTRIES)


def mirrored_like(coordinates: Floats, component: Ints, earlier: Floats) -> Floats:
    """Each component mirrored within its room, where that brings it nearer to `earlier`."""
    mirrored, sizes = coordinates.copy(), np.bincount(component)
    for column, before in zip(mirrored.T, earlier.T, strict=True):
        centred = column - (np.bincount(component, column) / sizes)[component]
        opposed = (np.bincount(component, centred * before) < 0)[component]
        low, high = np.full(len(sizes), np.inf), np.full(len(sizes), -np.inf)
        np.minimum.at(low, component, column)
        np.maximum.at(high, component, column)
        column[opposed] = ((low + high)[component] - column)[opposed]
    return mirrored


def _own_columns(vectors: Floats, span: slice) -> Floats:
    """Those that live on the rows `span`; none if one of them lives on other rows too."""
    inside = np.count_nonzero(vectors[span], axis=0)
    own = inside > 0
    alone = (inside[own] == np.count_nonzero(vectors[:, own], axis=0)).all()
    return vectors[span][:, own & alone]


def _small_eigenvectors(weights: Sparse, mass: Floats, size: int, count: int) -> Floats:
    """Of consecutive components that have `size` nodes each."""
    edges = weights.tocoo()
    dense = np.zeros((len(mass) // size, size, size))
    dense[edges.row // size, edges.row % size, edges.col % size] = edges.data
    laplacians = dense.sum(axis=2)[:, :, None] * np.eye(size) - dense
    roots = np.sqrt(mass).reshape(-1, size, 1)
    vectors = np.linalg.eigh(laplacians / roots / roots.mT)[1][:, :, :count] / roots
    signs = peak_signs(vectors.transpose(1, 0, 2).reshape(size, -1)).reshape(-1, 1, count)
    signed: Floats = (vectors * signs).reshape(-1, count)
    return signed


def _cut_to_bulk(shape: Floats, limits: Limits) -> None:
    """In place. If much is cut off, the axes are made equally long, or the bulk would be a line."""
    whole = np.ptp(shape, axis=0)
    for column in shape.T:
        column.clip(*limits(column), out=column)
    left = np.ptp(shape, axis=0)
    if (left < whole / 2).any():
        # The constant eigenvector varies by rounding alone.
        shape /= np.where(left > 1e-9 * np.abs(shape).max(axis=0), left, np.inf)


def _side_by_side(shapes: Floats, sizes: Ints) -> Floats:
    """Fit each component, whose nodes are consecutive, into a square of its own."""
    starts = np.cumsum(sizes) - sizes
    low, high = np.minimum.reduceat(shapes, starts), np.maximum.reduceat(shapes, starts)
    extents = (high - low).max(axis=1)
    # The constant eigenvector varies by rounding alone, which must not be magnified.
    extents[extents <= 1e-9 * np.abs(high).max(axis=1)] = np.inf
    sides = np.sqrt(sizes / sizes[0])
    each = np.repeat(np.arange(len(sizes)), sizes)
    placed: Floats = (shapes - ((low + high) / 2)[each]) * (0.8 * sides / extents)[each, None]
    if shapes.shape[1] == 1:
        placed[:, 0] += (np.cumsum(sides) - sides / 2)[each]
    else:
        placed[:, :2] += shelve(np.column_stack([sides, sides]))[each]
    return placed
