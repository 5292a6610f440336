"""The data panel's choice of columns: features, label, and the two to draw on."""

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QMenu,
    QVBoxLayout,
    QWidget,
    QWidgetAction,
)

from lapviz.data.model.dataset import Dataset
from lapviz.ui.compute.node_positions import NodePositions
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.widgets.controls import Button, Choice, row

_COMPONENTS = -1
_MOST_AXES = 500


class ColumnControls(QObject):
    def __init__(self, window_state: WindowState) -> None:
        super().__init__(window_state)
        self._window_state = window_state
        self.features = Button("Features", "The columns that distances are measured on.")
        self.label = Choice(
            "Label column",
            "Known classes colour the data and score the clusters, and nothing else.",
        )
        tip = "What the data is drawn on. The graph always uses all the features."
        self.x, self.y = Choice("Horizontal axis", tip), Choice("Vertical axis", tip)
        self.checklist = QListWidget()
        self.checklist.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.menu = self._checklist_menu()
        self.features.clicked.connect(self._open_checklist)
        self.apply_button.clicked.connect(self._choose_features)
        space = QShortcut(
            QKeySequence("Space"), self.checklist, context=Qt.ShortcutContext.WidgetShortcut
        )
        space.activated.connect(self._toggle_current)
        self.checklist.itemPressed.connect(self._toggle)
        self.label.chosen.connect(self._choose_label)
        self.x.chosen.connect(self._choose_axes)
        self.y.chosen.connect(self._choose_axes)

    def _checklist_menu(self) -> QMenu:
        menu = QMenu(self.features)
        every, none = Button("All", "Tick every column."), Button("None", "Untick every column.")
        self.apply_button = Button("Apply", "Use the ticked columns.")
        every.clicked.connect(lambda: self._tick_all(Qt.CheckState.Checked))
        none.clicked.connect(lambda: self._tick_all(Qt.CheckState.Unchecked))
        self.apply_button.clicked.connect(menu.close)
        sheet = QWidget()
        layout = QVBoxLayout(sheet)
        layout.setContentsMargins(2, 2, 2, 2)
        layout.addWidget(self.checklist)
        layout.addWidget(row(every, none, None, self.apply_button))
        action = QWidgetAction(menu)
        action.setDefaultWidget(sheet)
        menu.addAction(action)
        return menu

    def show_data(self, data: Dataset) -> None:
        if data.table is not None:
            self.features.setText(
                f"Features: {len(data.features)} of {len(data.table.numeric_headers)}"
            )
            self.label.set_options({"": "None", **{name: name for name in data.table.headers}})
            self.label.set_value(data.label or "")

    def show_axes(self, data: Dataset, node_positions: NodePositions) -> None:
        named = dict(enumerate(data.features[:_MOST_AXES]))
        self.x.set_options({_COMPONENTS: "Principal components", **named})
        self.y.set_options(named)
        self.x.set_value(node_positions.columns[0] if node_positions.columns else _COMPONENTS)
        self.y.set_value(node_positions.columns[1] if node_positions.columns else 1)
        self.y.setVisible(node_positions.columns is not None)

    def _items(self) -> list[QListWidgetItem]:
        return [self.checklist.item(place) for place in range(self.checklist.count())]

    def _tick_all(self, state: Qt.CheckState) -> None:
        for item in self._items():
            item.setCheckState(state)

    def _toggle(self, item: QListWidgetItem) -> None:
        ticked = item.checkState() == Qt.CheckState.Checked
        item.setCheckState(Qt.CheckState.Unchecked if ticked else Qt.CheckState.Checked)

    def _toggle_current(self) -> None:
        if item := self.checklist.currentItem():
            self._toggle(item)

    def _open_checklist(self) -> None:
        data = self._window_state.data
        if data.table is None:
            return
        self.checklist.clear()
        for name in data.table.numeric_headers:
            item = QListWidgetItem(name, self.checklist)
            # Not user-checkable: a press anywhere on the row toggles it, the box included.
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
            item.setCheckState(
                Qt.CheckState.Checked if name in data.features else Qt.CheckState.Unchecked
            )
        self.menu.popup(self.features.mapToGlobal(self.features.rect().bottomLeft()))
        self.checklist.setFocus()

    def _choose_features(self) -> None:
        data = self._window_state.data
        ticked = [
            item.text() for item in self._items() if item.checkState() == Qt.CheckState.Checked
        ]
        if set(ticked) != set(data.features):
            self._window_state.opener.choose_columns(
                ticked, "" if data.label in ticked else data.label or ""
            )

    def _choose_label(self, label: str) -> None:
        data = self._window_state.data
        if label != (data.label or ""):
            # A label must not take part in the distances that it scores.
            self._window_state.opener.choose_columns(
                [name for name in data.features if name != label], label
            )

    def _choose_axes(self) -> None:
        x, y = self.x.value, self.y.value
        if x == y and self.sender() is self.x:
            y = 0 if x else 1
        self._window_state.live.draw_on("components" if x == _COMPONENTS else (x, y))
