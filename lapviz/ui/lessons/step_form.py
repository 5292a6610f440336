"""The boxes in which a lecturer writes one step, on four pages."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QStackedWidget, QVBoxLayout, QWidget

from lapviz.base.errors import InputError
from lapviz.storage.conditions import Condition, read_conditions
from lapviz.storage.lessons import MOST_CHOICES, Prediction, Step
from lapviz.ui.view_list import VIEWS
from lapviz.ui.widgets.controls import Button, Choice, Segments, explain, row

_PAGES = {
    "text": ("Text", "What the step says, and what it rings."),
    "task": ("Task", "Something to try. With a goal it is a challenge, which lapviz checks."),
    "solution": ("Solution", "The answer to the task, which the student can ask for."),
    "predict": ("Predict", "A question to answer before the picture is revealed."),
}
_MARKUP = (
    r"$\lambda_2 = \frac{1}{2}$ is typeset, *stars* make bold, and {{edges}} is a live number. "
    "{{edges|edge}} adds the noun, and {{if k > 5}}…{{end}} shows only while that holds."
)
_RIGHT = "+"  # before the right choice


class StepForm(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mistake = ""  # in a box whose content the step therefore lacks
        self._showing = False
        self.title = self._line("Title of the step", "The heading of the chosen step.")
        self.text = self._box("Caption", f"What the step says. {_MARKUP}")
        self.claims = self._line(
            "Claims, such as components = 2",
            "What the caption takes for granted, joined by “and”. The student is told when the "
            "picture no longer fits it.",
        )
        self.ring = self._choice("Ring", "The control or picture that the step highlights.")
        self.task = self._box("Something to try", f"What the student is asked to do. {_MARKUP}")
        self.hint = self._line("Hint", "Shown when the student asks for it.")
        self.goal = self._line(
            "Goal, such as zeros = 3 and k < 9",
            "Conditions that make the task a challenge, joined by “and”. Each compares a fact, "
            "such as components, zeros, ari, eigenvalue2 or a setting, with a value.",
        )
        self.praise = self._line("Said once it is solved", "Shown while the goal is met.")
        self.solution = self._box("The solution in words", f"The answer to the task. {_MARKUP}")
        self.take_solution = Button(
            "The window shows it now",
            "Do the task yourself, then press this. Show the solution will set the window up so.",
            checkable=True,
        )
        self.question = self._box("Question", f"Asked before the picture is shown. {_MARKUP}")
        self.choices = self._box(
            f"Choices, one a line. Begin the right one with “{_RIGHT} ”.",
            f"Up to {MOST_CHOICES}. Without choices, the student thinks and then presses Reveal.",
        )
        self.hidden = self._choice("Hide", "What stays covered until the student has answered.")
        self._lay_out()

    def _lay_out(self) -> None:
        self.page, self._pages = Segments(_PAGES), QStackedWidget()
        for parts in (
            (self.title, self.text, self.claims, row("Ring", self.ring, None)),
            (self.task, self.hint, self.goal, self.praise),
            (self.solution, self.take_solution),
            (self.question, self.choices, row("Hide", self.hidden, None)),
        ):
            self._pages.addWidget(_column(*parts))
        self.page.chosen.connect(self.turn_to)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.page)
        layout.addWidget(self._pages, 1)

    def turn_to(self, page: str) -> None:
        self.page.set_value(page)
        self._pages.setCurrentIndex(list(_PAGES).index(page))

    def _line(self, name: str, tip: str) -> QLineEdit:
        line = QLineEdit(placeholderText=name)
        explain(line, name, tip)
        line.textEdited.connect(self._announce)
        return line

    def _box(self, name: str, tip: str) -> QPlainTextEdit:
        box = QPlainTextEdit(placeholderText=name, tabChangesFocus=True)
        box.setMinimumHeight(40)
        explain(box, name, tip)
        box.textChanged.connect(self._announce)
        return box

    def _choice(self, name: str, tip: str) -> Choice:
        choice = Choice(name, tip)
        choice.chosen.connect(self._announce)
        return choice

    def _announce(self) -> None:
        if not self._showing:
            self.edited.emit()

    def show_step(self, step: Step, panels: list[str], landmarks: Mapping[str, str]) -> None:
        """`landmarks` are what it could ring, with their titles."""
        self._showing, self.mistake, asked = True, "", step.prediction
        for line, text in (
            *((self.title, step.title), (self.hint, step.hint), (self.praise, step.praise)),
            *((self.claims, _joined(step.claims)), (self.goal, _joined(step.goal))),
        ):
            line.setText(text)
            line.setCursorPosition(0)
        marked = (
            f"{_RIGHT} {each}" if number == asked.answer else each
            for number, each in enumerate(asked.choices, 1)
        )
        for box, text in (
            *((self.text, step.text), (self.task, step.task), (self.solution, step.solution.text)),
            *((self.question, asked.question), (self.choices, "\n".join(marked))),
        ):
            box.setPlainText(text)
        self.ring.set_options({step.point_at: step.point_at, "": "Nothing", **landmarks})
        self.ring.set_value(step.point_at)
        hideable = {(name,): VIEWS[name].title for name in panels}
        self.hidden.set_options({asked.hide: ", ".join(asked.hide), (): "All panels", **hideable})
        self.hidden.set_value(asked.hide)
        self.take_solution.setChecked(step.solution.changes_something)
        self._showing = False

    def written_into(self, step: Step) -> Step:
        self.mistake = ""
        return replace(
            step,
            title=self.title.text(),
            text=self.text.toPlainText(),
            claims=self._conditions(self.claims, step.claims),
            point_at=self.ring.value,
            task=self.task.toPlainText(),
            hint=self.hint.text(),
            goal=self._conditions(self.goal, step.goal),
            praise=self.praise.text(),
            solution=replace(step.solution, text=self.solution.toPlainText()),
            prediction=self._prediction(),
        )

    def _conditions(self, line: QLineEdit, old: tuple[Condition, ...]) -> tuple[Condition, ...]:
        try:
            return old if line.text() == _joined(old) else read_conditions(line.text())
        except InputError as error:
            self.mistake = str(error)
            return old

    def _prediction(self) -> Prediction:
        lines = [line.strip() for line in self.choices.toPlainText().splitlines() if line.strip()]
        if len(lines) > MOST_CHOICES:
            self.mistake = f"A prediction can have at most {MOST_CHOICES} choices."
        lines = lines[:MOST_CHOICES]
        right = [number for number, line in enumerate(lines, 1) if line.startswith(f"{_RIGHT} ")]
        return Prediction(
            question=self.question.toPlainText(),
            choices=tuple(line.removeprefix(f"{_RIGHT} ") for line in lines),
            answer=right[0] if right else 0,
            hide=self.hidden.value,
        )


def _joined(conditions: tuple[Condition, ...]) -> str:
    return " and ".join(map(str, conditions))


def _column(*parts: QWidget) -> QWidget:
    holder = QWidget()
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for part in parts:
        layout.addWidget(part, int(isinstance(part, QPlainTextEdit)))
    return holder
