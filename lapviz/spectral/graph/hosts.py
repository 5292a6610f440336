"""The node whose cluster each outlier shares."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from lapviz.base.arrays import Bools, Floats, Ints, Sparse
from lapviz.base.monitor import Monitor
from lapviz.spectral.graph.laplacian import components
from lapviz.spectral.neighbours.metrics import Space
from lapviz.spectral.neighbours.search import blocks

# Numbers read in looking for hosts. Beyond that, an even sample of the hosts is searched.
_EFFORT = 500_000_000


def nearest_hosts(weights: Sparse, outlying: Bools, space: Space | None, monitor: Monitor) -> Ints:
    """(n,) for an outlier, the nearest other node, or −1 if none is known; else the node itself."""
    guests, hosts = np.flatnonzero(outlying), np.arange(len(outlying))
    if not len(guests):
        return hosts
    if space is None:
        hosts[guests] = _along_edges(weights, guests)
        return hosts
    # The weights can't tell: the local kernel gives every far neighbour the same one.
    near, gaps = _nearest(guests, ~outlying, space, monitor)
    group, _ = components(weights[guests][:, guests], monitor)
    by_gap = np.lexsort((space.place[guests], gaps))
    _, closest = np.unique(group[by_gap], return_index=True)
    hosts[guests] = near[by_gap[closest]][group]
    return hosts


def _along_edges(weights: Sparse, guests: Ints) -> Ints:
    rows = weights[guests]
    starts = np.setdiff1d(rows.indices, guests)
    if not len(starts):
        return np.full(len(guests), -1)
    lengths = 1 + np.log(rows.data.max()) - np.log(rows.data)
    ends = np.repeat(guests, np.diff(rows.indptr)).astype(rows.indices.dtype)
    inward = sparse.csr_array((lengths, (rows.indices, ends)), shape=weights.shape)
    *_, sources = dijkstra(inward, indices=starts, min_only=True, return_predecessors=True)
    return np.asarray(np.maximum(sources[guests], -1))


def _nearest(guests: Ints, allowed: Bools, space: Space, monitor: Monitor) -> tuple[Ints, Floats]:
    hosts = space.order[allowed[space.order]]
    most = min(max(1000, _EFFORT // (len(guests) * space.width)), _EFFORT // (20 * space.width))
    hosts = hosts[:: -(-len(hosts) // max(most, 1))]
    near, gaps = [], []
    for block in blocks(guests, len(hosts) * (1 + space.width // 16)):
        monitor.check()
        distances = space.distances_between(block, hosts)
        near.append(hosts[distances.argmin(axis=1)])
        gaps.append(distances.min(axis=1))
    return np.concatenate(near), np.concatenate(gaps)
