"""Buttons, choices and labels. Their own signals fire only when the user acts."""

import re
from collections.abc import Mapping
from html import escape
from typing import Any

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QButtonGroup,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from lapviz.ui.style import theme
from lapviz.ui.widgets.icons import paint_icon

_FILLING = (QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
_HINT = re.compile(r"\s+·\s+(add|click|double-click|drag|point at|scroll|select)\b[^·]*?(?=\s+·|$)")


def explain(widget: QWidget, name: str, tip: str) -> None:
    widget.setAccessibleName(name)
    widget.setToolTip(plain_tip(tip))


def plain_tip(text: str) -> str:
    """A tooltip that wraps, and in which a user's own text is never read as markup."""
    return f"<qt>{escape(text)}</qt>".replace("\n", "<br>") if text else ""


def muted(text: str) -> QLabel:
    label = QLabel(text)
    label.setObjectName("muted")
    label.setTextFormat(Qt.TextFormat.PlainText)
    return label


def row(*parts: QWidget | str | None) -> QWidget:
    """Controls side by side. Text becomes a label and None a stretch."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(5)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, str):
            layout.addWidget(muted(part))
        else:
            fills = part.sizePolicy().horizontalPolicy() in _FILLING
            layout.addWidget(part, int(fills))
    return holder


def without_hints(caption: str) -> str:
    """A hint is a part after a "·" that tells the user what to do."""
    return _HINT.sub("", caption)


class Button(QPushButton):
    def __init__(self, text: str, tip: str, *, checkable: bool = False) -> None:
        super().__init__(text)
        explain(self, text, tip)
        self.setCheckable(checkable)
        # A click leaves the keyboard where it was, so that Space still plays the heat.
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)


class IconButton(Button):
    def __init__(self, icon: str, name: str, tip: str, *, checkable: bool = False) -> None:
        super().__init__("", tip, checkable=checkable)
        self.setObjectName("icon")
        self.setAccessibleName(name)
        self.setFixedWidth(26)
        self._icon = icon

    def set_icon(self, icon: str) -> None:
        self._icon = icon
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        colours = theme.active()
        with QPainter(self) as painter:
            painter.setOpacity(1.0 if self.isEnabled() else 0.3)
            colour = colours.accent if self.isChecked() else colours.text
            paint_icon(painter, self._icon, colour, QRectF(self.rect()))


class Choice(QComboBox):
    """A drop-down list of values, each shown under a title."""

    chosen = Signal(object)

    def __init__(self, name: str, tip: str, options: Mapping[Any, str] | None = None) -> None:
        super().__init__()
        explain(self, name, tip)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.setMaxVisibleItems(16)
        self._options: list[tuple[Any, str]] = []
        self.set_options(options or {})
        self.activated.connect(self._announce)

    @property
    def value(self) -> Any:
        return self._options[self.currentIndex()][0] if self.currentIndex() >= 0 else None

    def set_options(self, options: Mapping[Any, str]) -> None:
        """The present value stays chosen if it is still on offer."""
        if list(options.items()) == self._options:
            return
        value = self.value
        self._options = list(options.items())
        self.clear()
        self.addItems(list(options.values()))
        if value in options:
            self.set_value(value)

    def offers(self, value: Any) -> bool:
        return any(value == option for option, _ in self._options)

    def set_value(self, value: Any) -> None:
        values = [option for option, _ in self._options]
        self.setCurrentIndex(values.index(value) if value in values else -1)

    def showPopup(self) -> None:
        """The list is measured now, since presenter mode may have changed its type."""
        view = self.view()
        view.ensurePolished()
        view.setTextElideMode(Qt.TextElideMode.ElideRight)
        view.setMinimumWidth(min(view.sizeHintForColumn(0) + 36, round(420 * theme.active().scale)))
        super().showPopup()

    def sizeHint(self) -> QSize:
        hint = super().sizeHint()
        return QSize(min(hint.width(), round(170 * theme.active().scale)), hint.height())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint().boundedTo(QSize(64, 100))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.isEnabled():
            return
        side = 16 * theme.active().scale
        with QPainter(self) as painter:
            area = QRectF(self.width() - 3 - side, 0, side, self.height())
            paint_icon(painter, "chevron", theme.active().muted, area)

    def _announce(self) -> None:
        self.chosen.emit(self.value)


class Segments(QFrame):
    """A few exclusive options, all in view."""

    chosen = Signal(object)

    def __init__(self, options: Mapping[Any, tuple[str, str]]) -> None:
        """`options` gives each value its title and tooltip."""
        super().__init__()
        self.setObjectName("segments")
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        self.buttons = {
            value: Button(title, tip, checkable=True) for value, (title, tip) in options.items()
        }
        self._group = QButtonGroup(self)
        for place, button in enumerate(self.buttons.values()):
            self._group.addButton(button, place)
            layout.addWidget(button)
        self._group.button(0).setChecked(True)
        self._group.idClicked.connect(self._announce)

    @property
    def value(self) -> Any:
        return list(self.buttons)[self._group.checkedId()]

    def offers(self, value: Any) -> bool:
        return value in list(self.buttons)

    def set_value(self, value: Any) -> None:
        self.buttons[value].setChecked(True)

    def _announce(self) -> None:
        self.chosen.emit(self.value)


class Caption(QWidget):
    """One line of plain text that never asks for more room, so changing it moves nothing."""

    def __init__(self) -> None:
        super().__init__()
        self.text = ""
        self.hinting = True
        self.setFixedHeight(self.fontMetrics().height() + 2)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def set_text(self, text: str) -> None:
        if text != self.text:
            self.text = text
            explain(self, text, text)
            self.update()

    @property
    def shown(self) -> str:
        """Short of room, it gives up its hints and then its wide spacing before any fact."""
        metrics, facts = self.fontMetrics(), without_hints(self.text)
        for text in (self.text if self.hinting else facts, facts, facts.replace("  ·  ", ", ")):
            if metrics.horizontalAdvance(text) < self.width():
                return text
        return metrics.elidedText(text, Qt.TextElideMode.ElideRight, self.width())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(theme.active().muted)
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, self.shown)
