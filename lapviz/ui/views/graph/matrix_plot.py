"""A matrix as a heat map that zooms in to its numbers, linked to the nodes and edges."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter, QPen, QWheelEvent

from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Floats
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.graph.matrices import Block, GraphMatrix, Tile
from lapviz.ui.painting.canvas import Canvas, paint_tag
from lapviz.ui.painting.colouring import Colouring
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.plots.mouse_tools import CLICK_SLACK
from lapviz.ui.state.selection import NO_NODES, Selection
from lapviz.ui.state.view_options import checked
from lapviz.ui.style import theme
from lapviz.ui.style.colour_tables import colour_table
from lapviz.ui.style.number_format import number
from lapviz.ui.views.graph.matrix_cells import Grid, image_of, shades_of
from lapviz.ui.views.graph.matrix_labels import MatrixLabels, node_name

# The most entries that the GUI thread reads for a picture.
_QUICK = 400_000
_LARGEST_CELL = 130.0
_FEWEST_ROWS = 4
_STRIP = 4.0
_SNAP = 3.0  # pixels within which the mouse finds an entry too small to point at


@dataclass(frozen=True, eq=False)
class Shown:
    data: Dataset
    matrix: GraphMatrix
    overview: Tile
    symbol: str
    summed: bool  # whether the row sums are worth writing
    colouring: Colouring | None  # of the nodes, for strips along the sides


@dataclass(frozen=True, eq=False)
class _Picture:
    block: Block
    values: Floats
    limits: tuple[float, float]
    image: QImage


class MatrixPlot(Canvas):
    view_changed = Signal()

    def __init__(self, selection: Selection) -> None:
        super().__init__("Matrix")
        self.view.setMouseEnabled(False, False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.selection = selection
        self.shown: Shown | None = None
        self.zoom: tuple[float, float, float] | None = None  # top row, left column, rows in view
        self.pointed: tuple[int, int] | None = None  # the cell under the mouse
        self._detail: tuple[GraphMatrix, Tile] | None = None
        self._pictures: Memo[_Picture] = Memo()
        self._strips: Memo[list[QImage]] = Memo()
        self._pressed: tuple[Floats, Grid] | None = None
        self._panned = False
        selection.hover_changed.connect(self.redraw)
        selection.selection_changed.connect(self.redraw)
        self.view.sigResized.connect(self.view_changed)

    def show_matrix(self, shown: Shown | None) -> None:
        self.shown, self.pointed = shown, None
        self.redraw()

    def show_detail(self, detail: tuple[GraphMatrix, Tile] | None) -> None:
        if detail is not None and detail is not self._detail:
            self._detail = detail
            self.redraw()

    def set_zoom(self, zoom: Any) -> None:
        if zoom is not None:
            top, left, span = (checked(value, -1e9, 1e9) for value in zoom)
            zoom = top, left, span
        self.zoom, self.pointed = zoom, None
        self.redraw()
        self.view_changed.emit()

    # Distances

    def labels(self) -> MatrixLabels:
        assert self.shown
        return MatrixLabels(self._plain_font, self.shown.data, self.shown.matrix)

    def grid(self) -> Grid:
        assert self.shown
        count, transform, labels = len(self.shown.matrix), self.pixel_transform(), self.labels()
        top, left, span = self.zoom or (0.0, 0.0, count)
        span = min(max(span, _FEWEST_ROWS), count)
        top, left = (min(max(start, 0), count - span) for start in (top, left))
        before, above = labels.name_width + _STRIP + 5, labels.line + _STRIP + 4
        width, height = transform.width - before - labels.key_width, transform.height - above - 2
        side = max(min(width, height, _LARGEST_CELL * span), 8.0)
        return Grid(
            count, top, left, span, before + (width - side) / 2, above + (height - side) / 2, side
        )

    def centre_of(self, row: int, column: int) -> Floats:
        centre = self.grid().box(row, column).center()
        return np.array([centre.x(), centre.y()])

    def slow_block(self) -> Block | None:
        """The part in view, if it takes the worker to read it."""
        if self.shown is None:
            return None
        block = self.grid().block()
        finer = block.step < self.shown.overview.block.step
        return block if finer and self.shown.matrix.work(block.rows) > _QUICK else None

    def _picture(self, shown: Shown, grid: Grid) -> _Picture:
        block, detail = grid.block(), self._detail
        if block.step >= shown.overview.block.step:
            tile = shown.overview.part(block)
        elif self.slow_block() is None:
            tile = shown.matrix.tile(block)
        elif detail and detail[0] is shown.matrix and detail[1].block == block:
            tile = detail[1]
        else:
            tile = shown.overview.part(grid.block(shown.overview.block.step))
        values = tile.values
        limits = float(values.min(initial=0)), float(values.max(initial=0))
        return _Picture(tile.block, values, limits, image_of(shades_of(values, *limits)))

    # Painting

    def paint_content(self, painter: QPainter, transform: PixelTransform) -> None:
        if (shown := self.shown) is None:
            return
        grid, labels = self.grid(), self.labels()
        picture = self._pictures.get(
            (shown, self._detail, theme.active()), grid.block(), partial(self._picture, shown, grid)
        )
        block = picture.block
        numbered = block.step == 1 and labels.has_room_for_numbers(grid)
        painter.save()
        painter.setClipRect(grid.area, Qt.ClipOperation.IntersectClip)
        painter.setOpacity(0.4 if numbered else 1.0)
        height, width = (bins * block.step for bins in block.shape)
        painter.drawImage(grid.box(block.rows[0], block.columns[0], height, width), picture.image)
        painter.setOpacity(1.0)
        if numbered:
            labels.paint_numbers(painter, grid, block, picture.values)
        self._paint_hover(painter, grid)
        painter.restore()
        painter.setPen(QPen(QColor(theme.active().border), 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(grid.area.adjusted(-0.5, -0.5, 0.5, 0.5))
        self._paint_strips(painter, shown, grid)
        labels.paint_names(painter, grid, _STRIP + 3)
        if not numbered:
            title = shown.symbol + "ᵢⱼ" if block.step == 1 else "sums"
            labels.paint_key(painter, grid, title, *picture.limits)
        elif shown.summed:
            labels.paint_sums(painter, grid, block.rows)
        if self.pointed:
            anchor = grid.box(*self.pointed).center()
            # At the far edge, where it hides none of the cells around.
            edge = transform.height + 14 if anchor.y() < transform.height / 2 else -14
            paint_tag(painter, transform, QPointF(anchor.x(), edge), self.describe(*self.pointed))

    def describe(self, row: int, column: int) -> str:
        assert self.shown
        data, matrix = self.shown.data, self.shown.matrix
        first, second = (node_name(data, int(matrix.order[line])) for line in (row, column))
        return f"{self.shown.symbol}({first}, {second}) = {number(matrix.entry(row, column), 4)}"

    def _line_of(self, node: int | None) -> int | None:
        assert self.shown
        ids = self.shown.data.ids
        index = len(ids) if node is None else int(np.searchsorted(ids, node))
        found = index < len(ids) and ids[index] == node
        return int(self.shown.matrix.place[index]) if found else None

    def _paint_hover(self, painter: QPainter, grid: Grid) -> None:
        accent, spare = theme.active().accent, max(0.0, (3 - grid.cell) / 2)
        if (line := self._line_of(self.selection.hovered)) is not None:
            for band in (grid.box(line, 0, 1, grid.count), grid.box(0, line, grid.count, 1)):
                band = band.adjusted(-spare, -spare, spare, spare).intersected(grid.area)
                painter.setPen(QPen(theme.faded(accent, 0.0 if spare else 0.7), 1))
                painter.setBrush(theme.faded(accent, 0.35 if spare else 0.13))
                painter.drawRect(band)
        row, column = (self._line_of(node) for node in self.selection.hovered_edge or (None, None))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if row is not None and column is not None:
            painter.setPen(QPen(QColor(accent), 2.5))
            grow = max(-1.0, (9 - grid.cell) / 2)
            for box in (grid.box(row, column), grid.box(column, row)):
                painter.drawRect(box.adjusted(-grow, -grow, grow, grow))

    def _paint_strips(self, painter: QPainter, shown: Shown, grid: Grid) -> None:
        sources = shown, self.selection.selected, theme.active()
        down, across = self._strips.get(sources, grid, partial(self._strip_images, shown, grid))
        painter.drawImage(QRectF(grid.x - _STRIP - 2, grid.y, _STRIP, grid.side), down)
        painter.drawImage(QRectF(grid.x, grid.y - _STRIP - 2, grid.side, _STRIP), across)

    def _strip_images(self, shown: Shown, grid: Grid) -> list[QImage]:
        """Each pixel in its node's colour. The selected ones, if any, stand alone."""
        colours, pixels = theme.active(), int(grid.side)
        chosen = np.flatnonzero(np.isin(shown.data.ids, self.selection.selected))
        lines = []
        for start in (grid.top, grid.left):
            places = start + (np.arange(pixels) + 0.5) * grid.span / pixels
            nodes = shown.matrix.order[places.astype(np.intp)]
            argb = np.zeros(pixels, dtype=np.uint32)
            if len(chosen):
                marks = (shown.matrix.place[chosen] + 0.5 - start) * pixels / grid.span
                lit = np.isin(nodes, chosen)
                lit[marks[(marks >= 0) & (marks < pixels)].astype(np.intp)] = True
                argb[lit] = QColor(colours.accent).rgba()
            elif shown.colouring:
                table = colour_table(colours, shown.colouring.scale)
                argb = table[shown.colouring.shades[nodes]] | np.uint32(0xFF000000)
            lines.append(argb)
        return [image_of(lines[0][:, None]), image_of(lines[1][None])]

    # The mouse and the keys

    def cell_at(self, pixel: Floats) -> tuple[int, int] | None:
        if self.shown is None or not (grid := self.grid()).area.contains(QPointF(*pixel)):
            return None
        matrix, place, reach = self.shown.matrix, grid.place(pixel), _SNAP / grid.cell
        near = [
            range(max(0, int(at - reach)), min(grid.count, int(at + reach) + 1)) for at in place
        ]
        if reach > 1 and matrix.work(near[0]) <= _QUICK:
            rows, columns, _ = matrix.entries(*near)
            if len(rows):
                nearest = np.hypot(rows + 0.5 - place[0], columns + 0.5 - place[1]).argmin()
                return int(rows[nearest]), int(columns[nearest])
        return min(int(place[0]), grid.count - 1), min(int(place[1]), grid.count - 1)

    def _point_at(self, cell: tuple[int, int] | None) -> None:
        self.pointed, node, edge = cell, None, None
        if cell and self.shown:
            first, second = self.shown.matrix.order[list(cell)]
            ends = sorted(self.shown.data.ids[[first, second]].tolist())
            if first == second:
                node = ends[0]
            elif self.shown.matrix.weights[first, second] > 0:
                edge = ends[0], ends[1]
        self.selection.hover(node)
        self.selection.hover_edge(edge)
        self.redraw()

    def _magnify(self, factor: float, row: float, column: float) -> None:
        grid = self.grid()
        span = max(grid.span / factor, _FEWEST_ROWS)
        part = span / grid.span
        top, left = row + (grid.top - row) * part, column + (grid.left - column) * part
        self.set_zoom((top, left, span) if span < grid.count else None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.shown:
            self._pressed, self._panned = (self.pixel_of(event), self.grid()), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = self.pixel_of(event)
        if self._pressed and event.buttons():
            start, grid = self._pressed
            self._panned |= bool(np.abs(pixel - start).max() > CLICK_SLACK)
            if self._panned and self.zoom:
                across, down = ((start - pixel) / grid.cell).tolist()
                self.set_zoom((grid.top + down, grid.left + across, grid.span))
        else:
            self._point_at(self.cell_at(pixel))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed and not self._panned and self.shown:
            cell = self.cell_at(self.pixel_of(event))
            nodes = self.shown.data.ids[np.unique(self.shown.matrix.order[list(cell or ())])]
            self.selection.select(
                NO_NODES if np.array_equal(nodes, self.selection.selected) else nodes
            )
        self._pressed = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.selection.select(NO_NODES)
        self.set_zoom(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.shown:
            pixel, grid = self.pixel_of(event), self.grid()
            # A band along the diagonal is too thin to aim at, so zoom on the entry that was meant.
            cell = self.cell_at(pixel) if grid.cell < _SNAP else None
            row, column = (cell[0] + 0.5, cell[1] + 0.5) if cell else grid.place(pixel)
            self._magnify(1.003 ** event.angleDelta().y(), row, column)
            self._point_at(self.cell_at(pixel))

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = Qt.Key
        key = keys(event.key())
        moves = {keys.Key_Up: (-1, 0), keys.Key_Down: (1, 0), keys.Key_Left: (0, -1)}
        moves[keys.Key_Right] = (0, 1)
        factors = {keys.Key_Plus: 2.0, keys.Key_Equal: 2.0, keys.Key_Minus: 0.5}
        if self.shown and key in factors:
            grid = self.grid()
            self._magnify(factors[key], grid.top + grid.span / 2, grid.left + grid.span / 2)
        elif self.shown and self.zoom and key in moves:
            grid = self.grid()
            down, across = (way * grid.span / 4 for way in moves[key])
            self.set_zoom((grid.top + down, grid.left + across, grid.span))
        else:
            event.ignore()
