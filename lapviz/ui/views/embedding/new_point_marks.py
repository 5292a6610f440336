"""Marks for points that are not nodes, and the tool that places them."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen

from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Floats, Ints
from lapviz.ui.painting.canvas import paint_tag
from lapviz.ui.painting.edge_layer import draw_lines
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.plots.mouse_tools import CLICK_SLACK, Lasso
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.style import theme

_MOST_NUMBERED = 12
_MOST_DIAMONDS = 150
MOST_MARKED = 1000
_PICK_RADIUS = 8
_DIAMOND = np.array([(0, -1), (1, 0), (0, 1), (-1, 0)])
_CROSS = np.array([[(-2, 0), (2, 0)], [(0, -2), (0, 2)]])


class Place(Lasso):
    """A click places a point; a drag still selects."""

    cursor = Qt.CursorShape.CrossCursor
    draws = True

    def __init__(self, plot: NodePlot, place: Callable[[Floats], None]) -> None:
        super().__init__(plot)
        self._place = place

    def press(self, pixel: Floats) -> None:
        super().press(pixel)
        self._start, self._moved = pixel, False

    def drag(self, pixel: Floats) -> None:
        super().drag(pixel)
        self._moved |= bool(np.abs(pixel - self._start).max() > CLICK_SLACK)

    def release(self, pixel: Floats) -> None:
        if self._moved:
            super().release(pixel)
        else:
            self._place(self.plot.pixel_transform().to_data(pixel))


class NewPointMarks(QObject):
    """Diamonds over a plot's nodes, or crosses if there are many."""

    pointed = Signal(object)  # the index of the one under the mouse, or None

    def __init__(self, plot: NodePlot, describe: Callable[[int], str]) -> None:
        super().__init__(plot)
        self._plot, self._describe = plot, describe
        self.positions: Floats = np.empty((0, 2))
        self.lit: int | None = None
        self._under_mouse: int | None = None
        self._seen: Memo[tuple[Ints, Floats]] = Memo()
        self._beneath, plot.overlay = plot.overlay, self._paint
        plot.viewport().installEventFilter(self)

    def place(self, positions: Floats) -> None:
        self.positions, self.lit, self._under_mouse = positions, None, None
        self._plot.redraw()

    def light(self, index: int | None) -> None:
        self.lit = index
        self._plot.redraw()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.MouseMove, QEvent.Type.Leave):
            index = self._at(self._plot.pixel_of(event)) if isinstance(event, QMouseEvent) else None
            if index != self._under_mouse:
                self._under_mouse = index
                self.pointed.emit(index)
            if index is not None and not self._plot.is_dragged:
                self._plot.selection.hover(None)
                return True
        return False

    def _at(self, pixel: Floats) -> int | None:
        indices, pixels = self._in_view(self._plot.pixel_transform())
        distances = np.hypot(*(pixels - pixel).T)
        near = len(indices) and distances.min() <= _PICK_RADIUS
        return int(indices[distances.argmin()]) if near else None

    def _in_view(self, transform: PixelTransform) -> tuple[Ints, Floats]:
        find = partial(_in_view, self.positions, transform)
        return self._seen.get(
            (self.positions,), (transform.extent, transform.width, transform.height), find
        )

    def _paint(self, painter: QPainter, transform: PixelTransform) -> None:
        if self._beneath:
            self._beneath(painter, transform)
        look = theme.active()
        indices, pixels = self._in_view(transform)
        if len(indices) > _MOST_DIAMONDS:
            painter.setPen(QPen(theme.faded(look.text, 0.75), 1))
            draw_lines(painter, (pixels[:, None, None] + _CROSS).reshape(-1, 2, 2))
        else:
            few = len(self.positions) <= _MOST_NUMBERED
            for index, pixel in zip(indices.tolist(), pixels, strict=True):
                _paint_diamond(painter, pixel, 7 if few else 5, look.text)
                if few:
                    painter.setPen(look.text)
                    painter.drawText(QPointF(*(pixel + np.array([6, -5]))), str(index + 1))
        if self.lit is not None and self.lit < len(self.positions):
            seen, lit = _in_view(self.positions[[self.lit]], transform)
            if len(seen):
                _paint_diamond(painter, lit[0], 9, look.accent)
                if self._under_mouse is not None:
                    paint_tag(painter, transform, QPointF(*lit[0]), self._describe(self.lit))


def _in_view(positions: Floats, transform: PixelTransform) -> tuple[Ints, Floats]:
    """The indices and pixels of those in view, or of an even sample of them."""
    left, right, bottom, top = transform.extent
    x, y = positions.T
    indices = np.flatnonzero((x >= left) & (x <= right) & (y >= bottom) & (y <= top))
    indices = indices[:: max(-(-len(indices) // MOST_MARKED), 1)]
    return indices, transform.to_pixels(positions[indices])


def _paint_diamond(painter: QPainter, centre: Floats, size: float, colour: str) -> None:
    painter.setPen(QPen(QColor(theme.active().card), 1.4))
    painter.setBrush(QColor(colour))
    painter.drawPolygon([QPointF(x, y) for x, y in (centre + size * _DIAMOND).tolist()])
