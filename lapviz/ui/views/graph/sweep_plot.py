"""The eigengap and the number of components over the range of k, ε or σ."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen, QPolygonF

from lapviz.analysis.diagnostics.sweep import Sweep
from lapviz.base.arrays import Floats
from lapviz.ui.painting.canvas import Canvas
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number

# The component counts are written in a band above the eigengap's scale of 0 to 1.
_BAND = (1.12, 1.52)


class SweepPlot(Canvas):
    picked = Signal(float, object)  # a value of the parameter, gesture

    def __init__(self) -> None:
        super().__init__("Eigengap and components")
        self.view.setMouseEnabled(False, False)
        self.name_axes("", "")
        self.getAxis("left").setTicks(
            [[(0, "0"), (0.5, "eigengap"), (1, "1"), (sum(_BAND) / 2, "components")]]
        )
        self.getAxis("left").setWidth(self.fontMetrics().horizontalAdvance("components") + 8)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.sweep: Sweep | None = None
        self.present: float | None = None
        self._gesture: object = None

    def show_sweep(self, sweep: Sweep | None, present: float | None) -> None:
        if sweep is not None and sweep is not self.sweep:
            low, high = np.log(sweep.values[[0, -1]])
            margin = 0.04 * (high - low) or 0.5
            self.look_at((low - margin, high + margin, -0.08, _BAND[1]))
            marks = sweep.values[1::3].tolist() or sweep.values.tolist()
            self.getAxis("bottom").setTicks(
                [[(np.log(value), number(value, 2)) for value in marks]]
            )
        elif sweep is None:
            self.getAxis("bottom").setTicks([[]])
        self.sweep, self.present = sweep, present
        self.redraw()

    def place_of(self, value: float, gap: float = 0.5) -> Floats:
        return self.pixel_transform().to_pixels(np.array([np.log(value), gap]))

    def paint_content(self, painter: QPainter, transform: PixelTransform) -> None:
        if self.sweep is None:
            return
        colours = theme.active()
        tops = transform.to_pixels(np.column_stack([np.log(self.sweep.values), self.sweep.gaps]))
        self._paint_components(painter, transform, tops[:, 0], self.sweep.components.tolist())
        painter.setPen(QPen(QColor(colours.categories[1]), 1.8))
        painter.setBrush(QColor(colours.categories[1]))
        corners = [QPointF(x, y) for x, y in tops.tolist()]
        painter.drawPolyline(QPolygonF(corners))
        for corner in corners:
            painter.drawEllipse(corner, 1.4, 1.4)
        if self.present is not None:
            x, top = self.place_of(self.present, _BAND[0])
            painter.setPen(QPen(QColor(colours.accent), 2))
            painter.drawLine(QPointF(x, top), QPointF(x, transform.height))

    def _paint_components(
        self, painter: QPainter, transform: PixelTransform, xs: Floats, counts: list[int]
    ) -> None:
        """One box for each run of equal counts."""
        colours, height = theme.active(), self.place_of(1, _BAND[0])[1]
        borders = [0.0, *((xs[1:] + xs[:-1]) / 2).tolist(), transform.width]
        starts = [n for n in range(len(counts)) if not n or counts[n] != counts[n - 1]]
        for start, end in zip(starts, [*starts[1:], len(counts)], strict=True):
            box = QRectF(borders[start], 0, borders[end] - borders[start] - 1, height)
            painter.fillRect(
                box, QColor(colours.accent_wash if counts[start] == 1 else colours.control)
            )
            text = str(counts[start])
            painter.setPen(colours.text)
            fits = painter.fontMetrics().horizontalAdvance(text) <= box.width()
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text if fits else "…")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._gesture = object()
        self.mouseMoveEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.sweep is not None and event.buttons() & Qt.MouseButton.LeftButton:
            along = self.pixel_transform().to_data(self.pixel_of(event))[0]
            value = np.exp(np.clip(along, *np.log(self.sweep.values[[0, -1]])))
            self.picked.emit(
                round(value) if self.sweep.parameter == "k" else float(f"{value:.3g}"),
                self._gesture,
            )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        event.accept()
