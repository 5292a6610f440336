"""The heat panel's time: a logarithmic scale that starts at 0, and its playback."""

import math

from PySide6.QtCore import QElapsedTimer, QObject, Qt, QTimer, Signal

_SWEEP_SECONDS = 8.0
_STEPS = 40


class HeatClock(QObject):
    """Holds t itself, so that a change of graph compares like with like."""

    moved = Signal()
    playing_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._time = 0.0
        self.speed = 1.0
        self.waiting = False  # for temperatures to show; playback then stands still
        self.span = (0.01, 100.0)  # where the fastest mode begins to fade, and the slowest ends
        self._frames = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self._frames.timeout.connect(self._advance)
        self._since_frame = QElapsedTimer()

    @property
    def time(self) -> float:
        """Never past the span: beyond it, a frame might need a solve of its own."""
        return min(self._time, self.span[1])

    @property
    def playing(self) -> bool:
        return self._frames.isActive()

    @property
    def position(self) -> float:
        """From 0 to 1 along the scale."""
        first, last = self.span
        return min(1.0, math.log1p(self.time / first) / math.log1p(last / first))

    def seek(self, position: float) -> None:
        first, last = self.span
        self._time = (
            last if position >= 1 else first * math.expm1(position * math.log1p(last / first))
        )
        self.moved.emit()

    def step(self) -> None:
        self.pause()
        if self.position < 1:
            self.seek(self.position + 1 / _STEPS)

    def reset(self) -> None:
        self.pause()
        self.seek(0.0)

    def toggle(self) -> None:
        if self.playing:
            self.pause()
            return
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
