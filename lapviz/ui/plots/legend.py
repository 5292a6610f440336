"""The key beside a plot: a colour bar or a list of categories. It selects what it stands for."""

from collections.abc import Mapping

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFontMetrics,
    QLinearGradient,
    QMouseEvent,
    QPaintEngine,
    QPainter,
    QPaintEvent,
    QPolygonF,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from lapviz.ui.painting.canvas import small_font
from lapviz.ui.painting.colouring import Colouring, Entry, with_names
from lapviz.ui.plots.mouse_tools import CLICK_SLACK, adds
from lapviz.ui.style import theme
from lapviz.ui.style.colour_tables import colour_table
from lapviz.ui.style.number_format import number
from lapviz.ui.widgets.controls import plain_tip
from lapviz.ui.widgets.icons import paint_icon

_TEXT_INDENT = 14
_CHEVRON = 13
_TIP = 6
_CLICKED_RANGE = 0.05  # of the bar, on either side
_MOST_IN_TIP = 24


class Legend(QWidget):
    """Lengths are at scale 1; it is magnified as a whole."""

    picked = Signal(object, bool)  # a mask of the nodes, and whether to add them to the selection
    title_clicked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._plain_font = small_font(self)
        self._metrics = QFontMetrics(self._plain_font)
        self._line = self._metrics.height() + 1
        self._usual_width = self._metrics.horizontalAdvance("−0.00000") + _TEXT_INDENT + 2
        self.colouring: Colouring | None = None
        self.entries: tuple[Entry, ...] = ()  # with the names that the user has typed
        self.offers_choice = False  # whether a click on the title leads to other colourings
        self._names: Mapping[int, str] = {}
        self._growth = 1.0
        self._first = 0  # of the entries, after scrolling
        self._pressed: float | None = None  # the mouse's y, while a button is down
        self._mouse: float | None = None
        self._shown: object = ()
        self.setMouseTracking(True)
        self.describe(None)

    def apply_theme(self) -> None:
        self._shown = ()
        self.describe(self.colouring)

    def grow_type(self, growth: float) -> None:
        if growth != self._growth:
            self._growth = growth
            self.apply_theme()

    def name_groups(self, names: Mapping[int, str]) -> None:
        if names != self._names:
            self._names = dict(names)
            self.describe(self.colouring)

    def describe(self, colouring: Colouring | None) -> None:
        if not (colouring and self.colouring and colouring.title == self.colouring.title):
            self._first = 0
        self.colouring = colouring
        self.entries = with_names(colouring.entries, self._names) if colouring else ()
        shown = colouring and (
            (colouring.scale, colouring.title, self.entries, colouring.category_count),
            colouring.limits and (self.marks(), colouring.beyond, bool(colouring.bend)),
        )
        if shown == self._shown:
            return
        self._shown = shown
        advance, listed = self._metrics.horizontalAdvance, self.entries[:_MOST_IN_TIP]
        lines = [each.name + (f"   {each.size:,}" if each.size else "") for each in listed]
        needed = [advance(line) + _TEXT_INDENT + 2 for line in lines]
        needed += [advance(line) + _CHEVRON * self.offers_choice + 2 for line in self._titles]
        widest = int(1.7 * self._usual_width)
        if self._names and (panel := self.parentWidget()):  # typed names deserve more room
            widest = max(widest, int(panel.width() / 3 / self._scale))
        self._width = min(max([self._usual_width, *needed]), widest)
        self.setFixedWidth(round(self._width * self._scale))
        self.setToolTip(
            plain_tip("\n".join([colouring.title, *lines, self._hint]) if colouring else "")
        )
        self.update()

    @property
    def _hint(self) -> str:
        hint = "Click the title to colour by something else." if self.offers_choice else ""
        if self.colouring and self.colouring.limits:
            return f"Drag along the bar to select; Shift adds. {hint}"
        selects = self.colouring is not None and self.colouring.codes is not None
        return f"Click a line to select; Shift adds. {hint}" if selects else hint

    # Where things are

    @property
    def _scale(self) -> float:
        return theme.active().scale * self._growth

    @property
    def _titles(self) -> list[str]:
        if self.colouring is None:
            return []
        return [*self.colouring.title.split("\n")[:2], *(["log scale"] * bool(self.colouring.bend))]

    @property
    def _top(self) -> float:
        return len(self._titles) * self._line + 3

    @property
    def bar(self) -> QRectF:
        top = self._top + self._line / 2
        return QRectF(0, top, 9, max(min(self.height() / self._scale - 9 - top, 260), 1))

    def rows(self) -> list[tuple[QRectF, Entry | None]]:
        """The lines on show. None is the last one, if that says how many more there are."""
        room = max(1, int((self.height() / self._scale - self._top) // self._line))
        listed: list[Entry | None] = list(self.entries)
        if self.colouring and self.colouring.category_count > min(room, len(listed)):
            self._first = max(min(self._first, len(listed) - room + 1), 0)
            listed = [*listed[self._first : self._first + room - 1], None]
        return [
            (QRectF(0, self._top + place * self._line, self._width, self._line), entry)
            for place, entry in enumerate(listed)
        ]

    def marks(self) -> list[tuple[str, float]]:
        """The bar's numbers, each with its height from 0 to 1."""
        assert self.colouring
        assert self.colouring.limits
        low, high = self.colouring.limits
        middle = self.colouring.value_at(0.5)
        marks = {high: 1.0, low: 0.0, 0.0 if abs(low + high) < 0.01 * (high - low) else middle: 0.5}
        digits = next(
            (n for n in range(2, 6) if len({number(v, n) for v in marks}) == len(marks)), 2
        )
        room, advance = self._usual_width - _TEXT_INDENT, self._metrics.horizontalAdvance
        return [
            (text if advance(text := number(value, digits)) <= room else number(value, 1), height)
            for value, height in marks.items()
        ]

    def _dragged_range(self) -> tuple[float, float] | None:
        """As heights on the bar. A click takes a little on either side."""
        if self._pressed is None or self._mouse is None or self._pressed < self._top:
            return None
        bar, ends = self.bar, (self._pressed, self._mouse)
        lower, upper = sorted((bar.bottom() - y) / bar.height() for y in ends)
        if lower < 0 and (upper + 1) * bar.height() < bar.height() - self._line:
            return None  # well below the bar
        if abs(ends[0] - ends[1]) <= CLICK_SLACK:
            lower, upper = lower - _CLICKED_RANGE, upper + _CLICKED_RANGE
        return min(max(lower, 0.0), 1 - _CLICKED_RANGE), max(min(upper, 1.0), _CLICKED_RANGE)

    # The mouse

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = self._mouse = event.position().y() / self._scale
            self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._mouse = event.position().y() / self._scale
        self.update()

    def leaveEvent(self, event: QEvent) -> None:
        self._mouse = None
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._mouse = y = event.position().y() / self._scale
        colouring, heights, pressed = self.colouring, self._dragged_range(), self._pressed
        self._pressed = None
        self.update()
        if colouring is None or pressed is None:
            return
        if pressed < self._top:
            self.title_clicked.emit()
        elif colouring.values is not None and heights:
            self.picked.emit(colouring.between(*heights), adds(event))
        rows = self.rows()
        for box, entry in rows:
            if not box.top() <= y < box.bottom() or pressed < self._top:
                continue
            if entry is None:
                at_end = self._first + len(rows) > len(self.entries)
                self._first = 0 if at_end else self._first + len(rows) - 1
            elif colouring.codes is not None:
                self.picked.emit(colouring.codes == entry.code, adds(event))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._first = max(self._first - round(event.angleDelta().y() / 40), 0)
        self.update()

    # Painting

    def paintEvent(self, event: QPaintEvent) -> None:
        if (colouring := self.colouring) is None:
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(self._scale, self._scale)
            painter.setFont(self._plain_font)
            self._paint_title(painter, colouring)
            if colouring.limits:
                self._paint_bar(painter, colouring)
            else:
                self._paint_entries(painter, colouring)

    def _paint_title(self, painter: QPainter, colouring: Colouring) -> None:
        look, (title, *notes) = theme.active(), self._titles
        box = QRectF(0, 0, self._width, self._line)
        for place, note in enumerate(notes, 1):
            self._write(painter, note, box.translated(0, place * self._line), look.muted)
        # A figure is recorded as a picture, and nobody can click that.
        if self.offers_choice and painter.paintEngine().type() != QPaintEngine.Type.Picture:
            self._light_if_pointed_at(painter, box)
            box.setWidth(self._width - _CHEVRON)
            title = title or "colour"
            left = min(self._metrics.horizontalAdvance(title), box.width())
            paint_icon(painter, "chevron", look.muted, QRectF(left, 0, _CHEVRON + 2, self._line))
        self._write(painter, title, box, look.text if colouring.title else look.muted)

    def _paint_bar(self, painter: QPainter, colouring: Colouring) -> None:
        look, bar = theme.active(), self.bar
        table = colour_table(look, colouring.scale)
        gradient = QLinearGradient(bar.bottomLeft(), bar.topLeft())
        for stop in range(17):
            gradient.setColorAt(stop / 16, QColor(int(table[stop * (theme.NO_VALUE - 1) // 16])))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(gradient)
        # An end is pointed if some values lie beyond it.
        below, above = (QPointF(bar.width() / 2, _TIP * each) for each in colouring.beyond)
        top_tip, bottom_tip = bar.topRight() - above, bar.bottomLeft() + below
        corners = bar.topLeft(), top_tip, bar.topRight(), bar.bottomRight(), bottom_tip
        painter.drawPolygon(QPolygonF([*corners, bar.bottomLeft()]))
        marks, colour = self.marks(), look.muted
        if len(marks) > 1 and bar.height() < 3.5 * self._line:
            marks = marks[:2]
        if heights := self._dragged_range():
            marks, colour = [(number(colouring.value_at(at)), at) for at in heights], look.accent
            lower, upper = (bar.bottom() - at * bar.height() for at in heights)
            painter.setPen(look.text)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(QRectF(0.5, upper, bar.width() + 1, lower - upper))
        for text, height in marks:
            top = bar.bottom() - height * bar.height() - self._line / 2
            box = QRectF(0, top, self._width, self._line)
            self._write(painter, text, box.adjusted(_TEXT_INDENT - 1, 0, 0, 0), colour)

    def _paint_entries(self, painter: QPainter, colouring: Colouring) -> None:
        look, rows = theme.active(), self.rows()
        table = colour_table(look, colouring.scale)
        for box, entry in rows:
            if colouring.codes is not None:
                self._light_if_pointed_at(painter, box)
            if entry is None:
                more = f"+{colouring.category_count - len(rows) + 1:,} more"
                self._write(painter, more, box, look.muted)
                continue
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(int(table[entry.shade])))
            painter.drawEllipse(QPointF(5, box.center().y()), 4, 4)
            box.setLeft(_TEXT_INDENT)
            if entry.size is not None:
                size = f"{entry.size:,}"
                painter.setPen(look.muted)
                painter.drawText(box, Qt.AlignmentFlag.AlignRight, size)
                box.setRight(box.right() - self._metrics.horizontalAdvance(size) - 3)
            self._write(painter, entry.name, box, look.muted if entry.size is None else look.text)

    def _light_if_pointed_at(self, painter: QPainter, box: QRectF) -> None:
        if self._mouse is not None and box.top() <= self._mouse < box.bottom():
            painter.fillRect(box, theme.active().accent_wash)

    def _write(self, painter: QPainter, text: str, box: QRectF, colour: str) -> None:
        text = self._metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()))
        painter.setPen(colour)
        painter.drawText(box, Qt.TextFlag.TextSingleLine | Qt.TextFlag.TextDontClip, text)
