"""The Explore pane: the table, the profiles, and the tools for finding and selecting."""

from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QSizePolicy, QVBoxLayout

from lapviz.ui.explore import grids
from lapviz.ui.explore.finder import Finder
from lapviz.ui.explore.profiles_page import ProfilesPage
from lapviz.ui.explore.selection_actions import SelectionActions
from lapviz.ui.explore.table_page import TablePage
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.style import theme
from lapviz.ui.widgets.controls import Button, IconButton, Segments, row
from lapviz.ui.widgets.titles import Title

_PAGES = {
    "table": (
        "Table",
        "Every row with all its columns. Right-click a cell to select by its value.",
    ),
    "profiles": ("Profiles", "What sets each cluster, or the selection, apart from the rest."),
}


class ExplorePane(QFrame):
    """It does no work while it is closed."""

    toggled = Signal(bool)
    export_wanted = Signal()

    def __init__(self, window_state: WindowState) -> None:
        super().__init__()
        self._window_state = window_state
        self.is_open = False
        self.setObjectName("card")
        self.setAccessibleName("Explore")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumWidth(340)
        self.selection_actions = actions = SelectionActions(window_state, self)
        self.page = Segments(_PAGES)
        self.finder = Finder(window_state)
        self.close_button = IconButton("close", "Close Explore", "Close this pane.")
        self.count = Title()
        self.invert_button = _button("Invert", "Select all the other rows.", actions.invert)
        self.grow_button = _button("Grow", "Add the selection's neighbours.", actions.grow)
        self.keep_button = _button(
            "Keep only these", "Analyse the selected rows afresh. You can go back.", actions.keep
        )
        self.copy_button = _button("Copy", "Copy the selected rows.", actions.copy)
        self.export_button = Button(
            "Export…", "Write the selected rows, or else all, to a CSV file."
        )
        self.table, self.profiles = TablePage(window_state), ProfilesPage(window_state)
        self._lay_out()

        self.page.chosen.connect(self.show_page)
        self.close_button.clicked.connect(lambda: self.set_open(False))
        self.export_button.clicked.connect(self.export_wanted)
        self.finder.answered.connect(self._show_count)
        self.table.listed.connect(self.finder.search_in)
        self.table.condition_chosen.connect(self.finder.find_where)
        self.profiles.member_chosen.connect(self._show_member)
        window_state.selection.selection_changed.connect(self._follow_selection)
        window_state.document.changed.connect(self._follow_document)
        window_state.live.updated.connect(self._refresh)
        window_state.plotted_changed.connect(self._refresh)
        window_state.cluster_names.changed.connect(self._refresh)
        window_state.cancelled.connect(self.table.forget_request)
        window_state.cancelled.connect(self.profiles.forget_request)
        window_state.view_options.keep("explore.page", lambda: self.page.value, self.show_page)
        window_state.view_options.keep("explore.open", lambda: self.is_open, self._put_open)
        self.hide()

    def set_open(self, wanted: bool) -> None:
        if wanted == self.is_open:
            return
        self.is_open = wanted
        if not wanted:
            self.hide()
            self.toggled.emit(False)
            return
        self.restyle()
        # First the panels make room, or the window would grow.
        self.toggled.emit(True)
        self.show()
        self._follow_selection()

    def show_page(self, page: str) -> None:
        self.page.set_value(page)
        self.table.setVisible(page == "table")
        self.profiles.setVisible(page == "profiles")
        self._refresh()

    def begin_search(self) -> None:
        self.show_page("table")
        self.set_open(True)
        self.finder.setFocus(Qt.FocusReason.ShortcutFocusReason)
        self.finder.selectAll()

    def restyle(self) -> None:
        if self.is_open and (sheet := grids.style_sheet(theme.active())) != self.styleSheet():
            self.setStyleSheet(sheet)
            self.profiles.restyle()
        if self.is_open:
            for view in (self.table.view, self.table.neighbours):
                grids.fit_rows(view)

    def _lay_out(self) -> None:
        layout = QVBoxLayout(self)
        layout.setContentsMargins(9, 6, 7, 6)
        layout.setSpacing(5)
        layout.addWidget(row(self.page, self.finder, self.finder.add_button, self.close_button))
        tools = self.invert_button, self.grow_button, self.keep_button
        layout.addWidget(row(*tools, None, self.copy_button, self.export_button))
        layout.addWidget(self.count)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.profiles, 1)
        self.profiles.hide()

    def _put_open(self, wanted: Any) -> None:
        self.set_open(wanted is True)

    def _follow_document(self) -> None:
        self._show_count()
        self._refresh()

    def _follow_selection(self) -> None:
        if self.is_open:
            self.table.show_selection()
            self._follow_document()

    def _refresh(self) -> None:
        if self.is_open:
            self.table.refresh()  # on either page, since Find searches it
            if self.page.value == "profiles":
                self.profiles.refresh()

    def _show_count(self) -> None:
        if self.is_open:
            count, total = len(self._window_state.selected), len(self._window_state.data)
            self.count.set_text(self.finder.remark or f"{count:,} of {total:,} selected")

    def _show_member(self, node: int) -> None:
        self.show_page("table")
        self._window_state.selection.select(np.array([node]))


def _button(text: str, tip: str, action: QAction) -> Button:
    key = action.shortcut().toString(action.shortcut().SequenceFormat.NativeText)
    button = Button(text, f"{tip} ({key})" if key else tip)
    button.setEnabled(action.isEnabled())
    button.clicked.connect(action.trigger)
    action.enabledChanged.connect(button.setEnabled)
    return button
