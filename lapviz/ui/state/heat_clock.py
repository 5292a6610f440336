"""The heat views' time: a logarithmic scale that starts at 0, and its playback."""

import math
from typing import Protocol

from PySide6.QtCore import QElapsedTimer, QObject, Qt, QTimer, Signal

_SWEEP_SECONDS = 8.0
_STEPS = 40


Span = tuple[float, float]  # where the fastest mode begins to fade, and the slowest ends


def position_of(time: float, span: Span) -> float:
    """From 0 to 1 along the scale."""
    first, last = span
    return min(1.0, math.log1p(time / first) / math.log1p(last / first))


def time_at(position: float, span: Span) -> float:
    first, last = span
    return last if position >= 1 else first * math.expm1(position * math.log1p(last / first))


class Player(Protocol):
    def toggle(self) -> None: ...
    def step(self) -> None: ...
    def reset(self) -> None: ...


class HeatClock(QObject):
    """Holds t itself, so that a change of graph compares like with like."""

    moved = Signal()
    playing_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.wanted_time = 0.0
        self.speed = 1.0
        self.waiting = False  # for temperatures to show; playback then stands still
        self.span: Span = (0.01, 100.0)
        self.deputy: Player | None = None  # takes the commands while no view shows this time
        self._frames = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self._frames.timeout.connect(self._advance)
        self._since_frame = QElapsedTimer()

    @property
    def time(self) -> float:
        """Never past the span: beyond it, a frame might need a solve of its own."""
        return min(self.wanted_time, self.span[1])

    @property
    def playing(self) -> bool:
        return self._frames.isActive()

    @property
    def position(self) -> float:
        return position_of(self.time, self.span)

    def seek(self, position: float) -> None:
        self.wanted_time = time_at(position, self.span)
        self.moved.emit()

    def stop_at(self, time: float) -> None:
        self.pause()
        self.wanted_time = time
        self.moved.emit()

    def step(self) -> None:
        self.pause()
        if self.deputy:
            self.deputy.step()
        elif self.position < 1:
            self.seek(self.position + 1 / _STEPS)

    def reset(self) -> None:
        self.stop_at(0.0)
        if self.deputy:
            self.deputy.reset()

    def toggle(self) -> None:
        if self.playing:
            self.pause()
        elif self.deputy:
            self.deputy.toggle()
        else:
            if self.position >= 1:
                self.seek(0.0)
            self._since_frame.start()
            self._frames.start()
            self.playing_changed.emit()

    def pause(self) -> None:
        self._frames.stop()
        self.playing_changed.emit()

    def _advance(self) -> None:
        seconds = min(self._since_frame.restart() / 1000, 0.25)
        self.seek(self.position + (0 if self.waiting else seconds * self.speed / _SWEEP_SECONDS))
        if self.position >= 1:
            self.pause()
