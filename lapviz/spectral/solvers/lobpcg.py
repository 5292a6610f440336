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
from lapviz.spectral.solvers.light_nodes import light_nodes
from lapviz.spectral.solvers.multigrid import Level, multigrid
from lapviz.spectral.solvers.problem import (
    RESOLUTION,
    Matrix,
    Pairs,
    aim,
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
        start = refined(pairs, level, min(width, len(level.null) // 4), generator)
        iterations = COARSE_ITERATIONS if depth else ITERATIONS
        pairs = lobpcg(
            level.matrix, level.null, start, wanted, precondition, iterations, monitor=monitor
        )
    return pairs.lowest(wanted)


def refined(coarse: Pairs, level: Level, width: int, generator: np.random.Generator) -> Floats:
    """A start on this level, with noise where it may have low modes that the coarser one lacks.

    Those vary within a group of nodes, so their eigenvalue is not far below the diagonal there.
    """
    kept = min(width, len(coarse.values))
    highest = max(coarse.values[kept - 1], RESOLUTION) if kept == width else np.inf
    exposure = np.minimum(1, highest / np.maximum(level.matrix.diagonal(), RESOLUTION)) ** 2
    start = generator.standard_normal((len(exposure), width))
    start *= exposure[:, None] / max(1, float(np.linalg.norm(exposure)))
    start[:, :kept] += level.prolong @ coarse.vectors[:, :kept]
    return start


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
    values, vectors = rayleigh_ritz(
        matrix, orthonormal_rest(start, null[:, None], monitor), monitor
    )
    width = len(values)
    basis = np.empty((len(null), 1 + 3 * width))
    basis[:, 0], basis[:, 1 : 1 + width] = null, vectors
    projected, light = np.diag(values), light_nodes(null**2)
    for _ in range(iterations):
        residual = product(matrix, vectors, monitor)
        residual -= vectors * values
        # Light nodes are solved for again later, which must not cost vectors their orthogonality.
        delicate = np.square(vectors[light]).sum() > 1e-6
        active = column_norms(residual) > (aim(values) if delicate else tolerance(values) / 2)
        if not active[:wanted].any():
            break
        known = 1 + len(projected)
        residual = precondition(residual if active.all() else residual.compress(active, axis=1))
        corrections = orthonormal_rest(residual, basis[:, :known], monitor)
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


def orthonormal_rest(vectors: Floats, basis: Floats, monitor: Monitor) -> Floats:
    """An orthonormal basis for what the vectors add to an orthonormal basis. Overwrites them."""
    for _ in range(3):
        monitor.check()
        lengths = column_norms(vectors)
        vectors -= basis @ (basis.T @ vectors)
        monitor.check()
        change = orthonormalizer(vectors)
        vectors = vectors @ change
        # Rounding errors have grown by this much; if that is little, once is enough.
        if np.abs(change * lengths[:, None]).max(initial=0) < 100:
            break
    return vectors
