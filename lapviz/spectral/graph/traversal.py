"""Breadth-first order and components of a symmetric matrix's graph.

SciPy's searches hold the GIL from start to end, so large graphs are searched by NumPy in pieces.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, connected_components

from lapviz.base.arrays import Ints, Sparse
from lapviz.base.monitor import Monitor

# SciPy takes 20 ms or so over this many entries: the first for a search, the second for components.
SEARCH_ENTRIES, COMPONENT_ENTRIES = 1_500_000, 600_000
PIECE_ENTRIES = 300_000
# A front that has stayed this narrow for this many steps is too slow to follow from Python.
THIN_ENTRIES, THIN_STEPS = 500, 300


def row_entries(pointers: Ints, rows: Ints) -> Ints:
    """Where the entries of these rows of a CSR matrix are stored, row after row."""
    starts = pointers.take(rows)
    lengths = pointers[1:].take(rows) - starts
    ends = np.cumsum(lengths)
    return np.asarray(np.arange(ends[-1]) + np.repeat(starts - ends + lengths, lengths))


def breadth_first(matrix: Sparse, start: int, monitor: Monitor) -> Ints:
    """The nodes that can be reached from `start`, nearest first."""
    order = _in_pieces(matrix, start, monitor) if matrix.nnz > SEARCH_ENTRIES else None
    if order is None:
        order = np.asarray(breadth_first_order(matrix, start, return_predecessors=False))
    return order


def _in_pieces(matrix: Sparse, start: int, monitor: Monitor) -> Ints | None:
    n = matrix.shape[0]
    queue, first_met = np.empty(n, dtype=np.int32), np.empty(n, dtype=np.int32)
    unseen = np.ones(n, dtype=bool)
    queue[0], unseen[start] = start, False
    head, tail, steps, visited = 0, 1, 0, 0
    batch = max(1, PIECE_ENTRIES * n // matrix.nnz)
    while head < tail < n:
        monitor.check()
        if steps > THIN_STEPS and visited < THIN_ENTRIES * steps:
            return None
        front = queue[head : min(tail, head + batch)]
        met = matrix.indices.take(row_entries(matrix.indptr, front))
        head, steps, visited = head + len(front), steps + 1, visited + len(met)
        met = met[unseen.take(met)]
        turns = np.arange(len(met), dtype=np.int32)
        first_met[met] = len(met)
        np.minimum.at(first_met, met, turns)
        met = met[first_met.take(met) == turns]
        queue[tail : tail + len(met)], unseen[met] = met, False
        tail += len(met)
    return queue[:tail]


def component_numbers(matrix: Sparse, monitor: Monitor) -> Ints:
    """A number from 0 up for each component, in no particular order."""
    if matrix.nnz <= COMPONENT_ENTRIES:
        # On a symmetric matrix the strong components are the components, and need no transpose.
        return np.asarray(connected_components(matrix, directed=True, connection="strong")[1])
    # Each tree hooks its root to the lowest root that it borders, until no edge joins two trees.
    nodes = np.arange(matrix.shape[0], dtype=matrix.indices.dtype)
    joined = np.diff(matrix.indptr) > 0
    root = nodes.copy()
    root[joined] = np.minimum(nodes[joined], matrix.indices[matrix.indptr[:-1][joined]])
    edges: Iterable[tuple[Ints, Ints]] = _edges_once(matrix)
    while edges:
        while not np.array_equal(root, above := root.take(root)):
            monitor.check()
            root = above
        crossing = []
        for sources, targets in edges:
            monitor.check()
            first, second = root.take(sources), root.take(targets)
            apart = np.flatnonzero(first != second)
            if len(apart):
                first, second = first.take(apart), second.take(apart)
                crossing.append((np.maximum(first, second), np.minimum(first, second)))
        for higher, lower in crossing:
            np.minimum.at(root, higher, lower)
        edges = crossing
    return np.asarray((np.cumsum(root == nodes) - 1).take(root))


def _edges_once(matrix: Sparse) -> Iterator[tuple[Ints, Ints]]:
    n = matrix.shape[0]
    batch = max(1, PIECE_ENTRIES * n // matrix.nnz)
    for first in range(0, n, batch):
        pointers = matrix.indptr[first : first + batch + 1]
        rows = np.arange(first, first + len(pointers) - 1, dtype=matrix.indices.dtype)
        sources = np.repeat(rows, np.diff(pointers))
        targets = matrix.indices[pointers[0] : pointers[-1]]
        lower = np.flatnonzero(targets < sources)
        yield sources.take(lower), targets.take(lower)
