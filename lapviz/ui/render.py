"""Draws the window, or one panel, into a file without a display."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QEventLoop, QSize, Qt
from PySide6.QtWidgets import QWidget

from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED
from lapviz.ui.app import application
from lapviz.ui.exports.animation import record_animation
from lapviz.ui.exports.capture import capture_whole
from lapviz.ui.exports.figure import write_figure
from lapviz.ui.lessons.controller import find_lesson
from lapviz.ui.lessons.handout import write_handout
from lapviz.ui.state.document import State
from lapviz.ui.style import theme
from lapviz.ui.view_list import VIEWS
from lapviz.ui.window import Window

# A picture is laid out at about this size and then magnified, so its text stays legible.
_WINDOW_SIZE = QSize(1366, 720)
_HANDOUT_SIZE = QSize(1700, 700)  # room for six panels beside the lesson
_PANEL_SIZE = QSize(640, 420)
_HEAT_POSITION = 0.6


def render(
    state: State,
    view: Mapping[str, Any] | None,
    panel_name: str | None,
    size: tuple[int, int],
    centimetres: float | None,
    path: str,
) -> None:
    """`size` is in pixels, and `centimetres` is the width on paper if one was chosen."""
    with _hidden_window(state, view) as window:
        subject, least = _subject(window, panel_name)
        width, height = size
        scale = min(width / least.width(), height / least.height())
        _show(window, subject, QSize(int(width / scale + 0.99), int(height / scale + 0.99)), view)
        title = VIEWS[panel_name].title if panel_name else "lapviz"
        capture = partial(capture_whole, subject, title, QSize(*size), scale)
        if path.lower().endswith(".gif"):
            _export(window, partial(record_animation, window.window_state, capture, path, subject))
        else:
            write_figure(path, replace(capture(), centimetres=centimetres), UNWATCHED)


def render_report(state: State, view: Mapping[str, Any] | None, path: str) -> None:
    with _hidden_window(state, view) as window:
        _show(window, window, _WINDOW_SIZE, view)
        _export(window, partial(window.exports.write_report, path))


def render_handout(state: State, source: str | int, answers: bool, path: str) -> None:
    """`source` is a lesson's file, or the number of a built-in lesson."""
    lesson = find_lesson(source)
    with _hidden_window(state, None) as window:
        _show(window, window, _HANDOUT_SIZE, {})
        window.window_state.complained.connect((failures := list[Exception]()).append)

        def settle() -> None:
            _settle(window)
            _paint(window)
            if failures:
                raise failures[0]

        write_handout(path, lesson, answers, window.lessons.player, window.panel_grid, settle)


@contextmanager
def _hidden_window(state: State, view: Mapping[str, Any] | None) -> Iterator[Window]:
    application()
    window = Window()
    window.fill(state, view)
    window.files.suspended = True  # nobody's work, so never autosaved
    try:
        window.apply_theme(theme.LIGHT.name)
        yield window
    finally:
        window.close()


def _show(window: Window, subject: QWidget, size: QSize, view: Mapping[str, Any] | None) -> None:
    subject.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    subject.setFixedSize(size)
    subject.show()
    _settle(window)
    if view is None:
        window.window_state.clock.seek(_HEAT_POSITION)
        _settle(window)
    _paint(subject)


def _paint(subject: QWidget) -> None:
    """Captions learn from a first painting what was drawn."""
    application().processEvents()
    subject.grab()
    application().processEvents()


def _export(window: Window, start: Callable[[], None]) -> None:
    failures: list[Exception] = []
    window.window_state.complained.connect(failures.append)
    start()
    _settle(window)
    if failures:
        raise failures[0]


def _subject(window: Window, panel_name: str | None) -> tuple[QWidget, QSize]:
    if panel_name is None:
        return window, _WINDOW_SIZE
    if panel_name not in VIEWS:
        raise InputError(f"There is no panel {panel_name!r}. Choose from {', '.join(VIEWS)}.")
    if reason := VIEWS[panel_name].unsuited(window.window_state.data):
        raise InputError(f"The {panel_name} panel can't show this. {reason}")
    window.panel_grid.arrange([panel_name])
    panel = window.panel_grid.panel(panel_name)
    panel.hide_controls()
    panel.setParent(window, Qt.WindowType.Window)
    panel.setStyleSheet("QFrame#card { border: none; }")
    return panel, _PANEL_SIZE


def _settle(window: Window) -> None:
    while window.busy or window.panel_grid.gliding:
        application().processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    if window.window_state.live.failure:
        raise window.window_state.live.failure
