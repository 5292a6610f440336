"""The ways into the window. Qt is imported only once it is known to be able to start."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING, Any

from lapviz.analysis.settings import settings_for
from lapviz.data.convert import as_dataset
from lapviz.data.dataset import Dataset
from lapviz.data.examples import example
from lapviz.data.provenance import Origin, Recipe
from lapviz.desktop import obstacle
from lapviz.spectral.errors import InputError

if TYPE_CHECKING:
    from lapviz.ui.document import State
    from lapviz.ui.window import Window

FIRST_EXAMPLE = "moons"


def show(data: Any = None, block: bool = False, **settings: Any) -> Window:
    """Open the window on `data`, which is anything `analyze` takes, or else on an example.

    With `block`, return once the window is closed. Without it, the window works only while Qt
    processes events.
    """
    dataset = example(FIRST_EXAMPLE) if data is None else as_dataset(data)
    state = _state(dataset, Recipe(FIRST_EXAMPLE) if data is None else None, settings, window=True)
    from lapviz.ui.app import open_window, wait_until_closed

    window = open_window(state)
    if block:
        wait_until_closed(window)
    return window


def run_window(data: Dataset, source: Recipe | Origin | None, settings: dict[str, Any]) -> int:
    state = _state(data, source, settings, window=True)
    from lapviz.ui.app import run

    return run(state)


def render(
    data: Dataset,
    source: Recipe | Origin | None,
    settings: dict[str, Any],
    panel: str | None,
    size: tuple[int, int],
) -> bytes:
    if sys.platform == "linux":
        # Elsewhere the native platform needs no display, and it alone finds the fonts.
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    state = _state(data, source, settings, window=False)
    from lapviz.ui.render import render_png

    return render_png(state, panel, *size)


def _state(
    data: Dataset, source: Recipe | Origin | None, given: dict[str, Any], window: bool
) -> State:
    settings = settings_for(data, **given)
    if not _qt_is_running() and (reason := obstacle(window)):
        raise InputError(reason)
    from lapviz.ui.document import State

    return State(data, settings, source)


def _qt_is_running() -> bool:
    widgets = sys.modules.get("PySide6.QtWidgets")
    return widgets is not None and widgets.QApplication.instance() is not None
