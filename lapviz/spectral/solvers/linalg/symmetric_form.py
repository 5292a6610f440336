"""Lx = λMx as the symmetric problem Ay = λy that the solvers see, and when it counts as solved."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Sparse
from lapviz.base.monitor import Monitor
from lapviz.base.parallel import parallel_map
from lapviz.spectral.graph.laplacian import edge_sources
from lapviz.spectral.solvers.linalg.narrow_products import combinations, inner_products
from lapviz.spectral.solvers.linalg.sparse_chunks import (
    add_product,
    map_blocks,
    product,
    product_runs,
)

# Sparse, or a dense array where that multiplies faster.
Matrix: TypeAlias = Any

# Eigenvalues closer than this, on a matrix whose largest diagonal entry is 1, are not told apart.
RESOLUTION = 1e-12
DENSE_FILL = 0.25


class Pairs(NamedTuple):
    values: Floats  # (m,) ascending
    vectors: Floats  # (n, m)

    def lowest(self, count: int) -> "Pairs":
        order = np.argsort(self.values, kind="stable")[:count]
        if len(order) == len(self.values) and (order[1:] > order[:-1]).all():
            return self
        return Pairs(self.values[order], self.vectors.take(order, axis=1))


class Solution(NamedTuple):
    pairs: Pairs
    errors: Floats  # ‖Ay − λy‖ of each


def symmetric_laplacian(weights: Sparse, degree: Floats, mass: Floats, monitor: Monitor) -> Matrix:
    """A = M^(−1/2) L M^(−1/2), divided by its largest diagonal entry: its spectrum is in [0, 2].

    If it is sparse, each row begins with its diagonal entry.
    """
    n, rate = len(mass), degree / mass
    diagonal, inverse_root = rate / rate.max(), 1 / (np.sqrt(mass) * np.sqrt(rate.max()))

    def off_diagonal(rows: slice, block: Sparse) -> Floats:
        data = block.data * np.repeat(-inverse_root[rows], np.diff(block.indptr))
        data *= inverse_root.take(block.indices)
        return np.asarray(data)

    if weights.nnz > DENSE_FILL * n * n:
        dense = np.zeros((n, n))

        def spread(rows: slice, block: Sparse) -> None:
            dense[rows][edge_sources(block), block.indices] = off_diagonal(rows, block)

        map_blocks(spread, weights, monitor)
        np.fill_diagonal(dense, diagonal)
        return dense
    nodes = np.arange(n + 1, dtype=np.int32)
    pointers = (weights.indptr + nodes).astype(np.int32)
    data, columns = np.empty(pointers[-1]), np.empty(pointers[-1], dtype=np.int32)
    data[pointers[:-1]], columns[pointers[:-1]] = diagonal, nodes[:-1]

    def fill(rows: slice, block: Sparse) -> None:
        entries = slice(pointers[rows.start], pointers[rows.stop])
        edges = np.ones(entries.stop - entries.start, dtype=bool)
        edges[pointers[rows] - entries.start] = False
        data[entries][edges], columns[entries][edges] = off_diagonal(rows, block), block.indices

    map_blocks(fill, weights, monitor)
    return sparse.csr_array((data, columns, pointers), shape=(n, n))


def tolerance(values: Floats) -> Floats:
    """The largest residual ‖Ay − λy‖ that is accepted. It bounds the error of λ."""
    return np.minimum(1e-6, 1e-3 * np.abs(values)) + 10 * RESOLUTION


def aim(values: Floats) -> Floats:
    """The residual that Lanczos works towards, since its last digits come cheap."""
    return 1e-7 * np.abs(values) + RESOLUTION


def column_norms(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt(np.einsum("ij,ij->j", vectors, vectors)))


def residuals(matrix: Matrix, pairs: Pairs, monitor: Monitor) -> Floats:
    values, vectors = pairs.values, np.ascontiguousarray(pairs.vectors)
    if isinstance(matrix, np.ndarray):
        return column_norms(product(matrix, vectors, monitor) - vectors * values)

    def squares(rows: slice) -> Floats:
        defect = vectors[rows] * -values
        add_product(matrix, vectors, rows, defect)
        return column_norms(defect) ** 2

    return np.sqrt(sum(parallel_map(squares, product_runs(matrix, vectors), monitor)))


def orthonormalizer(gram: Floats) -> Floats:
    """C such that VC is an orthonormal basis, less any directions lost to rounding, from VᵀV."""
    lengths = np.sqrt(np.maximum(gram.diagonal(), np.finfo(float).tiny))
    squares, axes = np.linalg.eigh(gram / lengths / lengths[:, None])
    kept = squares > 1e-12
    return np.asarray(axes[:, kept] / np.sqrt(squares[kept]) / lengths[:, None])


def rayleigh_ritz(matrix: Matrix, vectors: Floats, monitor: Monitor) -> Solution:
    """The best approximations to eigenpairs within the span of the vectors, and their residuals."""
    basis = orthonormalizer(vectors.T @ vectors)
    images = product(matrix, vectors, monitor)
    values, rotation = np.linalg.eigh(basis.T @ inner_products(vectors, images) @ basis)
    rotation = basis @ rotation
    vectors = combinations(vectors, rotation)
    defect = combinations(images, rotation)
    defect -= vectors * values
    return Solution(Pairs(values, vectors), column_norms(defect))
