"""Clusters for a graph that has more components than clusters."""

import numpy as np

from lapviz.base.arrays import Ints
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.neighbours.metrics import Space
from lapviz.spectral.neighbours.search import blocks


def merge_components(
    component: Ints, count: int, space: Space | None, monitor: Monitor = UNWATCHED
) -> Ints:
    """`count` clusters of whole components, one around each of the `count` largest.

    Each other component joins the one it comes closest to; without distances, the last.
    """
    if space is None or count == 1:
        return np.minimum(component, count - 1)
    component = _ranked(component, space)
    large, strays = np.flatnonzero(component < count), np.flatnonzero(component >= count)
    # A sample of each large component is enough to tell which one is near.
    kept = _thin(large, component, space, max(1, min(2000, 50_000_000 // (len(strays) * count))))
    gaps, hosts = np.empty(len(component)), component.astype(np.int64)
    for nodes in blocks(strays, 4 * len(kept)):
        monitor.check()
        distances = space.distances_between(nodes, kept)
        gaps[nodes], hosts[nodes] = distances.min(axis=1), component[kept[distances.argmin(axis=1)]]
    by_gap = strays[np.lexsort((space.place[strays], gaps[strays]))]
    _, closest = np.unique(component[by_gap], return_index=True)
    return np.concatenate([np.arange(count), hosts[by_gap[closest]]])[component]


def _ranked(component: Ints, space: Space) -> Ints:
    """Renumbered so that places, and not row numbers, order the components of equal size."""
    sizes = np.bincount(component)
    first_place = np.full(len(sizes), len(component))
    np.minimum.at(first_place, component, space.place)
    return np.argsort(np.lexsort((first_place, -sizes)))[component]


def _thin(nodes: Ints, component: Ints, space: Space, most: int) -> Ints:
    """Up to `most` of `nodes` from each component, evenly spread over its places."""
    nodes = nodes[np.lexsort((space.place[nodes], component[nodes]))]
    sizes = np.bincount(component[nodes])
    position = np.arange(len(nodes)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return np.asarray(nodes[position % np.repeat(-(-sizes // most), sizes) == 0])
