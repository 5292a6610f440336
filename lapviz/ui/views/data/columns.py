"""The data panel's choice of columns: the features and the label."""

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QCheckBox,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QVBoxLayout,
    QWidget,
    QWidgetAction,
)

from lapviz.data.interpret.feature_options import FeatureOption, feature_options
from lapviz.data.model.dataset import Dataset
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.widgets.controls import Button, Choice, row

_MOST_LINES = 14


class ColumnControls(QObject):
    def __init__(self, window_state: WindowState) -> None:
        super().__init__(window_state)
        self._window_state = window_state
        self.features = Button("Features", "The columns that distances are measured on.")
        self.label = Choice(
            "Label column",
            "Known classes colour the data and score the clusters, and nothing else.",
        )
        self.checklist = QListWidget()
        self.checklist.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self._options: list[FeatureOption] = []  # one for each line of the checklist
        self.fill = QCheckBox("Fill gaps, and keep their rows")
        self.fill.setToolTip("A gap gets the column's median, or its commonest category.")
        self.menu = self._checklist_menu()
        self.features.clicked.connect(self._open_checklist)
        self.apply_button.clicked.connect(self._choose_features)
        space = QShortcut(
            QKeySequence("Space"), self.checklist, context=Qt.ShortcutContext.WidgetShortcut
        )
        space.activated.connect(self._toggle_current)
        self.checklist.itemPressed.connect(self._toggle)
        self.label.chosen.connect(self._choose_label)

    def _checklist_menu(self) -> QMenu:
        menu = QMenu(self.features)
        every, none = (
            Button("All", "Tick every column of numbers."),
            Button("None", "Untick every column."),
        )
        self.apply_button = Button("Apply", "Use the ticked columns.")
        every.clicked.connect(self._tick_numbers)
        none.clicked.connect(self._untick_all)
        self.apply_button.clicked.connect(menu.close)
        sheet = QWidget()
        layout = QVBoxLayout(sheet)
        layout.setContentsMargins(2, 2, 2, 2)
        layout.addWidget(self.checklist)
        layout.addWidget(self.fill)
        layout.addWidget(row(every, none, None, self.apply_button))
        action = QWidgetAction(menu)
        action.setDefaultWidget(sheet)
        menu.addAction(action)
        return menu

    def show_data(self, data: Dataset) -> None:
        if data.table is not None:
            columns = {feature.column.header for feature in data.sources}
            offered = columns.union(data.table.numeric_headers)
            self.features.setText(f"Features: {len(columns)} of {len(offered)}")
            self.label.set_options({"": "None", **{name: name for name in data.table.headers}})
            self.label.set_value(data.label or "")

    def _items(self) -> list[QListWidgetItem]:
        return [self.checklist.item(place) for place in range(self.checklist.count())]

    def _ticked(self) -> list[FeatureOption]:
        lines = zip(self._options, self._items(), strict=True)
        return [option for option, item in lines if item.checkState() == Qt.CheckState.Checked]

    def _tick(self, options: list[FeatureOption]) -> None:
        ticked = set(options)
        for option, item in zip(self._options, self._items(), strict=True):
            item.setCheckState(
                Qt.CheckState.Checked if option in ticked else Qt.CheckState.Unchecked
            )

    def _tick_numbers(self) -> None:
        ticked = self._ticked()
        used = {option.header for option in ticked}
        self._tick(ticked + [o for o in self._options if o.is_plain and o.header not in used])

    def _untick_all(self) -> None:
        self._tick([])

    def _toggle(self, item: QListWidgetItem) -> None:
        """A column is used in one form at a time."""
        option, ticked = self._options[self.checklist.row(item)], self._ticked()
        if option in ticked:
            self._tick([other for other in ticked if other != option])
        else:
            self._tick([option, *(other for other in ticked if other.header != option.header)])

    def _toggle_current(self) -> None:
        if item := self.checklist.currentItem():
            self._toggle(item)

    def _open_checklist(self) -> None:
        data = self._window_state.data
        if data.table is None:
            return
        self.checklist.clear()
        self._options = feature_options(data)
        for option in self._options:
            item = QListWidgetItem(option.title, self.checklist)
            # Not user-checkable: a press anywhere on the row toggles it, the box included.
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
        self._tick([option for option in self._options if option.in_use])
        self.fill.setChecked(data.table.fill)
        lines = min(max(len(self._options), 4), _MOST_LINES)
        self.checklist.setFixedHeight(lines * self.checklist.sizeHintForRow(0) + 8)
        # A menu measures its contents again only when an action changes.
        self.menu.actions()[0].setText(str(lines))
        self.menu.popup(self.features.mapToGlobal(self.features.rect().bottomLeft()))
        self.checklist.setFocus()

    def _choose_features(self) -> None:
        data, ticked, fill = self._window_state.data, self._ticked(), self.fill.isChecked()
        features = [name for option in ticked for name in option.features]
        if ticked == [option for option in self._options if option.in_use]:
            if data.table is None or fill == data.table.fill:
                return
            features = list(data.features)  # in their present order
        self._window_state.opener.choose_columns(features, data.label or "", fill)

    def _choose_label(self, label: str) -> None:
        if label != (self._window_state.data.label or ""):
            self._window_state.opener.choose_label(label)
