"""Block LOBPCG, preconditioned by multigrid and started from the coarser graphs' eigenvectors.

It needs no factorisation, so it can always be cancelled and its memory is linear in the graph.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse

from lapviz.spectral.arrays import Floats
from lapviz.spectral.monitor import Monitor
from lapviz.spectral.solvers.blocks import product
from lapviz.spectral.solvers.multigrid import multigrid
from lapviz.spectral.solvers.problem import (
    Matrix,
    Pairs,
    column_norms,
    orthonormalizer,
    rayleigh_ritz,
    tolerance,
)

ITERATIONS = 300
COARSE_ITERATIONS = 4
ROWS = 4096


def multilevel_lobpcg(matrix: Matrix, null: Floats, wanted: int, monitor: Monitor) -> Pairs:
    """The lowest pairs orthogonal to `null`, or the best found in the iterations allowed."""
    hierarchy = multigrid(sparse.csr_array(matrix), null, monitor)
    generator = np.random.default_rng(0)
    width = wanted + max(3, wanted // 4)
    pairs = hierarchy.coarsest.lowest(width)
    for depth, level in reversed(list(enumerate(hierarchy.levels))):
        precondition = partial(hierarchy.cycle, monitor=monitor, depth=depth)
        start = level.prolong @ pairs.vectors[:, : width - 1]
        # Random columns bring in what the coarser graph can't represent.
        extra = min(width, len(level.null) // 4) - start.shape[1]
        noise = generator.standard_normal((len(level.null), max(1, extra)))
        start = np.hstack([start, noise])
        iterations = COARSE_ITERATIONS if depth else ITERATIONS
        pairs = lobpcg(
            level.matrix, level.null, start, wanted, precondition, iterations, monitor=monitor
        )
    return pairs.lowest(wanted)


def lobpcg(
    matrix: Matrix,
    null: Floats,
    start: Floats,
    wanted: int,
    precondition: Callable[[Floats], Floats],
    iterations: int,
    *,
    monitor: Monitor,
) -> Pairs:
    """Each step takes the best vectors from the present ones X, the last step P and corrections W.

    The basis [null, X, P, W] is kept orthonormal, so only W has to be multiplied by A to extend
    the projected matrix.
    """
    values, vectors = rayleigh_ritz(matrix, orthonormal_rest(start, null[:, None]), monitor)
    width = len(values)
    basis = np.empty((len(null), 1 + 3 * width))
    basis[:, 0], basis[:, 1 : 1 + width] = null, vectors
    projected = np.diag(values)
    for _ in range(iterations):
        residual = product(matrix, vectors, monitor)
        residual -= vectors * values
        active = column_norms(residual) > tolerance(values) / 2
        if not active[:wanted].any():
            break
        known = 1 + len(projected)
        residual = precondition(residual if active.all() else residual.compress(active, axis=1))
        corrections = orthonormal_rest(residual, basis[:, :known])
        end = known + corrections.shape[1]
        basis[:, known:end] = corrections
        border = basis[:, 1:end].T @ product(matrix, corrections, monitor)
        projected = np.block([[projected, border[: known - 1]], [border.T]])
        values, rotation = next_basis(projected, width)
        projected = rotation.T @ projected @ rotation
        for first in range(0, len(null), ROWS):
            monitor.check()
            rows = basis[first : first + ROWS]
            rows[:, 1 : 1 + len(projected)] = rows[:, 1:end] @ rotation
            vectors[first : first + ROWS] = rows[:, 1 : 1 + width]
    return Pairs(values, vectors)


def next_basis(projected: Floats, width: int) -> tuple[Floats, Floats]:
    """The Ritz values, and coordinates of the new X and of a P that with it spans the old X."""
    values, rotation = np.linalg.eigh(projected)
    steps = np.linalg.qr(rotation[:width, width:].T).Q
    return values[:width], np.hstack([rotation[:, :width], rotation[:, width:] @ steps])


def orthonormal_rest(vectors: Floats, basis: Floats) -> Floats:
    """An orthonormal basis for what the vectors add to an orthonormal basis. Overwrites them."""
    for _ in range(3):
        lengths = column_norms(vectors)
        vectors -= basis @ (basis.T @ vectors)
        change = orthonormalizer(vectors)
        vectors = vectors @ change
        # Rounding errors have grown by this much; if that is little, once is enough.
        if np.abs(change * lengths[:, None]).max(initial=0) < 100:
            break
    return vectors
