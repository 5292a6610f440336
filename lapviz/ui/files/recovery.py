"""The bar that offers autosaved work back. It stops nobody from working."""

from contextlib import suppress

from PySide6.QtCore import QDateTime, QLocale, Qt, Signal
from PySide6.QtWidgets import QLabel, QMainWindow, QToolBar

from lapviz.ui.files.autosave import Slot, claim_abandoned
from lapviz.ui.widgets.controls import Button, row


class RecoveryBar(QToolBar):
    restore_wanted = Signal(object)  # the Slot

    def __init__(self, window: QMainWindow, slot: Slot) -> None:
        super().__init__("Unsaved work", window, movable=False)
        self.slot: Slot | None = None
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setStyleSheet("QToolBar { border: none; background: transparent; }")
        self.message = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.message.setObjectName("title")
        self.message.setContentsMargins(11, 0, 6, 0)
        self.restore_button = Button("Restore", "Open that work as it was last autosaved.")
        self.discard_button = Button("Discard", "Delete the autosaved copy for good.")
        self.later_button = Button("Later", "Keep the copy, and offer it again at the next start.")
        self.addWidget(
            row(self.message, self.restore_button, self.discard_button, self.later_button, None)
        )
        self.restore_button.clicked.connect(lambda: self.restore_wanted.emit(self.slot))
        self.discard_button.clicked.connect(self._discard)
        self.later_button.clicked.connect(self.withdraw)
        window.addToolBar(Qt.ToolBarArea.TopToolBarArea, self)
        self._offer(slot)

    def withdraw(self) -> None:
        if self.slot:
            self.slot.lock.unlock()
        self._offer(None)

    def hand_over(self) -> None:
        """The window answers for the copy from now on."""
        self._offer(claim_abandoned())

    def _discard(self) -> None:
        if slot := self.slot:
            slot.empty()
            self.hand_over()
            slot.lock.unlock()

    def _offer(self, slot: Slot | None) -> None:
        self.slot = slot
        self.setVisible(slot is not None)
        if slot:
            when = ""
            with suppress(OSError):
                moment = QDateTime.fromSecsSinceEpoch(int(slot.path.stat().st_mtime))
                when = QLocale.c().toString(moment, "' on' d MMMM 'at' HH:mm")
            self.message.setText(f"lapviz stopped with unsaved work{when}.")
