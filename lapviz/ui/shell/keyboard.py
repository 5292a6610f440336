"""Working without a mouse: where Tab goes, and what Space does."""

from collections.abc import Iterator

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLayout, QWidget


class SpaceForControls(QObject):
    """Space plays the heat, unless Tab has led to a button or a list, which it then presses."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.ShortcutOverride
            and event.key() == Qt.Key.Key_Space
            and isinstance(watched, QWidget)
            and isinstance(watched.focusWidget(), QAbstractButton | QComboBox)
        ):
            event.accept()
            return True
        return False


def next_stop(root: QWidget, holder: QWidget | None, forward: bool) -> QWidget | None:
    """Tab follows the controls as they are laid out, where Qt would follow their age."""
    stops = [each for each in _in_sight(root) if each is holder or _is_stop(each)]
    if holder not in stops:
        return stops[0 if forward else -1] if stops else None
    return stops[(stops.index(holder) + (1 if forward else -1)) % len(stops)]


def _is_stop(widget: QWidget) -> bool:
    if isinstance(widget, QAbstractButton) and (group := widget.group()):
        # One stop for a set of options, among which the arrows move.
        usable = [button for button in group.buttons() if button.isVisible() and button.isEnabled()]
        return [widget] == sorted(usable, key=lambda button: not button.isChecked())[:1]
    return widget.isEnabled() and bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus)


def _in_sight(widget: QWidget) -> Iterator[QWidget]:
    if widget.isVisible():
        yield widget
        if (layout := widget.layout()) is not None:
            for part in _parts(layout):
                yield from _in_sight(part)


def _parts(layout: QLayout) -> Iterator[QWidget]:
    for place in range(layout.count()):
        if (item := layout.itemAt(place)) is None:
            continue
        if inner := item.layout():
            yield from _parts(inner)
        elif widget := item.widget():
            yield widget
