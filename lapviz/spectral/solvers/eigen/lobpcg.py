"""Block LOBPCG, preconditioned by multigrid and started from the coarser graphs' eigenvectors.

It needs no factorisation, so it can always be cancelled and its memory is linear in the graph.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Ints
from lapviz.base.blas_threads import threads_for
from lapviz.base.monitor import Monitor
from lapviz.base.parallel import parallel_map
from lapviz.spectral.solvers.eigen.low_degree_nodes import low_degree_nodes
from lapviz.spectral.solvers.eigen.multigrid import Grid, Level, multigrid
from lapviz.spectral.solvers.linalg.narrow_products import combinations, inner_products
from lapviz.spectral.solvers.linalg.sparse_chunks import add_product, product_runs
from lapviz.spectral.solvers.linalg.symmetric_form import (
    RESOLUTION,
    Matrix,
    Pairs,
    aim,
    column_norms,
    orthonormalizer,
    tolerance,
)

ITERATIONS = 300
COARSE_ITERATIONS = 4
# Sparse products are quickest with a multiple of this many vectors.
LANES = 4
# Eigenvectors are smooth if their eigenvalues are below this share of the diagonal.
SMOOTH = 0.02
# Orthogonalising through the Gram matrix magnifies rounding errors by the square of this at most.
GROWTH = 100


def multilevel_lobpcg(
    matrix: Matrix, null: Floats, wanted: int, monitor: Monitor, *, iterations: int = ITERATIONS
) -> Pairs:
    """The lowest pairs orthogonal to `null`, or the best found in the iterations allowed."""
    with threads_for(0):  # the cores are busy with runs of rows
        generator = np.random.default_rng(0)
        width = block_width(wanted)
        hierarchy = multigrid(sparse.csr_array(matrix), null, width, monitor)
        pairs = hierarchy.coarsest.lowest(width)
        for depth, level in reversed(list(enumerate(hierarchy.levels))):
            start = refined(pairs, level, min(width, len(level.null) // 4), generator, monitor)
            block = Block(level, start, monitor)
            cycle = partial(hierarchy.cycle, monitor=monitor, depth=depth)
            pairs = lobpcg(block, wanted, cycle, COARSE_ITERATIONS if depth else iterations)
    return pairs.lowest(wanted)


def diagonal_lobpcg(matrix: Matrix, null: Floats, wanted: int, monitor: Monitor) -> Pairs:
    """For a thick graph with an uneven diagonal, which is then all that needs preconditioning."""
    with threads_for(0):
        matrix, width = sparse.csr_array(matrix), block_width(wanted)
        diagonal = np.maximum(matrix.diagonal(), RESOLUTION)
        damping = (1 / diagonal[:, None]).astype(np.float32)
        scratch: Floats = np.empty((3, len(null) * width), dtype=np.float32)
        grid = Grid(matrix, null, diagonal, product_runs(matrix, damping), damping, scratch)
        start = np.random.default_rng(0).random((len(null), width)) - 0.5
        start *= np.minimum(1, np.partition(diagonal, width)[width] / diagonal)[:, None] ** 2
        block = Block(grid, start, monitor)
        return lobpcg(block, wanted, lambda push: push, ITERATIONS).lowest(wanted)


def block_width(wanted: int) -> int:
    return whole_lanes(wanted + max(3, wanted // 4))


def whole_lanes(count: int) -> int:
    return -(-count // LANES) * LANES


def refined(
    coarse: Pairs, level: Level, width: int, generator: np.random.Generator, monitor: Monitor
) -> Floats:
    """A start on this level, with noise where it may have low modes that the coarser one lacks.

    Those vary within a group of nodes, so their eigenvalue is not far below the diagonal there.
    """
    kept = min(width, len(coarse.values))
    highest = max(coarse.values[kept - 1], RESOLUTION) if kept == width else np.inf
    exposure = np.minimum(1, highest / level.diagonal) ** 2
    start = generator.random((len(exposure), width))
    start -= 0.5
    start *= exposure[:, None] * (3.5 / max(1, float(np.linalg.norm(exposure))))
    smooth = bool(highest < SMOOTH * level.diagonal.mean())
    start[:, :kept] += level.interpolate(coarse.vectors[:, :kept], monitor, smooth=smooth)
    return start


def lobpcg(
    block: "Block", wanted: int, cycle: Callable[[Floats], Floats], iterations: int
) -> Pairs:
    """Each step picks the best of the present vectors X, the last step P and corrections W."""
    light = low_degree_nodes(block.level.null**2)
    for _ in range(min(iterations, ITERATIONS)):
        errors, push = block.residuals()
        # Light nodes are solved for again later, which must not cost vectors their orthogonality.
        delicate = np.square(block.vectors[light]).sum() > 1e-6
        excess = errors / (aim(block.values) if delicate else tolerance(block.values) / 2)
        if (excess[:wanted] <= 1).all():
            break
        active = worst(excess)
        block.improve(cycle(push if len(active) == len(excess) else push.take(active, axis=1)))
    return Pairs(block.values, block.vectors)


def worst(excess: Floats) -> Ints:
    """The pairs that have not converged, and as many of the next worst as fill the lanes."""
    return np.sort(np.argsort(-excess, kind="stable")[: whole_lanes(int((excess > 1).sum()))])


class Block:
    """Ritz pairs of one level, in an orthonormal basis [null, X, P] that corrections W extend.

    All that concerns a run of rows is done at once, while it is in the cache.
    """

    def __init__(self, level: Grid, start: Floats, monitor: Monitor) -> None:
        """Takes over the memory of `start`."""
        self.level, self._monitor = level, monitor
        n, self._width = start.shape
        self._basis = np.empty((n, 1 + 3 * self._width))
        self._basis[:, 0] = level.null
        self._projected = np.zeros((1, 1))  # A in the basis
        # X, and in its turn W, since sparse products need them contiguous.
        self._memory = start.reshape(-1)
        self.improve(start)

    def residuals(self) -> tuple[Floats, Floats]:
        """The length of each AX − XΛ, and those vectors as the multigrid cycle takes them."""
        level, minus_values = self.level, np.diag(-self.values)
        push = level.buffer(2, len(self.values))

        def squares(rows: slice) -> Floats:
            defect = combinations(self.vectors[rows], minus_values)
            add_product(level.matrix, self.vectors, rows, defect)
            push[rows] = defect
            push[rows] *= level.damping[rows]
            return column_norms(defect) ** 2

        return np.sqrt(sum(parallel_map(squares, level.runs, self._monitor))), push

    def improve(self, corrections: Floats) -> None:
        """Rayleigh–Ritz with these vectors added to the basis."""
        known = len(self._projected)
        for _ in range(3):
            end = known + corrections.shape[1]
            gram, border = self._extend(corrections)
            overlap = gram[:known]
            change = orthonormalizer(gram[known:] - overlap.T @ overlap)
            rest = np.vstack([-overlap @ change, change])
            growth = np.abs(change) * np.sqrt(gram[known:].diagonal())[:, None]
            if change.shape[1] == len(change) and growth.max(initial=0) < GROWTH:
                break
            corrections = self._orthonormal_rest(overlap)
        projected = np.block([[self._projected, border[:known]], [border.T]])
        frame = np.hstack([np.eye(end, known)[:, 1:], rest])
        self.values, rotation = next_basis(frame.T @ projected @ frame, self._width)
        rotation = np.hstack([np.eye(end, 1), frame @ rotation])
        self._projected = rotation.T @ projected @ rotation
        self._rotate(rotation)

    def _contiguous(self, columns: int) -> Floats:
        return self._memory[: len(self._basis) * columns].reshape(len(self._basis), columns)

    def _extend(self, corrections: Floats) -> tuple[Floats, Floats]:
        """Put W after the basis B, and return [B, W]ᵀW and [B, W]ᵀAW."""
        known, level = len(self._projected), self.level
        end, added = known + corrections.shape[1], self._contiguous(corrections.shape[1])

        def store(rows: slice) -> None:
            added[rows] = corrections[rows]

        def project(rows: slice) -> Floats:
            basis, image = self._basis[rows, :end], np.zeros(added[rows].shape)
            basis[:, known:] = added[rows]
            add_product(level.matrix, added, rows, image)
            return np.array([inner_products(part, basis).T for part in (added[rows], image)])

        list(parallel_map(store, level.runs, self._monitor))
        gram, border = np.sum(list(parallel_map(project, level.runs, self._monitor)), axis=0)
        return gram, border

    def _orthonormal_rest(self, overlap: Floats) -> Floats:
        """What W adds to the basis, worked out on the vectors themselves."""
        known, added = len(overlap), self._contiguous(overlap.shape[1])

        def subtract(rows: slice) -> Floats:
            added[rows] -= combinations(self._basis[rows, :known], overlap)
            return added[rows].T @ added[rows]

        gram = np.sum(list(parallel_map(subtract, self.level.runs, self._monitor)), axis=0)
        return combinations(added, orthonormalizer(gram))

    def _rotate(self, rotation: Floats) -> None:
        end, kept = rotation.shape
        self.vectors = self._contiguous(len(self.values))
        rotation = rotation[:, 1:]

        def rotate(rows: slice) -> None:
            self._basis[rows, 1:kept] = turned = combinations(self._basis[rows, :end], rotation)
            self.vectors[rows] = turned[:, : len(self.values)]

        list(parallel_map(rotate, self.level.runs, self._monitor))


def next_basis(projected: Floats, width: int) -> tuple[Floats, Floats]:
    """The Ritz values, and coordinates of the new X and of a P that with it spans the old X."""
    values, rotation = np.linalg.eigh(projected)
    steps = np.linalg.qr(rotation[:width, width:].T).Q
    return values[:width], np.hstack([rotation[:, :width], rotation[:, width:] @ steps])
