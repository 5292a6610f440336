"""Presenter mode: full screen, large type, thick marks, high contrast, and chosen panels only."""

import math
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QMainWindow, QMenuBar

from lapviz.ui.lessons.controller import LessonController
from lapviz.ui.lessons.pane import SIDE_WIDTH
from lapviz.ui.shell.panel_grid import PanelGrid
from lapviz.ui.style import theme
from lapviz.ui.view_list import CHAIN, VIEWS
from lapviz.ui.widgets.controls import Button, row

# What the parts need at scale 1.
_PANEL = (372, 250)
_BARS = 72
_BESIDE_A_LESSON = 800  # a narrow panel and a wide one
_LEAST_ROOM = (800, 480)


class Presenter(QObject):
    look_changed = Signal()  # `look` may now give another theme

    def __init__(
        self, window: QMainWindow, menus: QMenuBar, panel_grid: PanelGrid, lessons: LessonController
    ) -> None:
        super().__init__(window)
        self._window, self._menus, self._panel_grid, self._lessons = (
            window,
            menus,
            panel_grid,
            lessons,
        )
        self.on = False
        self._state_before = window.windowState()
        self.step_buttons: list[Button] = []
        for step, name in enumerate(CHAIN, 1):
            tip = f"Show or hide {VIEWS[name].title} (press {step})."
            button = Button(str(step), tip, checkable=True)
            button.setObjectName("panel")
            button.setAccessibleName(f"Show {VIEWS[name].title}")
            button.clicked.connect(partial(panel_grid.show_or_hide, step))
            QShortcut(QKeySequence(str(step)), window).activated.connect(button.click)
            self.step_buttons.append(button)
        self.bar = row("Panels", *self.step_buttons, None)
        self.leave_button = Button("Leave", "Leave presenter mode (F5 or Esc).")
        self.leave_button.clicked.connect(self.toggle)
        self.bar.hide()
        self.leave_button.hide()
        panel_grid.rearranged.connect(self.refit)
        lessons.shown_changed.connect(self.refit)

    def toggle(self) -> None:
        window, self.on = self._window, not self.on
        self._menus.setVisible(not self.on)
        self.bar.setVisible(self.on)
        self.leave_button.setVisible(self.on)
        self.look_changed.emit()
        self.refit()
        if self.on:
            self._state_before = window.windowState()
            window.showFullScreen()
        else:
            window.setWindowState(self._state_before)

    def refit(self) -> None:
        steps = {VIEWS[name].step for name in self._panel_grid.shown}
        for step, button in enumerate(self.step_buttons, 1):
            button.setChecked(step in steps)
        if self.on:
            self.look_changed.emit()

    def look(self, name: str) -> theme.Theme:
        """When presenting, as large as the panels on show allow."""
        if not self.on:
            return theme.THEMES[name]
        panel_grid, screen = self._panel_grid, self._window.screen().size()
        count = 1 if panel_grid.enlarged else len(panel_grid.shown)
        columns, rows = (3 if count > 4 else min(count, 2)), (2 if count > 2 else 1)
        width = columns * _PANEL[0]
        if self._lessons.is_open:
            # One size for a whole lesson, whatever each step shows.
            width, rows = max(width, _BESIDE_A_LESSON) + SIDE_WIDTH, 2
        room = min(
            screen.width() / max(width, _LEAST_ROOM[0]),
            screen.height() / max(rows * _PANEL[1] + _BARS, _LEAST_ROOM[1]),
        )
        return theme.for_presenting(theme.THEMES[name], max(1.0, math.floor(room * 20) / 20))
