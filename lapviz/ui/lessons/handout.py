"""A lesson as a PDF: each step's words, and the pictures that the window shows for it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from string import ascii_uppercase

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QColor, QPainter

from lapviz.base.monitor import UNWATCHED
from lapviz.base.wording import counted
from lapviz.storage.lessons import Lesson
from lapviz.ui.exports import pages
from lapviz.ui.exports.capture import capture_panel, capture_rich_text
from lapviz.ui.exports.figure import Figure
from lapviz.ui.exports.pages import WIDTH, Block
from lapviz.ui.lessons.pane import Words
from lapviz.ui.lessons.player import LessonPlayer
from lapviz.ui.painting.paint_recording import Medium
from lapviz.ui.panel.panel import Panel
from lapviz.ui.shell.panel_grid import PanelGrid
from lapviz.ui.style.formulas import typeset
from lapviz.ui.style.latex import Ink
from lapviz.ui.style.theme import LIGHT

_PICTURE_PIXELS = 1200
_FORMULA_DENSITY = 6.0  # about 600 dots to the inch
_PAD, _GAP = 6, 6
_MOST_PROFILES = 12
_ON_PAPER = "The tasks are written for the lapviz window. On paper, say what you expect to happen."
# The panels are laid out small, so that their type is legible on paper.
_PANEL_WIDTH, _ONE_ROW, _TWO_ROWS = 440, 370, 520


def write_handout(
    path: str,
    lesson: Lesson,
    answers: bool,
    player: LessonPlayer,
    panel_grid: PanelGrid,
    settle: Callable[[], None],
) -> None:
    """`settle` returns once the window shows what it was last asked to."""
    steps = _Steps(player, panel_grid, settle)
    title = lesson.title + (", with answers" if answers else "")
    blocks = [
        pages.paragraph(title, pages.font(22, bold=True)),
        pages.paragraph(_ON_PAPER, colour=LIGHT.muted),
    ]
    player.start(lesson)
    body = [block for place in range(len(lesson.steps)) for block in steps.blocks(place, answers)]
    if steps.predictions:
        blocks += [pages.heading("Predict before you read on"), *steps.predictions]
        body[0] = replace(body[0], starts_page=True)
    blocks += body
    pages.write_pages(path, title, blocks, UNWATCHED)


class _Steps:
    def __init__(
        self, player: LessonPlayer, panel_grid: PanelGrid, settle: Callable[[], None]
    ) -> None:
        self._player, self._panel_grid, self._settle = player, panel_grid, settle
        self.predictions: list[Block] = []

    def blocks(self, place: int, answers: bool) -> Iterator[Block]:
        """Without answers, a prediction goes to `predictions`: its step would give it away."""
        player = self._player
        player.go_to(place)
        self._settle()
        count = len(self._panel_grid.shown)
        width = _PANEL_WIDTH * (3 if count > 4 else 2)
        self._panel_grid.setFixedSize(width, _ONE_ROW if count < 3 else _TWO_ROWS)
        words = self._words()
        yield _text(f"{place + 1}  {words.title}", size=16, above=18, keep=True)
        if player.attempt.predicting:
            lettered = map("{})  {}".format, ascii_uppercase, words.choices)
            question = "\n".join((words.question, *lettered))
            if answers:
                yield _text(question, wash=LIGHT.accent_wash, keep=True)
            else:
                self._put_first(question.replace("Predict.", f"Step {place + 1}.", 1))
            player.reveal()
        player.show_hint()
        words = self._words()
        if answers and words.verdict:
            yield _text(words.verdict, wash=LIGHT.control, keep=True)
        if words.text:
            yield _text(words.text, keep=True)
        yield replace(self._pictures(), keep_with_next=bool(words.task))
        yield from self._notes()
        if words.task:
            yield _text(f"{words.task}\n{words.hint}".strip(), wash=LIGHT.accent_wash)
        if answers:
            yield from self._solution()

    def _put_first(self, question: str) -> None:
        """With the panels that the window leaves uncovered, which the question may refer to."""
        pictured = bool(self._uncovered())
        self.predictions.append(_text(question, wash=LIGHT.accent_wash, keep=pictured))
        if pictured:
            self.predictions.append(self._pictures())

    def _notes(self) -> Iterator[Block]:
        """What the window says outside its panels: an example's credit, and the profiles."""
        step, scene = self._player.step, self._player.scene
        if scene is None:
            return
        result = scene.result
        lines = [notice.message for notice in result.data.notices]
        if step.view.get("explore.open"):
            lines += (
                f"Cluster {cluster}, {counted(each.size, 'node')}: {each.description}"
                for cluster, each in enumerate(result.profiles[:_MOST_PROFILES])
            )
        for line in lines:
            yield pages.paragraph(line, pages.font(pages.BODY_SIZE - 2), LIGHT.muted)

    def _solution(self) -> Iterator[Block]:
        changes = self._player.step.solution.changes_something
        self._player.show_solution()
        words = self._words()
        if said := f"{words.solution} {words.praise.removeprefix('*✓*')}".strip():
            yield _text(said, wash=LIGHT.control, keep=changes)
        if changes:
            yield self._pictures()

    def _words(self) -> Words:
        self._settle()
        self._player.look_again()
        return self._player.attempt.words(self._player.scene)

    def _uncovered(self) -> list[Panel]:
        panels, hides = self._panel_grid.panels, self._player.attempt.hides
        return [each for each in panels if each.isVisible() and not hides(each.name)]

    def _pictures(self) -> Block:
        """As the panels lie in the window."""
        grid = self._panel_grid
        scale = WIDTH / grid.width()
        placed: list[tuple[Figure, QRectF]] = []
        for panel in self._uncovered():
            figure = capture_panel(panel, _PICTURE_PIXELS * panel.width() // grid.width())
            size = QSizeF(figure.size) * (scale * panel.width() / figure.size.width())
            placed.append((figure, QRectF(panel.pos().toPointF() * scale, size)))

        def paint(painter: QPainter, medium: Medium) -> None:
            for figure, box in placed:
                figure.draw(painter, medium, box)

        return Block(max(box.bottom() for _, box in placed) + _GAP, paint)


def _text(
    text: str, size: int = pages.BODY_SIZE, wash: str = "", above: float = 0, keep: bool = False
) -> Block:
    """With `wash`, in a box of that colour."""
    pad, font = _PAD if wash else 0, pages.font(size, bold=size > pages.BODY_SIZE)
    width = WIDTH - 2 * pad
    html = typeset(text, Ink(font, LIGHT.text, width, _FORMULA_DENSITY))
    figure = capture_rich_text(html, font, width)
    height = figure.size.height() + 2 * pad

    def paint(painter: QPainter, medium: Medium) -> None:
        if wash:
            painter.fillRect(QRectF(0, above, WIDTH, height), QColor(wash))
        figure.draw(painter, medium, QRectF(pad, above + pad, width, figure.size.height()))

    return Block(above + height + _GAP, paint, keep)
