"""Nodes' temperatures over time, linked to the other plots by hover."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QEvent
from PySide6.QtGui import QMouseEvent, QPainter

from lapviz.base.arrays import Floats, Ints
from lapviz.ui.painting.labels import FEW
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.state.selection import NO_NODES, Selection
from lapviz.ui.views.heat.time_plot import Curve, TimePlot

_PICK_RADIUS = 7


class CurvePlot(TimePlot):
    def __init__(
        self, name: str, selection: Selection, hovered_curve: Callable[[], Curve | None]
    ) -> None:
        super().__init__(name, "t", "temperature h")
        self.nodes: Ints = NO_NODES  # the id behind each curve
        self._selection, self._hovered_curve = selection, hovered_curve

    def paint_curves(self, painter: QPainter, transform: PixelTransform) -> None:
        hovered, crowd = self._hovered_curve(), len(self.curves) > FEW
        painter.setOpacity((0.5 if crowd else 1.0) * (0.35 if hovered else 1.0))
        for curve in self.curves:
            # Qt's quick line drawing is for pens one pixel wide.
            self.paint_curve(painter, transform, curve, 1 / transform.density if crowd else 1.8)
        painter.setOpacity(1.0)
        if hovered:
            self.paint_curve(painter, transform, hovered, 3)

    def node_at(self, pixel: Floats) -> int | None:
        if not self.curves:
            return None
        transform = self.pixel_transform()
        x, y = transform.to_data(pixel)
        heights = np.array([np.interp(x, self.across, curve.heights) for curve in self.curves])
        gaps = np.abs((heights - y) * transform.zoom[1])
        return int(self.nodes[gaps.argmin()]) if gaps.min() <= _PICK_RADIUS else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._selection.hover(None if event.buttons() else self.node_at(self.pixel_of(event)))

    def leaveEvent(self, event: QEvent) -> None:
        self._selection.hover(None)
