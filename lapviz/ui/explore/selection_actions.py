"""What can be done with the selection. The Edit menu and the pane's buttons share these."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication

from lapviz.analysis.diagnostics.node_search import with_neighbours
from lapviz.analysis.diagnostics.node_table import DataColumns
from lapviz.base.arrays import Bools
from lapviz.base.monitor import Monitor
from lapviz.base.wording import counted
from lapviz.ui.explore.clipboard import rows_text
from lapviz.ui.explore.findings import findings, node_table
from lapviz.ui.state.window_state import WindowState


class SelectionActions(QObject):
    def __init__(self, window_state: WindowState, parent: QObject) -> None:
        super().__init__(parent)
        self._window_state = window_state
        self.invert = self._action("&Invert the selection", self._invert, "Ctrl+I")
        self.grow = self._action("&Grow to neighbours", self._grow, "Ctrl+Shift+G")
        self.copy = self._action("&Copy the selected rows", self._copy, "Ctrl+C")
        self.keep = self._action("&Keep only these", lambda: window_state.keep_only(self._chosen))
        self.leave = self._action("&Leave these out", lambda: window_state.leave_out(self._chosen))
        self.back = self._action("&Back to all", window_state.keep_all)
        window_state.selection.selection_changed.connect(self._enable)
        window_state.document.changed.connect(self._enable)
        window_state.live.updated.connect(self._enable_growing)
        self._enable()

    def _action(self, text: str, act: Callable[[], object], key: str = "") -> QAction:
        action = QAction(text, self)
        action.setShortcut(QKeySequence(key))
        action.triggered.connect(lambda: act())
        return action

    @property
    def _chosen(self) -> Bools:
        return self._window_state.selection.among(self._window_state.data.ids)

    def _enable(self) -> None:
        count = np.count_nonzero(self._chosen)
        self.copy.setEnabled(bool(count))
        for action in (self.keep, self.leave):
            action.setEnabled(bool(0 < count < len(self._window_state.data)))
        self.back.setEnabled(self._window_state.document.state.whole is not None)
        self._enable_growing()

    def _enable_growing(self) -> None:
        live = self._window_state.live
        has_graph = live.is_current and live.snapshot.graph is not None
        self.grow.setEnabled(self.copy.isEnabled() and has_graph)

    def _invert(self) -> None:
        self._window_state.select(~self._chosen)

    def _grow(self) -> None:
        snapshot, chosen = self._window_state.live.snapshot, self._chosen
        assert snapshot.graph
        ids, weights = snapshot.data.ids, snapshot.graph.weights
        self._window_state.finding.start(
            lambda _: ids[with_neighbours(weights, chosen)], self._window_state.selection.select
        )

    def _copy(self) -> None:
        data, nodes = self._window_state.data, self._window_state.selected
        found = findings(self._window_state)

        def write(monitor: Monitor) -> str:
            return rows_text(node_table(DataColumns(data, monitor), found), nodes, monitor)

        self._window_state.finding.start(write, partial(self._hand_over, len(nodes)))

    def _hand_over(self, count: int, text: str) -> None:
        QApplication.clipboard().setText(text)
        self._window_state.remarked.emit(f"Copied {counted(count, 'row')}.")
