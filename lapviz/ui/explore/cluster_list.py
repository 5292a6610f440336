"""A line for each cluster: its number, size, name and description."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QKeyEvent, QPalette
from PySide6.QtWidgets import (
    QApplication,
    QLineEdit,
    QSizePolicy,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from lapviz.ui.compute.clusters_shown import ClustersShown
from lapviz.ui.explore import grids
from lapviz.ui.explore.rows_view import Index
from lapviz.ui.state.cluster_names import LONGEST_NAME
from lapviz.ui.style import theme
from lapviz.ui.widgets.controls import plain_tip

NAME, DESCRIPTION = 2, 3
_WIDTHS = {"Cluster": 62, "Size": 66, "Name": 116, "Description": 100}
_MOST_IN_SIGHT = 8


class ClusterList(QTableWidget):
    chosen = Signal(int, bool)  # a cluster, and whether to add it to the selection
    renamed = Signal(int, str)

    def __init__(self) -> None:
        super().__init__(0, len(_WIDTHS))
        grids.set_up(self, "Clusters")
        self.setHorizontalHeaderLabels(list(_WIDTHS))
        self.horizontalHeader().setDefaultAlignment(grids.LEFT)
        self.horizontalHeader().setStretchLastSection(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Maximum)
        self.setEditTriggers(QTableWidget.EditTrigger.EditKeyPressed)
        self.setItemDelegateForColumn(NAME, _Names(self))
        self.clicked.connect(self._follow_click)
        self.itemChanged.connect(self._announce_name)

    def show_clusters(self, clusters: ClustersShown | None, descriptions: Sequence[str]) -> None:
        """As many as there are descriptions."""
        self.blockSignals(True)
        self.setRowCount(len(descriptions))
        for row, description in enumerate(descriptions):
            assert clusters
            size = f"{clusters.clustering.sizes[row]:,}"
            items = [QTableWidgetItem(text) for text in (str(row), size, "", description)]
            items[0].setIcon(grids.dot(grids.group_colour(clusters.colours[row])))
            items[DESCRIPTION].setToolTip(plain_tip(description))
            for column, item in enumerate(items):
                if column != NAME:
                    item.setFlags(Qt.ItemFlag.ItemIsEnabled)
                self.setItem(row, column, item)
        self.blockSignals(False)
        grids.fit_rows(self)
        for column, width in enumerate(_WIDTHS.values()):
            self.setColumnWidth(column, round(width * theme.active().scale))
        self.updateGeometry()

    def finish_naming(self) -> None:
        """Take a name that is still being typed, before its row stands for another cluster."""
        if editor := self.indexWidget(self.currentIndex().siblingAtColumn(NAME)):
            self.commitData(editor)
            self.closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)

    def mark(self, cluster: int | None, names: Mapping[int, str]) -> None:
        """Show the names, and which cluster the profile below is of."""
        wash = QBrush(QColor(theme.active().accent_wash))
        self.blockSignals(True)
        for row in range(self.rowCount()):
            for column in range(self.columnCount()):
                if item := self.item(row, column):
                    item.setBackground(wash if row == cluster else QBrush())
                    if column == NAME:
                        item.setText(names.get(row, ""))
        self.blockSignals(False)

    def sizeHint(self) -> QSize:
        rows = min(self.rowCount(), _MOST_IN_SIGHT) * self.verticalHeader().defaultSectionSize()
        return QSize(200, rows + self.horizontalHeader().sizeHint().height() + 2)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint().boundedTo(QSize(200, 70))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentRow()
        if event.key() == Qt.Key.Key_Return and before >= 0:
            if self.state() != QTableWidget.State.EditingState:
                self.edit(self.currentIndex().siblingAtColumn(NAME))
            return
        super().keyPressEvent(event)
        if self.currentRow() != before:
            self.chosen.emit(self.currentRow(), False)

    def _follow_click(self, index: QModelIndex) -> None:
        if index.column() == NAME:
            self.edit(index)
        else:
            keys = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
            self.chosen.emit(index.row(), bool(QApplication.keyboardModifiers() & keys))

    def _announce_name(self, item: QTableWidgetItem) -> None:
        self.renamed.emit(item.row(), item.text())


class _Names(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if not option.text:
            option.text = "Type a name"
            option.palette.setColor(QPalette.ColorRole.Text, theme.faded(theme.active().muted, 0.7))

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QLineEdit(parent, maxLength=LONGEST_NAME)
        editor.setAccessibleName(f"Name of cluster {index.row()}")
        return editor
