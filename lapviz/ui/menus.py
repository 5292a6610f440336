"""The menu bar and the keyboard shortcuts."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from lapviz.data.edits import remove_nodes
from lapviz.data.examples import EXAMPLES
from lapviz.spectral.alignment import shared_nodes
from lapviz.ui import theme
from lapviz.ui.focus import NO_NODES
from lapviz.ui.help import HelpSheet

if TYPE_CHECKING:
    from lapviz.ui.window import Window

Key = QKeySequence.StandardKey


def fill_menus(window: Window) -> None:
    for title, fill in (
        ("&File", _file),
        ("&Edit", _edit),
        ("&View", _view),
        ("E&xamples", _examples),
        ("&Help", _help),
    ):
        fill(window, window.menus.addMenu(title))


def _add(menu: QMenu, text: str, act: Callable[[], object], key: Key | str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(key))
    action.triggered.connect(lambda: act())
    return action


def _file(window: Window, menu: QMenu) -> None:
    _add(menu, "&New drawing", window.board.data.clear_button.click, Key.New)
    _add(menu, "&Open…", window.files.ask_to_open, Key.Open)
    document = window.bench.document
    again = _add(
        menu, "&Reading options…", lambda: window.files.show_reading_options(document.state.origin)
    )
    menu.aboutToShow.connect(lambda: again.setEnabled(document.state.origin is not None))
    _add(menu, "&Export results…", window.files.ask_to_export, "Ctrl+E")
    menu.addSeparator()
    _add(menu, "&Quit", window.close, "Ctrl+Q")


def _edit(window: Window, menu: QMenu) -> None:
    document, focus = window.bench.document, window.bench.focus
    undo, redo = document.history.createUndoAction(menu), document.history.createRedoAction(menu)
    undo.setShortcut(QKeySequence(Key.Undo))
    redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
    menu.addActions([undo, redo])
    menu.addSeparator()

    def delete_selection() -> None:
        indices, _ = shared_nodes(document.data.ids, focus.selected)
        if len(indices):
            document.edit(remove_nodes(document.data, indices), "deleting")

    def paste() -> None:
        window.bench.sources.open_pasted(QApplication.clipboard().text())

    _add(menu, "&Paste as new data", paste, Key.Paste)
    _add(menu, "Select &all", lambda: focus.select(document.data.ids), Key.SelectAll)
    _add(menu, "Select &none", lambda: focus.select(NO_NODES), "Ctrl+Shift+A")
    _add(menu, "&Delete selected points", delete_selection, Key.Delete)


def _view(window: Window, menu: QMenu) -> None:
    board, clock = window.board, window.board.heat.clock
    _add(menu, "Switch &constraint", window.toggle_constraint, "G")
    menu.addSeparator()
    _add(menu, "&Play or pause heat", clock.toggle, "Space")
    _add(menu, "&Step heat", clock.step, ".")
    _add(menu, "&Reset heat", clock.reset, "R")
    menu.addSeparator()
    for step, panel in enumerate(board.panels, 1):
        _add(menu, f"Enlarge {panel.name}", partial(board.toggle, panel), f"Ctrl+{step}")
    _add(menu, "&Fit plots to their points", partial(_fit, window), "F")
    _add(menu, "Cancel, deselect or go &back", partial(_back_out, window), "Esc")
    menu.addSeparator()
    group = QActionGroup(menu)
    for name in theme.THEMES:
        action = _add(menu, f"&{name.title()} theme", partial(window.apply_theme, name))
        action.setCheckable(True)
        action.setChecked(theme.active().name == name)
        group.addAction(action)


def _fit(window: Window) -> None:
    window.bench.focus.zoomed.emit(None)
    window.board.embedding.plot.fit()


def _back_out(window: Window) -> None:
    if window.status.cancel_button.isVisible():
        window.bench.cancel()
    elif len(window.bench.focus.selected):
        window.bench.focus.select(NO_NODES)
    else:
        window.board.enlarge(None)


def _examples(window: Window, menu: QMenu) -> None:
    menu.setToolTipsVisible(True)
    for name, example in EXAMPLES.items():
        action = _add(menu, example.title, partial(window.bench.sources.open_example, name))
        action.setToolTip(example.description)


def _help(window: Window, menu: QMenu) -> None:
    _add(menu, "&Using lapviz", lambda: HelpSheet(window).show(), "F1")
