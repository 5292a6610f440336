"""The similarity graphs. Each returns W: sparse, symmetric, positive, with an empty diagonal."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.cancellable import PROMPT_ENTRIES, run_cancellable
from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_EDGES
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.parallel import parallel_map
from lapviz.spectral.graph.kernels import Kernel
from lapviz.spectral.neighbours.metrics import Space
from lapviz.spectral.neighbours.nearest import Neighbours
from lapviz.spectral.neighbours.search import blocks, spans


def knn_graph(
    neighbours: Neighbours, k: int, kernel: Kernel, monitor: Monitor = UNWATCHED
) -> Sparse:
    """An edge, at full weight, wherever either end is among the other's k nearest."""
    chosen = _choices(neighbours, k, kernel, monitor)
    return run_cancellable(
        lambda _: chosen.maximum(chosen.T), monitor, when=chosen.nnz > PROMPT_ENTRIES
    )


def mutual_knn_graph(
    neighbours: Neighbours, k: int, kernel: Kernel, monitor: Monitor = UNWATCHED
) -> Sparse:
    """An edge wherever each end is among the other's k nearest."""
    chosen = _choices(neighbours, k, kernel, monitor)
    return run_cancellable(
        lambda _: chosen.minimum(chosen.T), monitor, when=chosen.nnz > PROMPT_ENTRIES
    )


def epsilon_graph(
    space: Space, epsilon: float, kernel: Kernel, monitor: Monitor = UNWATCHED
) -> Sparse:
    """An edge wherever the distance is strictly below ε."""
    nodes = len(space)
    check_epsilon_size(epsilon, space.radius_holding(MAX_EDGES, monitor))
    # The search only proposes; the distance itself decides.
    radius = space.to_length(epsilon) * (1 + 1e-9)
    strips, entries = [], 0
    for rows, (i, j, lengths) in space.search(np.arange(nodes), monitor).within(radius):
        monitor.report("Joining points within ε", rows[0] / nodes)
        distances = space.to_distance(lengths)
        weights = np.where((distances < epsilon) & (i != j), kernel(i, j, distances), 0.0)
        at = ((i - rows[0]).astype(np.int32), j.astype(np.int32))
        strips.append(sparse.csr_array((weights, at), shape=(len(rows), nodes)))
        strips[-1].eliminate_zeros()
        entries += strips[-1].nnz
        if entries > 2 * MAX_EDGES:  # the sample was misleading
            check_epsilon_size(epsilon, 0.0)
    return _stack(strips, entries, nodes, monitor)


def full_graph(space: Space, kernel: Kernel, monitor: Monitor = UNWATCHED) -> Sparse:
    """An edge between every two nodes."""
    nodes = len(space)
    check_full_size(nodes)
    columns = np.arange(nodes, dtype=np.int32)

    def strip(rows: Ints) -> Sparse:
        monitor.report("Joining all points", rows[0] / nodes)
        weights = kernel(rows[:, None], columns, space.distances_between(rows, columns))
        weights[np.arange(len(rows)), rows] = 0.0
        return _equal_rows(weights, np.tile(columns, len(rows)), nodes)

    return _stack(map(strip, blocks(columns, 4 * nodes)), nodes * (nodes - 1), nodes, monitor)


def check_knn_size(nodes: int, k: int) -> None:
    if min(nodes * k, nodes * (nodes - 1) // 2) > MAX_EDGES:
        raise InputError(
            f"k = {k:,} on {nodes:,} points could give more than {MAX_EDGES:,} edges. "
            f"Lower k to {MAX_EDGES // nodes:,} or less."
        )


def check_epsilon_size(epsilon: float, largest: float) -> None:
    """`largest` is the radius that holds the most edges allowed."""
    if epsilon > largest:
        raise InputError(
            f"ε = {epsilon:.3g} gives more than {MAX_EDGES:,} edges, which is the limit. "
            "Lower ε or use the kNN graph."
        )


def check_full_size(nodes: int) -> None:
    edges = nodes * (nodes - 1) // 2
    if edges > MAX_EDGES:
        raise InputError(
            f"Fully connecting {nodes:,} points takes {edges:,} edges, and the limit is "
            f"{MAX_EDGES:,}. Use the kNN graph."
        )


def _choices(neighbours: Neighbours, k: int, kernel: Kernel, monitor: Monitor) -> Sparse:
    """The directed graph from each node to its k nearest."""
    nodes = len(neighbours.indices)

    def strip(span: slice) -> Sparse:
        rows, columns = np.arange(span.start, span.stop), neighbours.indices[span, :k]
        weights = kernel(rows[:, None], columns, neighbours.distances[span, :k])
        chosen = _equal_rows(weights, columns.astype(np.int32).ravel(), nodes)
        chosen.sort_indices()
        return chosen

    pieces = list(spans(nodes, 8 * k))
    if len(pieces) == 1:
        return strip(pieces[0])
    return _stack(parallel_map(strip, pieces, monitor), nodes * k, nodes, monitor)


def _equal_rows(weights: Floats, columns: Ints, nodes: int) -> Sparse:
    rows, width = weights.shape
    starts = np.arange(rows + 1, dtype=np.int32) * width
    matrix = sparse.csr_array((weights.ravel(), columns, starts), shape=(rows, nodes))
    matrix.eliminate_zeros()
    return matrix


def _stack(strips: Iterable[Sparse], capacity: int, nodes: int, monitor: Monitor) -> Sparse:
    """Strips of rows as one matrix, without holding them all or copying them in one long step."""
    weights = np.empty(capacity)
    columns = np.empty(capacity, dtype=np.int32)
    starts = [np.zeros(1, dtype=np.int32)]
    used = 0
    for strip in strips:
        monitor.check()
        weights[used : used + strip.nnz] = strip.data
        columns[used : used + strip.nnz] = strip.indices
        starts.append(used + strip.indptr[1:])
        used += strip.nnz
    return sparse.csr_array(
        (weights[:used], columns[:used], np.concatenate(starts)), shape=(nodes, nodes)
    )
