"""The heat flow as a GIF."""

import queue
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from lapviz.spectral.errors import InputError
from lapviz.spectral.monitor import Monitor
from lapviz.storage.atomic import replacing
from lapviz.ui.exports.figure import Figure, as_pillow
from lapviz.ui.plots.tape import Medium
from lapviz.ui.workbench import Workbench

FRAMES = 50
_FRAME_MS = 120
_HOLD_MS = 1000  # on the first frame and the last
_MOST_PIXELS = 4_000_000


class HeatRecording(QObject):
    """Moves the clock and captures a frame each turn of the event loop; a worker draws them."""

    def __init__(self, bench: Workbench, capture: Callable[[], Figure], path: str) -> None:
        super().__init__(bench)
        self._bench, self._capture, self._path = bench, capture, path
        self._clock, self._state = bench.heat.clock, bench.document.state
        self._time_before = self._clock.wanted_time
        self._frames: queue.SimpleQueue[Figure | Exception] = queue.SimpleQueue()
        self._taken = 0
        self._turns = QTimer(self, interval=10)
        self._turns.timeout.connect(self._take_frame)
        self._clock.stop_at(0.0)
        bench.writing.start(self._write, lambda _: bench.remarked.emit(f"Wrote {Path(path).name}."))
        bench.writing.busy_changed.connect(self._finish)
        self._turns.start()

    def _take_frame(self) -> None:
        try:
            if not self._bench.writing.busy:  # the window has closed
                self._turns.stop()
            elif self._bench.document.state is not self._state:
                raise InputError("The data or settings changed while recording. Export it again.")
            elif not self._bench.live.busy and self._frames.qsize() < 2:
                self._advance()
        except Exception as error:
            self._turns.stop()
            self._frames.put(error)

    def _advance(self) -> None:
        if self._clock.waiting:
            raise InputError("There is no heat flow to record. Show the Heat panel and try again.")
        # Sought afresh each time, in case the user has touched the clock.
        self._clock.pause()
        self._clock.seek(self._taken / (FRAMES - 1))
        if not self._bench.live.busy:
            self._frames.put(self._capture())
            self._taken += 1
            if self._taken == FRAMES:
                self._turns.stop()

    def _finish(self) -> None:
        self._turns.stop()
        self._bench.writing.busy_changed.disconnect(self._finish)
        if self._bench.document.data.lineage is self._state.data.lineage:
            self._clock.stop_at(self._time_before)
        self.deleteLater()

    def _next_figure(self, monitor: Monitor) -> Figure:
        while True:
            monitor.check()
            try:
                item = self._frames.get(timeout=0.05)
            except queue.Empty:
                continue
            if isinstance(item, Exception):
                raise item
            return item

    def _write(self, monitor: Monitor) -> None:
        """On the worker."""
        from PIL import Image

        medium, frames = Medium(False, monitor), []
        for place in range(FRAMES):
            monitor.report("Recording the heat", place / FRAMES)
            figure = self._next_figure(monitor)
            if figure.size.width() * figure.size.height() > _MOST_PIXELS:
                raise InputError("A GIF can have 4,000,000 pixels at most. Choose a smaller size.")
            frames.append(as_pillow(figure.image(medium)))
        monitor.report("Writing the animation")
        # One palette for all the frames, or the still parts would flicker.
        samples, (width, height) = frames[:: FRAMES // 4], frames[0].size
        sheet = Image.new("RGB", (width, height * len(samples)))
        for place, sample in enumerate(samples):
            sheet.paste(sample, (0, height * place))
        palette = sheet.quantize(255, Image.Quantize.MAXCOVERAGE)
        for place, frame in enumerate(frames):
            monitor.check()
            same_size = frame if frame.size == (width, height) else frame.resize((width, height))
            frames[place] = same_size.quantize(palette=palette, dither=Image.Dither.NONE)
        durations = [_HOLD_MS, *[_FRAME_MS] * (FRAMES - 2), _HOLD_MS]
        with replacing(self._path) as stream:
            frames[0].save(
                stream.buffer,
                "GIF",
                save_all=True,
                append_images=frames[1:],
                duration=durations,
                loop=0,
                optimize=False,
            )
            monitor.check()
