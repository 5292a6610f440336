"""Nodes' temperatures over time, linked to the other plots by hover."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QEvent
from PySide6.QtGui import QMouseEvent, QPainter

from lapviz.base.arrays import Floats, Ints
from lapviz.ui.painting.labels import FEW
from lapviz.ui.painting.pixel_transform import Frame
from lapviz.ui.state.selection import NO_NODES, Focus
from lapviz.ui.views.heat.time_plot import Curve, TimePlot

_PICK_RADIUS = 7


class CurvePlot(TimePlot):
    def __init__(self, name: str, focus: Focus, hovered_curve: Callable[[], Curve | None]) -> None:
        super().__init__(name, "t", "temperature h")
        self.nodes: Ints = NO_NODES  # the id behind each curve
        self._focus, self._hovered_curve = focus, hovered_curve

    def paint_curves(self, painter: QPainter, frame: Frame) -> None:
        hovered, crowd = self._hovered_curve(), len(self.curves) > FEW
        painter.setOpacity((0.5 if crowd else 1.0) * (0.35 if hovered else 1.0))
        for curve in self.curves:
            # Qt's quick line drawing is for pens one pixel wide.
            self.paint_curve(painter, frame, curve, 1 / frame.density if crowd else 1.8)
        painter.setOpacity(1.0)
        if hovered:
            self.paint_curve(painter, frame, hovered, 3)

    def node_at(self, pixel: Floats) -> int | None:
        if not self.curves:
            return None
        frame = self.frame()
        x, y = frame.to_data(pixel)
        heights = np.array([np.interp(x, self.across, curve.heights) for curve in self.curves])
        gaps = np.abs((heights - y) * frame.zoom[1])
        return int(self.nodes[gaps.argmin()]) if gaps.min() <= _PICK_RADIUS else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._focus.hover(None if event.buttons() else self.node_at(self.pixel_of(event)))

    def leaveEvent(self, event: QEvent) -> None:
        self._focus.hover(None)
