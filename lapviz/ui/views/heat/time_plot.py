"""Curves over the heat's time, with the present marked. Dragging in the plot seeks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen, QWheelEvent

from lapviz.base.arrays import Floats
from lapviz.ui.painting.canvas import Canvas
from lapviz.ui.painting.labels import category_colour, spread, write
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.state.heat_clock import Span, position_of, time_at
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number

_MARGIN = 0.015


@dataclass(frozen=True, eq=False)
class Curve:
    heights: Floats  # at the plot's times
    shade: int  # in the theme's categories
    dashed: bool = False


@dataclass(frozen=True)
class Reading:
    """A dot on the line of the present."""

    height: float
    shade: int
    text: str = ""


class TimePlot(Canvas):
    """Across, it runs from 0 to 1 whatever the times are."""

    sought = Signal(float)  # a time

    def __init__(self, name: str, x_name: str | None, y_name: str) -> None:
        super().__init__(name)
        self.view.setMouseEnabled(False, False)
        self.viewport().setCursor(Qt.CursorShape.SizeHorCursor)
        self.name_axes(x_name, y_name)
        self.span: Span = (0.01, 100.0)
        self.logarithmic = False
        self.now = 0.0
        self.curves: Sequence[Curve] = ()
        self.readings: Sequence[Reading] = ()
        self.across: Floats = np.empty(0)  # where the curves' times lie
        self.view.sigResized.connect(self._mark_times)

    def show_curves(
        self,
        times: Floats,
        curves: Sequence[Curve],
        heights: tuple[float, float],
        span: Span,
        logarithmic: bool,
    ) -> None:
        self.curves, self.span, self.logarithmic = curves, span, logarithmic
        self.across = np.array([self.place_of(time) for time in times.tolist()])
        self.look_at((-_MARGIN, 1 + _MARGIN, *heights))
        self._mark_times()
        self.redraw()

    def show_moment(self, now: float, readings: Sequence[Reading]) -> None:
        self.now, self.readings = now, readings
        self.redraw()

    def clear_curves(self) -> None:
        self.curves = ()
        self.show_moment(0.0, ())

    def place_of(self, time: float) -> float:
        return position_of(time, self.span) if self.logarithmic else time / self.span[1]

    def _mark_times(self) -> None:
        first, last = self.span
        width, advance = self.view.width(), self.fontMetrics().horizontalAdvance
        if self.logarithmic:
            powers = range(math.ceil(math.log10(first)), math.floor(math.log10(last)) + 1)
            times = [10.0**power for power in powers]
        else:
            least = last / min(max(width / (advance(number(last)) + 14), 2), 10)
            decade = 10.0 ** math.floor(math.log10(least))
            step = next(decade * each for each in (1, 2, 5, 10, 20) if decade * each >= least)
            times = [step * each for each in range(1, int(last / step) + 1)]
        ticks, free_from = [(0.0, "0")], float(advance("0"))
        for time in times:
            place, text = self.place_of(time), number(time)
            half = advance(text) / 2 + 5
            if free_from <= place * width - half and place * width + half <= width + 5:
                ticks.append((place, text))
                free_from = place * width + half
        self.getAxis("bottom").setTicks([ticks])

    def paint_content(self, painter: QPainter, transform: PixelTransform) -> None:
        if not self.curves:
            return
        x = float(transform.to_pixels(np.array([self.place_of(self.now), 0.0]))[0])
        painter.setPen(QPen(QColor(theme.active().accent), 1.2))
        painter.drawLine(QPointF(x, 0), QPointF(x, transform.height))
        self.paint_curves(painter, transform)
        self._paint_readings(painter, transform, x)

    def paint_curves(self, painter: QPainter, transform: PixelTransform) -> None:
        for curve in self.curves:
            self.paint_curve(painter, transform, curve, 1.8)

    def paint_curve(
        self, painter: QPainter, transform: PixelTransform, curve: Curve, width: float
    ) -> None:
        x, y = transform.to_pixels(np.column_stack([self.across, curve.heights])).T
        # Qt is slow to dash a line that runs far out of sight.
        y = np.clip(y, -20 * transform.height, 20 * transform.height)
        style = Qt.PenStyle.DashLine if curve.dashed else Qt.PenStyle.SolidLine
        painter.setPen(QPen(category_colour(curve.shade), width, style))
        painter.drawPolyline(pg.functions.arrayToQPolygonF(x, y))

    def _paint_readings(self, painter: QPainter, transform: PixelTransform, x: float) -> None:
        bottom, top = transform.extent[2:]
        seen = [reading for reading in self.readings if bottom <= reading.height <= top]
        levels = [(top - reading.height) * transform.height / (top - bottom) for reading in seen]
        painter.setPen(QPen(QColor(theme.active().card), 1))
        for reading, level in zip(seen, levels, strict=True):
            painter.setBrush(category_colour(reading.shade))
            painter.drawEllipse(QPointF(x, level), 3.6, 3.6)
        metrics = painter.fontMetrics()
        line = metrics.height()
        named = [pair for pair in zip(seen, levels, strict=True) if pair[0].text]
        if not (named := named[: int(transform.height // line)]):
            return
        widest = max(metrics.horizontalAdvance(reading.text) for reading, _ in named)
        side = 1 if x + widest + 20 < transform.width else -1
        wanted = np.array([level for _, level in named])
        rows = spread(wanted, np.full(len(named), float(line)), transform.height)
        for (reading, level), middle in zip(named, rows.tolist(), strict=True):
            painter.setPen(QPen(category_colour(reading.shade), 1))
            painter.drawLine(QPointF(x, level), QPointF(x + 14 * side, middle))
            width = metrics.horizontalAdvance(reading.text)
            box = QRectF(x + 16 if side > 0 else x - 16 - width, middle - line / 2, width, line)
            write(painter, box, reading.text, theme.active().text)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.curves and event.buttons() & Qt.MouseButton.LeftButton:
            place = min(
                max(float(self.pixel_transform().to_data(self.pixel_of(event))[0]), 0.0), 1.0
            )
            self.sought.emit(
                time_at(place, self.span) if self.logarithmic else place * self.span[1]
            )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.accept()
