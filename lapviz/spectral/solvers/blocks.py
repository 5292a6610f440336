"""Passes over all the edges, in pieces small enough to cancel between and to keep in memory."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy import sparse

from lapviz.spectral.arrays import Floats, Ints, Sparse
from lapviz.spectral.laplacian import edge_sources
from lapviz.spectral.monitor import Monitor

BLOCK_ENTRIES = 2_000_000
PRODUCT_ENTRIES = 250_000_000


def row_blocks(matrix: Sparse, monitor: Monitor) -> Iterator[tuple[slice, Sparse]]:
    """Runs of rows, each with its part of the matrix. The parts are not to be changed."""
    n, pointers = matrix.shape[0], matrix.indptr
    if matrix.nnz <= BLOCK_ENTRIES:
        monitor.check()
        yield slice(0, n), matrix
        return
    starts = np.searchsorted(pointers, np.arange(0, matrix.nnz, BLOCK_ENTRIES))
    for first, last in pairwise(np.union1d(starts, [n])):
        monitor.check()
        entries = slice(pointers[first], pointers[last])
        arrays = matrix.data[entries], matrix.indices[entries], pointers[first : last + 1]
        block = (arrays[0], arrays[1], arrays[2] - entries.start)
        yield slice(first, last), sparse.csr_array(block, shape=(last - first, matrix.shape[1]))


def edge_blocks(weights: Sparse, monitor: Monitor) -> Iterator[tuple[Ints, Ints, Floats]]:
    """The stored entries in order, as sources, targets and weights."""
    for rows, block in row_blocks(weights, monitor):
        yield edge_sources(block) + int(rows.start), block.indices, block.data


def product(matrix: Sparse, vectors: Floats, monitor: Monitor) -> Floats:
    """`matrix @ vectors`, which can be cancelled."""
    if not sparse.issparse(matrix) or matrix.nnz * vectors[0].size <= PRODUCT_ENTRIES:
        monitor.check()
        return np.asarray(matrix @ vectors)
    vectors = np.ascontiguousarray(vectors)
    result = np.empty((matrix.shape[0], *vectors.shape[1:]), dtype=vectors.dtype)
    for rows, block in row_blocks(matrix, monitor):
        result[rows] = block @ vectors
    return result


def subgraph(matrix: Sparse, nodes: Ints, monitor: Monitor) -> Sparse:
    """The rows and columns of these nodes, in their order. No edge may lead out of them."""
    index = matrix.indices.dtype
    position = np.empty(matrix.shape[0], dtype=index)
    position[nodes] = np.arange(len(nodes))
    monitor.check()
    rows = matrix[nodes]
    monitor.check()
    return sparse.csr_array(
        (rows.data, position[rows.indices], rows.indptr), shape=(len(nodes), len(nodes))
    )
