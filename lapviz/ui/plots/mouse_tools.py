"""What a mouse drag does in a plot of nodes. Positions are in the plot's pixels."""

from typing import Protocol

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, SignalInstance
from PySide6.QtGui import QColor, QImage, QInputEvent, QPainter, QPen, QPolygonF

from lapviz.base.arrays import Floats, Ints
from lapviz.data.model.dataset import Dataset
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.state.selection import NO_NODES, Selection
from lapviz.ui.style import theme

CLICK_SLACK = 4
_ADDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier


def adds(event: QInputEvent) -> bool:
    """Whether what is picked joins the selection, and doesn't replace it."""
    return bool(event.modifiers() & _ADDING)


class ToolPlot(Protocol):
    """What the tools use of a `NodePlot`."""

    selection: Selection
    data: Dataset | None
    positions: Floats

    @property
    def zoomed(self) -> SignalInstance: ...
    @property
    def node_clicked(self) -> SignalInstance: ...
    @property
    def view(self) -> pg.ViewBox: ...
    def pixel_transform(self) -> PixelTransform: ...
    def node_at(self, pixel: Floats) -> int | None: ...
    def node_pixels(self) -> tuple[Floats, Floats]: ...


class Tool:
    cursor = Qt.CursorShape.ArrowCursor
    hovers = True  # whether nodes light up under the mouse
    draws = False  # whether a click changes something, so that a double click can't mean "fit"

    def __init__(self, plot: ToolPlot) -> None:
        self.plot = plot

    def point(self, pixel: Floats) -> None:
        """The mouse has moved with no button down."""

    def press(self, pixel: Floats) -> None:
        pass

    def drag(self, pixel: Floats) -> None:
        pass

    def release(self, pixel: Floats) -> None:
        pass

    def paint(self, painter: QPainter, mouse: Floats) -> None:
        pass


class Pan(Tool):
    def press(self, pixel: Floats) -> None:
        self._last = pixel

    def drag(self, pixel: Floats) -> None:
        if any(self.plot.view.mouseEnabled()):
            x, y = (self._last - pixel) / self.plot.pixel_transform().zoom
            self.plot.view.translateBy(x=x, y=y)
            self.plot.zoomed.emit()
        self._last = pixel


class ClicksOnly(Tool):
    """Hands a click on to another tool, and ignores a drag."""

    def __init__(self, plot: ToolPlot, clicking: Tool) -> None:
        super().__init__(plot)
        self._clicking = clicking

    def press(self, pixel: Floats) -> None:
        self._start, self._dragged = pixel, False

    def drag(self, pixel: Floats) -> None:
        self._dragged |= bool(np.abs(pixel - self._start).max() > CLICK_SLACK)

    def release(self, pixel: Floats) -> None:
        if not self._dragged:
            self._clicking.press(pixel)
            self._clicking.release(pixel)


class Lasso(Tool):
    """Selects what it encloses. A click on a node is reported; one on nothing deselects."""

    def __init__(self, plot: ToolPlot) -> None:
        super().__init__(plot)
        self._outline = QPolygonF()
        self.adding = False  # to the selection, in the present drag

    def press(self, pixel: Floats) -> None:
        self._outline = QPolygonF([QPointF(*pixel)])

    def drag(self, pixel: Floats) -> None:
        self._outline.append(QPointF(*pixel))

    def release(self, pixel: Floats) -> None:
        box = self._outline.boundingRect()
        selection = self.plot.selection
        kept = selection.selected if self.adding else NO_NODES
        if max(box.width(), box.height()) > CLICK_SLACK:
            selection.select(np.union1d(kept, self._enclosed()) if len(kept) else self._enclosed())
        elif (node := self.plot.node_at(pixel)) is None:
            selection.select(kept)
        elif self.adding:
            selection.select(np.union1d(kept, [node]))
        else:
            self.plot.node_clicked.emit(node)
        self._outline = QPolygonF()

    def paint(self, painter: QPainter, mouse: Floats) -> None:
        painter.setPen(QPen(QColor(theme.active().accent), 1.3, Qt.PenStyle.DashLine))
        painter.setBrush(theme.faded(theme.active().accent, 0.1))
        painter.drawPolygon(self._outline, Qt.FillRule.WindingFill)

    def _enclosed(self) -> Ints:
        if self.plot.data is None:
            return NO_NODES
        transform = self.plot.pixel_transform()
        width, height = transform.device_size
        stencil = np.zeros((height, width), dtype=np.uint32)
        image = QImage(stencil.data, width, height, QImage.Format.Format_ARGB32_Premultiplied)
        with QPainter(image) as painter:
            painter.setBrush(Qt.GlobalColor.white)
            painter.drawPolygon(self._outline, Qt.FillRule.WindingFill)
        x, y = self.plot.node_pixels()
        seen = np.flatnonzero((x >= 0) & (x < width) & (y >= 0) & (y < height))
        inside: Ints = seen[stencil[y[seen].astype(int), x[seen].astype(int)] > 0]
        return self.plot.data.ids[inside]


class Brush(Tool):
    """A round tool that is applied all along its path, however fast the mouse moves."""

    cursor = Qt.CursorShape.CrossCursor
    hovers = False
    draws = True
    radius = 16.0
    spacing = 8.0  # pixels of path between applications

    def apply(self, centres: Floats) -> None:
        raise NotImplementedError

    def press(self, pixel: Floats) -> None:
        self.gesture = object()
        self._last = pixel
        self.apply(pixel[None])

    def drag(self, pixel: Floats) -> None:
        stride = pixel - self._last
        length = float(np.hypot(*stride))
        if length >= self.spacing:
            along = np.arange(1, length // self.spacing + 1) * self.spacing / length
            centres = self._last + along[:, None] * stride
            self._last = centres[-1]
            self.apply(centres)

    def paint(self, painter: QPainter, mouse: Floats) -> None:
        painter.setPen(QPen(QColor(theme.active().muted), 1))
        painter.setBrush(theme.faded(theme.active().muted, 0.08))
        painter.drawEllipse(QPointF(*mouse), self.radius, self.radius)

    def touched(self, centres: Floats) -> Ints:
        """The ids of the nodes under the brush at any of `centres`."""
        if self.plot.data is None:
            return NO_NODES
        middle = centres.mean(axis=0)
        reach = np.linalg.norm(centres - middle, axis=1).max() + self.radius
        x, y = self.plot.node_pixels()
        near = np.flatnonzero((x - middle[0]) ** 2 + (y - middle[1]) ** 2 <= reach**2)
        pixels = np.column_stack([x[near], y[near]])
        hit = np.zeros(len(near), dtype=bool)
        for centre in centres:
            hit |= np.linalg.norm(pixels - centre, axis=1) <= self.radius
        return self.plot.data.ids[near[hit]]
