"""A weight matrix W, and what follows from it directly: degrees, components and L = D − W."""

from typing import Any

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_EDGES, MAX_NODES
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.graph.traversal import breadth_first, component_numbers

# Relative to the larger of Wᵢⱼ and Wⱼᵢ; wide enough for weights computed in single precision.
ROUNDING = 1e-6


def check_weights(weights: Any) -> Sparse:
    """A copy of any square matrix as symmetric CSR with positive entries and an empty diagonal."""
    matrix, symmetric = _as_csr(weights)
    rows = edge_sources(matrix)
    matrix.data[rows == matrix.indices] = 0
    for faulty, fault, remedy in (
        (~np.isfinite(matrix.data), "is not finite", "use 0 where there is no edge"),
        (matrix.data < 0, "is negative", "give similarities of 0 or more, not a Laplacian"),
    ):
        if faulty.any():
            first = int(faulty.argmax())
            raise InputError(
                f"The weight at [{rows[first]}, {matrix.indices[first]}] {fault} "
                f"({matrix.data[first]:g}): {remedy}."
            )
    matrix.eliminate_zeros()
    with np.errstate(over="ignore"):
        if not np.isfinite(4 * matrix.data.sum()):
            raise InputError("The weights are too large to add up: divide them by their maximum.")
    return matrix if symmetric else _symmetrized(matrix)


def _as_csr(weights: Any) -> tuple[Sparse, bool]:
    """A sorted copy, and whether it is stored exactly as its transpose is."""
    if not sparse.issparse(weights):
        try:
            weights = np.asarray(weights)
            if weights.dtype.kind != "c":
                weights = weights.astype(np.float64, copy=False)
        except (TypeError, ValueError) as error:
            raise InputError(
                "The weights are not a matrix of numbers: give a square array or sparse matrix."
            ) from error
    _check_form(weights)
    matrix = sparse.csr_array(weights.astype(np.float64, copy=False))
    columns = matrix.tocsc()
    # Transposing twice is the quickest way to sort each row.
    matrix = matrix.copy() if matrix.has_sorted_indices else columns.tocsr()
    parts = "indptr", "indices", "data"
    symmetric = all(np.array_equal(getattr(matrix, part), getattr(columns, part)) for part in parts)
    matrix.sum_duplicates()
    return matrix, symmetric


def _check_form(weights: Any) -> None:
    shape = weights.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(
            f"The weights have shape {shape}: give a square matrix, one row and column per node."
        )
    if shape[0] == 0:
        raise InputError("The weight matrix is empty: give at least one node.")
    if weights.dtype.kind == "c":
        raise InputError("The weights are complex: give their magnitudes or real parts.")
    if shape[0] > MAX_NODES:
        raise InputError(f"{shape[0]:,} nodes are more than {MAX_NODES:,}: use a sample of them.")
    entries = weights.nnz if sparse.issparse(weights) else np.count_nonzero(weights)
    if entries > 2 * MAX_EDGES + shape[0]:
        raise InputError(
            f"The graph has more than {MAX_EDGES:,} edges: keep each node's strongest few."
        )


def _symmetrized(matrix: Sparse) -> Sparse:
    mirror = matrix.T.tocsr()
    if (matrix != mirror).nnz == 0:
        return matrix
    larger = matrix.maximum(mirror)
    excess = (abs(matrix - mirror) - ROUNDING * larger).tocoo()
    # Cancellation leaves one-sided dust where a similarity should be 0.
    if excess.data.max(initial=0) > 1e-14 * larger.data.max():
        row, column = (int(axis[excess.data.argmax()]) for axis in excess.coords)
        raise InputError(
            f"The weights are not symmetric: [{row}, {column}] is {matrix[row, column]:.8g} but "
            f"[{column}, {row}] is {matrix[column, row]:.8g}. Use (W + W.T) / 2."
        )
    mean = (matrix + mirror) / 2
    mean.eliminate_zeros()
    return mean


def edge_sources(weights: Sparse) -> Ints:
    """The row of each stored entry, as `weights.indices` is its column."""
    nodes = np.arange(weights.shape[0], dtype=weights.indices.dtype)
    return np.repeat(nodes, np.diff(weights.indptr))


def degrees(weights: Sparse) -> Floats:
    """dᵢ = Σⱼ Wᵢⱼ."""
    return np.asarray(weights @ np.ones(weights.shape[0]), dtype=np.float64)


def components(weights: Sparse, monitor: Monitor = UNWATCHED) -> tuple[Ints, Ints]:
    """Each node's component and the components' sizes: largest first, then by first node."""
    n = weights.shape[0]
    if n and is_connected(weights, monitor):
        return np.zeros(n, dtype=np.intp), np.array([n])
    found = component_numbers(weights, monitor)
    sizes = np.bincount(found)
    first_node = np.full(len(sizes), n)
    np.minimum.at(first_node, found, np.arange(n))
    order = np.lexsort((first_node, -sizes))
    return np.argsort(order)[found], sizes[order]


def is_connected(weights: Sparse, monitor: Monitor = UNWATCHED) -> bool:
    n, neighbours = weights.shape[0], np.diff(weights.indptr)
    if neighbours.max() == n - 1:
        return True
    return bool(neighbours.min() > 0 and len(breadth_first(weights, 0, monitor)) == n)


def totals(values: Floats, group: Ints) -> Floats:
    """The sum of the values in each group."""
    return np.asarray(np.bincount(group, values), dtype=np.float64)


def masses(degrees: Floats, constraint: str) -> Floats:
    """The diagonal of M in Lx = λMx: ones, or for the generalized constraint the degrees.

    An isolated node gets the mean positive degree (1 if there is none), so that M is invertible.
    """
    joined = degrees > 0
    if constraint == "ordinary" or not joined.any():
        return np.ones(len(degrees))
    return np.where(joined, degrees, degrees[joined].mean())


def laplacian(weights: Sparse) -> Sparse:
    """L = D − W."""
    return sparse.csr_array(sparse.diags_array(degrees(weights)) - weights)
