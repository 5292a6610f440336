"""Plays a lesson in the real window, and puts the user's own work back afterwards."""

from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QUndoStack
from PySide6.QtWidgets import QWidget

from lapviz.analysis.model.settings import settings_for
from lapviz.base.errors import InputError
from lapviz.base.notice import Notice
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.provenance import ExampleSpec
from lapviz.storage.lessons import Lesson, Step
from lapviz.ui.files.actions import FileActions
from lapviz.ui.lessons.attempt import Attempt
from lapviz.ui.lessons.facts import unmet
from lapviz.ui.lessons.mistakes import facts_used, unknown_options
from lapviz.ui.lessons.pane import LessonPane
from lapviz.ui.lessons.solutions import solved_state
from lapviz.ui.lessons.spotlight import Landmarks, Spotlight
from lapviz.ui.lessons.veil import Veil
from lapviz.ui.lessons.view_facts import KeptNeighbours, Scene
from lapviz.ui.shell.panel_grid import PanelGrid
from lapviz.ui.state.data_opener import build_example
from lapviz.ui.state.document import UNDO_STEPS, State
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.view_list import VIEWS


@dataclass(frozen=True)
class _OwnWork:
    state: State
    view: dict[str, Any]
    history: QUndoStack
    displaced: dict[str, Any]


class LessonPlayer(QObject):
    ended = Signal()
    sequel_wanted = Signal()
    staged = Signal()  # `wants` may now answer differently

    attempt: Attempt  # of the present step

    def __init__(
        self,
        window: QWidget,
        window_state: WindowState,
        panel_grid: PanelGrid,
        files: FileActions,
        landmarks: Landmarks,
    ) -> None:
        super().__init__(window)
        self._window_state, self._panel_grid, self._files, self._landmarks = (
            window_state,
            panel_grid,
            files,
            landmarks,
        )
        self.lesson: Lesson | None = None
        self.place = 0
        self._has_sequel = False
        self._own: _OwnWork | None = None
        self._last_example: tuple[ExampleSpec, Dataset] | None = None
        self._start: State | None = None  # of the present step, once it is in place
        self._given: Dataset | None = None
        self._veils: dict[str, Veil] = {}
        self._history = QUndoStack(self, undoLimit=UNDO_STEPS)
        self._window_state.histories.addStack(self._history)
        self.pane = LessonPane()
        self.spotlight = Spotlight(window)
        self.pane.back_button.clicked.connect(self.back)
        self.pane.next_button.clicked.connect(self.forward)
        self.pane.again_button.clicked.connect(self._reset)
        self.pane.predicted.connect(self.reveal)
        self.pane.hint_button.clicked.connect(self.show_hint)
        self.pane.solution_button.clicked.connect(self.show_solution)
        self.pane.close_button.clicked.connect(self.leave)
        # Some facts change with a view alone, and controls move with any change of layout.
        self._ticks = QTimer(self, interval=120)
        self._ticks.timeout.connect(self.look_again)
        panel_grid.rearranged.connect(self._follow_panels)

    @property
    def step(self) -> Step:
        assert self.lesson is not None
        return self.lesson.steps[self.place]

    @property
    def solved(self) -> bool:
        return self.attempt.solved

    def start(self, lesson: Lesson, has_sequel: bool = False, place: int = 0) -> None:
        window_state = self._window_state
        if self._own is None:
            self._own = _OwnWork(
                window_state.document.state,
                window_state.view_options.capture(),
                window_state.document.history,
                window_state.opener.displaced,
            )
            self._files.suspended = True
            window_state.use_history(self._history)
        self.lesson, self._has_sequel = lesson, has_sequel
        self.go_to(place)
        self._ticks.start()

    def back(self) -> None:
        if self.lesson and self.place:
            self.go_to(self.place - 1, revealed=True)

    def forward(self) -> None:
        if self.lesson is None:
            return
        if self.attempt.predicting:
            self.reveal()
        elif self.place + 1 < len(self.lesson.steps):
            self.go_to(self.place + 1)
        elif self._has_sequel:
            self.sequel_wanted.emit()
        else:
            self.leave()

    def leave(self) -> None:
        own, self._own = self._own, None
        if own is None:
            return
        self.lesson = self._last_example = self._start = self._given = None
        self._ticks.stop()
        self._window_state.live.withdraw(KeptNeighbours)
        self._draw_veils()
        self.spotlight.point_at(None)
        self._window_state.restore_work(own.state, own.view, "leaving the lesson")
        self._window_state.opener.displaced = own.displaced
        self._history.clear()
        self._window_state.use_history(own.history)
        self._files.suspended = False
        self.staged.emit()
        self.ended.emit()

    def reveal(self, guess: int = 0) -> None:
        self.attempt.revealed, self.attempt.guess = True, guess
        self._stage()
        self.look_again()

    def show_hint(self) -> None:
        self.attempt.hinted = True
        self.look_again()

    def show_solution(self) -> None:
        """From the step's own beginning, whatever has been tried since."""
        step = self.step
        if self._start is None:
            return
        if step.solution.changes_something:
            try:
                state = solved_state(self._start, step.solution)
            except InputError as error:
                self._window_state.complained.emit(error)
                return
            view = {**step.view, **step.solution.view}
            self._window_state.restore_work(state, view, "showing the solution")
            self._given = state.data
        self.attempt.solution_shown = True
        self._stage()
        self.look_again()

    def _reset(self) -> None:
        self.go_to(self.place, revealed=self.attempt.revealed)

    def go_to(self, place: int, revealed: bool = False) -> None:
        assert self.lesson is not None
        self.place, self._start = place, None
        self._window_state.live.withdraw(KeptNeighbours)
        self.attempt = Attempt(self.step, revealed)
        self.pane.show_step(self.lesson, place)
        self.spotlight.point_at(None)
        self._say(None)
        source = self.step.source
        if isinstance(source, Dataset):
            self._arrange(source)
        elif self._last_example and self._last_example[0] == source:
            self._arrange(self._last_example[1])
        else:
            self._window_state.reading.start(lambda _: build_example(source), self._arrange)

    def _arrange(self, data: Dataset) -> None:
        step, view_options = self.step, self._window_state.view_options
        spec = step.source if isinstance(step.source, ExampleSpec) else None
        self._last_example = (spec, data) if spec else self._last_example
        state = State(data, settings_for(data, **step.settings), spec)
        self._window_state.restore_work(state, step.view, "setting up a step")
        self._history.clear()
        self._start, self._given = state, data
        if "kept_neighbours" in facts_used(step):
            self._window_state.live.ask(KeptNeighbours())
        self._stage()
        if mistake := next(unknown_options(step, view_options.names()), None):
            self._window_state.remarked.emit(f"This step has a mistake. {mistake}")

    def _stage(self) -> None:
        name = "" if self.attempt.predicting else self.step.point_at
        self.spotlight.point_at(self._landmarks.find(name, uncover=True))
        self._draw_veils()
        self.staged.emit()

    def _follow_panels(self) -> None:
        if self._start is not None:
            self._draw_veils()
            self.staged.emit()

    def _draw_veils(self) -> None:
        for name, panel in self._panel_grid.built.items():
            hidden = self.lesson is not None and self.attempt.hides(name)
            if hidden and name not in self._veils:
                self._veils[name] = Veil(panel)
            if name in self._veils:
                self._veils[name].cover(hidden)

    def wants(self, notice: Notice) -> bool:
        """Not while it could give a prediction away, nor if it is about a stage not on show."""
        if self.lesson is None:
            return True
        snapshot = self._window_state.live.snapshot
        steps = {VIEWS[name].step for name in self._panel_grid.shown}
        for stage, step in ((snapshot.embedding, 5), (snapshot.clustering, 6)):
            if stage and notice in stage.notices and not steps & {step, None}:
                return False
        return not self.attempt.predicting

    @property
    def scene(self) -> Scene | None:
        result = self._window_state.live.result
        if self._start is None or self._given is None or result is None:
            return None
        return Scene(self._window_state, self._panel_grid, result, self._given)

    def look_again(self) -> None:
        self.spotlight.follow()
        scene, busy = self.scene, self._window_state.busy
        if scene is None and busy:
            return  # the words stand until there is a new result
        if scene is None or (self.solved and not busy and unmet(self.step.goal, scene)):
            self.attempt.solved = False
        elif not busy and QGuiApplication.mouseButtons() == Qt.MouseButton.NoButton:
            self.attempt.judge(scene)
        self._say(scene)

    def _say(self, scene: Scene | None) -> None:
        assert self.lesson is not None
        attempt, solution = self.attempt, self.step.solution
        last_word = "Next lesson" if self._has_sequel else "Finish"
        onward = "Next" if self.place + 1 < len(self.lesson.steps) else last_word
        trying = not (attempt.predicting or attempt.solved or attempt.solution_shown)
        self.pane.show_words(attempt.words(scene))
        self.pane.offer(
            hint=trying and bool(self.step.hint) and not attempt.hinted,
            solution=trying and (bool(solution.text) or solution.changes_something),
            onward="Reveal" if attempt.predicting else onward,
        )
