"""Presenter mode: full screen, large type, thick marks, high contrast, and chosen panels only."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QKeySequence, QShortcut

from lapviz.ui.style import theme
from lapviz.ui.view_list import CHAIN, VIEWS
from lapviz.ui.widgets.controls import Button, row

if TYPE_CHECKING:
    from lapviz.ui.window import Window

# What the parts need at scale 1.
_PANEL = (372, 250)
_BARS, _LESSON = 72, 290
_BESIDE_A_LESSON = 800  # a narrow panel and a wide one
_LEAST_ROOM = (800, 480)


class Presenter(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self.on = False
        self._state_before = window.windowState()
        self.step_buttons: list[Button] = []
        for step, name in enumerate(CHAIN, 1):
            tip = f"Show or hide {VIEWS[name].title} (press {step})."
            button = Button(str(step), tip, checkable=True)
            button.setObjectName("panel")
            button.setAccessibleName(f"Show {VIEWS[name].title}")
            button.clicked.connect(partial(window.board.show_or_hide, step))
            QShortcut(QKeySequence(str(step)), window).activated.connect(button.click)
            self.step_buttons.append(button)
        self.bar = row("Panels", *self.step_buttons, None)
        self.leave_button = Button("Leave", "Leave presenter mode (F5 or Esc).")
        self.leave_button.clicked.connect(self.toggle)
        self.bar.hide()
        self.leave_button.hide()
        window.board.rearranged.connect(self.refit)

    def toggle(self) -> None:
        window, self.on = self._window, not self.on
        window.menus.setVisible(not self.on)
        self.bar.setVisible(self.on)
        self.leave_button.setVisible(self.on)
        window.apply_theme(theme.active().name)
        self.refit()
        if self.on:
            self._state_before = window.windowState()
            window.showFullScreen()
        else:
            window.setWindowState(self._state_before)

    def refit(self) -> None:
        steps = {VIEWS[name].step for name in self._window.board.shown}
        for step, button in enumerate(self.step_buttons, 1):
            button.setChecked(step in steps)
        if self.on:
            self._window.apply_theme(theme.active().name)

    def look(self, name: str) -> theme.Theme:
        """When presenting, as large as the panels on show allow."""
        if not self.on:
            return theme.THEMES[name]
        board, screen = self._window.board, self._window.screen().size()
        count = 1 if board.enlarged else len(board.shown)
        columns, rows = (3 if count > 4 else min(count, 2)), (2 if count > 2 else 1)
        width = columns * _PANEL[0]
        if self._window.lessons.is_open:
            # One size for a whole lesson, whatever each step shows.
            width, rows = max(width, _BESIDE_A_LESSON) + _LESSON, 2
        room = min(
            screen.width() / max(width, _LEAST_ROOM[0]),
            screen.height() / max(rows * _PANEL[1] + _BARS, _LEAST_ROOM[1]),
        )
        return theme.for_presenting(theme.THEMES[name], max(1.0, math.floor(room * 20) / 20))
