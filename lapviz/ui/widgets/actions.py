"""Menu entries."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

Key = QKeySequence.StandardKey


def native_keys(keys: str) -> str:
    """A shortcut as this platform writes it: "Ctrl+F" is "⌘F" on macOS."""
    return QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)


def add_action(menu: QMenu, text: str, act: Callable[[], object], key: Key | str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(key))
    action.triggered.connect(lambda: act())
    return action
