"""The main window."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QHBoxLayout, QMainWindow, QMenuBar, QSizePolicy, QVBoxLayout, QWidget

from lapviz.ui.shell import saved_layout
from lapviz.ui.shell.gc_guard import GuiThreadCollector
from lapviz.ui.shell.keyboard import next_stop
from lapviz.ui.style import theme
from lapviz.ui.view_list import VIEWS
from lapviz.ui.widgets.controls import Button, Segments, row
from lapviz.ui.widgets.icons import window_icon
from lapviz.ui.widgets.placeholder import Placeholder

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from lapviz.analysis.model.result import Result
    from lapviz.base.arrays import Ints
    from lapviz.ui.state.document import State

_CONSTRAINTS = {
    "ordinary": (
        "Ordinary   Lu = γu",
        "Minimise uᵀLu subject to uᵀu = 1: every node counts alike. (G switches.)",
    ),
    "generalized": (
        "Generalized   Lw = λDw",
        "Minimise wᵀLw subject to wᵀDw = 1: a node counts by its degree, which evens out densely "
        "and sparsely joined regions. (G switches.)",
    ),
}
_EXPLORE_TIP = "Read and search the rows, and see what sets each cluster apart. (T)"


class Window(QMainWindow):
    """Only `set`, `busy`, `result`, `provisional`, `selection` and `close` are public."""

    closed = Signal()

    def __init__(self) -> None:
        """Only the frame, which needs nothing but Qt. `fill` adds the rest."""
        super().__init__()
        self.setWindowIcon(window_icon())
        self.setWindowTitle("lapviz")
        self._look = theme.THEMES[theme.active().name]
        theme.activate(self._look)
        self.setStyleSheet(theme.style_sheet(self._look))
        self._collector = GuiThreadCollector(self)
        self._filled = False
        self.setCentralWidget(Placeholder())

    def fill(
        self,
        state: State,
        view: Mapping[str, Any] | None = None,
        panels: Sequence[str] | None = None,
    ) -> None:
        from lapviz.ui.explore.pane import ExplorePane
        from lapviz.ui.explore.selection_count import SelectionCount
        from lapviz.ui.exports.actions import Exports
        from lapviz.ui.files.actions import FileActions
        from lapviz.ui.lessons.controller import LessonController
        from lapviz.ui.presenter import Presenter
        from lapviz.ui.shell.panel_grid import PanelGrid
        from lapviz.ui.shell.status_line import StatusLine
        from lapviz.ui.state.window_state import WindowState

        self.setAcceptDrops(True)
        # In the window, tuning is an act and not a mode: the controls always say what is used.
        self.window_state: WindowState = WindowState(
            replace(state, settings=replace(state.settings, tune=False)), self
        )
        self.panel_grid = PanelGrid(self.window_state)
        self.status = StatusLine(self.window_state)
        self.files = FileActions(self, self.window_state)
        self.constraint = Segments(_CONSTRAINTS)
        self.compare_button = Button("Compare", VIEWS["compare"].about + " (C)", checkable=True)
        self.menus = QMenuBar()
        self.exports = Exports(self, self.window_state, self.panel_grid, self.files)
        self.explore = ExplorePane(self.window_state)
        self.explore_button = Button("Explore", _EXPLORE_TIP, checkable=True)
        self.selection_count = SelectionCount(self.window_state)
        landmarks = {
            "constraint": self.constraint,
            "compare-button": self.compare_button,
            "explore": self.explore,
        }
        self.lessons = LessonController(
            self, self.window_state, self.panel_grid, self.files, landmarks
        )
        self.presenter = Presenter(self, self.menus, self.panel_grid, self.lessons)
        self.presenter.look_changed.connect(lambda: self.apply_theme(theme.active().name))
        self._fill_menus()
        self._lay_out()
        self._filled = True

        self.constraint.chosen.connect(self._choose_constraint)
        self.compare_button.clicked.connect(self.panel_grid.compare)
        self.explore_button.clicked.connect(self.explore.set_open)
        self.explore.export_wanted.connect(self._export_rows)
        self.explore.toggled.connect(self.explore_button.setChecked)
        self.explore.toggled.connect(self.panel_grid.share_window)
        self.selection_count.count_button.clicked.connect(lambda: self.explore.set_open(True))
        self.panel_grid.rearranged.connect(self._show_comparing)
        self.panel_grid.data.open_wanted.connect(self.files.ask_to_open)
        self.files.lesson_chosen.connect(self.lessons.open_file)
        self.files.own_data_chosen.connect(self.lessons.leave)
        self.status.remedy_chosen.connect(self.panel_grid.apply_remedy)
        self.status.reading_options_wanted.connect(self.files.show_reading_options)
        self.status.lesson_wanted.connect(lambda: self.lessons.play_builtin(0))
        self.status.wanted = self.lessons.wants
        self.lessons.staged.connect(self.status.refresh)
        self.lessons.staged.connect(self.status.lesson_button.hide)
        self.status.ticked.connect(self.panel_grid.refresh)
        self.window_state.document.changed.connect(self._show_document)
        self._show_document()
        self.window_state.live.restart()
        if view is None:
            self.window_state.view_options.apply({"board.panels": list(panels)} if panels else {})
            self.window_state.opener.renewed()
            self.window_state.opener.apply_example_view()
            if panels and state.example_spec and not saved_layout.knows_lessons():
                self.status.invite()
        else:
            self.window_state.view_options.restore(view)
        if state.embedding_given:
            self.window_state.view_options.apply({"embedding.spread_out": False})
        if state.settings.tune:
            self.window_state.suggest_settings()

    def set(self, **settings: Any) -> None:
        """Change settings, as one undo step. A bad name or value raises InputError."""
        from lapviz.analysis.model.settings import settings_for

        tune = settings_for(self.window_state.data, **settings).tune
        settings.pop("tune", None)
        self.window_state.document.set(**settings)
        if tune:
            self.window_state.suggest_settings()

    @property
    def busy(self) -> bool:
        """Whether work is under way. It advances only while Qt processes events."""
        return self.window_state.busy

    @property
    def result(self) -> Result | None:
        """The result for the present data and settings; None until there is one."""
        return self.window_state.live.result

    @property
    def provisional(self) -> bool:
        """Whether an approximate picture is on show. `result` is None for as long as it is."""
        return self.window_state.live.preview is not None

    @property
    def selection(self) -> Ints:
        """The selected nodes' indices, ascending. It can be set to indices or a mask."""
        return self.window_state.selected

    @selection.setter
    def selection(self, nodes: ArrayLike | None) -> None:
        self.window_state.select([] if nodes is None else nodes)

    def apply_theme(self, name: str) -> None:
        from lapviz.ui.plots.rescale import fit_to_theme

        if (look := self.presenter.look(name)) is self._look:
            return
        theme.activate(look)
        self._look = look
        self.setPalette(theme.palette(theme.active()))
        self.setStyleSheet(theme.style_sheet(theme.active()))
        fit_to_theme(self)
        self.status.refresh()
        self.explore.restyle()

    def toggle_constraint(self) -> None:
        self._choose_constraint(
            next(name for name in _CONSTRAINTS if name != self.constraint.value)
        )

    def keep_layout(self) -> None:
        """The panels that an example or its kind of data brought are not the user's choice."""
        displaced = self.window_state.opener.displaced
        saved_layout.keep(self, displaced.get("board.panels", self.panel_grid.shown))

    def reset_layout(self) -> None:
        if self.presenter.on:
            self.presenter.toggle()
        self.explore.set_open(False)
        self.panel_grid.reset()
        saved_layout.reset(self)

    def _fill_menus(self) -> None:
        from lapviz.ui.menus import MenuTargets, fill_menus

        targets = MenuTargets(
            window=self,
            bar=self.menus,
            window_state=self.window_state,
            panel_grid=self.panel_grid,
            status=self.status,
            files=self.files,
            exports=self.exports,
            explore=self.explore,
            lessons=self.lessons,
            presenter=self.presenter,
            toggle_constraint=self.toggle_constraint,
            toggle_compare=self.compare_button.click,
            reset_layout=self.reset_layout,
            apply_theme=self.apply_theme,
        )
        fill_menus(targets)

    def _export_rows(self) -> None:
        if len(self.selection):
            self.exports.ask_for_selected_rows()
        else:
            self.exports.ask_for_table("results")

    def _choose_constraint(self, constraint: str) -> None:
        self.window_state.set(constraint=constraint)

    def _lay_out(self) -> None:
        self.menus.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.presenter.bar.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        header = row(
            *(self.menus, self.presenter.bar, "Constraint", self.constraint, self.compare_button),
            *(self.explore_button, None, self.presenter.leave_button),
        )
        middle = QHBoxLayout()
        middle.setSpacing(6)
        middle.addWidget(self.lessons)
        middle.addWidget(self.panel_grid, 57)
        middle.addWidget(self.explore, 43)
        bottom = QHBoxLayout()
        bottom.addWidget(self.status, 1)
        bottom.addWidget(self.selection_count)
        centre = QWidget()
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(6, 4, 6, 2)
        layout.setSpacing(3)
        layout.addWidget(header)
        layout.addLayout(middle, 1)
        layout.addLayout(bottom)
        self.setCentralWidget(centre)
        centre.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        centre.setFocus()

    def _show_comparing(self) -> None:
        self.compare_button.setChecked("compare" in self.panel_grid.shown)

    def _show_document(self) -> None:
        settings = self.window_state.document.settings
        self.constraint.set_value(settings.constraint)

    def focusNextPrevChild(self, forward: bool) -> bool:
        centre, holder = self.centralWidget(), self.focusWidget()
        assert centre
        if holder and not (holder.isVisible() and holder.isEnabled()):
            # A control has gone. Were its neighbour to inherit the keyboard, Space would press it.
            centre.setFocus()
        elif stop := next_stop(self, holder, forward):
            reasons = Qt.FocusReason
            stop.setFocus(reasons.TabFocusReason if forward else reasons.BacktabFocusReason)
        return True

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            event.acceptProposedAction()
            self.files.open_path(paths[0])

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._filled:
            self._collector.release()
            return
        self.lessons.leave()
        if event.spontaneous() and self.lessons.unsaved:
            self.lessons.guard_steps(lambda: QTimer.singleShot(0, self, self.files.quit))
            event.ignore()
            return
        if not self.files.may_close():
            event.ignore()
            return
        if self.presenter.on:
            self.presenter.toggle()
        self.window_state.stop()
        self._collector.release()
        super().closeEvent(event)
        self.closed.emit()
