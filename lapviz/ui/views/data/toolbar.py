"""The data panel's tools, and its switch between points and a graph made by hand."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QButtonGroup, QWidget

from lapviz.analysis.model.embeddings import EMBEDDINGS
from lapviz.analysis.model.settings import Settings
from lapviz.base.errors import InputError
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.graph_edits import MOST_EDITED_EDGES, as_graph, as_points, blank_graph
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.plots.mouse_tools import Tool
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.views.data.graph_tools import Pick, editors
from lapviz.ui.views.data.node_edge_editor import NodeEdgeEditor
from lapviz.ui.views.data.point_tools import Eraser, Move, Pen, Spray
from lapviz.ui.widgets.controls import IconButton, Segments, plain_tip, row

TOOLS = {
    "lasso": ("Select", "S", "Drag around points to pick them out in every panel."),
    "pen": ("Pen", "P", "Click for one point, or drag for a trail."),
    "spray": ("Spray brush", "B", "Drag or hold to scatter points."),
    "node": ("Add a node", "N", "Click where it should be drawn."),
    "edge": ("Join", "J", "Drag from node to node for an edge. A loose end gets a new node."),
    "scissors": ("Cut", "X", "Click an edge, or drag across several, to remove them."),
    "move": ("Move", "M", "Drag a point, or a selection by any of its points."),
    "eraser": ("Eraser", "E", "Drag over points to remove them."),
}
_FOR_POINTS, _FOR_GRAPHS = ("pen", "spray"), ("node", "edge", "scissors")


class Toolbar(QObject):
    def __init__(self, window_state: WindowState, plot: DataPlot, panel: QWidget) -> None:
        super().__init__(panel)
        self._window_state, self._plot, document = window_state, plot, window_state.document
        self.editor = NodeEdgeEditor(window_state, plot)
        self._tools: dict[str, Tool] = {
            "lasso": Pick(plot, self.editor.pick),
            "pen": Pen(plot, document),
            "spray": Spray(plot, document),
            "move": Move(plot, document),
            "eraser": Eraser(plot, document),
            **editors(plot, document),
        }
        self.buttons: dict[str, IconButton] = {}
        group = QButtonGroup(self)
        for name, (title, key, _) in TOOLS.items():
            button = self.buttons[name] = IconButton(name, title, "", checkable=True)
            QShortcut(QKeySequence(key), panel).activated.connect(button.click)
            button.clicked.connect(partial(self.use, name))
            group.addButton(button)
        self.line = row(*self.buttons.values())
        self.line.layout().setSpacing(1)  # type: ignore[union-attr]
        self.mode = Segments(
            {
                "points": ("Points", "Edges follow from where the points lie."),
                "graph": ("Graph", "Keep the present edges, and edit them by hand."),
            }
        )
        self.mode.chosen.connect(self._switch)
        self.use("lasso")

    def use(self, name: str) -> None:
        tool = self._tools[name]
        if self.buttons[name].isEnabled():
            self.current = name
            self.buttons[name].setChecked(True)
            self._plot.use_tool(tool)

    def show_data(self, data: Dataset) -> None:
        is_graph = data.weights is not None
        self.mode.set_value("graph" if is_graph else "points")
        for name, (title, key, tip) in TOOLS.items():
            button, reason = self.buttons[name], _obstacle(name, data)
            button.setToolTip(plain_tip(f"{title} ({key}). {reason or tip}"))
            button.setEnabled(not reason)
            button.setVisible(name not in (_FOR_POINTS if is_graph else _FOR_GRAPHS))
            if button.isChecked() and reason:
                self.use("lasso")
        self.editor.setVisible(not _obstacle("edge", data))
        self.editor.show_document()

    def _switch(self, mode: str) -> None:
        document = self._window_state.document
        if (mode == "graph") == (document.data.weights is not None):
            return
        try:
            data, settings = self._converted(document.data), document.settings
            if EMBEDDINGS[settings.embedding].unsuited(data):
                settings = replace(settings, embedding=Settings().embedding)
            state = replace(document.state, data=data, settings=settings)
            document.change(state, f"switch to {mode}")
        except InputError as error:
            self._window_state.complained.emit(error)
        self.use("lasso" if len(document.data) else "edge" if mode == "graph" else "spray")

    def _converted(self, data: Dataset) -> Dataset:
        live, node_positions = self._window_state.live, self._plot.node_positions
        if not len(data) and data.weights is None:
            return blank_graph()
        if node_positions is not None and len(node_positions.positions) == len(data):
            if data.weights is not None:
                return as_points(data, node_positions.positions)
            if live.is_current and live.snapshot.graph:
                return as_graph(
                    data,
                    live.snapshot.graph.weights,
                    self._plot.positions / (1 if self._plot.solid else node_positions.units),
                )
        raise InputError("The graph isn't ready yet. Try again once it is drawn.")


def _obstacle(tool: str, data: Dataset) -> str:
    if tool in ("lasso", "eraser"):
        return ""
    if data.weights is None:
        if tool in _FOR_GRAPHS:
            return "Switch to Graph first."
        flat = len(data.features) == 2 and data.layout is None
        return "" if flat else "Needs data with exactly two features. Press Clear to draw your own."
    if tool in _FOR_POINTS:
        return "Switch to Points first."
    too_large = data.weights.nnz // 2 > MOST_EDITED_EDGES
    return f"Needs a graph of up to {MOST_EDITED_EDGES:,} edges." if too_large else ""
