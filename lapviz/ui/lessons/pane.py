"""The side panel that shows one step of a lesson."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QProgressBar, QScrollArea, QVBoxLayout, QWidget

from lapviz.storage.lessons import Lesson
from lapviz.ui.style.formulas import typeset
from lapviz.ui.widgets.controls import Button, IconButton, row

SIDE_WIDTH = 290


def _paragraph(style: str, rich: bool = True) -> QLabel:
    text_format = Qt.TextFormat.RichText if rich else Qt.TextFormat.PlainText
    label = QLabel(wordWrap=True, textFormat=text_format)
    label.setObjectName(style)
    return label


class LessonPane(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.setAccessibleName("Lesson")
        self.setFixedWidth(SIDE_WIDTH)
        self.lesson_title = _paragraph("muted", rich=False)
        self.step_title = _paragraph("headline")
        self.text, self.task, self.praise = map(_paragraph, ("prose", "task", "praise"))
        self.progress = QProgressBar(textVisible=False)
        self.close_button = IconButton("close", "Leave", "Leave the lesson and get your work back.")
        self.back_button = Button("Back", "The step before (Page Up).")
        self.again_button = Button("Reset", "Set this step up again as it began.")
        self.next_button = Button("Next", "The next step (Page Down).")
        self.next_button.setObjectName("primary")

        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 4, 0, 0)
        column.setSpacing(10)
        for part in (self.step_title, self.text, self.task, self.praise):
            column.addWidget(part)
        column.addStretch(1)
        self.scroller = QScrollArea(widgetResizable=True)
        self.scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.scroller.setWidget(page)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 6, 10, 8)
        top = row(self.lesson_title, self.close_button)
        top.layout().setStretch(0, 1)  # type: ignore[union-attr]
        layout.addWidget(top)
        layout.addWidget(self.progress)
        layout.addWidget(self.scroller, 1)
        layout.addWidget(row(self.back_button, self.again_button, None, self.next_button))

    def show_step(self, lesson: Lesson, place: int, last_word: str) -> None:
        count = len(lesson.steps)
        self.lesson_title.setText(f"{lesson.title}  ·  {place + 1}\u00a0of\u00a0{count}")
        self.step_title.setText(typeset(lesson.steps[place].title))
        self.progress.setRange(0, count)
        self.progress.setValue(place + 1)
        self.back_button.setEnabled(place > 0)
        self.next_button.setText("Next" if place + 1 < count else last_word)
        self.scroller.verticalScrollBar().setValue(0)

    def show_words(self, text: str, task: str, praise: str) -> None:
        for label, words in ((self.text, text), (self.task, task), (self.praise, praise)):
            html = f'<p style="line-height: 118%">{typeset(words)}</p>'
            if html != label.text():
                label.setText(html)
            label.setVisible(bool(words))
