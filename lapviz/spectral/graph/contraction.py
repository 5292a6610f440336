"""Merging chosen nodes into the nearest of the others, which keeps the components as they are."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from lapviz.base.arrays import Ints, Sparse
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.neighbours.metrics import Space


def nearest_hosts(
    weights: Sparse,
    component: Ints,
    guests: Ints,
    space: Space | None,
    monitor: Monitor = UNWATCHED,
) -> Ints:
    """(n,) for each guest the nearest other node along the edges; for the others, themselves.

    A component that has only guests is hosted by its first node.
    """
    hosts = np.arange(len(component))
    hosts[guests] = np.unique(component, return_index=True)[1][component[guests]]
    rows = weights[guests]
    if space is None:
        lengths = 1 + np.log(rows.data.max()) - np.log(rows.data)
    else:
        # The weights can't tell: the local kernel gives every far neighbour the same one.
        lengths = np.empty(rows.nnz)
        for index, (start, end) in enumerate(zip(rows.indptr[:-1], rows.indptr[1:], strict=True)):
            monitor.check()
            lengths[start:end] = space.distances_between(guests[[index]], rows.indices[start:end])
    ends = np.repeat(guests, np.diff(rows.indptr)).astype(rows.indices.dtype)
    inward = sparse.csr_array((lengths, (rows.indices, ends)), shape=weights.shape)
    starts = np.setdiff1d(rows.indices, guests)
    if len(starts):
        *_, sources = dijkstra(inward, indices=starts, min_only=True, return_predecessors=True)
        hosts[guests] = np.where(sources[guests] >= 0, sources[guests], hosts[guests])
    return hosts


def contract(weights: Sparse, group: Ints) -> Sparse:
    """The graph of the groups, numbered from 0, with the weights between them added up."""
    upper = sparse.triu(weights, format="coo")
    rows, columns, size = group[upper.row], group[upper.col], int(group.max()) + 1
    apart = rows != columns
    half = sparse.csr_array((upper.data[apart], (rows[apart], columns[apart])), shape=(size, size))
    return sparse.csr_array(half + half.T)
