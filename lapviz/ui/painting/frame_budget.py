"""Spreads the slow painting of large plots over several of the screen's frames. GUI thread only.

A plot that has to wait shows its last picture, moved to where the view now is. Only the window's
own updates are limited, so a grab or an export is always exact.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QGraphicsView, QWidget

from lapviz.ui.painting.pixel_transform import PixelTransform

_SECONDS_A_FRAME = 0.006
# A plot that takes longer than this is followed by frames in which none is served, for twice as
# long as the excess, so that a moving view keeps its rate.
_LONG_SECONDS = 0.012
_STILL_SECONDS = 0.1
_MOST_STRETCH = 16.0


class FrameBudget(QObject):
    """One for each window. Plots take turns, and as a rule at least one is served in a frame."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.waiting: list[QGraphicsView] = []
        self._costs: dict[QGraphicsView, float] = {}  # in seconds, when last served
        self._served: dict[QGraphicsView, bool] | None = (
            None  # in the frame being painted, if one is
        )
        self._asked: set[QGraphicsView] = set()
        self._resting_until = self._moved_at = 0.0
        # Not at once: the mouse must get a word in between two frames.
        self._pause = QTimer(self, singleShot=True, interval=1, timerType=Qt.TimerType.PreciseTimer)
        self._pause.timeout.connect(self._ask_for_frame)
        window.installEventFilter(self)

    @staticmethod
    def of(widget: QWidget) -> "FrameBudget":
        window = widget.window()
        found = (child for child in window.children() if isinstance(child, FrameBudget))
        return next(found, None) or FrameBudget(window)

    def allows(self, plot: QGraphicsView) -> bool:
        """Whether `plot` may make new pictures now. If not, it is painted again in its turn."""
        if self._served is None:
            return True
        self._asked.add(plot)
        if plot not in self._served and not self._admit(plot, self._served):
            # The one being looked at gets every other turn.
            self.waiting.insert(0 if plot.underMouse() else len(self.waiting), plot)
        return self._served[plot]

    @contextmanager
    def timing(self, plot: QGraphicsView) -> Iterator[None]:
        began = time.perf_counter()
        yield
        if self._served and self._served.get(plot) and plot in self._asked:
            ended = time.perf_counter()
            self._costs[plot] = cost = ended - began
            self._resting_until = ended + 2 * (cost - _LONG_SECONDS)

    def note_motion(self) -> None:
        """The user has panned or zoomed."""
        self._moved_at = time.perf_counter()

    def postpone(self, plot: QGraphicsView) -> None:
        """A frame that lays the window out, or repaints its table, has no time for a slow plot."""
        if self._costs.get(plot, 0.0) > _LONG_SECONDS:
            self.note_motion()
            self._resting_until = self._moved_at + _STILL_SECONDS

    def _is_resting(self) -> bool:
        now = time.perf_counter()
        return now < min(self._resting_until, self._moved_at + _STILL_SECONDS)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.UpdateRequest or self._served is not None:
            return False
        served: dict[QGraphicsView, bool] = {}
        self.waiting = [
            plot for plot in self.waiting if plot.isVisible() and not self._admit(plot, served)
        ]
        for plot in served:
            if served[plot]:
                plot.viewport().update()
        self._served, self._asked = served, set()
        try:
            watched.event(event)
        finally:
            self._served = None
        if self.waiting:
            self._pause.start()
        return True

    def _ask_for_frame(self) -> None:
        self.waiting = [plot for plot in self.waiting if plot.isVisible()]
        if self.waiting and self._is_resting():
            self._pause.start()
        elif self.waiting:
            self.waiting[0].viewport().update()

    def _admit(self, plot: QGraphicsView, served: dict[QGraphicsView, bool]) -> bool:
        costs = [self._costs.get(each, 0.0) for each in served if served[each]]
        fits = not costs or sum(costs) + self._costs.get(plot, 0.0) <= _SECONDS_A_FRAME
        served[plot] = fits and not self._is_resting()
        return served[plot]


def draw_moved(
    painter: QPainter, image: QImage, made_for: PixelTransform, transform: PixelTransform
) -> None:
    """Draw a picture of one view of the data at its place in another."""
    if made_for == transform:
        painter.drawImage(QPointF(0, 0), image)
        return
    left, right, bottom, top = made_for.extent
    corner, opposite = transform.to_pixels(np.array([[left, top], [right, bottom]]))
    size = opposite - corner
    reach = _MOST_STRETCH * max(transform.width, transform.height)
    if not (np.abs([corner, opposite]) < reach).all():
        return
    if np.abs(size - (made_for.width, made_for.height)).max() < 0.5:
        # By whole pixels, which keeps it sharp.
        painter.drawImage(QPointF(*np.round(corner * transform.density) / transform.density), image)
        return
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(QRectF(*corner, *size), image)
    painter.restore()


def at_once() -> bool:
    """Leave to make a new picture, for a layer that is never kept waiting."""
    return True
