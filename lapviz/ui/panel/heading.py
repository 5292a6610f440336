"""A panel's title, which is also the list of its step's other views."""

from typing import cast

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QSizePolicy

from lapviz.data.model.dataset import Dataset
from lapviz.ui.style import theme
from lapviz.ui.view_list import View, views_of
from lapviz.ui.widgets.controls import Choice, plain_tip


class Heading(Choice):
    def __init__(self, view: View) -> None:
        self._view, self._siblings = view, views_of(view.step)
        others = [each.title for each in self._siblings if each is not view]
        tip = view.about + (f"\nClick for: {', '.join(others)}." if others else "")
        super().__init__(view.title, tip, {each.name: each.title for each in self._siblings})
        self.setObjectName("title")
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        # A drop-down list would swallow the right click that opens the panel's menu.
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setEnabled(bool(others))
        self.set_value(view.name)

    def offer(self, data: Dataset) -> None:
        model = cast(QStandardItemModel, self.model())
        for place, view in enumerate(self._siblings):
            reason = view.unsuited(data)
            model.item(place).setEnabled(not reason)
            self.setItemData(place, plain_tip(reason or view.about), Qt.ItemDataRole.ToolTipRole)

    def sizeHint(self) -> QSize:
        width = self.fontMetrics().horizontalAdvance(self._view.title)
        return QSize(
            width + round((28 if self.isEnabled() else 10) * theme.active().scale),
            super().sizeHint().height(),
        )

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def _announce(self) -> None:
        # Each view is a panel of its own, so this one keeps its title.
        wanted = self.value
        self.set_value(self._view.name)
        self.chosen.emit(wanted)
