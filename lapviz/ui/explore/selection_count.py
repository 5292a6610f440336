"""Beside the status line: how many nodes are selected, and the way back from a subset."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from lapviz.ui.state.window_state import WindowState
from lapviz.ui.widgets.controls import Button


class SelectionCount(QWidget):
    """It takes no room while there is neither."""

    def __init__(self, window_state: WindowState) -> None:
        super().__init__()
        self._window_state = window_state
        self.count_button = Button("Selected", "Show the selection in the Explore pane.")
        self.back_button = Button(
            "Back to all", "Only some rows are being analysed. Go back to all of them."
        )
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.count_button)
        layout.addWidget(self.back_button)
        self.back_button.clicked.connect(window_state.keep_all)
        window_state.selection.selection_changed.connect(self._refresh)
        window_state.document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        count, whole = len(self._window_state.selected), self._window_state.document.state.whole
        self.count_button.setText(f"{count:,} selected")
        self.count_button.setVisible(count > 0)
        self.back_button.setText(f"Back to all {len(whole.data) if whole else 0:,}")
        self.back_button.setVisible(whole is not None)
