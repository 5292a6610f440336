"""The window's size, theme and choice of panels, kept from one run to the next."""

from collections.abc import Sequence

from PySide6.QtCore import QByteArray, QSize
from PySide6.QtWidgets import QWidget

from lapviz.ui.state.preferences import preferences
from lapviz.ui.style import theme
from lapviz.ui.view_list import CHAIN, VIEWS, usual_view

_PREFERRED_SIZE = QSize(1600, 940)


def recall_theme() -> None:
    """Before the window is built, so that it is styled only once."""
    if (name := str(preferences().value("window/theme"))) in theme.THEMES:
        theme.activate(theme.THEMES[name])


def keep_theme(name: str) -> None:
    preferences().setValue("window/theme", name)


def knows_lessons() -> bool:
    return preferences().contains("lessons/opened")


def note_lesson_opened() -> None:
    preferences().setValue("lessons/opened", True)


def recalled_panels() -> list[str]:
    names = str(preferences().value("window/panels")).split()
    return names if names and all(name in VIEWS for name in names) else list(CHAIN)


def show_as_it_was(window: QWidget) -> None:
    geometry = preferences().value("window/geometry")
    if isinstance(geometry, QByteArray) and window.restoreGeometry(geometry):
        window.show()
    else:
        _show_afresh(window)


def keep(window: QWidget, panels: Sequence[str]) -> None:
    saved = preferences()
    saved.setValue("window/geometry", window.saveGeometry())
    saved.setValue("window/panels", " ".join(map(usual_view, panels)))


def reset(window: QWidget) -> None:
    preferences().remove("window")
    _show_afresh(window)


def _show_afresh(window: QWidget) -> None:
    room = window.screen().availableSize()
    window.resize(_PREFERRED_SIZE.boundedTo(room))
    if room.width() <= _PREFERRED_SIZE.width():
        window.showMaximized()
    else:
        window.showNormal()
