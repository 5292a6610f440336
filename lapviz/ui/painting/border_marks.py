"""Arrowheads at a plot's border for the far points that lie beyond it."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from lapviz.base.arrays import Floats, Ints
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.style import theme

_INSET = 7.0
_ARROWHEAD = np.array([[5.5, 0.0], [-4.0, 4.5], [-1.5, 0.0], [-4.0, -4.5]])


def at_border(transform: PixelTransform, positions: Floats, nodes: Ints) -> tuple[Ints, Floats]:
    """Those of `nodes` that are out of view, and the pixels where they are marked."""
    pixels, size = transform.to_pixels(positions[nodes]), (transform.width, transform.height)
    outside = ((pixels < 0) | (pixels > size)).any(axis=1)
    return nodes[outside], np.clip(pixels[outside], _INSET, np.subtract(size, _INSET))


def paint_border_marks(
    painter: QPainter,
    transform: PixelTransform,
    positions: Floats,
    nodes: Ints,
    colour_of: Callable[[int], QColor],
) -> None:
    """Each points to its node. Of those that would overlap, the first is drawn."""
    nodes, marks = at_border(transform, positions, nodes)
    cells = (marks // _INSET).astype(np.int64) @ (1, 1 << 16)
    painter.setPen(QPen(QColor(theme.active().card), 0.8))
    for place in np.unique(cells, return_index=True)[1].tolist():
        across, down = transform.to_pixels(positions[nodes[place]]) - marks[place]
        turn = np.array([[across, down], [-down, across]]) / np.hypot(across, down)
        painter.setBrush(colour_of(int(nodes[place])))
        painter.drawPolygon(QPolygonF([QPointF(*at) for at in marks[place] + _ARROWHEAD @ turn]))
