"""An embedding strewn with the nodes' own pictures, and a path through it."""

import math
from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Floats, Ints
from lapviz.ui.painting.bitmaps import paint_thumbnail, thumbnail_size
from lapviz.ui.painting.occupancy import Occupancy, contenders
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.plots.embedding_plot import EmbeddingPlot
from lapviz.ui.plots.mouse_tools import CLICK_SLACK, Lasso, Tool
from lapviz.ui.state.selection import NO_NODES, Selection
from lapviz.ui.style import theme

MOST_STOPS = 60
_MOST_TRIED = 1600
_GAP = 3


class PathTool(Lasso):
    """A drag picks the nodes along it; a click is the lasso's."""

    cursor = Qt.CursorShape.CrossCursor
    plot: "PicturePlot"

    def __init__(self, plot: "PicturePlot") -> None:
        super().__init__(plot)
        self._trail: list[Floats] = []

    def press(self, pixel: Floats) -> None:
        super().press(pixel)
        self._trail = [pixel]

    def drag(self, pixel: Floats) -> None:
        self._trail.append(pixel)

    def release(self, pixel: Floats) -> None:
        trail, self._trail = np.array([*self._trail, pixel]), []
        if np.ptp(trail, axis=0).max() <= CLICK_SLACK:
            super().release(pixel)
        elif self.plot.data:
            pixels = self.plot.pixel_transform().to_pixels(self.plot.positions)
            self.plot.path_drawn.emit(self.plot.data.ids[nodes_along(trail, pixels)])

    def paint(self, painter: QPainter, mouse: Floats) -> None:
        _stroke(painter, QPolygonF([QPointF(*pixel) for pixel in self._trail]))


def nodes_along(trail: Floats, places: Floats) -> Ints:
    """The nearest of `places` to evenly spaced points of the trail, none twice in a row."""
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(trail, axis=0), axis=1)))
    stops = np.linspace(0, along[-1], MOST_STOPS)
    x, y = np.ascontiguousarray(places.T, dtype=np.float32)
    samples = zip(*(np.interp(stops, along, axis).tolist() for axis in trail.T), strict=True)
    nearest = np.array([np.argmin(np.square(x - u) + np.square(y - v)) for u, v in samples])
    return np.asarray(nearest[np.append(True, nearest[1:] != nearest[:-1])])


class PicturePlot(EmbeddingPlot):
    path_drawn = Signal(object)  # the ids along it

    def __init__(self, selection: Selection) -> None:
        super().__init__(selection, "Picture map")
        self.points.largest_radius = 2.5
        self.stops: Ints = NO_NODES  # the ids that the path is drawn through
        self.strewn: list[tuple[int, QRectF]] = []  # by index, as last painted
        self.magnification = 1.0
        self._boxes: Memo[list[tuple[int, QRectF]]] = Memo()
        self._order: Memo[Ints] = Memo()
        self._path_tool = PathTool(self)

    def use_tool(self, tool: Tool | None) -> None:
        super().use_tool(tool or self._path_tool)

    def show_path(self, stops: Ints) -> None:
        self.stops = stops
        self.redraw()

    def clear_nodes(self) -> None:
        self.strewn = []
        super().clear_nodes()

    def node_at(self, pixel: Floats) -> int | None:
        for index, box in self.strewn:
            if self.data and index < len(self.data) and box.contains(QPointF(*pixel)):
                return int(self.data.ids[index])
        return super().node_at(pixel)

    def paint_labels(self, painter: QPainter, transform: PixelTransform) -> None:
        if self.data is None or self.data.pictures is None:
            return
        selected = self.points.selected
        self.strewn = self._boxes.get(
            (self.data.pictures, self.points.positions, selected),
            (transform, self.magnification),
            lambda: list(self._strew(transform)),
        )
        for index, box in self.strewn:
            painter.setOpacity(1.0 if selected is None or selected[index] else 0.25)
            paint_thumbnail(painter, box, self.data.pictures[index], self.colour_of(index))
        painter.setOpacity(1.0)
        self._paint_path(painter, transform)

    def _strew(self, transform: PixelTransform) -> Iterator[tuple[int, QRectF]]:
        assert self.data is not None
        assert self.data.pictures is not None
        side = (
            min(max(math.sqrt(transform.width * transform.height) / 12, 24), 64)
            * self.magnification
        )
        size = thumbnail_size(self.data.pictures, side)
        width, height = size.width() + _GAP, size.height() + _GAP
        pixels, occupancy, ids = (
            transform.to_pixels(self.points.positions),
            Occupancy(transform),
            self.data.ids,
        )
        # Scrambled, so that no class comes first, yet by id, so that an edit changes little.
        order = self._order.get((ids,), None, lambda: np.argsort(ids * 2654435761 % 2**32))
        if (selected := self.points.selected) is not None:
            order = order[np.argsort(~selected[order], kind="stable")]
        for index in contenders(transform, pixels, order, _MOST_TRIED).tolist():
            x, y = pixels[index].tolist()
            if box := occupancy.claim(x - width / 2, y - height / 2, width, height):
                yield index, box.adjusted(_GAP / 2, _GAP / 2, -_GAP / 2, -_GAP / 2)

    def _paint_path(self, painter: QPainter, transform: PixelTransform) -> None:
        stops = [
            index for node in self.stops.tolist() if (index := self.index_of(node)) is not None
        ]
        if not stops:
            return
        pixels = transform.to_pixels(self.points.positions[stops])
        points = [QPointF(*pixel) for pixel in pixels]
        _stroke(painter, QPolygonF(points))
        painter.setPen(QPen(QColor(theme.active().card), 1.2))
        painter.setBrush(QColor(theme.active().text))
        for point in points[:-1] or points:
            painter.drawEllipse(point, 3.5, 3.5)
        if len(points) > 1:
            heading = math.atan2(*(pixels[-1] - pixels[-2])[::-1])
            corners = (heading + turn for turn in (0, 2.4, -2.4))
            painter.drawPolygon(
                [points[-1] + QPointF(9 * math.cos(a), 9 * math.sin(a)) for a in corners]
            )


def _stroke(painter: QPainter, line: QPolygonF) -> None:
    """With a pale edge, so that it shows on any picture."""
    for colour, width in ((theme.active().card, 4.5), (theme.active().text, 2)):
        painter.setPen(
            QPen(QColor(colour), width, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin)
        )
        painter.drawPolyline(line)
