"""The key beside a plot: a colour bar or a list of categories."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QLinearGradient, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from lapviz.ui.painting.canvas import small_font
from lapviz.ui.painting.colouring import Colouring
from lapviz.ui.style import theme
from lapviz.ui.style.colour_tables import colour_table
from lapviz.ui.style.number_format import number
from lapviz.ui.widgets.controls import plain_tip

_TEXT_INDENT = 14


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._plain_font = small_font(self)
        self._metrics = QFontMetrics(self._plain_font)
        self.colouring: Colouring | None = None
        self._usual_width = self._metrics.horizontalAdvance("−0.00000") + _TEXT_INDENT + 2
        self._shown: object = ()
        self.describe(None)

    def apply_theme(self) -> None:
        self._shown = ()
        self.describe(self.colouring)

    def describe(self, colouring: Colouring | None) -> None:
        self.colouring = colouring
        shown = colouring and (
            (colouring.scale, colouring.title, colouring.entries, colouring.category_count),
            colouring.limits and self._marks(colouring.limits),
        )
        if shown == self._shown:
            return
        self._shown = shown
        names = [name for _, name in colouring.entries] if colouring else []
        advance = self._metrics.horizontalAdvance
        needed = max((advance(name) + _TEXT_INDENT + 2 for name in names), default=0)
        self._width = min(max(needed, self._usual_width), int(1.6 * self._usual_width))
        self.setFixedWidth(round(self._width * theme.active().scale))
        self.setToolTip(plain_tip("\n".join([colouring.title, *names]) if colouring else ""))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colouring = self.colouring
        if colouring is None or not (colouring.limits or colouring.entries):
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(theme.active().scale, theme.active().scale)
            painter.setFont(self._plain_font)
            line = self._metrics.height() + 1
            titles = colouring.title.split("\n")
            for place, title in enumerate(titles):
                self._write(painter, title, 0, (place + 0.5) * line, theme.active().text)
            top = len(titles) * line + 3
            if colouring.limits:
                self._paint_bar(painter, colouring.scale, colouring.limits, top + line / 2)
            else:
                self._paint_entries(painter, colouring, top, line)

    @property
    def _height(self) -> float:
        return self.height() / theme.active().scale

    def _paint_bar(
        self, painter: QPainter, scale: str, limits: tuple[float, float], top: float
    ) -> None:
        bottom = min(self._height - 9, top + 260)
        table = colour_table(theme.active(), scale)
        gradient = QLinearGradient(0, bottom, 0, top)
        for stop in range(17):
            gradient.setColorAt(stop / 16, QColor(int(table[stop * (theme.NO_VALUE - 1) // 16])))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(gradient)
        painter.drawRoundedRect(QRectF(0, top, 9, bottom - top), 2, 2)
        for text, height in self._marks(limits):
            if height != 0.5 or bottom - top >= 50 or limits[0] == limits[1]:
                y = bottom + height * (top - bottom)
                self._write(painter, text, _TEXT_INDENT - 1, y, theme.active().muted)

    def _marks(self, limits: tuple[float, float]) -> list[tuple[str, float]]:
        """The bar's numbers, each with its height from 0 to 1."""
        low, high = limits
        middle = 0.0 if abs(low + high) < 0.01 * (high - low) else (low + high) / 2
        marks = {high: 1.0, low: 0.0, middle: 0.5}
        digits = next(
            (n for n in range(2, 6) if len({number(v, n) for v in marks}) == len(marks)), 2
        )
        room, advance = self._usual_width - _TEXT_INDENT, self._metrics.horizontalAdvance
        return [
            (text if advance(text := number(value, digits)) <= room else number(value, 1), height)
            for value, height in marks.items()
        ]

    def _paint_entries(
        self, painter: QPainter, colouring: Colouring, top: float, line: int
    ) -> None:
        room = max(1, int((self._height - top) // line))
        all_fit = colouring.category_count <= min(room, len(colouring.entries))
        entries = colouring.entries if all_fit else colouring.entries[: room - 1]
        table = colour_table(theme.active(), colouring.scale)
        for place, (shade, name) in enumerate(entries):
            y = top + (place + 0.5) * line
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(int(table[shade])))
            painter.drawEllipse(QPointF(5, y), 4, 4)
            self._write(painter, name, _TEXT_INDENT, y, theme.active().muted)
        if not all_fit:
            more = f"+{colouring.category_count - len(entries):,} more"
            self._write(painter, more, 0, top + (len(entries) + 0.5) * line, theme.active().muted)

    def _write(self, painter: QPainter, text: str, x: int, middle: float, colour: str) -> None:
        width = self._width - x
        text = self._metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, width)
        painter.setPen(colour)
        painter.drawText(QRectF(x, middle - 20, width, 40), Qt.AlignmentFlag.AlignVCenter, text)
