"""The menu bar and the keyboard shortcuts."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from lapviz.data.edits import remove_nodes
from lapviz.data.examples import EXAMPLES
from lapviz.spectral.alignment import shared_nodes
from lapviz.ui import theme
from lapviz.ui.file_menu import fill_file_menu
from lapviz.ui.focus import NO_NODES
from lapviz.ui.help import HelpSheet
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.views import CHAIN
from lapviz.ui.widgets.actions import Key, add_action

if TYPE_CHECKING:
    from lapviz.ui.window import Window


def fill_menus(window: Window) -> None:
    for title, fill in (
        ("&File", fill_file_menu),
        ("&Edit", _edit),
        ("&View", _view),
        ("E&xamples", _examples),
        ("&Help", _help),
    ):
        fill(window, window.menus.addMenu(title))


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

    add_action(menu, "&Paste as new data", paste, Key.Paste)
    add_action(menu, "Select &all", lambda: focus.select(document.data.ids), Key.SelectAll)
    add_action(menu, "Select &none", lambda: focus.select(NO_NODES), "Ctrl+Shift+A")
    add_action(menu, "&Delete selected points", delete_selection, Key.Delete)


def _view(window: Window, menu: QMenu) -> None:
    board, clock = window.board, window.bench.heat.clock
    add_action(menu, "Switch &constraint", window.toggle_constraint, "G")
    add_action(menu, "C&ompare", window.compare_button.click, "C")
    menu.addSeparator()
    add_action(menu, "&Play or pause heat", clock.toggle, "Space")
    add_action(menu, "&Step heat", clock.step, ".")
    add_action(menu, "&Reset heat", clock.reset, "R")
    menu.addSeparator()
    for step, name in enumerate(CHAIN, 1):
        add_action(menu, f"Enlarge {name}", partial(board.toggle_step, step), f"Ctrl+{step}")
    add_action(menu, "&Fit plots to their points", partial(_fit, window), "F")
    add_action(menu, "Cancel, deselect or go &back", partial(_back_out, window), "Esc")
    menu.addSeparator()
    group = QActionGroup(menu)
    for name in theme.THEMES:
        action = add_action(menu, f"&{name.title()} theme", partial(window.apply_theme, name))
        action.setCheckable(True)
        action.setChecked(theme.active().name == name)
        group.addAction(action)


def _fit(window: Window) -> None:
    for plot in window.board.findChildren(NodePlot):
        plot.reset_wanted.emit()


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
        action = add_action(menu, example.title, partial(window.bench.sources.open_example, name))
        action.setToolTip(example.description)


def _help(window: Window, menu: QMenu) -> None:
    add_action(menu, "&Using lapviz", lambda: HelpSheet(window).show(), "F1")
