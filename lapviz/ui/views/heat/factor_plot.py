"""What one discrete step does to each mode: ξ = 1 − Δtγ, against ±1."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from lapviz.base.arrays import Floats
from lapviz.ui.painting.canvas import Canvas
from lapviz.ui.painting.labels import write
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number

_LOWEST = -2.3
_ZONES = ((1.0, 0.0, "fades"), (0.0, -1.0, "flips, fades"), (-1.0, _LOWEST, "flips, grows"))


class FactorPlot(Canvas):
    """Across, it runs from 0 to 1 at the largest eigenvalue."""

    def __init__(self) -> None:
        super().__init__("The factor by which a step multiplies each mode")
        self.view.setMouseEnabled(False, False)
        self.factors: Floats = np.empty(0)
        self._across = self.factors
        self.look_at((-0.05, 1.2, _LOWEST, 1.25))

    def show_factors(self, rates: Floats, dt: float, letter: str) -> None:
        self.factors, self._across = 1 - dt * rates, rates / rates[-1]
        self.name_axes(f"eigenvalue {letter}", f"ξ = 1 − Δt{letter}")
        left = self.getAxis("left")
        left.setTicks([[(level, number(level)) for level in (-2, -1, 0, 1)]])
        metrics = self.fontMetrics()
        left.setWidth(metrics.horizontalAdvance("−1") + metrics.height() + 10)
        self.getAxis("bottom").setTicks([[(0, "0"), (1, number(rates[-1]))]])
        self.redraw()

    def clear_factors(self) -> None:
        self.factors = np.empty(0)
        self.redraw()

    def paint_content(self, painter: QPainter, transform: PixelTransform) -> None:
        if not len(self.factors):
            return
        colours = theme.active()
        self._paint_zones(painter, transform)
        points = transform.to_pixels(np.column_stack([self._across, self.factors]))
        painter.setPen(QPen(QColor(colours.muted), 1.3))
        painter.drawLine(QPointF(*points[0]), QPointF(*points[-1]))
        painter.setPen(Qt.PenStyle.NoPen)
        radius = 4.0 if len(points) <= 30 else 2.2
        for (x, y), factor in zip(points.tolist(), self.factors.tolist(), strict=True):
            painter.setBrush(QColor(_colour_of(factor)))
            painter.drawEllipse(QPointF(x, y), radius, radius)
        last, metrics = float(self.factors[-1]), painter.fontMetrics()
        text = f"ξ = {number(last)}"
        box = QRectF(0, 0, metrics.horizontalAdvance(text), metrics.height())
        below = min(points[-1, 1] + 6, transform.height - box.height() - 1)
        box.moveTopRight(QPointF(transform.width - 3, below))
        write(painter, box, text, _colour_of(last))

    def _paint_zones(self, painter: QPainter, transform: PixelTransform) -> None:
        colours = theme.active()
        for high, low, name in _ZONES:
            top, bottom = transform.to_pixels(np.array([[0, high], [0, low]]))[:, 1]
            zone, colour = (
                QRectF(0, top, transform.width, bottom - top),
                _colour_of((high + low) / 2),
            )
            painter.fillRect(zone, theme.faded(colour, 0.09))
            painter.setPen(colour)
            flags = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom
            painter.drawText(zone.adjusted(4, 0, 0, -2), flags, name)
            if high:
                painter.setPen(QPen(QColor(colours.muted), 1, Qt.PenStyle.DashLine))
                painter.drawLine(zone.topLeft(), zone.topRight())


def _colour_of(factor: float) -> str:
    colours = theme.active()
    return colours.accent if factor >= 0 else colours.warning if factor >= -1 else colours.error
