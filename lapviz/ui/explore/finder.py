"""The Find box. Whatever it matches becomes the selection, and so is marked in every panel."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QToolButton

from lapviz.analysis.diagnostics.node_table import NodeTable
from lapviz.analysis.diagnostics.row_search import find_rows, rows_where
from lapviz.base.arrays import Bools, Ints
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.base.wording import quoted
from lapviz.ui.state.selection import NO_NODES
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.widgets.actions import native_keys
from lapviz.ui.widgets.controls import Button, explain

Search = Callable[[NodeTable, Monitor], Bools]


class Finder(QLineEdit):
    answered = Signal()  # `remark` may be another

    def __init__(self, window_state: WindowState) -> None:
        super().__init__(placeholderText="Find a name, or: price > 500", maxLength=400)
        self._window_state = window_state
        self.remark = ""  # why nothing was found
        self._table: NodeTable | None = None
        self._waiting: Search | None = None  # for the table
        self._before: Ints = NO_NODES  # the selection that Add adds to
        self._selecting = False
        self.setClearButtonEnabled(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        explain(
            self,
            "Find",
            f"Select the rows whose name or text holds these letters ({native_keys('Ctrl+F')}). "
            "Or compare a column with a value, by =, !=, <, <=, > or >=.",
        )
        for button in self.findChildren(QToolButton):
            explain(button, "Clear the search", "Clear the search.")
        self.add_button = Button(
            "Add",
            "Add what you find next to the selection, rather than replace it.",
            checkable=True,
        )
        self.textEdited.connect(self._find_text)
        self.returnPressed.connect(self._finish_typing)
        self.add_button.toggled.connect(self._begin_anew)
        self.add_button.clicked.connect(lambda: self.setFocus())
        window_state.selection.selection_changed.connect(self._follow_selection)
        window_state.data_replaced.connect(self._begin_anew)

    def search_in(self, table: NodeTable) -> None:
        self._table = table
        if self._waiting:
            self._start(self._waiting)

    def find_where(self, header: str, sign: str, value: str) -> None:
        self._begin_anew()
        self.setText(f"{header} {sign} {value}")
        self._start(lambda table, monitor: rows_where(table, header, sign, value, monitor))

    def _find_text(self) -> None:
        query = self.text()
        self._start(lambda table, monitor: find_rows(table, query, monitor))

    def _finish_typing(self) -> None:
        """The next word typed replaces this one, and with Add keeps what this one found."""
        self._before = self._window_state.selection.selected
        self.selectAll()

    def _start(self, search: Search) -> None:
        table = self._table
        if table is None or table.data is not self._window_state.data:
            self._waiting = search
            return
        self._waiting = None
        before = self._before if self.add_button.isChecked() else NO_NODES
        work = partial(_matches, search, table, before, self.text().strip())
        self._window_state.finding.start(work, partial(self._select, table))

    def _select(self, table: NodeTable, answer: tuple[Ints, str]) -> None:
        if table.data.lineage is not self._window_state.data.lineage:
            return
        ids, self.remark = answer
        self._selecting = True
        try:
            self._window_state.selection.select(ids)
        finally:
            self._selecting = False
        self.answered.emit()

    def _follow_selection(self) -> None:
        """The text goes when it no longer says what is selected."""
        if not self._selecting:
            self._begin_anew()

    def _begin_anew(self) -> None:
        self._before, self._waiting = self._window_state.selection.selected, None
        if self.text():
            self._window_state.finding.cancel()
            self.clear()
        self.remark = ""
        self.answered.emit()


def _matches(
    search: Search, table: NodeTable, before: Ints, text: str, monitor: Monitor
) -> tuple[Ints, str]:
    """The ids to select, and a remark. A condition that is half typed is no error."""
    try:
        found = search(table, monitor)
    except InputError as error:
        return before, str(error)
    remark = "" if found.any() or not text else f"Nothing matches {quoted(text)}"
    return table.data.ids[found | np.isin(table.data.ids, before)], remark
