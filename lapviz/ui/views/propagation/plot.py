"""The nodes by class, with a ring round each given label, and a brush that gives them."""

import numpy as np
from PySide6.QtCore import QPointF, Signal
from PySide6.QtGui import QColor, QPainter, QPen

from lapviz.base.arrays import Floats
from lapviz.spectral.alignment import shared_nodes
from lapviz.ui.painting.colouring import DISTINCT_COLOURS
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.plots.mouse_tools import Brush
from lapviz.ui.state.selection import Selection
from lapviz.ui.style import theme
from lapviz.ui.style.colour_tables import colour_table
from lapviz.ui.views.propagation.given_labels import GivenLabels

_MOST_RINGS = 600


class _LabelBrush(Brush):
    radius = 9.0
    spacing = 4.0
    hovers = True
    plot: "LabelPlot"

    def apply(self, centres: Floats) -> None:
        self.plot.brushed.emit(self.touched(centres), self.gesture)


class LabelPlot(DataPlot):
    brushed = Signal(object, object)  # the ids touched, and the gesture

    def __init__(self, selection: Selection) -> None:
        super().__init__("Labels", selection)
        self.given = GivenLabels()
        self.edges.opacity = 0.6
        self.overlay = self._paint_given
        self.use_tool(_LabelBrush(self))

    def _paint_given(self, painter: QPainter, transform: PixelTransform) -> None:
        if self.data is None:
            return
        given, nodes = shared_nodes(self.given.ids, self.data.ids)
        pixels = transform.to_pixels(self.points.positions[nodes])
        seen = np.flatnonzero(
            ((pixels > 0) & (pixels < (transform.width, transform.height))).all(1)
        )
        seen = seen[:: len(seen) // _MOST_RINGS + 1]
        table = colour_table(theme.active(), "categories")
        radius = max(self.points.radius(transform) + 1.5, 4.0)
        painter.setPen(QPen(QColor(theme.active().text), 1.5))
        for (x, y), place in zip(pixels[seen], self.given.classes[given[seen]], strict=True):
            painter.setBrush(QColor(int(table[place % DISTINCT_COLOURS])))
            painter.drawEllipse(QPointF(x, y), radius, radius)
