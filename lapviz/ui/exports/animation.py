"""The heat flow as a GIF."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from lapviz.spectral.errors import InputError
from lapviz.spectral.monitor import Monitor
from lapviz.storage.atomic import replacing
from lapviz.ui.exports.figure import Figure, as_pillow
from lapviz.ui.exports.relay import Captures, Relay
from lapviz.ui.plots.tape import Medium
from lapviz.ui.workbench import Workbench

FRAMES = 50
_FRAME_MS = 120
_HOLD_MS = 1000  # on the first frame and the last
_MOST_PIXELS = 4_000_000


def record_heat(bench: Workbench, capture: Callable[[], Figure], path: str) -> None:
    """Starts it as the bench's writing task."""
    news = f"Wrote {Path(path).name}."
    frames = _frames(bench, capture)
    Relay(bench.writing, frames, partial(_write, path), lambda _: bench.remarked.emit(news))


def _frames(bench: Workbench, capture: Callable[[], Figure]) -> Captures:
    clock, state = bench.heat.clock, bench.document.state
    time_before = clock.wanted_time
    try:
        # Leaving t = 0 is what makes the flow be solved for.
        clock.seek(1.0)
        for place in range(FRAMES):
            clock.pause()
            while bench.live.busy:
                yield None
            if bench.document.state is not state:
                raise InputError("The data or settings changed while recording. Export it again.")
            if clock.waiting:
                raise InputError("There is no heat flow to record. Choose a panel that shows one.")
            clock.seek(place / (FRAMES - 1))
            yield capture()
    finally:
        if bench.document.data.lineage is state.data.lineage:
            clock.stop_at(time_before)


def _write(path: str, figures: Iterator[Figure], monitor: Monitor) -> None:
    from PIL import Image

    medium, frames = Medium(False, monitor), []
    for place, figure in enumerate(figures):
        monitor.report("Recording the heat", place / FRAMES)
        if figure.size.width() * figure.size.height() > _MOST_PIXELS:
            raise InputError("A GIF can have 4,000,000 pixels at most. Choose a smaller size.")
        frames.append(as_pillow(figure.image(medium)))
    monitor.report("Writing the animation")
    # One palette for all the frames, or the still parts would flicker.
    samples, (width, height) = frames[:: FRAMES // 4], frames[0].size
    sheet = Image.new("RGB", (width, height * len(samples)))
    for place, sample in enumerate(samples):
        sheet.paste(sample, (0, height * place))
    thinned = sheet.resize((300, 1000), Image.Resampling.NEAREST)
    palette = thinned.quantize(255, Image.Quantize.MEDIANCUT)
    for place, frame in enumerate(frames):
        monitor.check()
        same_size = frame if frame.size == (width, height) else frame.resize((width, height))
        frames[place] = same_size.quantize(palette=palette, dither=Image.Dither.NONE)
    durations = [_HOLD_MS, *[_FRAME_MS] * (FRAMES - 2), _HOLD_MS]
    with replacing(path) as stream:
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
