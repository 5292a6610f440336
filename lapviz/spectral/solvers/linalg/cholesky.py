"""Factorising a positive definite matrix, and guessing beforehand what that will cost."""

from collections.abc import Callable
from dataclasses import dataclass
from math import sqrt
from typing import Any, TypeAlias

import numpy as np
import qdldl
from scipy import sparse
from scipy.linalg.lapack import dpbtrf, dpbtrs

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.monitor import Monitor
from lapviz.spectral.graph.laplacian import edge_sources
from lapviz.spectral.graph.traversal import breadth_first
from lapviz.spectral.solvers.linalg.sparse_chunks import neighbourhood_max, ranks
from lapviz.spectral.solvers.linalg.symmetric_form import RESOLUTION, Matrix

Operator: TypeAlias = Callable[[Floats], Floats]

DENSE_NODES = 10_000
PANEL = 128
# A band this narrow is factorised sooner than a better order is found. LAPACK's band routines hold
# the GIL, so the work is bounded too.
BAND_WIDTH, BAND_WORK = 90, 6e7

# The cost model. Its unit is a multiplication by one entry of a sparse matrix. It was fitted on
# neighbour graphs and grids in 2 to 50 dimensions, and is right to within a factor of three.
AFFORDABLE = 3e10  # dearer factors don't fit in memory
USUAL_SOLVES = 50  # with one factor
# For each entry of a dense matrix. Its factorisation also does n³ operations, far faster ones.
DENSE_MULTIPLY, DENSE_SOLVE, DENSE_SETUP, DENSE_SPEEDUP = 0.3, 0.4, 10, 100
# For each entry of a sparse matrix: finding the order of elimination, and one solve.
ORDERING, SPARSE_SOLVE = 100, 5
# A sparse factor has dense blocks as wide as the graph: one, and more with its depth.
FIRST_BLOCK, BLOCKS_PER_DEPTH, DEEPEST, BLOCK_SOLVE = 0.5, 0.12, 30, 2.5
BAND_ROW = 1000  # the work on each row of a band, however narrow


@dataclass(frozen=True)
class Structure:
    """What the shape of a graph says about the cost of solving on it."""

    order: Ints  # the nodes, with neighbours near each other
    diagonal: Floats  # of a `symmetric_laplacian`
    depth: float  # about the number of edges from one end of the graph to the other
    multiply: float  # the cost of one product with the matrix,
    factorize: float  # of factorising it,
    solve: float  # and of one solve with the factor
    dense: bool  # whether that factor is a dense one
    banded: bool = False  # or a narrow band, in `order`


def structure(matrix: Matrix, monitor: Monitor) -> Structure:
    """The factor ends in a dense block about as wide as the front of a breadth-first search."""
    n = matrix.shape[0]
    dense_factorize, dense_solve = n**3 / DENSE_SPEEDUP + DENSE_SETUP * n**2, DENSE_SOLVE * n**2
    dense_costs = dense_factorize, dense_solve
    if not sparse.issparse(matrix):
        multiply = DENSE_MULTIPLY * n**2
        return Structure(np.arange(n), matrix.diagonal(), 2, multiply, *dense_costs, dense=True)
    order, diagonal = sweep(matrix, monitor), matrix.data.take(matrix.indptr[:-1])
    rank = ranks(order)
    reach = neighbourhood_max(matrix, rank, monitor) - rank
    front = max(1.0, float(np.sqrt(np.mean(np.square(reach, dtype=float)))))
    # Cutting one node out of each cycle leaves a tree, which has no fill.
    width = min(front, max(0, (matrix.nnz - n) // 2 - n) + 2)
    blocks = FIRST_BLOCK + BLOCKS_PER_DEPTH * min(n / front, DEEPEST)
    factorize = blocks * width**3 + ORDERING * matrix.nnz + matrix.nnz**2 / n
    if n <= DENSE_NODES and dense_factorize + USUAL_SOLVES * dense_solve < factorize:
        return Structure(order, diagonal, n / front, matrix.nnz, *dense_costs, dense=True)
    solve = BLOCK_SOLVE * width**2 + SPARSE_SOLVE * matrix.nnz
    band = int(reach.max())
    banded = band <= BAND_WIDTH and n * (band**2 + BAND_ROW) <= BAND_WORK
    return Structure(
        order, diagonal, n / front, matrix.nnz, factorize, solve, dense=False, banded=banded
    )


def sweep(matrix: Sparse, monitor: Monitor) -> Ints:
    """Breadth-first order from a far end of a connected graph."""
    return breadth_first(matrix, int(breadth_first(matrix, 0, monitor)[-1]), monitor)


def factorize(matrix: Matrix, shift: float, *, dense: bool, monitor: Monitor) -> Operator:
    """b ↦ (A + shift·I)⁻¹b. A sparse factorisation can't be interrupted, only left behind."""
    monitor.check()
    if dense:
        array = matrix.toarray() if sparse.issparse(matrix) else matrix.copy()
        array[np.diag_indices(len(array))] += shift
        return dense_cholesky(array, monitor)
    solve: Operator = sparse_ldl(matrix, shift).solve
    return solve


def sparse_ldl(matrix: Sparse, shift: float) -> Any:
    """The matrix must store its whole diagonal."""
    matrix = sparse.csr_array(matrix) if isinstance(matrix, np.ndarray) else matrix
    rows = edge_sources(matrix)
    lower = np.flatnonzero(matrix.indices <= rows)
    data, columns = matrix.data.take(lower), matrix.indices.take(lower)
    data[columns == rows.take(lower)] += shift
    # The rows of the lower triangle are the columns of the upper.
    upper = sparse.csc_matrix((data, columns, np.searchsorted(lower, matrix.indptr)), matrix.shape)
    return qdldl.Solver(upper, upper=True)


def band_cholesky(matrix: Sparse, shift: float, order: Ints) -> Operator:
    """b ↦ (A + shift·I)⁻¹b, where this order of the nodes keeps A near its diagonal."""
    n, order = len(order), order.astype(np.intp)
    rank = ranks(order)
    rows, columns = np.repeat(rank, np.diff(matrix.indptr)), rank.take(matrix.indices)
    width = int((columns - rows).max())
    band = np.zeros((n, width + 1))
    band.ravel()[(np.maximum(rows, columns) + 1) * width + np.minimum(rows, columns)] = matrix.data
    band[:, -1] += shift
    factor, failed = dpbtrf(band.T, overwrite_ab=True)
    if failed:  # rounding has made a pivot negative, which LDLᵀ doesn't mind
        solve: Operator = sparse_ldl(matrix, shift).solve
        return solve
    return lambda right: dpbtrs(factor, right.take(order), overwrite_b=True)[0].take(rank)


def just_below_second(matrix: Sparse, monitor: Monitor) -> float:
    """A bound within 1e-6 below λ₂: A − μI has as many negative pivots as eigenvalues below μ."""
    low, high = RESOLUTION, 2.0
    while high > low * (1 + 5e-7):
        monitor.check()
        middle = sqrt(low * high)
        _, pivots, _ = sparse_ldl(matrix, -middle).factors()
        low, high = (middle, high) if (pivots < 0).sum() <= 1 else (low, middle)
    return low * (1 - 5e-7)


def dense_cholesky(array: Floats, monitor: Monitor) -> Operator:
    """Factorise in place, a panel of columns at a time. Diagonal blocks are kept inverted."""
    panels = [slice(start, start + PANEL) for start in range(0, len(array), PANEL)]
    for panel in panels:
        monitor.check()
        start, below = panel.start, slice(panel.stop, None)
        array[start:, panel] -= array[start:, :start] @ array[panel, :start].T
        array[panel, panel] = inverse_factor(array[panel, panel])
        array[below, panel] = array[below, panel] @ array[panel, panel].T

    def solve(right: Floats) -> Floats:
        x = right.copy()
        for panel in panels:
            before = slice(panel.start)
            x[panel] = array[panel, panel] @ (x[panel] - array[panel, before] @ x[before])
        for panel in reversed(panels):
            before = slice(panel.start)
            x[panel] = x[panel] @ array[panel, panel]
            x[before] -= x[panel] @ array[panel, before]
        return x

    return solve


def inverse_factor(block: Floats) -> Floats:
    # An upper triangle needs no row exchanges, which would swamp the tiny entries.
    return np.asarray(np.linalg.inv(np.linalg.cholesky(block).T).T, dtype=np.float64)
