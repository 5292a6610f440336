"""The File menu."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMenu

from lapviz.ui.widgets.actions import Key, add_action

if TYPE_CHECKING:
    from lapviz.ui.window import Window


def fill_file_menu(window: Window, menu: QMenu) -> None:
    add_action(menu, "&New drawing", window.board.data.clear_button.click, Key.New)
    add_action(menu, "&Open…", window.files.ask_to_open, Key.Open)
    document = window.bench.document
    again = add_action(
        menu, "&Reading options…", lambda: window.files.show_reading_options(document.state.origin)
    )
    menu.aboutToShow.connect(lambda: again.setEnabled(document.state.origin is not None))
    add_action(menu, "&Export results…", window.files.ask_to_export, "Ctrl+E")
    menu.addSeparator()
    add_action(menu, "&Quit", window.close, "Ctrl+Q")
