"""Passes over all the edges, in pieces small enough to cancel between and to share among cores.

The pieces depend on the matrix alone, so the number of cores changes no result.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.monitor import Monitor
from lapviz.base.parallel import Answer, parallel_map
from lapviz.spectral.graph.laplacian import edge_sources
from lapviz.spectral.graph.traversal import row_entries

try:
    # The loops behind `@`. Called directly, they work in place and on any run of rows.
    from scipy.sparse._sparsetools import csr_matvec, csr_matvecs
except ImportError:
    csr_matvec = csr_matvecs = None

BLOCK_ENTRIES = 300_000
# A piece of a product with several vectors, whose rows of the result should stay in the cache.
PRODUCT_ENTRIES = 100_000


def row_runs(matrix: Sparse, entries: int) -> list[slice]:
    """An even number of runs of rows, with about this many entries each; or a single one."""
    n, pointers = matrix.shape[0], matrix.indptr
    count = 2 * round(int(pointers[-1]) / max(1, 2 * entries))
    if count == 0:
        return [slice(0, n)]
    starts = np.searchsorted(pointers, np.arange(count) * int(pointers[-1]) // count)
    return [slice(first, last) for first, last in pairwise(np.union1d(starts, [n]).tolist())]


def rows_of(matrix: Sparse, rows: slice) -> Sparse:
    """These rows, which may share the matrix's memory and are not to be changed."""
    if rows.stop - rows.start == matrix.shape[0]:
        return matrix
    pointers = matrix.indptr[rows.start : rows.stop + 1]
    entries = slice(pointers[0], pointers[-1])
    # The constructor would copy a small part of a large array.
    block = sparse.csr_array((rows.stop - rows.start, matrix.shape[1]))
    block.data, block.indices = matrix.data[entries], matrix.indices[entries]
    block.indptr = pointers - pointers[0]
    return block


def row_blocks(matrix: Sparse, monitor: Monitor) -> Iterator[tuple[slice, Sparse]]:
    """Runs of rows, each with its part of the matrix."""
    for rows in row_runs(matrix, BLOCK_ENTRIES):
        monitor.check()
        yield rows, rows_of(matrix, rows)


def map_blocks(
    task: Callable[[slice, Sparse], Answer], matrix: Sparse, monitor: Monitor
) -> list[Answer]:
    """The task's result for each of the `row_blocks`, several at a time."""
    runs = row_runs(matrix, BLOCK_ENTRIES)
    return list(parallel_map(lambda rows: task(rows, rows_of(matrix, rows)), runs, monitor))


def stacked(parts: list[Sparse]) -> Sparse:
    return parts[0] if len(parts) == 1 else sparse.vstack(parts, format="csr")


def sparse_product(left: Sparse, right: Sparse, monitor: Monitor) -> Sparse:
    return stacked(map_blocks(lambda _, block: block @ right, left, monitor))


def edge_blocks(weights: Sparse, monitor: Monitor) -> Iterator[tuple[Ints, Ints, Floats]]:
    """The stored entries in order, as sources, targets and weights."""
    for rows, block in row_blocks(weights, monitor):
        yield edge_sources(block) + int(rows.start), block.indices, block.data


def neighbourhood_max(links: Sparse, values: Ints, monitor: Monitor) -> Ints:
    """The largest value among the columns of each row. No row may be empty."""

    def largest(_: slice, block: Sparse) -> Ints:
        return np.maximum.reduceat(values.take(block.indices), block.indptr[:-1])

    return np.concatenate(map_blocks(largest, links, monitor))


def product_runs(matrix: Sparse, vectors: Floats) -> list[slice]:
    return row_runs(matrix, PRODUCT_ENTRIES * (4 if vectors.ndim == 1 else 1))


def add_product(matrix: Sparse, vectors: Floats, rows: slice, out: Floats) -> None:
    """`out += matrix[rows] @ vectors`, for C-contiguous arrays of the matrix's precision."""
    if csr_matvec is None:
        out += rows_of(matrix, rows) @ vectors
        return
    arrays = matrix.indptr[rows.start : rows.stop + 1], matrix.indices, matrix.data
    if vectors.ndim == 1:
        csr_matvec(len(out), len(vectors), *arrays, vectors, out)
    else:
        csr_matvecs(len(out), *vectors.shape, *arrays, vectors, out)


def adder(matrix: Sparse, runs: list[slice], monitor: Monitor) -> Callable[[Floats, Floats], None]:
    """(vectors, out) ↦ `out += matrix @ vectors`, as quick to call as can be."""

    def add_run(vectors: Floats, out: Floats, rows: slice) -> None:
        add_product(matrix, vectors, rows, out[rows])

    def add(vectors: Floats, out: Floats) -> None:
        if len(runs) == 1:
            add_product(matrix, vectors, runs[0], out)
        else:
            list(parallel_map(partial(add_run, vectors, out), runs, monitor))

    return add


def product(matrix: Sparse, vectors: Floats, monitor: Monitor) -> Floats:
    """`matrix @ vectors`, which can be cancelled."""
    monitor.check()
    if isinstance(matrix, np.ndarray):
        return np.asarray(matrix @ vectors)
    vectors = np.ascontiguousarray(vectors, dtype=matrix.dtype)
    result = np.zeros((matrix.shape[0], *vectors.shape[1:]), dtype=matrix.dtype)
    adder(matrix, product_runs(matrix, vectors), monitor)(vectors, result)
    return result


def ranks(order: Ints) -> Ints:
    """Where each node comes in an order of them all."""
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    return rank


def subgraph(matrix: Sparse, nodes: Ints, monitor: Monitor) -> Sparse:
    """The rows and columns of these nodes, in their order. No edge may lead out of them."""
    index = matrix.indices.dtype
    position = np.empty(matrix.shape[0], dtype=index)
    position[nodes] = np.arange(len(nodes))
    lengths = matrix.indptr[1:].take(nodes) - matrix.indptr.take(nodes)
    pointers = np.zeros(len(nodes) + 1, dtype=index)
    np.cumsum(lengths, out=pointers[1:])
    arrays = np.empty(pointers[-1]), np.empty(pointers[-1], dtype=index), pointers
    result = sparse.csr_array(arrays, shape=(len(nodes), len(nodes)))

    def fill(rows: slice) -> None:
        first, last = pointers[rows.start], pointers[rows.stop]
        entries = row_entries(matrix.indptr, nodes[rows])
        result.data[first:last] = matrix.data.take(entries)
        result.indices[first:last] = position.take(matrix.indices.take(entries))

    list(parallel_map(fill, row_runs(result, BLOCK_ENTRIES), monitor))
    return result
