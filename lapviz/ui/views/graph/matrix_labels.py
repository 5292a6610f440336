"""The text in and around a matrix: its entries, node names, row sums and colour bar."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from lapviz.base.arrays import Floats
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.graph.matrices import Block, GraphMatrix
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number
from lapviz.ui.views.graph.matrix_cells import Grid, image_of, shades_of

_CENTRE = Qt.AlignmentFlag.AlignCenter
_LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft
_RIGHT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight
_NAMES_MEASURED = 40
_BAR = 8


def node_name(data: Dataset, index: int) -> str:
    name = "" if data.names is None else " ".join(str(data.names[index]).split())
    return name or str(data.ids[index] + 1)


class MatrixLabels:
    def __init__(self, font: QFont, data: Dataset, matrix: GraphMatrix) -> None:
        self._font, self._data, self._matrix = font, data, matrix
        self._metrics = QFontMetricsF(font)
        advance = self._metrics.horizontalAdvance
        self.line = self._metrics.height()
        names = [node_name(data, index) for index in range(len(data))[-_NAMES_MEASURED:]]
        widest = max(map(advance, [*names, f"{len(data)}"]))
        self.name_width = min(widest, advance("0" * max(5, len(str(data.next_id))))) + 2
        self.key_width = advance("−0.00") + _BAR + 8

    def has_room_for_numbers(self, grid: Grid) -> bool:
        return grid.cell >= 0.85 * self._metrics.horizontalAdvance("−0.00")

    def paint_numbers(self, painter: QPainter, grid: Grid, block: Block, values: Floats) -> None:
        colours, area = theme.active(), grid.area
        painter.setPen(QPen(QColor(colours.border), 1))
        for row in block.rows[1:]:
            y = grid.box(row, 0).top()
            painter.drawLine(QLineF(area.left(), y, area.right(), y))
        for column in block.columns[1:]:
            x = grid.box(0, column).left()
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
        for (row, column), value in np.ndenumerate(values):
            painter.setPen(QColor(colours.text) if value else theme.faded(colours.muted, 0.55))
            box = grid.box(block.rows[row], block.columns[column])
            self._write_number(painter, box, float(value), self._size_for(grid))

    def paint_sums(self, painter: QPainter, grid: Grid, rows: range) -> None:
        left, width = grid.area.right() + 3, self.key_width - 3
        painter.setPen(theme.active().muted)
        painter.drawText(QRectF(left, grid.y - self.line - 7, width, self.line), _CENTRE, "sum")
        painter.setPen(theme.active().accent)
        for row, total in zip(rows, self._matrix.row_sums(rows).tolist(), strict=True):
            box = grid.box(row, 0)
            if grid.area.top() < box.center().y() < grid.area.bottom():
                box = QRectF(left, box.top(), width, box.height())
                self._write_number(painter, box, total, self._font.pixelSize() + 1)
        painter.setFont(self._font)

    def _size_for(self, grid: Grid) -> int:
        usual = self._font.pixelSize()
        return round(min(max(grid.cell / 4.5, usual), 1.8 * usual))

    def _write_number(self, painter: QPainter, box: QRectF, value: float, size: int) -> None:
        """Gives up the third digit first, then size, and then the second digit."""
        font = QFont(self._font)
        for digits, scale in ((3, 1), (2, 1), (2, 0.85), (2, 0.72), (1, 0.72), (1, 0.6)):
            text = number(value, digits)
            font.setPixelSize(max(round(size * scale), 6))
            painter.setFont(font)
            if painter.fontMetrics().horizontalAdvance(text) <= box.width() - 2:
                break
        else:
            text = "…"
        painter.drawText(box, _CENTRE, text)

    def paint_names(self, painter: QPainter, grid: Grid, gap: float) -> None:
        """Each line's node where there is room, and else the places of the first and the last."""
        painter.setPen(theme.active().muted)
        beside = QRectF(grid.x - gap - 1 - self.name_width, grid.y, self.name_width, grid.side)
        above = QRectF(grid.x, grid.y - gap - self.line, grid.side, self.line)
        block = grid.block()
        if grid.cell < 0.8 * self.line:
            rows, columns = block.rows, block.columns
            across = Qt.AlignmentFlag.AlignRight
            painter.drawText(beside, across | Qt.AlignmentFlag.AlignTop, str(rows.start + 1))
            painter.drawText(beside, across | Qt.AlignmentFlag.AlignBottom, str(rows.stop))
            painter.drawText(above, _LEFT, str(columns.start + 1))
            painter.drawText(above, _RIGHT, str(columns.stop))
            return
        for row in block.rows:
            middle = grid.box(row, 0).center().y()
            if beside.top() < middle < beside.bottom():
                box = QRectF(beside.left(), middle - self.line / 2, beside.width(), self.line)
                painter.drawText(box, _RIGHT, self._name(row, beside.width()))
        names = {
            column: self._name(column, max(grid.cell - 2, self.name_width))
            for column in block.columns
        }
        every = (
            int((max(map(self._metrics.horizontalAdvance, names.values())) + 2) // grid.cell) + 1
        )
        for column, name in names.items():
            middle = grid.box(0, column).center().x()
            if above.left() < middle < above.right() and column % every == 0:
                box = QRectF(
                    middle - every * grid.cell / 2, above.top(), every * grid.cell, self.line
                )
                painter.drawText(box, _CENTRE, name)

    def _name(self, line: int, width: float) -> str:
        name = node_name(self._data, int(self._matrix.order[line]))
        return self._metrics.elidedText(name, Qt.TextElideMode.ElideRight, width)

    def paint_key(self, painter: QPainter, grid: Grid, title: str, low: float, high: float) -> None:
        left, width = grid.area.right() + 6, self.key_width - 6
        painter.setPen(theme.active().text)
        painter.drawText(QRectF(left, grid.y - self.line - 7, width, self.line), _LEFT, title)
        top, height = grid.y + self.line / 2, min(grid.side - self.line, 260)
        marks = [high, 0.0, low] if high and low else [high, low] if high or low else [0.0]
        stops = np.linspace(0, 1, len(marks))
        ramp = np.interp(np.linspace(0, 1, 65), stops, marks)
        painter.drawImage(
            QRectF(left, top, _BAR, height), image_of(shades_of(ramp, low, high)[:, None])
        )
        painter.setPen(theme.active().muted)
        for stop, value in zip(stops.tolist(), marks, strict=True):
            box = QRectF(
                left + _BAR + 1, top + stop * height - self.line / 2, width - _BAR, self.line
            )
            self._write_number(painter, box, float(f"{value:.2g}"), self._font.pixelSize())
        painter.setFont(self._font)
