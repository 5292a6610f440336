"""The side panel in which a lecturer captures the window, step by step, as a lesson."""

from dataclasses import asdict, replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QLabel, QLineEdit, QListWidget, QPlainTextEdit, QVBoxLayout

from lapviz.storage.lessons import Lesson, Step
from lapviz.ui.lessons.pane import SIDE_WIDTH
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.widgets.controls import Button, IconButton, explain, row


class LessonEditor(QFrame):
    play_wanted = Signal()

    def __init__(self, window_state: WindowState) -> None:
        super().__init__()
        self._window_state = window_state
        self.steps: list[Step] = []
        self.setObjectName("card")
        self.setFixedWidth(SIDE_WIDTH)
        self.title_box = QLineEdit("My lesson")
        explain(self.title_box, "Lesson title", "The title of the whole lesson.")
        self.list = QListWidget()
        explain(self.list, "Steps", "The steps so far. Choose one to change its words.")
        self.step_title = QLineEdit(placeholderText="Title of the step")
        explain(self.step_title, "Step title", "The heading of the chosen step.")
        self.caption = QPlainTextEdit(placeholderText="Caption", tabChangesFocus=True)
        explain(
            self.caption,
            "Caption",
            "What the step says. $L u_2 = γ_2 u_2$ is typeset, *stars* make bold, and {{edges}} or "
            "{{eigenvalue2}} give the live number.",
        )
        self._make_buttons()
        self._lay_out()
        self.list.currentRowChanged.connect(self._show_step)
        self.step_title.textEdited.connect(self._take_words)
        self.caption.textChanged.connect(self._take_words)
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
        layout.addWidget(self.list, 2)
        layout.addWidget(row(self.up_button, self.down_button, None, self.remove_button))
        layout.addWidget(self.step_title)
        layout.addWidget(self.caption, 3)
        layout.addWidget(row(self.play_button, None, self.open_button, self.save_button))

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
        self.step_title.setFocus()

    def _now(self, step: Step) -> Step:
        document = self._window_state.document
        settings = {key: value for key, value in asdict(document.settings).items() if key != "tune"}
        view = self._window_state.view_options.capture()
        return replace(step, source=document.data, settings=settings, view=view)

    def _retake(self) -> None:
        place = self.list.currentRow()
        self.steps[place] = self._now(self.steps[place])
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

    def _show_step(self) -> None:
        place = self.list.currentRow()
        step = self.steps[place] if 0 <= place < len(self.steps) else None
        self.caption.blockSignals(True)
        self.step_title.setText(step.title if step else "")
        self.caption.setPlainText(step.text if step else "")
        self.caption.blockSignals(False)
        for part in (
            *(self.step_title, self.caption, self.retake_button),
            *(self.remove_button, self.play_button, self.save_button),
        ):
            part.setEnabled(step is not None)
        self.up_button.setEnabled(place > 0)
        self.down_button.setEnabled(0 <= place < len(self.steps) - 1)

    def _take_words(self) -> None:
        place = self.list.currentRow()
        title, text = self.step_title.text(), self.caption.toPlainText()
        self.steps[place] = replace(self.steps[place], title=title, text=text)
        self.list.item(place).setText(self._entry(place))
