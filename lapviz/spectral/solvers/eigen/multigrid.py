"""Smoothed-aggregation multigrid: ever coarser copies of a graph, and a rough inverse from them."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.monitor import Monitor
from lapviz.base.parallel import parallel_map
from lapviz.spectral.solvers.eigen.aggregation import aggregate
from lapviz.spectral.solvers.eigen.lanczos import quadrature
from lapviz.spectral.solvers.linalg.sparse_chunks import (
    add_product,
    adder,
    map_blocks,
    product,
    product_runs,
    rows_of,
    sparse_product,
    stacked,
)
from lapviz.spectral.solvers.linalg.symmetric_form import RESOLUTION, Pairs

COARSEST = 400
MAX_PARENTS = 8
RADIUS_STEPS = 10
# Jacobi steps of these lengths, over the spectral radius, make a Chebyshev polynomial.
SWEEPS = (1.04, 3.4)
PROLONGATION_STEP = 4 / 3


@dataclass(frozen=True)
class Grid:
    """A matrix, and room to precondition its residuals: if it is A itself, in single precision."""

    matrix: Sparse
    null: Floats
    diagonal: Floats
    runs: list[slice]
    damping: Floats  # (n, 1): 1/ρAᵢᵢ, with ρ the spectral radius of diag(A)⁻¹A
    scratch: Floats  # (3, n × the most columns), since fresh memory is slow to come by

    def buffer(self, index: int, columns: int) -> Floats:
        return self.scratch[index, : len(self.null) * columns].reshape(len(self.null), columns)


@dataclass(frozen=True)
class Level(Grid):
    smoother: Sparse  # −damping·A
    prolong: Sparse  # from the next coarser level
    restrict: Sparse  # to it, from damping × the residual

    def interpolate(self, coarse: Floats, monitor: Monitor, *, smooth: bool) -> Floats:
        """Vectors of the next coarser level on this one, perhaps smoothed as if their λ were 0."""
        x = product(self.prolong, coarse, monitor)
        for step in SWEEPS if smooth else ():
            change = product(self.smoother, x, monitor)
            change *= step
            x += change
        return x


@dataclass(frozen=True)
class Multigrid:
    levels: list[Level]  # finest first
    coarsest: Pairs  # all the eigenpairs of the level after the last, but the null one

    def solve(self, right: Floats, monitor: Monitor, depth: int) -> Floats:
        """About A⁻¹ times each column."""
        if depth == len(self.levels):
            values, vectors = self.coarsest
            return vectors @ (vectors.T @ right / np.maximum(values, RESOLUTION)[:, None])
        return self.cycle(self.levels[depth].damping * right, monitor, depth)

    def cycle(self, push: Floats, monitor: Monitor, depth: int) -> Floats:
        """`solve`, given damping × each column: smooth, correct from the coarser level, smooth.

        The result lies in one of the level's first two buffers, until the next call.
        """
        level = self.levels[depth]
        x, spare = (level.buffer(index, push.shape[1]) for index in range(2))
        list(
            parallel_map(
                lambda rows: np.multiply(push[rows], SWEEPS[0], out=x[rows]), level.runs, monitor
            )
        )

        def jacobi(step: float | None, rows: slice) -> None:
            change = spare[rows]
            change[:] = push[rows]
            add_product(level.smoother, x, rows, change)
            if step is not None:
                change *= step
                change += x[rows]

        def smooth(steps: tuple[float, ...]) -> None:
            nonlocal x, spare
            for step in steps:
                list(parallel_map(partial(jacobi, step), level.runs, monitor))
                x, spare = spare, x

        smooth(SWEEPS[1:])
        # A level much cheaper than the one above goes round twice, so errors don't pile up.
        cheap = depth > 0 and 4 * level.matrix.nnz < self.levels[depth - 1].matrix.nnz
        for _ in range(2 if cheap else 1):
            list(parallel_map(partial(jacobi, None), level.runs, monitor))
            coarse = self.solve(product(level.restrict, spare, monitor), monitor, depth + 1)
            adder(level.prolong, level.runs, monitor)(coarse.astype(x.dtype, copy=False), x)
            smooth(SWEEPS[::-1])
        return x


def multigrid(matrix: Sparse, null: Floats, columns: int, monitor: Monitor) -> Multigrid:
    """The hierarchy for a connected graph's A, whose null vector `null` is positive.

    Its cycle takes up to `columns` vectors at once.
    """
    generator = np.random.default_rng(0)
    null = np.maximum(null, 1e-100)
    levels: list[Level] = []
    while len(null) > COARSEST:
        group = aggregate(matrix, null, generator, monitor)
        coarse_null = np.sqrt(np.bincount(group, null**2))
        diagonal = np.maximum(matrix.diagonal(), RESOLUTION)
        damping = 1 / (spectral_radius(matrix, diagonal, generator, monitor) * diagonal)
        prolong = prolongation(matrix, group, null / coarse_null[group], damping, monitor)
        restrict = prolong.T.tocsr()
        kind = np.float64 if levels else np.float32
        undamped = restrict.data / damping.take(restrict.indices)
        levels.append(
            Level(
                matrix,
                null,
                diagonal,
                product_runs(matrix, damping[:, None]),
                damping[:, None].astype(kind),
                np.empty((3, len(null) * columns), dtype=kind),
                with_data(matrix, scaled_rows(matrix, -damping, monitor, kind)),
                with_data(prolong, prolong.data.astype(kind)),
                with_data(restrict, undamped.astype(kind)),
            )
        )
        matrix = sparse_product(restrict, sparse_product(matrix, prolong, monitor), monitor)
        # A product drops its zeros, but the whole diagonal must be stored.
        if not matrix.diagonal().all():
            matrix = matrix + 1e-300 * sparse.eye_array(len(coarse_null), format="csr")
        null = coarse_null
    values, vectors = np.linalg.eigh(matrix.toarray() - np.outer(null, null))
    return Multigrid(levels, Pairs(values[1:], np.ascontiguousarray(vectors[:, 1:])))


def with_data(pattern: Sparse, data: Floats) -> Sparse:
    return sparse.csr_array((data, pattern.indices, pattern.indptr), shape=pattern.shape)


def scaled_rows(matrix: Sparse, factors: Floats, monitor: Monitor, kind: type) -> Floats:
    """The entries of diag(factors) × matrix."""

    def scale(rows: slice, block: Sparse) -> Floats:
        data: Floats = block.data * np.repeat(factors[rows], np.diff(block.indptr))
        return data.astype(kind, copy=False)

    return np.concatenate(map_blocks(scale, matrix, monitor))


def spectral_radius(
    matrix: Sparse, diagonal: Floats, generator: np.random.Generator, monitor: Monitor
) -> float:
    """That of diag(A)⁻¹A. Guessed a fifth too low, it would make the cycle indefinite.

    On a dense graph nearly all eigenvalues are near 1, and power steps don't find the few above.
    """
    root = np.sqrt(diagonal)

    def scaled(vector: Floats) -> Floats:
        return product(matrix, vector / root, monitor) / root

    nodes, _, _ = quadrature(scaled, np.empty((0, len(root))), RADIUS_STEPS, generator)
    return max(1.0, float(nodes[-1]))


def prolongation(
    matrix: Sparse, group: Ints, shares: Floats, damping: Floats, monitor: Monitor
) -> Sparse:
    """The null vector cut into groups, then smoothed by one Jacobi step."""
    pieces = sparse.csr_array((shares, group, np.arange(len(group) + 1, dtype=group.dtype)))

    def smoothed(rows: slice, block: Sparse) -> Sparse:
        roughness = block @ pieces
        parents = np.diff(roughness.indptr)
        # Smoothing a node that borders many groups would join them all to each other.
        step = np.where(parents <= MAX_PARENTS, PROLONGATION_STEP * damping[rows], 0)
        roughness.data *= np.repeat(step, parents)
        return rows_of(pieces, rows) - roughness

    return stacked(map_blocks(smoothed, matrix, monitor))
