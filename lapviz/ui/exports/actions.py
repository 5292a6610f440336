"""What File → Export does. GUI thread only."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QMainWindow

from lapviz.analysis.model.result import Result
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.storage.graphs import write_graph
from lapviz.storage.results import write_results
from lapviz.storage.script import python_script
from lapviz.storage.spectra import write_eigenvalues, write_eigenvectors
from lapviz.ui.exports.animation import record_heat
from lapviz.ui.exports.capture import capture_panel, capture_window
from lapviz.ui.exports.figure import Figure, joined, write_figure
from lapviz.ui.exports.frame_queue import Captures, FrameQueue
from lapviz.ui.files.actions import FileActions
from lapviz.ui.painting.frame_budget import FrameBudget
from lapviz.ui.painting.paint_recording import Medium
from lapviz.ui.panel.panel import Panel
from lapviz.ui.shell.panel_grid import PanelGrid
from lapviz.ui.state.window_state import WindowState

T = TypeVar("T")
Writer = Callable[[str, Result, Monitor], None]

ANIMATED = ("heat", "modes", "curves")
_FIGURE_WIDTH = 2000  # pixels, at least
_ANIMATION_WIDTH = 900
_FIGURE_TYPES = {"png": "PNG picture", "svg": "SVG drawing", "pdf": "PDF"}


def _write_results(path: str, result: Result, monitor: Monitor) -> None:
    write_results(path, result.data, result.labels, result.embedding, monitor)


_TABLES: dict[str, tuple[Writer, dict[str, str]]] = {
    "results": (_write_results, {"csv": "CSV"}),
    "eigenvalues": (write_eigenvalues, {"csv": "CSV"}),
    "eigenvectors": (write_eigenvectors, {"csv": "CSV"}),
    "graph": (write_graph, {"csv": "Edge list", "graphml": "GraphML", "mtx": "Matrix Market"}),
}


class Exports(QObject):
    """A figure is of `panel`, or of the whole window if that is None."""

    def __init__(
        self,
        window: QMainWindow,
        window_state: WindowState,
        panel_grid: PanelGrid,
        files: FileActions,
    ) -> None:
        super().__init__(window)
        self._window, self._window_state, self._panel_grid, self._files = (
            window,
            window_state,
            panel_grid,
            files,
        )
        self._live = window_state.live

    def ask_for_table(self, name: str) -> None:
        self._ask(name, _TABLES[name][1], partial(self.write_table, name))

    def ask_for_figure(self, panel: Panel | None) -> None:
        name = "window" if panel is None else panel.name
        self._ask(name, _FIGURE_TYPES, partial(self.write_figure, panel))

    def ask_for_animation(self, panel: Panel | None = None) -> None:
        self._ask("heat", {"gif": "Animated GIF"}, partial(self.write_animation, panel))

    def write_table(self, name: str, path: str) -> None:
        if not self._ready(path) or (result := self._live.result) is None:
            return
        news = f"Wrote {Path(path).name}."
        is_edge_list = name == "graph" and path.lower().endswith(".csv")
        if is_edge_list and (result.graph.degrees == 0).any():
            news += " An edge list has no place for isolated nodes; GraphML keeps them."
        write = partial(_TABLES[name][0], path, result)
        self._window_state.writing.start(write, lambda _: self._window_state.remarked.emit(news))

    def write_figure(self, panel: Panel | None, path: str) -> None:
        news = f"Wrote {Path(path).name}."
        if self._ready(path):
            self._draw(
                panel, partial(write_figure, path), lambda _: self._window_state.remarked.emit(news)
            )

    def copy_figure(self, panel: Panel | None) -> None:
        def deliver(image: QImage) -> None:
            QApplication.clipboard().setImage(image)
            self._window_state.remarked.emit(f"Copied a picture of {what}.")

        what = "the window" if panel is None else f"“{panel.title}”"
        self._draw(panel, lambda figure, monitor: figure.image(Medium(False, monitor)), deliver)

    def write_animation(self, panel: Panel | None, path: str) -> None:
        if not self._ready(path):
            return
        panel_grid = self._panel_grid
        if panel is None:
            name = next((each for each in panel_grid.shown if each in ANIMATED), ANIMATED[0])
            panel_grid.bring(name)
            panel = panel_grid.panel(name)
        self._window_state.selection.hover(None)
        record_heat(self._window_state, partial(capture_panel, panel, _ANIMATION_WIDTH), path)

    def copy_script(self) -> None:
        state = self._window_state.document.state
        try:
            data, source = self._files.unsaved_work.remaking()
            QApplication.clipboard().setText(python_script(data, state.settings, source))
        except InputError as error:
            self._window_state.complained.emit(error)
        else:
            self._window_state.remarked.emit("Copied a Python script that reproduces this result.")

    def _draw(
        self,
        panel: Panel | None,
        work: Callable[[Figure, Monitor], T],
        deliver: Callable[[T], None],
    ) -> None:
        if self._ready():
            self._window_state.selection.hover(None)
            layers = self._layers(panel)
            FrameQueue(
                self._window_state.writing,
                layers,
                lambda got, watch: work(joined(got), watch),
                deliver,
            )

    def _layers(self, panel: Panel | None) -> Captures:
        # A caption says whether all edges are drawn, which it learns from the painting.
        budget = FrameBudget.of(self._window)
        while self._live.busy or self._panel_grid.gliding or budget.waiting:
            yield None
        if panel is not None:
            yield capture_panel(panel, _FIGURE_WIDTH, 2.0)
        else:
            centre = self._window.centralWidget()
            assert centre is not None
            scale = max(_FIGURE_WIDTH / centre.width(), 2.0)
            yield from capture_window(centre, self._panel_grid, scale)

    def _ask(self, name: str, types: dict[str, str], then: Callable[[str], None]) -> None:
        if self._ready():
            self._files.dialogs.ask_where(f"Export {name}", f"-{name}", types, then)

    def _ready(self, path: str | None = None) -> bool:
        if self._live.result is None:
            self._window_state.complained.emit(InputError("There is no result to export yet."))
            return False
        return self._files.free_to_write() if path is None else self._files.may_write(path)
