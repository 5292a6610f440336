"""The tools that edit a graph by hand. Each press-to-release is one undo step."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from lapviz.base.arrays import Floats, Ints
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.graph_edits import add_node, set_weight
from lapviz.ui.plots.edge_picking import edge_at, edges_crossed
from lapviz.ui.plots.mouse_tools import CLICK_SLACK, Lasso
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.state.document import Document
from lapviz.ui.style import theme
from lapviz.ui.views.data.point_tools import Editing


class _GraphEditing(Editing):
    cursor = Qt.CursorShape.CrossCursor
    draws = True

    def graph(self) -> Dataset | None:
        """The graph on the screen, pinned to the places it is drawn at."""
        data = self.document.data
        if not self.positions_are_shown or data.weights is None:
            return None
        return data if data.layout is not None else replace(data, layout=self.plot.positions)

    def with_node_at(self, graph: Dataset, pixel: Floats) -> Dataset:
        return add_node(graph, self.plot.pixel_transform().to_data(self.within_plot(pixel)))


class AddNode(_GraphEditing):
    def press(self, pixel: Floats) -> None:
        graph = self.graph()
        if graph is not None and self.plot.node_at(pixel) is None:
            self.document.edit(self.with_node_at(graph, pixel), "adding a node")


class Join(_GraphEditing):
    """Drags an edge between two nodes. An end that is on no node gets a new one."""

    _start: Floats | None = None

    def press(self, pixel: Floats) -> None:
        self._start, self._pressed_on = pixel, self.document.data

    def drag(self, pixel: Floats) -> None:
        self.plot.selection.hover(self.plot.node_at(pixel))

    def release(self, pixel: Floats) -> None:
        start, self._start, graph = self._start, None, self.graph()
        if start is None or graph is None or self.document.data is not self._pressed_on:
            return
        if np.hypot(*(pixel - start)) <= 3 * CLICK_SLACK:
            return
        ends = []
        for end in (start, pixel):
            index = self.plot.index_of(self.plot.node_at(end))
            if index is None:
                index, graph = len(graph), self.with_node_at(graph, end)
            ends.append(index)
        assert graph.weights is not None
        if ends[0] != ends[1] and not graph.weights[ends[0], ends[1]]:
            self.document.edit(set_weight(graph, np.array([ends]), 1.0), "adding an edge")

    def paint(self, painter: QPainter, mouse: Floats) -> None:
        if self._start is not None:
            painter.setPen(QPen(QColor(theme.active().accent), 2))
            painter.drawLine(QPointF(*self._start), QPointF(*mouse))


class Scissors(_GraphEditing):
    """Cuts the edge that is clicked, or each that the stroke crosses."""

    hovers = False

    def point(self, pixel: Floats) -> None:
        self.plot.selection.hover_edge(edge_at(self.plot, self.plot.edges.edges, pixel))

    def press(self, pixel: Floats) -> None:
        self._last, self._gesture = pixel, object()
        if edge := edge_at(self.plot, self.plot.edges.edges, pixel):
            self._cut(np.array([[self.plot.index_of(node) for node in edge]]))

    def drag(self, pixel: Floats) -> None:
        last, self._last = self._last, pixel
        if edges := self.plot.edges.edges:
            self._cut(edges_crossed(self.plot, edges, last, pixel))

    def _cut(self, pairs: Ints) -> None:
        if len(pairs) and (graph := self.graph()) is not None:
            self.plot.selection.hover_edge(None)
            self.document.edit(set_weight(graph, pairs, 0.0), "cutting", self._gesture)


class Pick(Lasso):
    """The lasso, with which a click also picks a node or an edge to name or weigh."""

    plot: NodePlot

    def __init__(self, plot: NodePlot, picked: Callable[[tuple[int, ...]], None]) -> None:
        super().__init__(plot)
        self._picked = picked

    def _under(self, pixel: Floats) -> tuple[int, ...]:
        node = self.plot.node_at(pixel)
        return (edge_at(self.plot, self.plot.edges.edges, pixel) or ()) if node is None else (node,)

    def point(self, pixel: Floats) -> None:
        under = self._under(pixel)
        self.plot.selection.hover_edge((under[0], under[1]) if len(under) == 2 else None)

    def press(self, pixel: Floats) -> None:
        super().press(pixel)
        self._picked(self._under(pixel))


def editors(plot: NodePlot, document: Document) -> dict[str, Editing]:
    return {
        "node": AddNode(plot, document),
        "edge": Join(plot, document),
        "scissors": Scissors(plot, document),
    }
