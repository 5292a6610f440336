"""Finds the edge under the mouse."""

import numpy as np

from lapviz.base.arrays import Floats, Ints
from lapviz.ui.painting.edge_layer import Edges
from lapviz.ui.plots.node_plot import NodePlot

_REACH = 6.0


def edge_at(plot: NodePlot, edges: Edges | None, pixel: Floats) -> tuple[int, int] | None:
    """The ids of the nearest edge's ends, if one is near enough."""
    if edges is None or plot.data is None:
        return None
    near, starts, ends = _in_box(plot, edges, pixel - _REACH, pixel + _REACH)
    along = ends - starts
    part = ((pixel - starts) * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-12)
    distances = np.linalg.norm(starts + np.clip(part, 0, 1)[:, None] * along - pixel, axis=1)
    if not len(near) or distances.min() > _REACH:
        return None
    edge = near[distances.argmin()]
    return int(plot.data.ids[edges.sources[edge]]), int(plot.data.ids[edges.targets[edge]])


def edges_crossed(plot: NodePlot, edges: Edges, first: Floats, last: Floats) -> Ints:
    """The ends (m, 2), by index, of the edges that the stroke between two pixels crosses."""
    near, starts, ends = _in_box(plot, edges, np.minimum(first, last), np.maximum(first, last))
    crossed = near[
        (_side(first, last, starts) != _side(first, last, ends))
        & (_side(starts, ends, first) != _side(starts, ends, last))
    ]
    return np.column_stack([edges.sources[crossed], edges.targets[crossed]])


def _side(start: Floats, end: Floats, point: Floats) -> Floats:
    along, off = end - start, point - start
    return np.asarray(along[..., 0] * off[..., 1] > along[..., 1] * off[..., 0])


def _in_box(plot: NodePlot, edges: Edges, low: Floats, high: Floats) -> tuple[Ints, Floats, Floats]:
    """The edges that may touch a box, and their ends in pixels."""
    pixels = plot.pixel_transform().to_pixels(plot.positions)
    x, y = pixels.T
    sides = np.packbits((x < low[0], x > high[0], y < low[1], y > high[1]), axis=0)[0]
    near = np.flatnonzero((sides[edges.sources] & sides[edges.targets]) == 0)
    return near, pixels[edges.sources[near]], pixels[edges.targets[near]]
