"""A PDF of A4 pages, filled from the top with blocks of text and pictures. Safe on any thread.

Lengths are in the pixels that figures are recorded in. Text is never read as markup; for formulas,
`capture.capture_rich_text` makes a figure.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QPageSize,
    QPainter,
    QTextLayout,
    QTextOption,
)

from lapviz.base.monitor import Monitor
from lapviz.ui.exports.figure import Figure, PdfFile, painting, write_bytes
from lapviz.ui.painting.paint_recording import Medium, saved_state
from lapviz.ui.style.theme import LIGHT

# The page is measured at 96 to the inch, whatever the screen's resolution.
_PAGE = QSizeF(794, 1123)
_MARGIN = 64
WIDTH = _PAGE.width() - 2 * _MARGIN
_HEIGHT = _PAGE.height() - 2 * _MARGIN
BODY_SIZE = 12
_GAP = 8
_LONGEST_TEXT = 2000  # characters, which is well under a page


@dataclass(frozen=True)
class Block:
    """It is never split between pages."""

    height: float
    paint: Callable[[QPainter, Medium], None]  # from (0, 0) to (WIDTH, height)
    keep_with_next: bool = False
    starts_page: bool = False


def font(size: int = BODY_SIZE, bold: bool = False) -> QFont:
    made = QFont()
    made.setPixelSize(size)
    made.setBold(bold)
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    made.setFeature(QFont.Tag("liga"), 0)  # or a search for “fi” would miss it
    return made


def paragraph(
    text: str, face: QFont | None = None, colour: str = LIGHT.text, above: float = 0
) -> Block:
    face = face or font()
    lines, spacing = _wrapped(_one_line(text), face), 1.1 * QFontMetricsF(face).height()

    def paint(painter: QPainter, _: Medium) -> None:
        painter.setFont(face)
        painter.setPen(QColor(colour))
        for place, line in enumerate(lines):
            painter.drawText(QPointF(0, above + (place + 0.8) * spacing), line)

    return Block(above + len(lines) * spacing + _GAP / 2, paint)


def heading(text: str, size: int = 16) -> Block:
    return replace(paragraph(text, font(size, bold=True), above=size), keep_with_next=True)


def table_row(
    cells: Sequence[str], spans: Sequence[tuple[float, float]], colour: str = LIGHT.text
) -> Block:
    """Each cell lies between two shares of the width. All but the first are set to the right."""
    face = font(BODY_SIZE - 1)
    metrics = QFontMetricsF(face)
    height = metrics.height() + 4

    def paint(painter: QPainter, _: Medium) -> None:
        painter.setFont(face)
        painter.setPen(QColor(colour))
        for place, (cell, (start, end)) in enumerate(zip(cells, spans, strict=True)):
            box = QRectF(start * WIDTH, 0, (end - start) * WIDTH, height)
            side = Qt.AlignmentFlag.AlignRight if place else Qt.AlignmentFlag.AlignLeft
            text = metrics.elidedText(_one_line(cell), Qt.TextElideMode.ElideMiddle, box.width())
            painter.drawText(box, side | Qt.AlignmentFlag.AlignVCenter, text)

    return Block(height, paint)


def pictures(figures: Sequence[Figure], across: int = 1) -> Block:
    """One row of figures, in a width that would hold `across` of them."""
    width = (WIDTH - (across - 1) * _GAP) / across
    room = QSizeF(width, 0.8 * _HEIGHT)
    sizes = [QSizeF(each.size).scaled(room, Qt.AspectRatioMode.KeepAspectRatio) for each in figures]

    def paint(painter: QPainter, medium: Medium) -> None:
        for place, (figure, size) in enumerate(zip(figures, sizes, strict=True)):
            figure.draw(painter, medium, QRectF(QPointF(place * (width + _GAP), 0), size))

    return Block(max(size.height() for size in sizes) + _GAP, paint)


def write_pages(path: str, title: str, blocks: Sequence[Block], monitor: Monitor) -> None:
    pages, medium = list(_paginated(blocks)), Medium(True, monitor)
    file = PdfFile(title, QPageSize(QPageSize.PageSizeId.A4))
    scale = file.writer.width() / _PAGE.width()
    with painting(file.writer) as painter:
        for number, page in enumerate(pages, 1):
            monitor.report("Drawing the pages", (number - 1) / len(pages))
            if number > 1:
                file.writer.newPage()
            places = [title, f"{number} of {len(pages)}"]
            footer = table_row(places, [(0, 0.85), (0.85, 1)], LIGHT.muted)
            for top, block in (*page, (_HEIGHT + _MARGIN / 4, footer)):
                with saved_state(painter):
                    painter.scale(scale, scale)
                    painter.translate(_MARGIN, _MARGIN + top)
                    block.paint(painter, medium)
    write_bytes(path, file.content(), monitor)


def _paginated(blocks: Sequence[Block]) -> Iterator[list[tuple[float, Block]]]:
    """Each page's blocks, with their tops."""
    page: list[tuple[float, Block]] = []
    top = 0.0
    for place, block in enumerate(blocks):
        needed, last = block.height, place
        while blocks[last].keep_with_next and last + 1 < len(blocks):
            last += 1
            needed += blocks[last].height
        overflows = top + (needed if needed <= _HEIGHT else block.height) > _HEIGHT
        if page and (overflows or block.starts_page):
            yield page
            page, top = [], 0.0
        page.append((top, block))
        top += block.height
    yield page


def _one_line(text: str) -> str:
    printable = "".join(char if char.isprintable() else " " for char in text[:_LONGEST_TEXT])
    return printable + "…" * (len(text) > _LONGEST_TEXT)


def _wrapped(text: str, face: QFont) -> list[str]:
    option = QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    layout = QTextLayout(text, face)
    layout.setTextOption(option)
    units, lines = text.encode("utf-16-le"), []  # Qt counts in these
    layout.beginLayout()
    while (line := layout.createLine()).isValid():
        line.setLineWidth(WIDTH)
        start = 2 * line.textStart()
        lines.append(units[start : start + 2 * line.textLength()].decode("utf-16-le", "replace"))
    layout.endLayout()
    return lines
