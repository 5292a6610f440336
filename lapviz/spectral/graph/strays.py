"""Components too small to deserve a cluster, and the node that each of them follows."""

import numpy as np

from lapviz.base.arrays import Bools, Floats, Ints
from lapviz.base.monitor import Monitor
from lapviz.spectral.graph.bandwidths import NEIGHBOURS_NEEDED
from lapviz.spectral.neighbours.metrics import Space
from lapviz.spectral.neighbours.nearest import Neighbours
from lapviz.spectral.neighbours.search import blocks

# No component of the default kNN graph is as small as this, as each node has 10 neighbours.
_MOST_NODES = 10
# Numbers read in looking for hosts. Beyond that, an even sample of the hosts is searched.
_EFFORT = 500_000_000


def substantial_components(sizes: Ints) -> int:
    """How many of the components, largest first, are no strays.

    A stray has at most 10 nodes and a twentieth of those of the largest. Where such components
    hold over a quarter of the nodes, they are what the graph is made of, and none is a stray.
    """
    small = sizes <= min(_MOST_NODES, sizes[0] // 20)
    return len(sizes) - (int(small.sum()) if 4 * sizes[small].sum() <= sizes.sum() else 0)


def stray_components(sizes: Ints, duplicate_groups: Ints) -> Bools:
    """Whether each component is a stray: one of the `duplicate_groups`, or small among the rest."""
    stray = np.zeros(len(sizes), dtype=bool)
    stray[duplicate_groups] = True
    rest = np.flatnonzero(~stray)
    stray[rest[substantial_components(sizes[rest]) :]] = True
    return stray


def duplicate_groups_amid_others(component: Ints, sizes: Ints, place: Ints, chosen: Ints) -> Ints:
    """The components of a mutual kNN graph that only their being copies has cut off.

    More than k copies of a point choose only each other. They are no cluster if the point lies
    among others: if a node of a sizeable component has `chosen` it as a neighbour.
    """
    duplicated = np.bincount(place)[place] > chosen.shape[1]
    if not duplicated.any():
        return np.arange(0)
    amid = np.zeros(len(place), dtype=bool)
    amid[place[chosen[~duplicated & (sizes[component] > _MOST_NODES)]]] = True
    return np.unique(component[duplicated & amid[place]])


def stray_hosts(
    component: Ints, stray: Bools, space: Space, neighbours: Neighbours, monitor: Monitor
) -> Ints:
    """(n,) for a `stray` node, the other node that its component comes closest to; else itself."""
    guests = np.flatnonzero(stray)
    # However long the list has grown, the same part of it decides.
    listed = neighbours.indices[guests, :NEIGHBOURS_NEEDED]
    rank = (~stray[listed]).argmax(axis=1)
    near = listed[np.arange(len(guests)), rank].astype(np.int64)
    gaps = neighbours.distances[guests, rank]
    if len(lost := np.flatnonzero(stray[near])):
        near[lost], gaps[lost] = _nearest(guests[lost], ~stray, space, monitor)
    by_gap = np.lexsort((space.place[guests], gaps))
    parts, closest = np.unique(component[guests[by_gap]], return_index=True)
    hosts = np.arange(len(component))
    hosts[guests] = near[by_gap[closest]][np.searchsorted(parts, component[guests])]
    return hosts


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
