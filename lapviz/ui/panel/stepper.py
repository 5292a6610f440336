"""A place in a sequence of steps, and its playback."""

from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from lapviz.ui.state.view_options import checked
from lapviz.ui.widgets.controls import IconButton
from lapviz.ui.widgets.sliders import Slider


class Stepper(QObject):
    """It keeps the step that was asked for, and so returns to it if the sequence grows again."""

    moved = Signal()
    playing_changed = Signal(bool)

    def __init__(self, slider: Slider, milliseconds: int, parent: QObject) -> None:
        super().__init__(parent)
        self.wanted = 0
        self.last = 0
        self.slider = slider
        self.timer = QTimer(self, interval=milliseconds)
        self.timer.timeout.connect(self._advance)
        slider.moved.connect(self._slide)
        slider.set_steps(0)

    @property
    def number(self) -> int:
        return min(self.wanted, self.last)

    @property
    def playing(self) -> bool:
        return self.timer.isActive()

    def set_last(self, last: int) -> None:
        self.last = last
        self.slider.set_steps(last)
        self.slider.place(self.number)

    def stop_at(self, number: Any) -> None:
        """Takes any value from the view options."""
        wanted = int(checked(number, 0, 1e6))
        self.pause()
        self._go_to(wanted)

    def step(self) -> None:
        self.stop_at(min(self.number + 1, self.last))

    def back(self) -> None:
        self.stop_at(max(self.number - 1, 0))

    def reset(self) -> None:
        self.stop_at(0)

    def toggle(self) -> None:
        if self.playing:
            self.pause()
            return
        if self.number == self.last:
            self._go_to(0)
        self.timer.start()
        self.playing_changed.emit(True)

    def pause(self) -> None:
        self.timer.stop()
        self.playing_changed.emit(False)

    def _slide(self, number: int) -> None:
        self.stop_at(number)

    def _go_to(self, number: int) -> None:
        self.wanted = number
        self.slider.place(self.number)
        self.moved.emit()

    def _advance(self) -> None:
        self._go_to(min(self.number + 1, self.last))
        if self.number == self.last or not self.slider.window().isVisible():
            self.pause()


class PlayButton(IconButton):
    def __init__(self, tip: str) -> None:
        super().__init__("play", "Play", tip)

    def show_playing(self, playing: bool) -> None:
        self.set_icon("pause" if playing else "play")
        self.setAccessibleName("Pause" if playing else "Play")
