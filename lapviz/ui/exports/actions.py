"""What File → Export does. GUI thread only."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QMainWindow, QWidget

from lapviz.analysis.model.result import Result
from lapviz.base.arrays import Ints
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.base.wording import counted
from lapviz.storage.graphs import write_graph
from lapviz.storage.profiles import write_profiles
from lapviz.storage.results import write_rows
from lapviz.storage.script import python_script
from lapviz.storage.spectra import write_eigenvalues, write_eigenvectors
from lapviz.ui.exports import pages
from lapviz.ui.exports.animation import record_animation
from lapviz.ui.exports.capture import (
    capture_panel,
    capture_panel_as,
    capture_rich_text,
    capture_window,
    panel_size,
    window_size,
)
from lapviz.ui.exports.figure import Figure, FigureOptions, joined, write_figure
from lapviz.ui.exports.figure_dialog import FigureDialog
from lapviz.ui.exports.frame_queue import Captures, FrameQueue
from lapviz.ui.exports.report import method_text, write_report
from lapviz.ui.exports.shown import Shown, shown_now
from lapviz.ui.files.actions import FileActions
from lapviz.ui.painting.frame_budget import FrameBudget
from lapviz.ui.painting.paint_recording import Medium
from lapviz.ui.panel.panel import Panel
from lapviz.ui.shell.panel_grid import PanelGrid
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.style.formulas import typeset

T = TypeVar("T")
Writer = Callable[[str, Shown, Monitor], None]

ANIMATED = ("heat", "modes", "curves", "unfold")
_ANIMATION_WIDTH = 900
_REPORT_PICTURE_WIDTH = 1200
_FIGURE_TYPES = {"png": "PNG picture", "svg": "SVG drawing", "pdf": "PDF"}
_CSV = {"csv": "CSV"}


def _write_results(path: str, shown: Shown, monitor: Monitor, only: Ints | None = None) -> None:
    data = shown.result.data
    if only is None and shown.whole_size is not None:
        only = np.arange(len(data))
    write_rows(path, data, shown.columns(), only, monitor)


def _write_profiles(path: str, shown: Shown, monitor: Monitor) -> None:
    write_profiles(path, shown.result, monitor, shown.names)


def _of_result(write: Callable[[str, Result, Monitor], None]) -> Writer:
    return lambda path, shown, monitor: write(path, shown.result, monitor)


_TABLES: dict[str, tuple[Writer, dict[str, str]]] = {
    "results": (_write_results, _CSV),
    "profiles": (_write_profiles, _CSV),
    "eigenvalues": (_of_result(write_eigenvalues), _CSV),
    "eigenvectors": (_of_result(write_eigenvectors), _CSV),
    "graph": (
        _of_result(write_graph),
        {"csv": "Edge list", "graphml": "GraphML", "mtx": "Matrix Market"},
    ),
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
        self._window, self._window_state = window, window_state
        self._panel_grid, self._files, self._live = panel_grid, files, window_state.live

    def ask_for_table(self, name: str) -> None:
        self._ask(name, _TABLES[name][1], partial(self.write_table, name))

    def ask_for_selected_rows(self) -> None:
        if self._has_selection():
            self._ask("selection", _CSV, self.write_selected_rows)

    def ask_for_figure(self, panel: Panel | None) -> None:
        def ask_where() -> None:
            write = partial(self.write_figure, panel, options=dialog.options)
            self._ask("window" if panel is None else panel.name, _FIGURE_TYPES, write)

        if self._ready():
            size = panel_size(panel) if panel else window_size(self._centre, self._panel_grid, "")
            dialog = FigureDialog(self._window, self._usual(panel), size.height() / size.width())
            dialog.accepted.connect(ask_where)
            dialog.open()

    def ask_for_animation(self, panel: Panel | None = None) -> None:
        self._ask(
            panel.name if panel else "heat",
            {"gif": "Animated GIF"},
            partial(self.write_animation, panel),
        )

    def ask_for_report(self) -> None:
        self._ask("report", {"pdf": "PDF"}, self.write_report)

    def write_table(self, name: str, path: str) -> None:
        if shown := self._ready(path):
            news, suffix = f"Wrote {Path(path).name}", Path(path).suffix.lower()
            if name in ("results", "profiles") or suffix == ".graphml":
                news += f", with the {shown.method} clusters"
            elif name == "graph" and suffix == ".csv" and (shown.result.graph.degrees == 0).any():
                news += ". An edge list has no place for isolated nodes; GraphML keeps them"
            write = partial(_TABLES[name][0], path, shown)
            self._window_state.writing.start(write, self._saying(f"{news}."))

    def write_selected_rows(self, path: str) -> None:
        if self._has_selection() and (shown := self._ready(path)):
            nodes = self._window_state.selected
            rows = counted(len(nodes), "selected row")
            news = f"Wrote {rows} to {Path(path).name}, with the {shown.method} clusters."
            write = partial(_write_results, path, shown, only=nodes)
            self._window_state.writing.start(write, self._saying(news))

    def write_figure(
        self, panel: Panel | None, path: str, options: FigureOptions | None = None
    ) -> None:
        def write(layers: Iterator[Figure], monitor: Monitor) -> None:
            write_figure(path, joined(layers), monitor)

        if self._ready(path):
            layers = self._layers(panel, options or self._usual(panel))
            self._draw(layers, write, self._saying(f"Wrote {Path(path).name}."))

    def copy_figure(self, panel: Panel | None) -> None:
        def draw(layers: Iterator[Figure], monitor: Monitor) -> QImage:
            return joined(layers).image(Medium(False, monitor))

        def deliver(image: QImage) -> None:
            QApplication.clipboard().setImage(image)
            self._window_state.remarked.emit(f"Copied a picture of {what}.")

        what = "the window" if panel is None else f"“{panel.title}”"
        if self._ready():
            self._draw(self._layers(panel, self._usual(panel)), draw, deliver)

    def write_report(self, path: str) -> None:
        if shown := self._ready(path):
            news = self._saying(f"Wrote {Path(path).name}.")
            self._draw(self._report_figures(shown), partial(write_report, path, shown), news)

    def write_animation(self, panel: Panel | None, path: str) -> None:
        if not self._ready(path):
            return
        panel_grid = self._panel_grid
        if panel is None:
            name = next((each for each in panel_grid.shown if each in ANIMATED[:-1]), ANIMATED[0])
            panel_grid.bring(name)
            panel = panel_grid.panel(name)
        self._window_state.selection.hover(None)
        record_animation(
            self._window_state, partial(capture_panel, panel, _ANIMATION_WIDTH), path, panel
        )

    def copy_script(self) -> None:
        state = self._window_state.document.state
        try:
            data, source, whole = self._files.unsaved_work.remaking()
            QApplication.clipboard().setText(python_script(data, state.settings, source, whole))
        except InputError as error:
            self._window_state.complained.emit(error)
        else:
            self._window_state.remarked.emit("Copied a Python script that reproduces this result.")

    @property
    def _centre(self) -> QWidget:
        centre = self._window.centralWidget()
        assert centre is not None
        return centre

    def _usual(self, panel: Panel | None) -> FigureOptions:
        return FigureOptions.usual(panel.title if panel else "", (panel or self._centre).width())

    def _saying(self, news: str) -> Callable[[None], None]:
        return lambda _: self._window_state.remarked.emit(news)

    def _draw(
        self,
        captures: Captures,
        work: Callable[[Iterator[Figure], Monitor], T],
        deliver: Callable[[T], None],
    ) -> None:
        self._window_state.selection.hover(None)
        FrameQueue(self._window_state.writing, captures, work, deliver)

    def _settled(self) -> Captures:
        # A caption says whether all edges are drawn, which it learns from the painting.
        budget = FrameBudget.of(self._window)
        while self._live.busy or self._panel_grid.gliding or budget.waiting:
            yield None

    def _layers(self, panel: Panel | None, options: FigureOptions) -> Captures:
        yield from self._settled()
        if panel is not None:
            yield capture_panel_as(panel, options)
        else:
            yield from capture_window(self._centre, self._panel_grid, options)

    def _report_figures(self, shown: Shown) -> Captures:
        state = self._window_state.document.state
        yield capture_rich_text(typeset(method_text(shown)), pages.font(), pages.WIDTH)
        for panel in [panel for panel in self._panel_grid.panels if panel.isVisible()]:
            yield from self._settled()
            if self._window_state.document.state is not state:
                raise InputError("The data or settings changed meanwhile. Write the report again.")
            yield capture_panel(panel, _REPORT_PICTURE_WIDTH)

    def _ask(self, name: str, types: dict[str, str], then: Callable[[str], None]) -> None:
        if self._ready():
            self._files.dialogs.ask_where(f"Export {name}", f"-{name}", types, then)

    def _has_selection(self) -> bool:
        if not (some := len(self._window_state.selected) > 0):
            self._window_state.complained.emit(InputError("Select some nodes first."))
        return some

    def _ready(self, path: str | None = None) -> Shown | None:
        """What there is to export. If nothing can be, the user is told why."""
        if (shown := shown_now(self._window_state)) is None:
            self._window_state.complained.emit(InputError("There is no result to export yet."))
            return None
        free = self._files.free_to_write() if path is None else self._files.may_write(path)
        return shown if free else None
