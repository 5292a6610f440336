"""The heat flow, or the unfolding, as a GIF."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.storage.atomic import replacing
from lapviz.ui.exports.figure import Figure, as_pillow
from lapviz.ui.exports.frame_queue import Captures, FrameQueue
from lapviz.ui.painting.paint_recording import Medium
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.style import theme
from lapviz.ui.views.embedding.unfold import UnfoldPanel

if TYPE_CHECKING:
    from PIL.Image import Image

FRAMES = 50
_FRAME_MS = 120
_HOLD_MS = 1000  # on the first frame and the last
_MOST_PIXELS = 4_000_000
_SAMPLE_SIDE = 160
_NEARLY_WHITE = 246
_CHANGED = "The data or settings changed while recording. Export it again."


def record_animation(
    window_state: WindowState, capture: Callable[[], Figure], path: str, subject: object = None
) -> None:
    """Starts it as the window's writing task. Any `subject` but Unfold shows the heat."""
    news = f"Wrote {Path(path).name}."
    if isinstance(subject, UnfoldPanel):
        frames = _unfolding_frames(subject, capture)
    else:
        frames = _heat_frames(window_state, capture)
    FrameQueue(
        window_state.writing,
        frames,
        partial(_write, path),
        lambda _: window_state.remarked.emit(news),
    )


def _unfolding_frames(panel: UnfoldPanel, capture: Callable[[], Figure]) -> Captures:
    state, progress_before = panel.document.state, panel.progress
    try:
        for place in range(FRAMES):
            panel.seek(place / (FRAMES - 1))
            yield None
            while panel.live.busy:
                yield None
            if panel.document.state is not state:
                raise InputError(_CHANGED)
            yield capture()
    finally:
        panel.seek(progress_before)


def _heat_frames(window_state: WindowState, capture: Callable[[], Figure]) -> Captures:
    clock, state = window_state.clock, window_state.document.state
    time_before = clock.wanted_time

    def reach(position: float) -> Captures:
        clock.pause()
        clock.seek(position)
        yield None
        while window_state.live.busy:
            yield None
        if window_state.document.state is not state:
            raise InputError(_CHANGED)

    try:
        # Leaving t = 0 has the flow solved for, and only then is its time scale known.
        yield from reach(1.0)
        if clock.waiting:
            raise InputError("There is no heat flow to record. Choose a panel that shows one.")
        for place in range(FRAMES):
            yield from reach(place / (FRAMES - 1))
            yield capture()
    finally:
        if window_state.data.lineage is state.data.lineage:
            clock.stop_at(time_before)


def _write(path: str, figures: Iterator[Figure], monitor: Monitor) -> None:
    from PIL.Image import Dither

    medium, frames = Medium(False, monitor), []
    for place, figure in enumerate(figures):
        monitor.report("Recording the animation", place / FRAMES)
        if figure.size.width() * figure.size.height() > _MOST_PIXELS:
            raise InputError("A GIF can have 4,000,000 pixels at most. Choose a smaller size.")
        frames.append(as_pillow(figure.image(medium)))
    monitor.report("Writing the animation")
    palette, (width, height) = _palette(frames[:: FRAMES // 4]), frames[0].size
    for place, frame in enumerate(frames):
        monitor.check()
        same_size = frame if frame.size == (width, height) else frame.resize((width, height))
        frames[place] = same_size.quantize(palette=palette, dither=Dither.NONE)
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


def _palette(samples: list["Image"]) -> "Image":
    """One for all the frames, or the still parts would flicker."""
    from PIL import Image, ImageColor

    sheet = Image.new("RGB", (_SAMPLE_SIDE, _SAMPLE_SIDE * len(samples)))
    for place, sample in enumerate(samples):
        thinned = sample.resize((_SAMPLE_SIDE, _SAMPLE_SIDE), Image.Resampling.NEAREST)
        sheet.paste(thinned, (0, _SAMPLE_SIDE * place))
    palette = sheet.quantize(250, Image.Quantize.MEDIANCUT)
    colours = np.reshape(palette.getpalette() or [], (-1, 3))
    # Averaging would tint the paper and the type.
    colours[colours.min(axis=1) >= _NEARLY_WHITE] = 255
    inks = [ImageColor.getrgb(ink) for ink in (theme.LIGHT.text, theme.LIGHT.muted)]
    palette.putpalette(np.vstack([colours, inks]).astype(np.uint8).tobytes())
    return palette
