"""Plays a lesson in the real window, and puts the user's own work back afterwards."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoStack
from PySide6.QtWidgets import QWidget

from lapviz.analysis.model.settings import settings_for
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.provenance import ExampleSpec
from lapviz.storage.lessons import Lesson, Step
from lapviz.ui.files.actions import FileActions
from lapviz.ui.lessons.facts import Scene, filled, measure
from lapviz.ui.lessons.pane import LessonPane
from lapviz.ui.lessons.spotlight import Spotlight
from lapviz.ui.shell.panel_grid import PanelGrid
from lapviz.ui.state.data_opener import build_example
from lapviz.ui.state.document import UNDO_STEPS, State
from lapviz.ui.state.window_state import WindowState


@dataclass(frozen=True)
class _OwnWork:
    state: State
    view: dict[str, Any]
    history: QUndoStack
    displaced: dict[str, Any]


class LessonPlayer(QObject):
    ended = Signal()
    sequel_wanted = Signal()

    def __init__(
        self,
        window: QWidget,
        window_state: WindowState,
        panel_grid: PanelGrid,
        files: FileActions,
        landmarks: Mapping[str, QWidget],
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
        self.solved = False
        self._has_sequel = False
        self._own: _OwnWork | None = None
        self._last_example: tuple[ExampleSpec, Dataset] | None = None
        self._set_up: Dataset | None = None  # the present step's data, once it is in place
        self._history = QUndoStack(self, undoLimit=UNDO_STEPS)
        self._window_state.histories.addStack(self._history)
        self.pane = LessonPane()
        self.spotlight = Spotlight(window)
        self.pane.back_button.clicked.connect(self.back)
        self.pane.next_button.clicked.connect(self.forward)
        self.pane.again_button.clicked.connect(self._reset)
        self.pane.close_button.clicked.connect(self.leave)
        # Some facts change with a view alone, and controls move with any change of layout.
        self._ticks = QTimer(self, interval=120)
        self._ticks.timeout.connect(self.look_again)

    @property
    def step(self) -> Step:
        assert self.lesson is not None
        return self.lesson.steps[self.place]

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
        self._go_to(place)
        self._ticks.start()

    def back(self) -> None:
        if self.lesson and self.place:
            self._go_to(self.place - 1)

    def forward(self) -> None:
        if self.lesson is None:
            return
        if self.place + 1 < len(self.lesson.steps):
            self._go_to(self.place + 1)
        elif self._has_sequel:
            self.sequel_wanted.emit()
        else:
            self.leave()

    def leave(self) -> None:
        own, self._own = self._own, None
        if own is None:
            return
        self.lesson = self._last_example = self._set_up = None
        self._ticks.stop()
        self.spotlight.point_at(None)
        self._window_state.restore_work(own.state, own.view, "leaving the lesson")
        self._window_state.opener.displaced = own.displaced
        self._history.clear()
        self._window_state.use_history(own.history)
        self._files.suspended = False
        self.ended.emit()

    def _reset(self) -> None:
        self._go_to(self.place)

    def _go_to(self, place: int) -> None:
        assert self.lesson is not None
        self.place, self.solved, self._set_up = place, False, None
        self.pane.show_step(self.lesson, place, "Next lesson" if self._has_sequel else "Finish")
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
        step = self.step
        spec = step.source if isinstance(step.source, ExampleSpec) else None
        self._last_example = (spec, data) if spec else self._last_example
        state = State(data, settings_for(data, **step.settings), spec)
        self._window_state.restore_work(state, step.view, "setting up a step")
        self._history.clear()
        self._set_up = data
        self.spotlight.point_at(self.landmark(step.point_at))

    def landmark(self, name: str) -> QWidget | None:
        """A control of a panel on show, as "panel.key", or else one above the panels."""
        owner, _, key = name.partition(".")
        if owner in self._panel_grid.shown:
            panel = self._panel_grid.built[owner]
            return panel.uncover(key) if key in {**panel.controls, **panel.landmarks} else panel
        return self._landmarks.get(name)

    def look_again(self) -> None:
        self.spotlight.follow()
        result = self._window_state.live.result
        if self._set_up is None or result is None:
            return
        scene = Scene(self._window_state, self._panel_grid, result, self._set_up)
        goal = self.step.goal
        if goal and all(each.holds(measure(each.fact, scene)) for each in goal):
            self.solved = True
        self._say(scene)

    def _say(self, scene: Scene | None) -> None:
        step = self.step
        task = step.task and f"*{'Challenge' if step.goal else 'Try it'}.* {step.task}"
        praise = f"*✓ Solved.* {step.praise}" if self.solved else ""
        self.pane.show_words(*(filled(words, scene) for words in (step.text, task, praise)))
