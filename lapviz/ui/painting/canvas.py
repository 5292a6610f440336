"""A pyqtgraph plot whose content is painted in pixels by a subclass."""

from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen, QSinglePointEvent
from PySide6.QtWidgets import QGraphicsItem, QSizePolicy, QWidget

from lapviz.base.arrays import Floats
from lapviz.ui.painting.axis import Axis
from lapviz.ui.painting.pixel_transform import Extent, PixelTransform
from lapviz.ui.style import theme


def small_font(widget: QWidget, scale: float = 1.0) -> QFont:
    font = QFont(widget.font())
    font.setPixelSize(theme.type_size(0.9 * scale))
    return font


def paint_tag(painter: QPainter, transform: PixelTransform, anchor: QPointF, text: str) -> None:
    """A small box of plain text near `anchor`, kept inside the plot."""
    colours = theme.active()
    metrics = painter.fontMetrics()
    lines = [
        metrics.elidedText(line, Qt.TextElideMode.ElideRight, int(transform.width) - 14)
        for line in text.split("\n")
    ]
    width = max(metrics.horizontalAdvance(line) for line in lines)
    box = QRectF(0, 0, width + 12, metrics.height() * len(lines) + 6)
    above = anchor.y() - box.height() - 14
    left = min(max(anchor.x() - box.width() / 2, 1), transform.width - box.width() - 1)
    box.moveTo(left, above if above > 0 else min(anchor.y() + 14, transform.height - box.height()))
    painter.setPen(QPen(QColor(colours.border), 1))
    painter.setBrush(theme.faded(colours.card, 0.94))
    painter.drawRoundedRect(box, 4, 4)
    painter.setPen(colours.text)
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, "\n".join(lines))


class _View(pg.ViewBox):  # type: ignore[misc]
    """Holds the range. Nothing is drawn in its coordinates, so it needs no transform for that."""

    def prepareForPaint(self) -> None:
        pass

    def update(self) -> None:
        """The canvas hears of a new range, and asks for the painting."""


class _Surface(QGraphicsItem):
    """Lies over the plotting area. Working in pixels keeps Qt's transforms away from the data."""

    def __init__(self, canvas: "Canvas") -> None:
        super().__init__(canvas.view)
        self._canvas = canvas
        self._area = QRectF()

    def fit(self) -> None:
        self.prepareGeometryChange()
        self._area = QRectF(self._canvas.view.rect())

    def boundingRect(self) -> QRectF:
        return self._area

    def paint(self, painter: QPainter, *_: Any) -> None:
        if self._area.width() >= 8 and self._area.height() >= 8:
            self._canvas.paint_surface(painter)


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    grows_type = False  # whether its content can take larger type, as its axes always can

    def __init__(self, name: str) -> None:
        super().__init__()
        self.view = _View(enableMenu=False)
        self.view.disableAutoRange()
        self._axis_items = {side: Axis(side) for side in ("left", "bottom")}
        self._arrange_scene()
        self.setAccessibleName(name)
        self._plain_font = small_font(self)
        self.setFont(self._plain_font)
        # Subclasses paint at scale 1, and are magnified as a whole for presenting.
        self._scale = 1.0
        self._growth = 1.0  # of type, beyond that
        self._axis_font = self._plain_font
        self.setMinimumSize(80, 30)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAcceptDrops(False)
        # It paints its own background, so the card behind it need not.
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        # A scene has the window painted at once for its own changes, which makes a frame for each
        # plot. So changes are reported to the widget by hand, and all plots share one frame.
        self.setViewportUpdateMode(self.ViewportUpdateMode.NoViewportUpdate)
        self.message = ""  # shown over the content, which it veils
        self._axis_names: tuple[str | None, str | None] = ("", "")
        self._surface = _Surface(self)
        self.view.sigResized.connect(self._fit_surface)
        self.view.sigRangeChanged.connect(self.redraw)
        for side in ("left", "bottom"):
            axis = self.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(tickFont=self.font(), tickLength=-3, tickTextOffset=2)
            axis.label.setFont(self.font())
        self.name_axes(None, None)
        self._apply_colours()

    def _arrange_scene(self) -> None:
        """Not pyqtgraph's PlotItem, whose menus and spare axes are slow to build."""
        grid = self.centralLayout
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addItem(self.view, 0, 1)
        for axis, cell in zip(self._axis_items.values(), ((0, 0), (1, 1)), strict=True):
            grid.addItem(axis, *cell)
            axis.linkToView(self.view)
            axis.setZValue(0.5)
        grid.setRowStretchFactor(0, 1)
        grid.setColumnStretchFactor(1, 1)

    def getAxis(self, side: str) -> Axis:
        return self._axis_items[side]

    def paint_content(self, painter: QPainter, transform: PixelTransform) -> None:
        raise NotImplementedError

    def paint_surface(self, painter: QPainter) -> None:
        painter.save()
        painter.scale(self._scale, self._scale)
        transform = self.pixel_transform(abs(painter.deviceTransform().m11()))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._plain_font)
        self.paint_content(painter, transform)
        if self.message:
            area = QRectF(0, 0, transform.width, transform.height)
            painter.fillRect(area, theme.faded(theme.active().card, 0.78))
            painter.setPen(theme.active().muted)
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(area.adjusted(12, 0, -12, 0), flags, self.message)
        painter.restore()

    def redraw(self) -> None:
        self.viewport().update(self.view.geometry().toAlignedRect())

    def set_message(self, message: str) -> None:
        if message != self.message:
            self.message = message
            self.redraw()

    def apply_theme(self) -> None:
        self._apply_colours()
        if self._scale != theme.active().scale:
            self._scale = theme.active().scale
            self.setFont(small_font(self, self._scale))
            self._size_type()

    def grow_type(self, growth: float) -> None:
        """For a large panel, or a room's back row."""
        if growth != self._growth:
            self._growth = growth
            self._size_type()

    def _size_type(self) -> None:
        self._plain_font = small_font(self, self._growth if self.grows_type else 1.0)
        font = small_font(self, self._scale * self._growth)
        growth, self._axis_font = font.pixelSize() / self._axis_font.pixelSize(), font
        left, bottom = self.getAxis("left"), self.getAxis("bottom")
        left.setWidth(left.fixedWidth and left.fixedWidth * growth)
        bottom.setHeight(bottom.fixedHeight and bottom.fixedHeight * growth)
        for axis in (left, bottom):
            axis.setStyle(tickFont=font)
            axis.label.setFont(font)
            axis.resizeEvent()
        self._write_axis_names()
        self.viewport().update()

    def _apply_colours(self) -> None:
        colours = theme.active()
        self.setBackground(colours.card)
        for side in ("left", "bottom"):
            self.getAxis(side).setPen(colours.border)
            self.getAxis(side).setTextPen(colours.muted)
        self.redraw()

    def name_axes(self, x: str | None, y: str | None) -> None:
        """None hides an axis; "" shows its ticks alone."""
        if (x, y) == self._axis_names:
            return
        self._axis_names = x, y
        metrics = QFontMetrics(self._axis_font)
        line = metrics.height()
        for side, name in (("bottom", x), ("left", y)):
            self.getAxis(side).setVisible(name is not None)
        self._write_axis_names()
        self.viewport().update()
        # Fixed sizes, or the picture would shift whenever a tick grew a digit.
        self.getAxis("bottom").setHeight(line + 3 + (line if x else 0))
        self.getAxis("left").setWidth(metrics.horizontalAdvance("−0.000") + 8 + (line if y else 0))

    def pixel_transform(self, density: float = 1.0) -> PixelTransform:
        (left, right), (bottom, top) = self.view.viewRange()
        width, height = max(self.view.width(), 1.0), max(self.view.height(), 1.0)
        return PixelTransform(
            (left, right, bottom, top), width / self._scale, height / self._scale, density
        )

    def look_at(self, extent: Extent, padding: float = 0.0) -> None:
        self.view.setRange(
            xRange=extent[:2], yRange=extent[2:], padding=padding, disableAutoRange=False
        )

    def pixel_of(self, event: QSinglePointEvent) -> Floats:
        point = event.position() - self.view.scenePos()
        return np.array([point.x() / self._scale, point.y() / self._scale])

    def _fit_surface(self) -> None:
        self._surface.fit()
        self.viewport().update()
        self._write_axis_names()

    def _write_axis_names(self) -> None:
        lengths = self.view.width(), self.view.height()
        for side, name, length in zip(("bottom", "left"), self._axis_names, lengths, strict=True):
            metrics, text, room = QFontMetrics(self._axis_font), name or "", max(int(length), 40)
            if metrics.horizontalAdvance(text) > room:
                text = text.partition(" (")[0]  # an aside goes before any word is cut
            text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)
            if escape(text) != self.getAxis(side).labelText:
                self.getAxis(side).setLabel(escape(text))
                self.getAxis(side).resizeEvent()  # pyqtgraph centres a label only on a resize
