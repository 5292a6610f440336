"""Sliders. Their own signals fire only when the user acts.

superqt's labelled sliders have no logarithmic scale, automatic value or undo gesture, which is most
of this file. Using them would remove little, and add qtpy and Pygments to the dependencies.
"""

import math
from collections.abc import Iterable

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QLineEdit, QSizePolicy, QSlider, QStyle, QWidget

from lapviz.ui.style import theme
from lapviz.ui.widgets.controls import Button, explain

FINE_STEPS = 1000
_SNAP_PIXELS = 4


def handle_width() -> int:
    """As the style sheet draws it."""
    return 14 * round(theme.active().scale)


class Slider(QSlider):
    """Jumps to where it is pressed, and names each drag with a token of its own."""

    moved = Signal(int, object)  # position, gesture (None for a key or the wheel)

    def __init__(self, name: str, tip: str) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        explain(self, name, tip)
        self.setMinimumWidth(40)
        self.set_steps(FINE_STEPS)
        self.gesture: object = None
        self.marks: tuple[int, ...] = ()  # positions worth trying, which a press snaps to
        self.valueChanged.connect(self._announce)

    def set_steps(self, steps: int) -> None:
        self.blockSignals(True)
        self.setRange(0, steps)
        self.blockSignals(False)
        self.setSingleStep(10 if steps == FINE_STEPS else 1)
        self.setPageStep(max(1, steps // 10))

    def place(self, position: int) -> None:
        self.blockSignals(True)
        self.setValue(position)
        self.blockSignals(False)

    def pixel_of(self, position: int) -> float:
        track = self.width() - handle_width()
        return handle_width() / 2 + track * position / max(1, self.maximum())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if marks := [mark for mark in self.marks if mark != self.value()]:
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QColor(theme.active().card))
                painter.setBrush(QColor(theme.active().warning))
                for mark in marks:
                    centre = QPointF(self.pixel_of(mark), self.height() / 2)
                    painter.drawEllipse(centre, handle_width() / 4, handle_width() / 4)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.gesture = object()
            off = {mark: abs(self.pixel_of(mark) - event.position().x()) for mark in self.marks}
            if off and min(off.values()) <= _SNAP_PIXELS:
                self.setValue(min(off, key=off.__getitem__))
            else:
                self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not event.buttons() & Qt.MouseButton.LeftButton:
            self.gesture = None
        if self.gesture is not None:
            along = round(event.position().x() - handle_width() / 2)
            track = self.width() - handle_width()
            self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), along, track))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.gesture = None

    def focusOutEvent(self, event: QFocusEvent) -> None:
        # A dialog or another window takes the release with it.
        self.gesture = None
        super().focusOutEvent(event)

    def _announce(self, position: int) -> None:
        self.moved.emit(position, self.gesture)


class NumberControl(QWidget):
    """A slider with a box to type any value in and, where the data can supply one, "auto"."""

    changed = Signal(object, object)  # the value (None for automatic), gesture

    def __init__(
        self,
        symbol: str,
        tip: str,
        span: tuple[float, float],
        *,
        whole: bool = False,
        logarithmic: bool = False,
        automatic: str | None = None,
    ) -> None:
        """`automatic` explains how the automatic value is found."""
        super().__init__()
        self._whole, self._logarithmic = whole, logarithmic
        self._span = span
        self.value: float | None = None
        self.slider = Slider(symbol, tip)
        self.box = QLineEdit(alignment=Qt.AlignmentFlag.AlignCenter)
        explain(self.box, symbol, tip)
        widest = "0000000" if logarithmic else "0000" if whole else "00000"
        self.box.setFixedWidth(self.fontMetrics().horizontalAdvance(widest) + 8)
        self.auto = Button("auto", automatic or "", checkable=True)
        self.auto.setObjectName("auto")

        layout = QHBoxLayout(self)
        layout.setContentsMargins(3, 0, 0, 0)
        layout.setSpacing(4)
        label = QLabel(symbol)
        label.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        for part in (label, self.slider, self.box, self.auto):
            layout.addWidget(part)
        self.auto.setVisible(automatic is not None)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFocusProxy(self.slider)
        self.set_span(span)

        self.slider.moved.connect(self._slid)
        self.box.editingFinished.connect(self._typed)
        self.box.returnPressed.connect(self.box.clearFocus)
        self.auto.clicked.connect(self._toggled_auto)

    def set_span(self, span: tuple[float, float]) -> None:
        """Ignored during a drag: the scale must not move under the hand."""
        if self.slider.gesture is None:
            self._span = span
            stepwise = self._whole and not self._logarithmic
            self.slider.set_steps(round(span[1] - span[0]) if stepwise else FINE_STEPS)
            self._place_slider()

    def set_marks(self, values: Iterable[int]) -> None:
        """On a control of whole numbers."""
        marks = tuple(round(value - self._span[0]) for value in values)
        if marks != self.slider.marks:
            self.slider.marks = marks
            self.slider.update()

    def within_span(self, value: float) -> float:
        value = min(max(value, self._span[0]), self._span[1])
        return round(value) if self._whole else value

    def show_setting(self, value: float | None) -> None:
        """None is automatic: the number stays until `show_value` says what it came to."""
        self.auto.setChecked(value is None)
        self.show_value(value)

    def show_value(self, value: float | None) -> None:
        if value is None:
            return
        self.value = value
        if not self.box.isModified():
            self.box.setText(f"{value:.0f}" if self._whole else f"{value:.3g}")
            self.box.setCursorPosition(0)
        self._place_slider()

    def _place_slider(self) -> None:
        low, high = self._span
        if self.value is None or self.slider.gesture is not None or high <= low:
            return
        value = min(max(self.value, low), high)
        if self._logarithmic:
            value, low, high = math.log(value), math.log(low), math.log(high)
        self.slider.place(round((value - low) / (high - low) * self.slider.maximum()))

    def _slid(self, position: int, gesture: object) -> None:
        low, high = self._span
        part = position / max(1, self.slider.maximum())
        value = low * (high / low) ** part if self._logarithmic else low + (high - low) * part
        value = float(f"{value:.3g}")
        self.changed.emit(round(value) if self._whole else value, gesture)

    def _typed(self) -> None:
        if not self.box.isModified():
            return
        self.box.setModified(False)
        value = self._parse(self.box.text())
        self.show_value(self.value)
        if value is not None:
            self.changed.emit(value, None)

    def _parse(self, text: str) -> float | None:
        # A comma groups thousands in a count, and is a decimal mark in a measure.
        try:
            value = float(text.replace(",", "" if self._whole else "."))
        except ValueError:
            return None
        if not math.isfinite(value):
            return None
        return round(value) if self._whole else value

    def _toggled_auto(self, automatic: bool) -> None:
        self.changed.emit(None if automatic else self.value, None)
