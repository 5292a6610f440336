"""The axis of a plot."""

import math
from functools import partial
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter

from lapviz.analysis.model.memo import Memo
from lapviz.ui.style.number_format import number

_TICK = 3
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip

_Drawing = tuple[list[QLineF], list[tuple[QRectF, str]]]


class Axis(pg.AxisItem):  # type: ignore[misc]
    """One level of ticks at round numbers, written as the rest of the window writes them."""

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self._drawing: Memo[_Drawing] = Memo()

    def update(self) -> None:
        if canvas := self.getViewWidget():
            canvas.viewport().update()

    def paint(self, painter: QPainter, *arguments: Any) -> None:
        if self._tickLevels is not None:  # ticks that the plot has chosen
            super().paint(painter, *arguments)
            return
        # pyqtgraph's general way would take a quarter of each frame of a pan.
        font = self.style["tickFont"]
        painter.setFont(font)
        key = *self.range, self.size(), font
        lines, labels = self._drawing.get((), key, partial(self._lay_out, painter.fontMetrics()))
        painter.setPen(self.textPen())
        for box, text in labels:
            painter.drawText(box, _CENTRED, text)
        painter.setPen(self.pen())
        painter.drawLines(lines)

    def _lay_out(self, metrics: QFontMetrics) -> _Drawing:
        level, size, room = self.orientation == "bottom", self.size(), self.boundingRect()
        length, edge = (size.width(), 1.0) if level else (size.height(), size.width() - 1)
        lines = [QLineF(0, edge, length, edge) if level else QLineF(edge, 0, edge, length)]
        labels = []
        for part, text in self._marks(length):
            box = QRectF(0, 0, metrics.horizontalAdvance(text), metrics.height())
            if level:
                x = part * length
                lines.append(QLineF(x, edge, x, edge - _TICK))
                box.moveTo(x - box.width() / 2, edge + 1)
            else:
                y = (1 - part) * length
                lines.append(QLineF(edge, y, edge + _TICK, y))
                box.moveTo(edge - 1 - box.width(), y - box.height() / 2)
            if room.left() <= box.left() and box.right() <= room.right():
                labels.append((box, text))
        return lines, labels

    def _marks(self, length: float) -> list[tuple[float, str]]:
        """Each tick's place from 0 to 1, and its label."""
        low, high = self.range
        room = (5.5 if self.orientation == "bottom" else 2.5) * self.style["tickFont"].pixelSize()
        wanted = (high - low) / max(length / room, 2.5)
        if not 0 < wanted < math.inf:
            return []
        decade = 10.0 ** math.floor(math.log10(wanted))
        spacing = next(decade * step for step in (1, 2, 5, 10, 20) if decade * step >= wanted)
        # A label too near the end of the axis would be cut off.
        margin = (high - low) * 6 / max(length, 1)
        steps = range(
            math.ceil((low + margin) / spacing), math.floor((high - margin) / spacing) + 1
        )
        digits = math.ceil(math.log10(max(map(abs, steps), default=0) + 1)) + 1
        return [
            ((step * spacing - low) / (high - low), number(step * spacing, digits))
            for step in steps
        ]
