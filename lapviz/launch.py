"""The ways into the window. Qt is imported only once it is known to be able to start."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from lapviz.analysis.model.settings import Settings, settings_for
from lapviz.base.errors import InputError
from lapviz.base.errstate import usual_errstate
from lapviz.data.examples import example
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.provenance import ExampleSpec, Origin
from lapviz.data.objects import as_dataset
from lapviz.desktop import obstacle
from lapviz.storage.workspace import Workspace, read_workspace

if TYPE_CHECKING:
    from lapviz.flags import Size
    from lapviz.ui.state.document import State
    from lapviz.ui.window import Window

FIRST_EXAMPLE = "moons"


@dataclass(frozen=True)
class Start:
    """What a command or a window begins with."""

    data: Dataset
    source: ExampleSpec | Origin | None = None
    path: str | None = None  # of a workspace or a lesson
    workspace: Workspace | None = None
    whole: Workspace | None = None  # if the data is a subset

    @classmethod
    def of_example(cls, name: str) -> Start:
        return cls(example(name), ExampleSpec(name))

    @classmethod
    def of_workspace(cls, workspace: Workspace, path: str | None) -> Start:
        return cls(workspace.data, workspace.example_spec, path, workspace, workspace.whole)

    def on_largest_component(self) -> Start:
        part = self.data.largest_component()
        if len(part) == len(self.data):
            return self
        whole = self.whole or Workspace(self.data, self.settings({}))
        # The workspace's file holds the whole, so the window must not take this for what it saved.
        workspace = self.workspace and replace(self.workspace, data=part, whole=whole)
        return Start(part, self.source, None, workspace, whole)

    @property
    def view(self) -> Mapping[str, Any] | None:
        return None if self.workspace is None else self.workspace.view

    def settings(self, given: dict[str, Any]) -> Settings:
        return settings_for(self.workspace.with_preset() if self.workspace else self.data, **given)


@usual_errstate
def show(data: Any = None, block: bool = False, **settings: Any) -> Window:
    """Open the window on `data`, which is anything `analyze` takes, or else on an example.

    With `block`, return once the window is closed. Without it, return at once: IPython and Jupyter
    then keep the window running, and a script that just ends waits for it there.
    """
    start = Start.of_example(FIRST_EXAMPLE) if data is None else Start(as_dataset(data))
    state = _state(start, settings, window=True)
    from lapviz.ui.app import open_window, wait_until_closed
    from lapviz.ui.host_event_loop import attend

    window = open_window(state)
    if block:
        wait_until_closed(window)
    else:
        attend(window)
    return window


def resume(paths: list[str]) -> None:
    """The windows of a script that has ended. The files are about to vanish, so none is kept."""
    from lapviz.ui.app import open_window, run

    for workspace in map(read_workspace, paths):
        state = _state(Start.of_workspace(workspace, None), {}, window=True)
        window = open_window(state, workspace.view)
    run(window)


def run_window(start: Start, settings: dict[str, Any], frame: Window | None) -> int:
    state = _state(start, settings, window=True)
    from lapviz.ui.app import open_window, run

    window = open_window(state, start.view, frame)
    window.files.start_on(start.path, start.workspace)
    return run(window)


def render(
    start: Start, settings: dict[str, Any], panel: str | None, size: Size, path: str
) -> None:
    state = _state_offscreen(start, settings)
    from lapviz.ui import render

    render.render(state, start.view, panel, size.pixels, size.centimetres, path)


def render_report(start: Start, settings: dict[str, Any], path: str) -> None:
    state = _state_offscreen(start, settings)
    from lapviz.ui import render

    render.render_report(state, start.view, path)


def render_handout(lesson: str | int, answers: bool, path: str) -> None:
    state = _state_offscreen(Start.of_example(FIRST_EXAMPLE), {})
    from lapviz.ui import render

    render.render_handout(state, lesson, answers, path)


def _state_offscreen(start: Start, given: dict[str, Any]) -> State:
    if sys.platform != "win32":
        # On Windows the native platform needs no display, and it has the better fonts.
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    return _state(start, given, window=False)


def _state(start: Start, given: dict[str, Any], window: bool) -> State:
    settings = start.settings(given)
    if not _qt_is_running() and (reason := obstacle(window)):
        raise InputError(reason)
    from lapviz.ui.files.work import state_of
    from lapviz.ui.state.document import State

    whole = replace(state_of(start.whole), source=start.source) if start.whole else None
    return State(start.data, settings, start.source, whole, "embedding" in given)


def _qt_is_running() -> bool:
    widgets = sys.modules.get("PySide6.QtWidgets")
    return widgets is not None and widgets.QApplication.instance() is not None
