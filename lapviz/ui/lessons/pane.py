"""The side panel that shows one step of a lesson."""

from dataclasses import dataclass
from functools import partial
from string import ascii_uppercase

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QLabel, QProgressBar, QScrollArea, QVBoxLayout, QWidget

from lapviz.storage.lessons import MOST_CHOICES, Lesson
from lapviz.ui.lessons.caption_label import CaptionLabel
from lapviz.ui.widgets.controls import Button, IconButton, row

SIDE_WIDTH = 290


@dataclass(frozen=True, kw_only=True)
class Words:
    """What the pane says just now. An empty part is hidden."""

    title: str = ""
    question: str = ""
    choices: tuple[str, ...] = ()
    verdict: str = ""  # on the prediction
    text: str = ""
    drift: str = ""  # that the picture is no longer the one described
    task: str = ""
    hint: str = ""
    solution: str = ""
    praise: str = ""


def scrolling_column(*parts: QWidget) -> QScrollArea:
    page = QWidget()
    column = QVBoxLayout(page)
    column.setContentsMargins(0, 4, 0, 0)
    column.setSpacing(8)
    for part in parts:
        column.addWidget(part)
    column.addStretch(1)
    scroller = QScrollArea(widgetResizable=True)
    scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    scroller.setWidget(page)
    return scroller


class LessonPane(QFrame):
    predicted = Signal(int)  # the choice, from 1

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.setAccessibleName("Lesson")
        self.setFixedWidth(SIDE_WIDTH)
        self.lesson_title = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.lesson_title.setObjectName("muted")
        self.step_title = CaptionLabel("headline")
        self.question, self.task = CaptionLabel("task"), CaptionLabel("task")
        self.verdict, self.drift = CaptionLabel("muted"), CaptionLabel("muted")
        self.text, self.hint, self.solution = (CaptionLabel("prose") for _ in range(3))
        self.praise = CaptionLabel("praise")
        self.progress = QProgressBar(textVisible=False)
        self._make_buttons()
        self._choices = [CaptionLabel("prose") for _ in self.choice_buttons]
        self._choice_rows = list(map(row, self.choice_buttons, self._choices))
        self._helps = row(self.hint_button, self.solution_button, None)
        self.scroller = scrolling_column(
            *(self.step_title, self.question, *self._choice_rows, self.verdict, self.text),
            *(self.drift, self.task, self.hint, self.solution, self.praise, self._helps),
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 6, 10, 8)
        top = row(self.lesson_title, self.handout_button, self.close_button)
        top.layout().setStretch(0, 1)  # type: ignore[union-attr]
        layout.addWidget(top)
        layout.addWidget(self.progress)
        layout.addWidget(self.scroller, 1)
        layout.addWidget(row(self.back_button, self.again_button, None, self.next_button))

    def _make_buttons(self) -> None:
        self.close_button = IconButton("close", "Leave", "Leave the lesson and get your work back.")
        self.back_button = Button("Back", "The step before (Page Up).")
        self.again_button = Button("Reset", "Set this step up again as it began.")
        self.handout_button = Button("PDF", "Save this lesson as a handout, with its pictures.")
        self.handout_button.setObjectName("auto")
        self.next_button = Button("Next", "Go on (Page Down).")
        self.next_button.setObjectName("primary")
        self.hint_button = Button("Hint", "A nudge in the right direction.")
        self.solution_button = Button("Show the solution", "Have lapviz do the task, and say why.")
        self.choice_buttons = [
            Button(letter, "Make this your prediction, and see the picture.")
            for letter in ascii_uppercase[:MOST_CHOICES]
        ]
        for number, button in enumerate(self.choice_buttons, 1):
            button.clicked.connect(partial(self.predicted.emit, number))

    def show_step(self, lesson: Lesson, place: int) -> None:
        count = len(lesson.steps)
        self.lesson_title.setText(f"{lesson.title}  ·  {place + 1}\u00a0of\u00a0{count}")
        self.progress.setRange(0, count)
        self.progress.setValue(place + 1)
        self.back_button.setEnabled(place > 0)
        self.scroller.verticalScrollBar().setValue(0)

    def offer(self, *, hint: bool, solution: bool, onward: str) -> None:
        self.hint_button.setVisible(hint)
        self.solution_button.setVisible(solution)
        self._helps.setVisible(hint or solution)
        self.next_button.setText(onward)

    def show_words(self, words: Words) -> None:
        news = (self.hint, words.hint), (self.solution, words.solution), (self.praise, words.praise)
        if any(text and not label.words for label, text in news):
            # Once the layout has made room for it.
            QTimer.singleShot(50, self, self._scroll_to_end)
        for label, text in (
            *((self.step_title, words.title), (self.question, words.question)),
            *((self.verdict, words.verdict), (self.text, words.text), (self.drift, words.drift)),
            *((self.task, words.task), *news),
        ):
            label.say(text)
        for place, (line, label) in enumerate(zip(self._choice_rows, self._choices, strict=True)):
            label.say(words.choices[place] if place < len(words.choices) else "")
            line.setVisible(place < len(words.choices))

    def _scroll_to_end(self) -> None:
        if self.hint.words or self.solution.words or self.praise.words:
            bar = self.scroller.verticalScrollBar()
            bar.setValue(bar.maximum())
