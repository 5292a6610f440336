"""Smoothed-aggregation multigrid: ever coarser copies of a graph, and a rough inverse from them."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lapviz.spectral.arrays import Bools, Floats, Ints, Sparse
from lapviz.spectral.laplacian import edge_sources
from lapviz.spectral.monitor import Monitor
from lapviz.spectral.solvers.blocks import product, row_blocks
from lapviz.spectral.solvers.problem import RESOLUTION, Pairs

COARSEST = 400
STRONG = 0.3
MAX_PARENTS = 8
SWEEPS = 2


@dataclass(frozen=True)
class Level:
    matrix: Sparse
    null: Floats
    # The rest serve the cycle, and on the finest level are in single precision.
    smoother: Sparse  # I − damping·A, one Jacobi step
    damping: Floats  # (n, 1)
    prolong: Sparse  # from the next coarser level
    restrict: Sparse  # to it, from damping × the residual


@dataclass(frozen=True)
class Multigrid:
    levels: list[Level]  # finest first
    coarsest: Pairs  # all the eigenpairs of the level after the last, but the null one

    def cycle(self, right: Floats, monitor: Monitor, depth: int = 0) -> Floats:
        """About A⁻¹ times each column: smooth, correct from the coarser level, smooth again."""
        if depth == len(self.levels):
            values, vectors = self.coarsest
            return (vectors / np.maximum(values, RESOLUTION)) @ (vectors.T @ right)
        level = self.levels[depth]
        push = np.multiply(level.damping, right, dtype=level.damping.dtype)

        def smooth(guess: Floats, times: int) -> Floats:
            for _ in range(times):
                guess = product(level.smoother, guess, monitor)
                guess += push
            return guess

        x = smooth(push, SWEEPS - 1)
        # A level much cheaper than the one above goes round twice, so errors don't pile up.
        cheap = depth > 0 and 4 * level.matrix.nnz < self.levels[depth - 1].matrix.nnz
        for _ in range(2 if cheap else 1):
            change = smooth(x, 1)
            change -= x
            coarse = self.cycle(product(level.restrict, change, monitor), monitor, depth + 1)
            x = x + product(level.prolong, coarse.astype(x.dtype), monitor)
            x = smooth(x, SWEEPS)
        return x.astype(np.float64, copy=False)


def multigrid(matrix: Sparse, null: Floats, monitor: Monitor) -> Multigrid:
    """The hierarchy for a connected graph's A, whose null vector `null` is positive."""
    generator = np.random.default_rng(0)
    null = np.maximum(null, 1e-100)
    levels: list[Level] = []
    while len(null) > COARSEST:
        group = aggregate(matrix, null, generator, monitor)
        coarse_null = np.sqrt(np.bincount(group, null**2))
        damping = jacobi_damping(matrix, generator, monitor)
        prolong = prolongation(matrix, group, null / coarse_null[group], damping, monitor)
        restrict = prolong.T.tocsr()
        levels.append(
            level_of(matrix, null, damping, prolong, np.float64 if levels else np.float32)
        )
        matrix = sparse_product(restrict, sparse_product(matrix, prolong, monitor), monitor)
        null = coarse_null
    values, vectors = np.linalg.eigh(matrix.toarray() - np.outer(null, null))
    return Multigrid(levels, Pairs(values[1:], vectors[:, 1:]))


def level_of(matrix: Sparse, null: Floats, damping: Floats, prolong: Sparse, kind: type) -> Level:
    smoother = sparse.eye_array(len(null), format="csr") - sparse.diags_array(damping) @ matrix
    restrict = (sparse.diags_array(1 / damping) @ prolong).T.tocsr()
    parts = smoother, damping[:, None], prolong, restrict
    return Level(matrix, null, *(part.astype(kind) for part in parts))


def sparse_product(left: Sparse, right: Sparse, monitor: Monitor) -> Sparse:
    return sparse.vstack([block @ right for _, block in row_blocks(left, monitor)], format="csr")


def aggregate(
    matrix: Sparse, null: Floats, generator: np.random.Generator, monitor: Monitor
) -> Ints:
    """Number groups of strongly joined nodes. Each has two nodes or more, so the graph shrinks."""
    n = len(null)
    strong, closest = strong_links(matrix, null, monitor)
    linked = np.diff(strong.indptr) > 1
    roots = independent_set(strong, linked, generator, monitor)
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
    matrix = matrix + RESOLUTION * sparse.eye_array(len(null), format="csr")  # no empty row
    rows, columns = edge_sources(matrix), matrix.indices
    monitor.check()
    weight = -matrix.data * (null[rows] * null[columns])
    monitor.check()
    heaviest = np.maximum.reduceat(weight, matrix.indptr[:-1])
    closest = np.arange(len(null))
    is_heaviest = weight == heaviest[rows]
    closest[rows[is_heaviest]] = columns[is_heaviest]
    monitor.check()
    matrix.data = (weight >= STRONG * np.maximum(heaviest[rows], heaviest[columns])) | (
        rows == columns
    )
    monitor.check()
    matrix.eliminate_zeros()
    return matrix, closest


def neighbourhood_max(links: Sparse, values: Ints, monitor: Monitor) -> Ints:
    monitor.check()
    return np.maximum.reduceat(values[links.indices], links.indptr[:-1])


def independent_set(
    links: Sparse, candidates: Bools, generator: np.random.Generator, monitor: Monitor
) -> Bools:
    """As many candidates as fit with more than two links between any two (Luby's method)."""
    n = len(candidates)
    priority = generator.permutation(n).astype(np.int32)
    chosen, undecided = np.zeros(n, dtype=bool), candidates.copy()
    while undecided.any():
        bids = np.where(undecided, priority, -1)
        best = neighbourhood_max(links, neighbourhood_max(links, bids, monitor), monitor)
        chosen |= undecided & (best == priority)
        undecided &= ~(links @ (links @ chosen))
    return chosen


def jacobi_damping(matrix: Sparse, generator: np.random.Generator, monitor: Monitor) -> Floats:
    """ω/Aᵢᵢ, with ω = 4/3ρ from a few power steps for the spectral radius ρ of diag(A)⁻¹A."""
    diagonal = np.maximum(matrix.diagonal(), RESOLUTION)
    root = np.sqrt(diagonal)
    vector = generator.standard_normal(len(diagonal))
    for _ in range(8):
        monitor.check()
        vector = matrix @ (vector / (root * np.linalg.norm(vector))) / root
    return np.asarray(4 / (3 * max(1.0, float(np.linalg.norm(vector))) * diagonal))


def prolongation(
    matrix: Sparse, group: Ints, shares: Floats, damping: Floats, monitor: Monitor
) -> Sparse:
    """The null vector cut into groups, then smoothed by one Jacobi step."""
    pieces = sparse.csr_array((shares, group, np.arange(len(group) + 1, dtype=group.dtype)))
    roughness = sparse_product(matrix, pieces, monitor)
    # Smoothing a node that borders many groups would join them all to each other.
    step = np.where(np.diff(roughness.indptr) <= MAX_PARENTS, damping, 0)
    roughness.data *= step[edge_sources(roughness)]
    return pieces - roughness
