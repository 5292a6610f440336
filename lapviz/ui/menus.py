"""The menu bar and the keyboard shortcuts."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import cast

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QMainWindow, QMenu, QMenuBar

from lapviz.data.examples import EXAMPLES
from lapviz.data.model.edits import remove_nodes
from lapviz.ui.explore.pane import ExplorePane
from lapviz.ui.exports.actions import Exports
from lapviz.ui.file_menu import fill_file_menu
from lapviz.ui.files.actions import FileActions
from lapviz.ui.help import show_panels, show_shortcuts
from lapviz.ui.lessons.controller import LessonController, builtin_lessons
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.presenter import Presenter
from lapviz.ui.shell import saved_layout
from lapviz.ui.shell.gallery import Gallery
from lapviz.ui.shell.keyboard import SpaceForControls
from lapviz.ui.shell.panel_grid import PanelGrid
from lapviz.ui.shell.status_line import StatusLine
from lapviz.ui.state.selection import NO_NODES
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.style import theme
from lapviz.ui.view_list import CHAIN, VIEWS, View, views_of
from lapviz.ui.widgets.actions import Key, add_action


@dataclass(frozen=True, kw_only=True)
class MenuTargets:
    """The parts of a window that its menus act on."""

    window: QMainWindow
    bar: QMenuBar
    window_state: WindowState
    panel_grid: PanelGrid
    status: StatusLine
    files: FileActions
    exports: Exports
    explore: ExplorePane
    lessons: LessonController
    presenter: Presenter
    toggle_constraint: Callable[[], None]
    toggle_compare: Callable[[], None]
    reset_layout: Callable[[], None]
    apply_theme: Callable[[str], None]


def fill_menus(targets: MenuTargets) -> None:
    for title, fill in (
        ("&File", _file),
        ("&Edit", _edit),
        ("&View", _view),
        ("E&xamples", _examples),
        ("&Lessons", _lessons),
        ("&Help", _help),
    ):
        menu = targets.bar.addMenu(title)
        fill(targets, menu)
        # Their keys must work while presenting, when the menu bar is hidden.
        targets.window.addActions(
            [action for action in menu.actions() if not action.shortcut().isEmpty()]
        )


def _file(targets: MenuTargets, menu: QMenu) -> None:
    fill_file_menu(menu, targets.window_state, targets.panel_grid, targets.files, targets.exports)


def _edit(targets: MenuTargets, menu: QMenu) -> None:
    document, selection, histories = (
        targets.window_state.document,
        targets.window_state.selection,
        targets.window_state.histories,
    )
    undo, redo = histories.createUndoAction(menu), histories.createRedoAction(menu)
    undo.setShortcut(QKeySequence(Key.Undo))
    redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
    menu.addActions([undo, redo])
    menu.addSeparator()

    def delete_selection() -> None:
        if len(indices := targets.window_state.selected):
            document.edit(remove_nodes(document.data, indices), "deleting")

    def paste() -> None:
        targets.files.open_pasted(QApplication.clipboard().text())

    actions = targets.explore.selection_actions
    menu.addAction(actions.copy)
    add_action(menu, "&Paste as new data", paste, Key.Paste)
    menu.addSeparator()
    add_action(menu, "&Find…", partial(_find, targets), Key.Find)
    add_action(menu, "Select &all", lambda: selection.select(document.data.ids), Key.SelectAll)
    add_action(menu, "Select &none", lambda: selection.select(NO_NODES), "Ctrl+Shift+A")
    menu.addActions([actions.invert, actions.grow])
    menu.addSeparator()
    menu.addActions([actions.keep, actions.leave, actions.back])
    delete = add_action(menu, "&Delete selected points", delete_selection)
    # Many keyboards have no Delete key, or give that name to Backspace.
    delete.setShortcuts([QKeySequence("Del"), QKeySequence("Backspace")])


def _find(targets: MenuTargets) -> None:
    """The word map has a search of its own, which zooms to a word."""
    words = targets.panel_grid.built.get("words")
    if words and words.isVisible() and not targets.explore.is_open:
        words.reveal("search")
        cast(QLineEdit, words.landmarks["search"]).selectAll()
    else:
        targets.explore.begin_search()


def _view(targets: MenuTargets, menu: QMenu) -> None:
    panel_grid, clock = targets.panel_grid, targets.window_state.clock
    add_action(menu, "Switch &constraint", targets.toggle_constraint, "G")
    add_action(menu, "C&ompare", targets.toggle_compare, "C")
    explore = targets.explore
    add_action(menu, "E&xplore", lambda: explore.set_open(not explore.is_open), "T")
    menu.addSeparator()
    add_action(menu, "&Play or pause heat", clock.toggle, "Space")
    SpaceForControls(targets.window)
    add_action(menu, "&Step heat", clock.step, ".")
    add_action(menu, "&Reset heat", clock.reset, "R")
    menu.addSeparator()
    _panels(targets, menu.addMenu("P&anels"))
    enlarge = menu.addMenu("&Enlarge")
    for step, name in enumerate(CHAIN, 1):
        act = partial(panel_grid.toggle_step, step)
        targets.window.addAction(add_action(enlarge, VIEWS[name].title, act, f"Ctrl+{step}"))
    add_action(menu, "&Fit plots to their points", partial(_fit, targets), "F")
    add_action(menu, "Cancel, deselect or go &back", partial(_back_out, targets), "Esc")
    menu.addSeparator()
    add_action(menu, "Presenter &mode", targets.presenter.toggle, "F5")
    add_action(menu, "Reset the la&yout", targets.reset_layout)
    menu.addSeparator()
    group = QActionGroup(menu)
    for name in theme.THEMES:
        action = add_action(menu, f"&{name.title()} theme", partial(_choose_theme, targets, name))
        action.setCheckable(True)
        action.setChecked(theme.active().name == name)
        group.addAction(action)


def _panels(targets: MenuTargets, menu: QMenu) -> None:
    panel_grid = targets.panel_grid
    actions: dict[View, QAction] = {}

    def toggle(view: View) -> None:
        if view.name in panel_grid.shown:
            panel_grid.arrange(
                [name for name in panel_grid.shown if name != view.name] or panel_grid.shown
            )
        elif len(panel_grid.shown) < len(CHAIN):
            panel_grid.arrange(sorted([*panel_grid.shown, view.name], key=list(VIEWS).index))
        else:
            panel_grid.bring(view.name)

    def tick() -> None:
        for view, action in actions.items():
            action.setChecked(view.name in panel_grid.shown)
            action.setEnabled(not view.unsuited(targets.window_state.data))

    for step in range(1, len(CHAIN) + 1):
        for view in views_of(step):
            actions[view] = add_action(menu, view.title, partial(toggle, view))
            actions[view].setCheckable(True)
        menu.addSeparator()
    menu.aboutToShow.connect(tick)


def _choose_theme(targets: MenuTargets, name: str) -> None:
    targets.apply_theme(name)
    saved_layout.keep_theme(name)


def _fit(targets: MenuTargets) -> None:
    for plot in targets.panel_grid.findChildren(NodePlot):
        plot.reset_wanted.emit()


def _back_out(targets: MenuTargets) -> None:
    if targets.status.cancel_button.isVisible():
        targets.window_state.cancel()
    elif len(targets.window_state.selection.selected):
        targets.window_state.selection.select(NO_NODES)
    elif targets.explore.is_open:
        targets.explore.set_open(False)
    elif targets.presenter.on and targets.panel_grid.enlarged is None:
        targets.presenter.toggle()
    else:
        targets.panel_grid.enlarge(None)


def _examples(targets: MenuTargets, menu: QMenu) -> None:
    def show_gallery() -> None:
        gallery = targets.window.findChild(Gallery) or Gallery(targets.window, targets.window_state)
        gallery.show()
        gallery.activateWindow()

    menu.setToolTipsVisible(True)
    add_action(menu, "&Gallery…", show_gallery, "Ctrl+G")
    menu.addSeparator()
    for name, example in EXAMPLES.items():
        action = add_action(
            menu, example.title, partial(targets.window_state.opener.open_example, name)
        )
        action.setToolTip(example.description)


def _lessons(targets: MenuTargets, menu: QMenu) -> None:
    lessons, divider = targets.lessons, menu.addSeparator()
    add_action(menu, "&Next step", partial(lessons.turn, True), "PgDown")
    add_action(menu, "&Previous step", partial(lessons.turn, False), "PgUp")
    add_action(menu, "&Leave the lesson", lessons.leave)
    add_action(menu, "Save it as a &handout…", lambda: lessons.ask_for_handout())
    while_playing = menu.actions()[1:]
    menu.addSeparator()
    add_action(menu, "&Open a lesson…", lessons.ask_to_open)
    add_action(menu, "&Make a lesson", lessons.edit)
    add_action(menu, "&Capture this as a step", lessons.capture, "Ctrl+K")

    def fill() -> None:
        # Not before they are wanted: reading them would slow the start.
        if menu.actions()[0] is divider:
            for place, lesson in enumerate(builtin_lessons()):
                act = partial(lessons.play_builtin, place)
                title = f"{'&' * (place < 9)}{place + 1}  {lesson.title}"
                menu.insertAction(divider, add_action(menu, title, act))
        for action in while_playing:
            action.setEnabled(lessons.playing)

    def free_the_keys() -> None:
        for action in while_playing:
            action.setEnabled(True)

    menu.aboutToShow.connect(fill)
    menu.aboutToHide.connect(free_the_keys)


def _help(targets: MenuTargets, menu: QMenu) -> None:
    add_action(menu, "&Using lapviz", partial(show_panels, targets.window), "F1")
    add_action(
        menu, "&Mouse and keys", partial(show_shortcuts, targets.window, targets.bar), "Ctrl+/"
    )
