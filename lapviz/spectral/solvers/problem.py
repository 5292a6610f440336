"""Lx = λMx as the symmetric problem Ay = λy that the solvers see, and when it counts as solved."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from lapviz.spectral.arrays import Floats, Sparse
from lapviz.spectral.laplacian import edge_sources
from lapviz.spectral.monitor import Monitor
from lapviz.spectral.solvers.blocks import product, row_blocks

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
        return Pairs(self.values[order], self.vectors[:, order])


def symmetric_laplacian(weights: Sparse, degree: Floats, mass: Floats, monitor: Monitor) -> Matrix:
    """A = M^(−1/2) L M^(−1/2), divided by its largest diagonal entry: its spectrum is in [0, 2]."""
    n, rate = len(mass), degree / mass
    inverse_root = 1 / (np.sqrt(mass) * np.sqrt(rate.max()))
    dense = np.empty((n, n)) if weights.nnz > DENSE_FILL * n * n else None
    parts = []
    for rows, block in row_blocks(weights, monitor):
        data = -block.data * inverse_root[rows][edge_sources(block)] * inverse_root[block.indices]
        part = sparse.csr_array((data, block.indices, block.indptr), shape=block.shape)
        if dense is None:
            diagonal = rate[rows] / rate.max()
            parts.append(part + sparse.diags_array(diagonal, offsets=rows.start, shape=part.shape))
        else:
            part.toarray(out=dense[rows])
    if dense is None:
        return parts[0] if len(parts) == 1 else sparse.vstack(parts, format="csr")
    np.fill_diagonal(dense, rate / rate.max())
    return dense


def tolerance(values: Floats) -> Floats:
    """The largest residual ‖Ay − λy‖ that is accepted. It bounds the error of λ."""
    return np.minimum(1e-6, 1e-3 * np.abs(values)) + 10 * RESOLUTION


def aim(values: Floats) -> Floats:
    """The residual that Lanczos works towards, since its last digits come cheap."""
    return 1e-7 * np.abs(values) + RESOLUTION


def column_norms(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt(np.einsum("ij,ij->j", vectors, vectors)))


def residuals(matrix: Matrix, pairs: Pairs, monitor: Monitor) -> Floats:
    return column_norms(product(matrix, pairs.vectors, monitor) - pairs.vectors * pairs.values)


def orthonormalizer(vectors: Floats) -> Floats:
    """C such that `vectors @ C` is an orthonormal basis, less any directions lost to rounding."""
    gram = vectors.T @ vectors
    lengths = np.sqrt(np.maximum(gram.diagonal(), np.finfo(float).tiny))
    squares, axes = np.linalg.eigh(gram / lengths / lengths[:, None])
    kept = squares > 1e-12
    return np.asarray(axes[:, kept] / np.sqrt(squares[kept]) / lengths[:, None])


def rayleigh_ritz(matrix: Matrix, vectors: Floats, monitor: Monitor) -> Pairs:
    """The best approximations to eigenpairs within the span of the vectors."""
    basis = orthonormalizer(vectors)
    projected = vectors.T @ product(matrix, vectors, monitor)
    values, rotation = np.linalg.eigh(basis.T @ projected @ basis)
    return Pairs(values, vectors @ (basis @ rotation))
