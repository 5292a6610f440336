"""The window's size, theme and choice of panels, kept from one run to the next."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSize

from lapviz.ui.state.preferences import preferences
from lapviz.ui.style import theme
from lapviz.ui.view_list import CHAIN, VIEWS, usual_view

if TYPE_CHECKING:
    from lapviz.ui.window import Window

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


def show_as_it_was(window: Window) -> None:
    geometry = preferences().value("window/geometry")
    if isinstance(geometry, QByteArray) and window.restoreGeometry(geometry):
        window.show()
    else:
        _show_afresh(window)


def keep(window: Window) -> None:
    """The panels that an example or its kind of data brought along are not the user's choice."""
    names = window.bench.sources.displaced.get("board.panels", window.board.shown)
    saved = preferences()
    saved.setValue("window/geometry", window.saveGeometry())
    saved.setValue("window/panels", " ".join(map(usual_view, names)))


def reset(window: Window) -> None:
    if window.presenter.on:
        window.presenter.toggle()
    preferences().remove("window")
    window.board.enlarge(None)
    window.board.arrange(CHAIN)
    for panel in window.board.built.values():
        panel.options_button.setChecked(False)
    _show_afresh(window)


def _show_afresh(window: Window) -> None:
    room = window.screen().availableSize()
    window.resize(_PREFERRED_SIZE.boundedTo(room))
    if room.width() <= _PREFERRED_SIZE.width():
        window.showMaximized()
    else:
        window.showNormal()
