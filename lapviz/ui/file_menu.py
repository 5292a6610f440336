"""The File menu, and the menu of a right-click on a panel's title."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from lapviz.base.wording import quoted
from lapviz.ui.exports.actions import ANIMATED, Exports
from lapviz.ui.files.actions import FileActions
from lapviz.ui.files.recent import clear_recent, recent_files
from lapviz.ui.panel.panel import Panel
from lapviz.ui.shell.panel_grid import PanelGrid
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.widgets.actions import Key, add_action
from lapviz.ui.widgets.controls import plain_tip

_TABLES = {
    "results": ("&Results…", "The input's rows with their clusters and embedding, as CSV."),
    "profiles": ("&Profiles…", "The columns that set each cluster apart, as CSV."),
    "eigenvalues": ("Eigen&values…", "The eigenvalues, as CSV."),
    "eigenvectors": ("&Eigenvectors…", "A row for each node, a column for each eigenvector."),
    "graph": ("&Graph…", "The weights, as an edge list, GraphML or Matrix Market."),
}


def fill_file_menu(
    menu: QMenu,
    window_state: WindowState,
    panel_grid: PanelGrid,
    files: FileActions,
    exports: Exports,
) -> None:
    menu.setToolTipsVisible(True)
    add_action(menu, "&New drawing", panel_grid.data.clear_button.click, Key.New)
    add_action(menu, "&Open…", files.ask_to_open, Key.Open)
    _add(menu, "Open &folder…", files.ask_to_open_folder, "Each picture in it becomes a node.")
    _submenu(menu, "Open r&ecent", partial(_fill_recent, files))
    again = add_action(
        menu, "&Reading options…", lambda: files.show_reading_options(window_state.origin)
    )
    menu.aboutToShow.connect(lambda: again.setEnabled(window_state.origin is not None))
    menu.addSeparator()
    tip = "The data, the settings and the view, in one .lapviz file."
    _add(menu, "&Save workspace", files.save, tip, "Ctrl+S")
    _add(menu, "Save workspace &as…", files.save_as, tip, "Ctrl+Shift+S")
    menu.addSeparator()
    _fill_exports(panel_grid, exports, menu.addMenu("E&xport"))
    tip = "A PDF for a colleague: the pictures, the clusters' profiles, settings and notices."
    _add(menu, "Repor&t…", exports.ask_for_report, tip)
    _submenu(menu, "&Copy picture of", partial(_fill_panels, panel_grid, exports.copy_figure, ""))
    tip = "A short script that reproduces the present result."
    _add(menu, "Copy as &Python", exports.copy_script, tip, "Ctrl+Shift+C")
    menu.addSeparator()
    add_action(menu, "&Quit", files.quit, "Ctrl+Q")
    panel_grid.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    panel_grid.customContextMenuRequested.connect(partial(_pop_up, panel_grid, exports))


def _add(menu: QMenu, text: str, act: Callable[[], object], tip: str, key: str = "") -> QAction:
    action = add_action(menu, text, act, key)
    action.setToolTip(plain_tip(tip))
    return action


def _submenu(menu: QMenu, title: str, fill: Callable[[QMenu], None]) -> None:
    """One that is filled anew each time it opens."""

    def refill() -> None:
        submenu.clear()
        fill(submenu)

    submenu = menu.addMenu(title)
    submenu.setToolTipsVisible(True)
    submenu.aboutToShow.connect(refill)


def _fill_recent(files: FileActions, menu: QMenu) -> None:
    listed = recent_files()
    names = [Path(origin.path).name for origin in listed]
    for name, origin in zip(names, listed, strict=True):
        if names.count(name) > 1:
            name = f"{name} in {Path(origin.path).parent.name}"
        # In a menu, & marks a letter and a tab begins a shortcut.
        text = quoted(name, 70)[1:-1].replace("&", "&&")
        _add(menu, text, partial(files.open_path, origin.path, **origin.options), origin.path)
    menu.addSeparator()
    add_action(menu, "Clear this list" if listed else "None yet", clear_recent).setEnabled(
        bool(listed)
    )


def _fill_exports(panel_grid: PanelGrid, exports: Exports, menu: QMenu) -> None:
    menu.setToolTipsVisible(True)
    for name, (text, tip) in _TABLES.items():
        _add(menu, text, partial(exports.ask_for_table, name), tip, "Ctrl+E" * (name == "results"))
        if name == "results":
            tip = "As Results, but only the rows of the selected nodes."
            _add(menu, "&Selected rows…", exports.ask_for_selected_rows, tip)
    menu.addSeparator()
    _submenu(menu, "&Figure of", partial(_fill_panels, panel_grid, exports.ask_for_figure, "…"))
    _add(menu, "&Heat animation…", exports.ask_for_animation, "The whole flow, as a GIF.")


def _fill_panels(
    panel_grid: PanelGrid, act: Callable[[Panel | None], None], dots: str, menu: QMenu
) -> None:
    for panel in panel_grid.panels:
        if panel.isVisible():
            add_action(menu, panel.title + dots, partial(act, panel))
    menu.addSeparator()
    add_action(menu, "The whole window" + dots, partial(act, None))


def _pop_up(panel_grid: PanelGrid, exports: Exports, place: QPoint) -> None:
    for panel in panel_grid.panels:
        inside = panel.mapFrom(panel_grid, place)
        # Lower down, the right button pans.
        title_ends = panel.heading.mapTo(panel, panel.heading.rect().bottomLeft()).y() + 4
        if panel.isVisible() and panel.rect().contains(inside) and inside.y() <= title_ends:
            menu = QMenu(panel_grid)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            add_action(menu, "&Copy as picture", partial(exports.copy_figure, panel))
            add_action(menu, "Export &figure…", partial(exports.ask_for_figure, panel))
            if panel.name in ANIMATED:
                add_action(menu, "Export &animation…", partial(exports.ask_for_animation, panel))
            menu.popup(panel_grid.mapToGlobal(place))
