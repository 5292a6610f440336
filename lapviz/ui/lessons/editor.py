"""The side panel in which a lecturer captures the window, step by step, as a lesson."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QLabel,
    QLineEdit,
    QListWidget,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from lapviz.base.errors import InputError
from lapviz.data.model.dataset import Dataset
from lapviz.storage.lessons import Lesson, Solution, Step
from lapviz.ui.lessons.attempt import Attempt
from lapviz.ui.lessons.caption_label import CaptionLabel
from lapviz.ui.lessons.mistakes import mistakes
from lapviz.ui.lessons.pane import SIDE_WIDTH, scrolling_column
from lapviz.ui.lessons.spotlight import Landmarks, Spotlight
from lapviz.ui.lessons.step_form import StepForm
from lapviz.ui.lessons.view_facts import Scene
from lapviz.ui.shell.panel_grid import PanelGrid
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.view_list import CHAIN, VIEWS
from lapviz.ui.widgets.controls import Button, IconButton, explain, row

_PREVIEW_MS = 250


class LessonEditor(QFrame):
    play_wanted = Signal()

    def __init__(
        self,
        window: QWidget,
        window_state: WindowState,
        panel_grid: PanelGrid,
        landmarks: Landmarks,
    ) -> None:
        super().__init__()
        self._window_state, self._panel_grid, self._landmarks = window_state, panel_grid, landmarks
        self.steps: list[Step] = []
        self.setObjectName("card")
        self.setFixedWidth(SIDE_WIDTH)
        self.title_box = QLineEdit("My lesson")
        explain(self.title_box, "Lesson title", "The title of the whole lesson.")
        self.list = QListWidget()
        self.list.setMinimumHeight(56)
        self.list.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        explain(self.list, "Steps", "The steps so far. Choose one to change its words.")
        self.form = StepForm()
        self.preview = CaptionLabel("preview")
        self.warning = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.warning.setObjectName("task")
        self.spotlight = Spotlight(window)
        self._make_buttons()
        self._lay_out()
        self.list.currentRowChanged.connect(self._show_step)
        self.form.edited.connect(self._take_words)
        self.form.page.chosen.connect(self._show_preview)
        self.form.take_solution.clicked.connect(self._take_solution)
        # The facts in the preview follow the window.
        self._ticks = QTimer(self, interval=_PREVIEW_MS)
        self._ticks.timeout.connect(self._show_preview)
        self.saved = self.lesson
        self._show_step()

    def _make_buttons(self) -> None:
        self.capture_button = Button(
            "Capture a step", "Add the data, settings and view as they are now (Ctrl+K)."
        )
        self.capture_button.setObjectName("primary")
        self.retake_button = Button("Retake", "Give the chosen step the window as it is now.")
        self.up_button = Button("Up", "Move the chosen step earlier.")
        self.down_button = Button("Down", "Move the chosen step later.")
        self.remove_button = Button("Remove", "Take the chosen step out of the lesson.")
        self.play_button = Button("Play", "Go through the lesson from the chosen step.")
        self.open_button = Button("Open…", "Go on with a lesson that you saved.")
        self.save_button = Button("Save…", "Save the steps, data included, as one file.")
        self.handout_button = Button("PDF…", "Write the steps as a handout, with their pictures.")
        self.close_button = IconButton("close", "Close", "Hide this panel. The steps are kept.")
        self.capture_button.clicked.connect(self.capture)
        self.retake_button.clicked.connect(self._retake)
        self.up_button.clicked.connect(lambda: self._shift(-1))
        self.down_button.clicked.connect(lambda: self._shift(1))
        self.remove_button.clicked.connect(self._remove)
        self.play_button.clicked.connect(self.play_wanted)

    def _lay_out(self) -> None:
        heading = QLabel("Make a lesson")
        heading.setObjectName("title")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 6, 10, 8)
        layout.addWidget(row(heading, None, self.close_button))
        layout.addWidget(self.title_box)
        layout.addWidget(row(self.capture_button, None, self.retake_button))
        layout.addWidget(self.list, 3)
        layout.addWidget(row(self.up_button, self.down_button, None, self.remove_button))
        self.form.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.form.setMinimumHeight(170)
        layout.addWidget(self.form, 6)
        preview = scrolling_column(self.warning, self.preview)
        preview.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        layout.addWidget(preview, 4)
        files = self.open_button, self.save_button, self.handout_button
        layout.addWidget(row(self.play_button, None, *files))

    @property
    def lesson(self) -> Lesson:
        return Lesson(self.title_box.text(), tuple(self.steps))

    @property
    def unsaved(self) -> bool:
        return bool(self.steps) and self.lesson != self.saved

    def take(self, lesson: Lesson) -> None:
        self.title_box.setText(lesson.title)
        self.steps, self.saved = list(lesson.steps), lesson
        self._list_steps(0)

    def capture(self) -> None:
        self.steps.append(self._now(Step(source=self._window_state.data)))
        self._list_steps(len(self.steps) - 1)
        self.form.turn_to("text")
        self.form.title.setFocus()

    def _now(self, step: Step) -> Step:
        document = self._window_state.document
        settings = {key: value for key, value in asdict(document.settings).items() if key != "tune"}
        view = self._window_state.view_options.capture()
        return replace(step, source=document.data, settings=settings, view=view)

    def _retake(self) -> None:
        place = self.list.currentRow()
        self.steps[place] = self._now(self.steps[place])
        self._show_step()
        self._window_state.remarked.emit(f"Step {place + 1} now shows the window as it is.")

    def _shift(self, by: int) -> None:
        place = self.list.currentRow()
        self.steps.insert(place + by, self.steps.pop(place))
        self._list_steps(place + by)

    def _remove(self) -> None:
        place = self.list.currentRow()
        del self.steps[place]
        self._list_steps(min(place, len(self.steps) - 1))

    def _list_steps(self, chosen: int) -> None:
        self.list.clear()
        self.list.addItems([self._entry(place) for place in range(len(self.steps))])
        self.list.setCurrentRow(chosen)
        self._show_step()

    def _entry(self, place: int) -> str:
        step = self.steps[place]
        return f"{place + 1}  {step.title or step.source.name}"

    @property
    def _chosen(self) -> Step | None:
        place = self.list.currentRow()
        return self.steps[place] if 0 <= place < len(self.steps) else None

    def _show_step(self) -> None:
        place, step = self.list.currentRow(), self._chosen
        panels = _panels_of(step) if step else []
        shown = step or Step(source=self._window_state.data)
        self.form.show_step(shown, panels, self._landmarks.titles(panels))
        for part in (
            *(self.form, self.retake_button, self.remove_button),
            *(self.play_button, self.save_button, self.handout_button),
        ):
            part.setEnabled(step is not None)
        self.up_button.setEnabled(place > 0)
        self.down_button.setEnabled(0 <= place < len(self.steps) - 1)
        self._show_preview()

    def _take_words(self) -> None:
        place = self.list.currentRow()
        self.steps[place] = self.form.written_into(self.steps[place])
        self.list.item(place).setText(self._entry(place))

    def _take_solution(self, wanted: bool) -> None:
        place = self.list.currentRow()
        step = self.steps[place]
        now, solution = self._now(step), Solution(text=step.solution.text)
        if wanted:
            # An option that the step sets, and the solution takes back, is at its default again.
            view = {**self._window_state.view_options.present(step.view), **now.view}
            solution = replace(
                solution,
                settings=_differences(now.settings, step.settings),
                view=_differences(view, step.view),
                data=None if now.source is step.source else self._window_state.data,
            )
            if not solution.changes_something:
                message = "The window is as the step begins. Do the task yourself first."
                self._window_state.complained.emit(InputError(message))
        self.steps[place] = replace(step, solution=solution)
        self.form.take_solution.setChecked(solution.changes_something)

    def _show_preview(self) -> None:
        """The page being written, as the student will read it."""
        step, page = self._chosen, self.form.page.value
        mistake = step and (self.form.mistake or next(mistakes(step), ""))
        self.warning.setText(mistake or "")
        self.warning.setVisible(bool(mistake))
        ringed = self._landmarks.find(step.point_at) if step and self.isVisible() else None
        if ringed is self.spotlight.target:
            self.spotlight.follow()
        else:
            self.spotlight.point_at(ringed)
        if step is None:
            self.preview.say("Set the window up as the student should see it, and capture it.")
        elif self._window_state.live.result or not self._window_state.busy:
            attempt = Attempt(step, page != "predict", hinted=True, solved=True)
            attempt.solution_shown = page == "solution"
            scene = self._scene(step)
            words = attempt.words(scene)
            parts = {
                "text": (words.text,),
                "task": (words.task, words.hint, self._verdict(step, scene)),
                "solution": (words.solution,),
                "predict": (words.question, *(f"• {each}" for each in words.choices)),
            }
            self.preview.say("\n".join(filter(None, parts[page])))

    def _scene(self, step: Step) -> Scene | None:
        """None if the window has other data than the step's, whose numbers would mislead."""
        result, source = self._window_state.live.result, step.source
        if result and isinstance(source, Dataset) and source.lineage is result.data.lineage:
            return Scene(self._window_state, self._panel_grid, result, source)
        return None

    def _verdict(self, step: Step, scene: Scene | None) -> str:
        if not (step.goal and scene):
            return ""
        attempt = Attempt(step)
        attempt.judge(scene)
        return f"The window {'meets' if attempt.solved else 'does not meet'} the goal just now."

    def showEvent(self, event: QShowEvent) -> None:
        self._ticks.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._ticks.stop()
        self.spotlight.point_at(None)


def _panels_of(step: Step) -> list[str]:
    names = step.view.get("board.panels")
    listed = names if isinstance(names, list) else CHAIN
    return [name for name in listed if isinstance(name, str) and name in VIEWS]


def _differences(new: Mapping[str, Any], old: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in new.items() if key not in old or old[key] != value}
