"""Gives clusters that lie side by side colours that are easy to tell apart. For the worker."""

import numpy as np

from lapviz.base.arrays import Bools, Floats, Ints, is_sparse
from lapviz.ui.painting.colouring import DISTINCT_COLOURS
from lapviz.ui.painting.edge_layer import Edges
from lapviz.ui.style.colour_tables import colour_differences
from lapviz.ui.style.theme import LIGHT

_MOST_CLUSTERS = 1_000  # the largest
_NEAREST = 5  # centres that count as neighbours, even without an edge between them
_CLEARLY_DIFFERENT = 0.13  # in Oklab, where black to white is 1
_SAMPLE = 20_000


def contrasting(colours: Ints, groups: Ints, edges: Edges | None, points: Floats | None) -> Ints:
    """Distinct colour numbers. A cluster keeps its own unless a larger neighbour's is like it."""
    if len(colours) <= len(LIGHT.categories):
        return colours
    count = min(len(colours), _MOST_CLUSTERS)
    beside, differences = _neighbours(count, groups, edges, points), colour_differences()
    shades = colours[:count] % DISTINCT_COLOURS
    uses = np.zeros(DISTINCT_COLOURS, dtype=np.int64)
    result = colours + (count + 1) * DISTINCT_COLOURS
    # While there are colours enough, none is used twice.
    reuse_cost = 1.0 if count <= DISTINCT_COLOURS else 0.01
    for group in range(count):
        clearance = differences[shades[:group][beside[group, :group]]].min(axis=0, initial=1.0)
        merit = np.minimum(clearance, _CLEARLY_DIFFERENT) - (uses > uses.min()) * reuse_cost
        if merit[shades[group]] < merit.max():
            later = np.isin(np.arange(DISTINCT_COLOURS), shades[group + 1 :])
            shades[group] = np.argmax(merit - 1e-6 * later)
        result[group] = shades[group] + uses[shades[group]] * DISTINCT_COLOURS
        uses[shades[group]] += 1
    return result


def _neighbours(count: int, groups: Ints, edges: Edges | None, points: Floats | None) -> Bools:
    """(count, count), true for clusters that an edge joins or whose centres are near."""
    beside = np.zeros((count + 1, count + 1), dtype=bool)
    groups = np.minimum(groups, count)
    if edges is not None:
        beside[groups[edges.sources], groups[edges.targets]] = True
    if points is not None and not is_sparse(points):
        step = len(groups) // _SAMPLE + 1
        centres = np.zeros((count + 1, points.shape[1]))
        np.add.at(centres, groups[::step], points[::step])
        centres /= np.bincount(groups[::step], minlength=count + 1).clip(1)[:, None]
        centres = centres[:count] - centres[:count].mean(axis=0)
        centres /= np.abs(centres).max() or 1.0
        apart = (centres**2).sum(axis=1) - 2 * centres @ centres.T
        beside[np.arange(count)[:, None], np.argsort(apart, axis=1)[:, : _NEAREST + 1]] = True
    return (beside | beside.T)[:count, :count]
