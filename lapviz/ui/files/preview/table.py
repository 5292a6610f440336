"""The first rows of a file, each column under a choice of its role."""

import math
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from lapviz.data.preview import Grid, ShownColumn
from lapviz.data.table.numerals import number_text
from lapviz.ui.style import theme
from lapviz.ui.widgets.controls import Choice, explain, plain_tip

_ROLE_TIPS = {
    "feature": "Feature: distances are measured on it.",
    "label": "Label: known classes, for colours and scores only.",
    "name": "Name: shown when a node is pointed at.",
    "source": "Source: one end of each edge.",
    "target": "Target: the other end.",
    "weight": "Weight: how similar the two ends are.",
    "ignored": "Ignored: it changes nothing.",
}
_MEASURED = ("feature", "weight")


class PreviewTable(QTableWidget):
    role_chosen = Signal(str, str)  # a header, and its new role

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("The first rows")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)
        self.choices: dict[str, Choice] = {}
        self.grid: Grid | None = None

    def show_grid(self, grid: Grid) -> None:
        before, self.grid = self.grid, grid
        # The choices stay if they can, so that the keyboard does too.
        if before is None or (before.holds, before.headers) != (grid.holds, grid.headers):
            self._lay_out(grid)
        top, count = int(bool(self.choices)), len(grid.columns[0].cells)
        self.setRowCount(top + count)
        self.setVerticalHeaderLabels(["Role"] * top + [str(row + 1) for row in range(count)])
        for place, column in enumerate(grid.columns):
            if choice := self.choices.get(column.header):
                choice.set_options({role: role.capitalize() for role in column.offered})
                choice.set_value(column.role)
                tip = "\n".join(_ROLE_TIPS[role] for role in column.offered)
                explain(choice, f"Role of {column.header}", tip)
            for row in range(count):
                self.setItem(top + row, place, _item(grid, column, row))

    def _lay_out(self, grid: Grid) -> None:
        self.setRowCount(0)
        self.setRowCount(1)
        self.setColumnCount(len(grid.columns))
        self.choices = {}
        metrics = self.fontMetrics()
        self.verticalHeader().setDefaultSectionSize(metrics.height() + 6)
        least = metrics.horizontalAdvance("Ignored") + round(38 * theme.active().scale)
        for place, column in enumerate(grid.columns):
            heading = QTableWidgetItem(column.header)
            heading.setToolTip(plain_tip(f"Column {column.number}: {column.header}"))
            self.setHorizontalHeaderItem(place, heading)
            texts = (column.header, *column.cells[:15])
            wanted = max(map(metrics.horizontalAdvance, texts)) + 22
            self.setColumnWidth(place, max(least, min(wanted, 3 * least)))
            if column.offered:
                choice = self.choices[column.header] = Choice("Role", "")
                choice.chosen.connect(partial(self.role_chosen.emit, column.header))
                self.setCellWidget(0, place, choice)
                self.setRowHeight(0, round(24 * theme.active().scale) + 1)

    def recolour(self) -> None:
        if self.grid is not None:
            self.show_grid(self.grid)


def _item(grid: Grid, column: ShownColumn, row: int) -> QTableWidgetItem:
    """A cell that is used as a number shows that number, so that a misreading can be seen."""
    colours, text, tips = theme.active(), column.cells[row], []
    item = QTableWidgetItem()
    ignored = column.role == "ignored" and bool(column.offered)
    colour = colours.muted if ignored or row in grid.left_out else colours.text
    if column.numbers is not None:
        item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    if column.numbers is not None and (column.role in _MEASURED or grid.holds == "matrix"):
        if math.isnan(value := column.numbers[row]):
            text, colour = text or "missing", colours.warning
            item.setBackground(theme.faded(colours.warning, 0.13))
            tips.append("This counts as a missing value.")
        elif text.removesuffix(".0").rstrip("0") != number_text(value).rstrip("0"):
            tips.append(f"Written as {text}")
            text = number_text(value)
    if row in grid.left_out:
        font = item.font()
        font.setStrikeOut(True)
        item.setFont(font)
        tips.append("This row is left out.")
    item.setText(text)
    item.setForeground(QColor(colour))
    item.setToolTip(plain_tip("\n".join(tips) or text))
    return item
