"""Numbered claims with their verdicts, in as many columns as fit. They scroll if they must."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPen,
    QTextDocument,
    QWheelEvent,
)

from lapviz.analysis.model.memo import Memo
from lapviz.ui.painting.canvas import Canvas
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.style import theme
from lapviz.ui.style.formulas import typeset

_GAP, _PAD, _BADGE, _BAR = 6.0, 6.0, 22.0, 10.0
_NARROWEST = 30  # times the font's size
_MOST_COLUMNS = 3


@dataclass(frozen=True)
class Card:
    """The texts are for `typeset`."""

    title: str
    claim: str
    detail: str  # why it holds, or what was measured of it
    holds: bool


_Placed = list[tuple[QRectF, QTextDocument]]


class CardPlot(Canvas):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.view.setMouseEnabled(False, False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.cards: Sequence[Card] = ()
        self.first = 0.0  # the card at the top, from 0, and how far it is scrolled out
        self._layouts: Memo[_Placed] = Memo()
        self._grabbed: tuple[float, float, float] | None = None  # y, offset, offset per pixel

    def show_cards(self, cards: Sequence[Card]) -> None:
        self.cards = cards
        self.setAccessibleDescription(
            "\n".join(
                f"{card.title.replace('$', '')}: {'holds' if card.holds else 'not confirmed'}"
                for card in cards
            )
        )
        self.redraw()

    def scroll_to(self, first: float) -> None:
        self.first = first
        self.redraw()

    def boxes(self) -> list[QRectF]:
        """Where the cards are now."""
        offset = self._offset()
        return [box.translated(0, -offset) for box, _ in self._placed()]

    def _placed(self) -> _Placed:
        transform = self.pixel_transform()
        options = transform.width, transform.height, self._plain_font.pixelSize()
        return self._layouts.get(
            (self.cards, theme.active()), options, partial(self._fit, transform)
        )

    def _fit(self, transform: PixelTransform) -> _Placed:
        """In the largest type that shows all at once, or else in the usual one."""
        usual = self._plain_font.pixelSize()
        columns = min(max(int(transform.width / (_NARROWEST * usual)), 1), _MOST_COLUMNS)
        if self.cards and columns == _MOST_COLUMNS:
            for size in range(int(transform.width / columns / _NARROWEST), usual - 1, -1):
                placed = self._lay_out(columns, transform.width, size, transform.height)
                if placed[-1][0].bottom() <= transform.height + 0.5:
                    return placed
        return self._lay_out(columns, transform.width - _BAR, usual + 1, 0)

    def _lay_out(self, columns: int, width: float, size: int, height: float) -> _Placed:
        """Room left within `height` is shared among the rows."""
        width = (width + _GAP) / columns - _GAP
        texts = [
            self._text(place, card, size, width - _BADGE - 3 * _PAD)
            for place, card in enumerate(self.cards)
        ]
        rows = [texts[start : start + columns] for start in range(0, len(texts), columns)]
        needs = [max(text.size().height() for text in row) + 2 * _PAD for row in rows]
        spare = max(0.0, (height + _GAP - sum(needs)) / max(len(rows), 1) - _GAP)
        placed, top = [], 0.0
        for row, need in zip(rows, needs, strict=True):
            for column, text in enumerate(row):
                placed.append((QRectF(column * (width + _GAP), top, width, need + spare), text))
            top += need + spare + _GAP
        return placed

    def _text(self, place: int, card: Card, size: int, width: float) -> QTextDocument:
        colours, font, text = theme.active(), QFont(self._plain_font), QTextDocument()
        font.setPixelSize(size)
        text.setDefaultFont(font)
        text.setDocumentMargin(0)
        detail = typeset(card.detail).replace("<b>", f'<b style="color: {colours.text}">')
        text.setHtml(
            f'<div style="color: {colours.text}; font-weight: 600">'
            f"{place + 1}&nbsp; {typeset(card.title)}</div>"
            f'<div style="color: {colours.accent}; font-size: {size + 1}px; margin: 3px 0">'
            f"{typeset(card.claim)}</div>"
            f'<div style="color: {colours.muted}; font-size: {size - 1}px">{detail}</div>'
        )
        text.setTextWidth(max(width, 40))
        return text

    def _length(self) -> float:
        return self._placed()[-1][0].bottom() if self.cards else 0.0

    def _offset(self) -> float:
        if not self.cards:
            return 0.0
        part, whole = math.modf(min(self.first, len(self.cards) - 1e-6))
        box = self._placed()[int(whole)][0]
        wanted = box.top() + part * (box.height() + _GAP)
        return max(0.0, min(wanted, self._length() - self.pixel_transform().height))

    def _scroll(self, offset: float) -> None:
        offset = max(0.0, min(offset, self._length() - self.pixel_transform().height))
        for place, (box, _) in enumerate(self._placed()):
            if offset < box.bottom() + _GAP:
                self.scroll_to(place + (offset - box.top()) / (box.height() + _GAP))
                return

    def paint_content(self, painter: QPainter, transform: PixelTransform) -> None:
        colours, area = theme.active(), QRectF(0, 0, transform.width, transform.height)
        placed = list(zip(self.cards, self.boxes(), self._placed(), strict=True))
        tallest: dict[float, float] = {}  # text in each row, so that the titles line up
        for _, box, (_, text) in placed:
            tallest[box.top()] = max(tallest.get(box.top(), 0), text.size().height())
        painter.save()
        painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
        for card, box, (_, text) in placed:
            if box.intersects(area):
                painter.save()
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(colours.control))
                painter.drawRoundedRect(box, 6, 6)
                painter.translate(box.left() + _PAD, box.center().y() - tallest[box.top()] / 2)
                _paint_verdict(painter, card.holds)
                painter.translate(_BADGE + _PAD, 0)
                text.drawContents(painter)
                painter.restore()
        if self._length() > transform.height + 0.5:
            scale = transform.height / self._length()
            thumb = QRectF(transform.width - 6, self._offset() * scale, 5, transform.height * scale)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.faded(colours.muted, 0.55))
            painter.drawRoundedRect(thumb, 2.5, 2.5)
        painter.restore()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._scroll(self._offset() - event.angleDelta().y() / 2)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        (x, y), transform = self.pixel_of(event).tolist(), self.pixel_transform()
        rate = -1.0
        if x > transform.width - _BAR:
            rate = self._length() / transform.height
            if not 0 <= y * rate - self._offset() <= transform.height:
                self._scroll(y * rate - transform.height / 2)
        self._grabbed = y, self._offset(), rate

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grabbed and event.buttons():
            y, offset, rate = self._grabbed
            self._scroll(offset + (float(self.pixel_of(event)[1]) - y) * rate)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grabbed = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys, page = Qt.Key, 0.9 * self.pixel_transform().height
        steps = {keys.Key_Up: -40, keys.Key_Down: 40, keys.Key_PageUp: -page}
        steps |= {keys.Key_PageDown: page, keys.Key_Home: -math.inf, keys.Key_End: math.inf}
        if step := steps.get(keys(event.key())):
            self._scroll(self._offset() + step)
        else:
            event.ignore()


def _paint_verdict(painter: QPainter, holds: bool) -> None:
    colours = theme.active()
    painter.setBrush(QColor(colours.categories[2] if holds else colours.error))
    painter.drawEllipse(QRectF(2, 0, 18, 18))
    pen = QPen(QColor(colours.card), 2)
    pen.setCapStyle(Qt.PenCapStyle.RoundCap)
    painter.setPen(pen)
    tick = ((6.5, 9.5, 9.5, 12.5), (9.5, 12.5, 15.5, 6))
    cross = ((7.5, 5.5, 14.5, 12.5), (7.5, 12.5, 14.5, 5.5))
    for x, y, to_x, to_y in tick if holds else cross:
        painter.drawLine(QPointF(x, y), QPointF(to_x, to_y))
