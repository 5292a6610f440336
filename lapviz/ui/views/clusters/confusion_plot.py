"""Known labels against clusters, as a shaded table of counts."""

import math

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen

from lapviz.analysis.diagnostics.confusion import OTHERS, Confusion
from lapviz.base.arrays import Floats, Ints
from lapviz.base.wording import counted
from lapviz.spectral.alignment import shared_nodes
from lapviz.ui.painting.canvas import Canvas, paint_tag
from lapviz.ui.painting.colouring import DISTINCT_COLOURS
from lapviz.ui.painting.labels import category_colour
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.state.selection import NO_NODES, Selection
from lapviz.ui.style import theme

Cell = tuple[int, int]

_LARGEST_CELL = (9, 7)  # in lines of text


class ConfusionPlot(Canvas):
    """A cell has its cluster's colour, as strong as its share of the label's nodes."""

    def __init__(self, selection: Selection) -> None:
        super().__init__("Known labels against clusters")
        self.view.setMouseEnabled(False, False)
        self.table: Confusion | None = None
        self._selection = selection
        self._ids, self._shades = NO_NODES, NO_NODES
        self._names: list[str] = []
        self._title = ""
        self._pointed: Cell | None = None
        self._chosen: tuple[Cell, Ints] | None = None  # and the selection that it made
        selection.hover_changed.connect(self.redraw)
        selection.selection_changed.connect(self.redraw)

    def show_table(self, table: Confusion, ids: Ints, colours: Ints, title: str) -> None:
        self.table, self._ids, self._title = table, ids, " ".join(title.split())
        self._names = [" ".join(name[:200].split()) for name in table.names]
        shades = colours[table.clusters] % DISTINCT_COLOURS
        self._shades = np.where(table.clusters == OTHERS, theme.NO_VALUE, shades)
        self._pointed = self._chosen = None
        self.redraw()

    def clear_table(self) -> None:
        self.table = None
        self.redraw()

    def box_of(self, cell: Cell) -> QRectF:
        return self._first_box().translated(
            cell[1] * self._first_box().width(), cell[0] * self._first_box().height()
        )

    def _first_box(self) -> QRectF:
        assert self.table
        transform, metrics = self.pixel_transform(), self.fontMetrics()
        rows, columns = self.table.counts.shape
        line = metrics.height()
        widest = max(map(metrics.horizontalAdvance, [*self._names, self._title]))
        left, top = min(widest + 10, transform.width * 0.3), 2 * line + 2
        width = min((transform.width - left - 2) / columns, _LARGEST_CELL[0] * line)
        height = min((transform.height - top - 2) / rows, _LARGEST_CELL[1] * line)
        spare = transform.width - left - width * columns, transform.height - top - height * rows
        return QRectF(left + spare[0] / 2, top + spare[1] / 2, max(width, 0.1), max(height, 0.1))

    def cell_at(self, pixel: Floats) -> Cell | None:
        if self.table is None:
            return None
        first, (rows, columns) = self._first_box(), self.table.counts.shape
        row = math.floor((pixel[1] - first.top()) / first.height())
        column = math.floor((pixel[0] - first.left()) / first.width())
        return (row, column) if 0 <= row < rows and 0 <= column < columns else None

    def paint_content(self, painter: QPainter, transform: PixelTransform) -> None:
        if (table := self.table) is None:
            return
        colours, first = theme.active(), self._first_box()
        self._paint_cells(painter, table, first)
        self._paint_headings(painter, first)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if self._chosen and np.array_equal(self._chosen[1], self._selection.selected):
            painter.setPen(QPen(QColor(colours.text), 2.5))
            painter.drawRect(self.box_of(self._chosen[0]))
        if cell := self._pointed or self._hovered_cell(table):
            painter.setPen(QPen(QColor(colours.text), 1.2))
            painter.drawRect(self.box_of(cell))
        if cell := self._pointed:
            total, box = int(table.counts[cell[0]].sum()), self.box_of(cell)
            text = f"{self._names[cell[0]]}\n{table.counts[cell]:,} of its {counted(total, 'node')}"
            paint_tag(painter, transform, QPointF(box.center().x(), box.top() + 10), text)

    def _paint_cells(self, painter: QPainter, table: Confusion, first: QRectF) -> None:
        colours, metrics = theme.active(), painter.fontMetrics()
        shares = table.counts / np.maximum(table.counts.sum(axis=1, keepdims=True), 1)
        gap = min(1.0, first.height() / 12)
        card = QColor(colours.card)
        for (row, column), count in np.ndenumerate(table.counts):
            box = first.translated(column * first.width(), row * first.height())
            box.adjust(gap, gap, -gap, -gap)
            if not count:
                painter.fillRect(box, QColor(colours.control))
                continue
            strength = 0.2 + 0.8 * float(shares[row, column])
            fill = _blend(card, category_colour(int(self._shades[column])), strength)
            painter.fillRect(box, fill)
            text = f"{count:,}"
            if (
                metrics.horizontalAdvance(text) <= box.width()
                and metrics.ascent() <= first.height()
            ):
                painter.setPen(theme.LIGHT.text if _is_light(fill) else theme.LIGHT.card)
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)

    def _paint_headings(self, painter: QPainter, first: QRectF) -> None:
        colours, metrics = theme.active(), painter.fontMetrics()
        line, room = metrics.height(), first.left() - 6
        flags = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        every = math.ceil(metrics.ascent() / first.height())
        middles = [first.center().y() + row * first.height() for row in range(len(self._names))]
        headings = [(self._title, first.top() - 0.6 * line, colours.muted)]
        headings += [(*each, colours.text) for each in zip(self._names, middles, strict=True)][
            ::-every
        ]
        for name, middle, colour in headings:
            painter.setPen(colour)
            text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, int(room))
            painter.drawText(QRectF(0, middle - line, room, 2 * line), flags, text)
        across = QRectF(
            first.left(), first.top() - 2 * line, first.width() * len(self._shades), line
        )
        painter.setPen(colours.muted)
        painter.drawText(across, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, "cluster")
        assert self.table
        numbers = ["" if each == OTHERS else str(each) for each in self.table.clusters.tolist()]
        width = max(map(metrics.horizontalAdvance, numbers), default=0) + 3
        numbered = width + 12 <= first.width()
        radius = min(4.5, first.width() / 2.4)
        for column, shade in enumerate(self._shades.tolist()):
            painter.setBrush(category_colour(shade))
            centre = QPointF(first.center().x() + column * first.width(), first.top() - line / 2)
            if numbered:
                centre -= QPointF(width / 2, 0)
                box = QRectF(centre.x() + radius + 3, first.top() - line, width, line)
                painter.setPen(colours.text)
                painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, numbers[column])
            painter.setPen(Qt.PenStyle.NoPen)
            painter.drawEllipse(centre, radius, radius)

    def _hovered_cell(self, table: Confusion) -> Cell | None:
        if self._selection.hovered is None:
            return None
        _, found = shared_nodes(np.array([self._selection.hovered]), self._ids)
        return (int(table.row[found[0]]), int(table.column[found[0]])) if len(found) else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (cell := self.cell_at(self.pixel_of(event))) != self._pointed:
            self._pointed = cell
            self.redraw()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        nodes = NO_NODES
        if self.table and (cell := self.cell_at(self.pixel_of(event))):
            nodes = self._ids[(self.table.row == cell[0]) & (self.table.column == cell[1])]
            self._chosen = (cell, nodes) if len(nodes) else None
        self._selection.select(nodes)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def leaveEvent(self, event: QEvent) -> None:
        self._pointed = None
        self.redraw()


def _blend(ground: QColor, colour: QColor, part: float) -> QColor:
    channels = [(each.red(), each.green(), each.blue()) for each in (ground, colour)]
    return QColor(*(round(low + part * (high - low)) for low, high in zip(*channels, strict=True)))


def _is_light(colour: QColor) -> bool:
    return 0.3 * colour.redF() + 0.59 * colour.greenF() + 0.11 * colour.blueF() > 0.52
