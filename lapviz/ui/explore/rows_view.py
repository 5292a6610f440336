"""Some rows of a `NodeTable`, in any order. Only the cells in sight are ever read."""

from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QTableView

from lapviz.analysis.diagnostics.node_table import NodeTable
from lapviz.base.arrays import Bools, Ints
from lapviz.ui.compute.clusters_shown import ClustersShown
from lapviz.ui.explore import grids
from lapviz.ui.state.selection import NO_NODES, Selection
from lapviz.ui.style import theme
from lapviz.ui.widgets.controls import plain_tip

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_ROLE = Qt.ItemDataRole
_DISPLAY, _ALIGNMENT, _BACKGROUND, _DECORATION, _TIP = map(
    int,
    (
        _ROLE.DisplayRole,
        _ROLE.TextAlignmentRole,
        _ROLE.BackgroundRole,
        _ROLE.DecorationRole,
        _ROLE.ToolTipRole,
    ),
)
_LONGEST_CELL = 300  # characters
_MEASURED_COLUMNS, _MEASURED_ROWS = 16, 12


class RowsModel(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.table: NodeTable | None = None
        self.clusters: ClustersShown | None = None
        self.headers: list[str] = []
        self.nodes: Ints = NO_NODES  # the node in each row
        self.marked: Bools | None = None  # by node
        self._dots: dict[tuple[str, int], Any] = {}

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.nodes)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if self.table is None or orientation != Qt.Orientation.Horizontal:
            return None
        header = self.headers[section]
        if role == _ALIGNMENT:
            return grids.RIGHT if self.table.holds_numbers(header) else grids.LEFT
        return header if role == _DISPLAY else plain_tip(header) if role == _TIP else None

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if self.table is None or role not in (_DISPLAY, _ALIGNMENT, _BACKGROUND, _DECORATION, _TIP):
            return None
        node, header = int(self.nodes[index.row()]), self.headers[index.column()]
        if role == _DISPLAY:
            return self.text(header, node)
        if role == _ALIGNMENT:
            return self.headerData(index.column(), Qt.Orientation.Horizontal, role)
        if role == _BACKGROUND:
            marked = self.marked is not None and self.marked[node]
            return QColor(theme.active().accent_wash) if marked else None
        if role == _TIP:
            return plain_tip(self.table.cell(header, node)[: 4 * _LONGEST_CELL])
        return self._dot(node) if index.column() == 0 else None

    def text(self, header: str, node: int) -> str:
        """On one line, and a long number to a few digits. The tooltip has it in full."""
        assert self.table
        text = self.table.cell(header, node)
        if not self.table.holds_numbers(header):
            return " ".join(text[:_LONGEST_CELL].split())
        if len(text) > 10 and "." in text:
            value, digits = float(text), 3 if header in self.table.added else 6
            text = f"{value:.2f}" if 10**digits <= abs(value) < 1e15 else f"{value:.{digits}g}"
        return text

    def _dot(self, node: int) -> Any:
        if self.clusters is None:
            return None
        clustering, colours = self.clusters
        key = theme.active().name, int(colours[clustering.labels[node]])
        if key not in self._dots:
            self._dots[key] = grids.dot(grids.group_colour(key[1]))
        return self._dots[key]


class RowsView(QTableView):
    picked = Signal(object, object)  # the nodes of a click, drag or arrow key; the modifier keys

    def __init__(self, name: str, selection: Selection) -> None:
        super().__init__()
        self._selection = selection
        self.rows = RowsModel(self)
        self.setModel(self.rows)
        grids.set_up(self, name)
        self.setMouseTracking(True)
        self._anchor = 0  # the row that a range starts from

    def show_rows(self, table: NodeTable, nodes: Ints, clusters: ClustersShown | None) -> None:
        """A table of the same shape keeps its place and the widths of its columns."""
        rows = self.rows
        other_columns = table.headers != rows.headers
        reshaped = other_columns or len(nodes) != len(rows.nodes)
        if reshaped:
            rows.beginResetModel()
        rows.table, rows.headers, rows.nodes, rows.clusters = table, table.headers, nodes, clusters
        if reshaped:
            self._anchor = 0
            rows.endResetModel()
            self.fit_columns()
        self.viewport().update()

    def fit_columns(self) -> None:
        rows, metrics = self.rows, self.fontMetrics()
        scale = theme.active().scale
        self.horizontalHeader().setDefaultSectionSize(round(90 * scale))
        places = np.linspace(0, len(rows.nodes) - 1, min(len(rows.nodes), _MEASURED_ROWS))
        nodes = rows.nodes[places.astype(int)].tolist()
        for column, header in enumerate(rows.headers[:_MEASURED_COLUMNS]):
            cells = max((metrics.horizontalAdvance(rows.text(header, n)) for n in nodes), default=0)
            width = max(cells + (44 if column == 0 else 18), metrics.horizontalAdvance(header) + 24)
            self.setColumnWidth(column, min(width, round(200 * scale)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        if event.button() == Qt.MouseButton.LeftButton and index.isValid():
            self.setCurrentIndex(index)
            self._pick(index.row(), event.modifiers())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """The first click has done all there is to do, and the rows may have changed since."""

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        row = self.rowAt(event.position().toPoint().y())
        if row < 0 or self.rows.table is None:
            self._selection.hover(None)
            return
        self._selection.hover(int(self.rows.table.data.ids[self.rows.nodes[row]]))
        dragging = event.buttons() & Qt.MouseButton.LeftButton and self.currentIndex().isValid()
        if dragging and row != self.currentIndex().row():
            self.setCurrentIndex(self.currentIndex().siblingAtRow(row))
            self._pick(row, event.modifiers() | Qt.KeyboardModifier.ShiftModifier)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentIndex().row()
        super().keyPressEvent(event)
        if (row := self.currentIndex().row()) != before and row >= 0:
            self._pick(row, event.modifiers() & Qt.KeyboardModifier.ShiftModifier)

    def keyboardSearch(self, search: str) -> None:
        """Qt's would read every row on this thread."""

    def leaveEvent(self, event: QEvent) -> None:
        self._selection.hover(None)

    def _pick(self, row: int, modifiers: Qt.KeyboardModifier) -> None:
        if not modifiers & Qt.KeyboardModifier.ShiftModifier:
            self._anchor = row
        first, last = sorted((self._anchor, row))
        self.picked.emit(self.rows.nodes[first : last + 1], modifiers)
