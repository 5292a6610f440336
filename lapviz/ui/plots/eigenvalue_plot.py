"""The low eigenvalues as stems, with the gaps that suggest a count marked."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen

from lapviz.analysis.model.outputs import Eigenpairs
from lapviz.analysis.model.symbols import value_name
from lapviz.base.arrays import Floats
from lapviz.ui.painting.canvas import Canvas, paint_tag
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number

_SLACK = 0.06
_FOLD_ROOM = 0.16  # of the width, for writing how many zeros there are


class Gap(NamedTuple):
    after: int  # so many eigenvalues
    clusters: int  # fewer, where some eigenvectors belong to outliers
    main: bool  # the one behind the automatic count


class EigenvaluePlot(Canvas):
    picked = Signal(int)  # an index from 0
    count_picked = Signal(int)

    def __init__(self) -> None:
        super().__init__("Eigenvalues")
        self.view.setMouseEnabled(False, False)
        self.name_axes("", "")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.pairs: Eigenpairs | None = None
        self.chosen = 1  # a stem
        self.folded = 0  # how many more zeros the first stem stands for
        self.gaps: tuple[Gap, ...] = ()
        self._heights: Floats = np.empty(0)
        self._floor = 0.0
        # What the axes were set for: the count and scale, and the least and greatest value.
        self._form, self._span = (-1, False), (1.0, 1.0)
        self._hovered: int | None = None
        self.view.sigResized.connect(self._number_the_stems)

    def show_values(
        self, pairs: Eigenpairs | None, chosen: int = 1, logarithmic: bool = False, folded: int = 0
    ) -> None:
        refolded, self.folded = folded != self.folded, folded
        self.pairs, self.chosen = pairs, chosen
        self.gaps = self.gaps if pairs else ()
        values = np.empty(0) if pairs is None else pairs.values
        positive = values[values > 0]
        logarithmic = logarithmic and len(positive) > 0
        span = (float(positive[0]), float(positive[-1])) if len(positive) else (1.0, 1.0)
        # Small changes leave the axes as they are.
        drift = max(
            abs(math.log(new) - math.log(old)) for new, old in zip(span, self._span, strict=True)
        )
        if (len(values), logarithmic) != self._form or drift > _SLACK or refolded:
            self._form, self._span = (len(values), logarithmic), span
            self._set_axes()
        self._heights = np.full(len(values), self._floor)
        self._heights[values > 0] = np.log10(positive) if logarithmic else positive
        self.redraw()

    def _set_axes(self) -> None:
        count, logarithmic = self._form
        self._floor, top = 0.0, self._span[1]
        marks: list[list[tuple[float, str]]] | None = None if count else [[]]
        if logarithmic:
            low, top = np.log10(self._span).tolist()
            # Zero has no place on this scale, so it lies on a floor a little below the rest.
            self._floor = low - max(0.3 * (top - low), 0.3)
            steps = ((math.log10(step), number(step, 2)) for step in _round_steps(low, top))
            marks = [[(self._floor, "0"), *steps]]
        self.getAxis("left").setTicks(marks)
        self._number_the_stems()
        height = top - self._floor
        left = 0.4 - _FOLD_ROOM * (count + 1) * bool(self.folded)
        self.look_at((left, count + 0.6, self._floor - 0.1 * height, top + 0.16 * height))

    def _number_the_stems(self) -> None:
        count = self._form[0]
        room = self.fontMetrics().horizontalAdvance(f"{count + self.folded:02}") + 6
        room += 6 * bool(self.folded)
        every = next((n for n in (1, 2, 5, 10) if n * self.view.width() >= count * room), 20)
        shown = [n for n in range(1, count + 1) if n % every == 0 or (n == 1 and every != 2)]
        ticks = [(n, str(n + self.folded)) for n in shown if n > 1 or not self.folded]
        self.getAxis("bottom").setTicks([ticks])

    def index_of(self, stem: int) -> int:
        """Of its eigenvalue, from 0."""
        return stem and stem + self.folded

    def show_gaps(self, gaps: tuple[Gap, ...]) -> None:
        if gaps != self.gaps:
            self.gaps = gaps
            self.redraw()

    def tag_of(self, gap: Gap) -> QRectF:
        """Where its count is written, to be clicked."""
        middle = self.pixel_transform().to_pixels(np.array([gap.after + 0.5, 0]))[0]
        metrics = self.fontMetrics()
        width = metrics.horizontalAdvance(str(gap.clusters)) + 6
        return QRectF(middle - width / 2, 0, width, metrics.height())

    def place_of(self, index: int) -> Floats:
        return self.pixel_transform().to_pixels(np.array([index + 1, self._heights[index]]))

    def paint_content(self, painter: QPainter, transform: PixelTransform) -> None:
        if self.pairs is None:
            return
        colours, count = theme.active(), len(self._heights)
        tops = transform.to_pixels(np.column_stack([np.arange(1, count + 1), self._heights]))
        floor = transform.to_pixels(np.array([0, self._floor]))[1]
        for gap in self.gaps:
            self._paint_gap(painter, transform, gap)
        radius = min(4.0, transform.zoom[0] * 0.36)
        for index, (x, y) in enumerate(tops.tolist()):
            lit = index in (self.chosen, self._hovered)
            colour = QColor(colours.accent if lit else colours.no_value)
            painter.setPen(QPen(colour, 2 if lit else 1))
            painter.drawLine(QPointF(x, floor), QPointF(x, y))
            # Exact zeros are hollow: each stands for a component.
            painter.setPen(QPen(colour, 1.6))
            painter.setBrush(colour if self.pairs.values[index] > 0 else QColor(colours.card))
            size = radius + (index == self.chosen)
            painter.drawEllipse(QPointF(x, y), size, size)
        if self.folded:
            painter.setPen(colours.text)
            room = QRectF(0, floor - transform.height, tops[0, 0] + radius, transform.height - 6)
            beside = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom
            painter.drawText(room, beside, f"0 × {self.folded + 1:,}")
        if self._hovered is not None and self._hovered < count:
            name = value_name(self.pairs.constraint, self.index_of(self._hovered))
            text = f"{name} = {number(self.pairs.values[self._hovered], 4)}"
            paint_tag(painter, transform, QPointF(*tops[self._hovered]), text)

    def _paint_gap(self, painter: QPainter, transform: PixelTransform, gap: Gap) -> None:
        colours, tag, width = theme.active(), self.tag_of(gap), transform.zoom[0]
        band = QRectF(tag.center().x() - width / 2, 0, width, transform.height)
        if gap.main:
            painter.fillRect(band, theme.faded(colours.categories[1], 0.2))
        painter.setPen(QPen(theme.faded(colours.warning, 1.0 if gap.main else 0.5), 1))
        painter.setBrush(QColor(colours.card))
        painter.drawRoundedRect(tag.adjusted(0, 0.5, 0, 0), 3, 3)
        painter.setPen(colours.warning)
        painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, str(gap.clusters))

    def _index_at(self, event: QMouseEvent) -> int | None:
        index = round(self.pixel_transform().to_data(self.pixel_of(event))[0]) - 1
        return index if self.pairs is not None and 0 <= index < len(self._heights) else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        where = QPointF(*self.pixel_of(event))
        for gap in self.gaps:
            if event.button() == Qt.MouseButton.LeftButton and self.tag_of(gap).contains(where):
                self.count_picked.emit(gap.clusters)
                return
        self.mouseMoveEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hovered = self._index_at(event)
        if event.buttons() & Qt.MouseButton.LeftButton and self._hovered not in (None, self.chosen):
            self.picked.emit(self.index_of(self._hovered))
        self.redraw()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        self.redraw()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key()), 0)
        if step and 0 <= self.chosen + step < len(self._heights):
            self.picked.emit(self.index_of(self.chosen + step))
        else:
            event.ignore()


def _round_steps(low: float, high: float) -> list[float]:
    """One to three round numbers between 10**low and 10**high."""
    for leading in ((1,), (1, 3), range(1, 10)):
        steps = [
            digit * 10.0**power
            for power in range(math.floor(low), math.floor(high) + 1)
            for digit in leading
            if low - 0.05 <= math.log10(digit) + power <= high + 0.05
        ]
        if len(steps) > 1:
            apart = steps[-1:]
            for step in reversed(steps):
                if math.log10(apart[-1] / step) > 0.34 * (high - low):
                    apart.append(step)
            return apart
    return [10.0**high]
