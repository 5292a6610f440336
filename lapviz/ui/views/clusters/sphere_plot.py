"""The rows of U or T as points, with the axes, the unit sphere and the k-means centres."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from lapviz.base.arrays import Floats, Ints
from lapviz.ui.painting.edge_layer import draw_lines
from lapviz.ui.painting.labels import category_colour, write
from lapviz.ui.painting.pixel_transform import Extent, PixelTransform
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.state.selection import Selection
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number

_MOST_CENTRES = 60
_MOST_RAYS = 60


class SpherePlot(NodePlot):
    def __init__(self, name: str, selection: Selection) -> None:
        super().__init__(name, selection)
        self.view.setAspectLocked(True)
        self.points.largest_radius = 5.0
        self.underlay, self.overlay = self._paint_space, self._paint_centres
        self.trails: Floats = np.empty((0, 0, 2))  # (steps so far, centres, 2)
        self._shades: Ints = np.empty(0, dtype=np.int64)
        self._axes: Floats = np.empty((0, 2))
        self._axis_texts: Sequence[str] = ()
        self._radius, self._dimensions = 1.0, 0
        self._unit = False
        self._whole: Extent = (-1, 1, -1, 1)
        self.reset_wanted.connect(self._fit)

    def show_space(self, axes: Floats, names: Sequence[str], unit: bool) -> None:
        """After `set_nodes`. `axes` is (dimensions, 2): where each unit vector is seen."""
        self._dimensions, self._unit = len(axes), unit
        self._axes, self._axis_texts = (axes, names) if len(axes) <= 3 else (axes[:0], ())
        longest = float(np.hypot(*self.positions.T).max()) or 1.0
        self._radius = 1.0 if unit and len(axes) <= 3 else longest
        reach = 1.2 * self._radius
        # The first eigenvector is positive, so in the plane the left half stays empty.
        whole = (-0.25 * reach if len(axes) <= 2 else -reach, 1.1 * reach, -reach, reach)
        if whole != self._whole:
            self._whole = whole
            self._fit()
        self.redraw()

    def show_centres(self, trails: Floats, shades: Ints) -> None:
        self.trails, self._shades = trails[:, :_MOST_CENTRES], shades
        self.redraw()

    def _fit(self) -> None:
        self.look_at(self._whole)

    def _paint_space(self, painter: QPainter, transform: PixelTransform) -> None:
        if self.data is None:
            return
        colours, origin = theme.active(), transform.to_pixels(np.zeros(2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if len(self.data) <= _MOST_RAYS:
            ends = transform.to_pixels(self.points.positions)
            painter.setPen(QPen(theme.faded(colours.muted, 0.25), 1))
            draw_lines(painter, np.stack([np.broadcast_to(origin, ends.shape), ends], axis=1))
        if self._unit and self._dimensions in (2, 3):
            self._paint_sphere(painter, transform)
        for axis, name in zip(self._axes, self._axis_texts, strict=True):
            self._paint_axis(painter, transform, axis, name)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours.muted))
        painter.drawEllipse(QPointF(*origin), 1.8, 1.8)

    def _paint_sphere(self, painter: QPainter, transform: PixelTransform) -> None:
        """Its outline, and in three dimensions the circles through each pair of axes."""
        angles = np.linspace(0, 2 * np.pi, 121)
        circle = np.column_stack([np.cos(angles), np.sin(angles)])
        pairs = ([0, 1], [0, 2], [1, 2]) if self._dimensions == 3 else ()
        for plane, opacity in ((np.eye(2), 0.7), *((self._axes[pair], 0.2) for pair in pairs)):
            painter.setPen(QPen(theme.faded(theme.active().muted, opacity), 1))
            painter.drawPolyline(_polygon(transform.to_pixels(circle @ plane)))

    def _paint_axis(
        self, painter: QPainter, transform: PixelTransform, axis: Floats, name: str
    ) -> None:
        """With one tick, at a round length, to give the scale."""
        colours, metrics = theme.active(), painter.fontMetrics()
        length = float(f"{self._radius:.1g}")
        length = length if length <= 1.1 * self._radius else float(f"{self._radius:.2g}")
        reach = 1.12 * self._radius
        start, tick, end = transform.to_pixels(np.outer([-reach, length, reach], axis))
        painter.setPen(QPen(theme.faded(colours.muted, 0.45), 1))
        painter.drawLine(QPointF(*start), QPointF(*end))
        painter.setBrush(QColor(colours.muted))
        painter.drawEllipse(QPointF(*tick), 1.5, 1.5)
        box = QRectF(0, 0, metrics.horizontalAdvance(name), metrics.height())
        # Off the axis, where a node that lies on it has its name.
        box.moveBottomLeft(QPointF(*end) + QPointF(3, -3))
        box.moveRight(min(box.right(), transform.width - 1))
        box.moveTop(max(box.top(), 0))
        write(painter, box, name, colours.muted)
        if abs(axis[1]) > 0.9 or self._dimensions == 1:
            text = number(length, 2)
            box = QRectF(0, 0, metrics.horizontalAdvance(text), metrics.height())
            box.moveTopRight(QPointF(*tick) + QPointF(-4, 0))
            box.moveLeft(max(box.left(), 0))
            write(painter, box, text, colours.muted)

    def _paint_centres(self, painter: QPainter, transform: PixelTransform) -> None:
        if self.data is None:
            return
        colours = theme.active()
        diamond = 7.0 * np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])
        trails = transform.to_pixels(self.trails).swapaxes(0, 1)
        for trail, shade in zip(trails, self._shades.tolist(), strict=False):
            painter.setPen(QPen(QColor(colours.text), 1.2))
            painter.drawPolyline(_polygon(trail))
            painter.setPen(QPen(QColor(colours.text), 1.6))
            painter.setBrush(category_colour(shade))
            painter.drawPolygon(_polygon(trail[-1] + diamond))


def _polygon(pixels: Floats) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in pixels.tolist()])
