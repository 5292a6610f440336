"""Panel 2: the similarity graph and the settings that build it."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF
from PySide6.QtWidgets import QLabel

from lapviz.analysis.model.graph_types import GRAPH_TYPES
from lapviz.analysis.model.outputs import Graph
from lapviz.analysis.stages.pixel_graph import NOTHING_TO_SEARCH
from lapviz.base.arrays import Ints
from lapviz.base.wording import counted
from lapviz.data.media.photograph import is_photograph
from lapviz.spectral.graph.density import USUAL_DENSITY
from lapviz.ui.compute.node_positions import NodePositions
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.colouring import by_group, by_number
from lapviz.ui.painting.edge_layer import DENSE, FAINT, draw_lines
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.panel.colour_choice import ColourChoice
from lapviz.ui.panel.panel import Panel
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.state.selection import NO_NODES
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number
from lapviz.ui.views.graph.sweep import SweepStrip
from lapviz.ui.widgets.controls import Button, Choice, explain
from lapviz.ui.widgets.sliders import NumberControl

_KERNELS = {None: "Automatic", "local": "Local σᵢ", "gaussian": "Gaussian", "binary": "Binary"}
_MOST_NEIGHBOURS_SHOWN = 300
_MOST_RINGED = 200
_SUGGEST_TIP = (
    "Try several graphs and take the one whose clusters are cleanest and most stable. "
    "Known labels play no part."
)
# Each control's label and tooltip, and how its automatic value is found.
_FOR_POINTS = {
    "epsilon": (
        "ε",
        "Points closer than this are joined.",
        "Use a radius within which nearly all points have enough neighbours.",
    ),
    "sigma": (
        "σ",
        "The distance over which a weight exp(−d²/2σ²) fades.",
        "Use the typical distance to a near neighbour.",
    ),
}
_FOR_PIXELS = {
    "epsilon": (
        "Reach ε",
        "Pixels fewer than ε apart are joined, and a weight fades with their distance d as "
        "exp(−2d²/ε²). A longer reach bridges fine texture.",
        "Join each pixel to the 20 around it.",
    ),
    "sigma": (
        "Colour σ",
        "A weight fades with the difference in colour Δ as exp(−Δ²/2σ²); black to white is 100. "
        "With a smaller σ, segments follow fainter outlines.",
        "Use the typical difference between pixels side by side.",
    ),
}


class GraphPanel(Panel):
    shows_samples = True

    def build(self) -> None:
        self._adrift: Ints = NO_NODES  # isolated nodes and outliers, by index
        self.plot: DataPlot = DataPlot("Similarity graph", self.window_state.selection)
        self.plot.points.scale = 0.7  # leaves room to see the edges
        self.plot.overlay = self._paint_marks
        self.plot.remark = self._remark
        self.plot.thinning_changed.connect(self._describe)
        self.add_picture(self.plot)
        self.colour = ColourChoice(self, {"degree": "Degree", "component": "Component"})
        self.suggest_button = Button("Suggest", _SUGGEST_TIP)
        self.suggest_button.clicked.connect(self.window_state.suggest_settings)
        self.sweep = SweepStrip(self.window_state)
        self.add_to_header(self.suggest_button, self.sweep.button)
        self.add_beneath(self.sweep)
        self.remember("sweep", self.sweep.button)
        self.landmarks["suggest"] = self.suggest_button
        self._build_parameters()
        self._build_weighting()

    def _build_parameters(self) -> None:
        self.kind = Choice(
            "Kind of graph",
            "kNN joins two points if either is among the other's k nearest; mutual kNN if both "
            "are. The ε-graph joins all points closer than ε. Fully connected joins everything.",
            {name: kind.title for name, kind in GRAPH_TYPES.items()},
        )
        self.kind.chosen.connect(self._choose_kind)
        self.k = NumberControl(
            "k",
            "How many nearest neighbours each point chooses. More joins the graph more tightly.",
            (1, 50),
            whole=True,
            automatic="Use 10 neighbours: about √n below 100 points, and more along a long curve.",
        )
        self.epsilon, self.sigma = (
            NumberControl(symbol, tip, (0.01, 1), logarithmic=True, automatic=automatic)
            for symbol, tip, automatic in _FOR_POINTS.values()
        )
        for setting in ("k", "epsilon", "sigma"):
            self.bind(setting, getattr(self, setting))
        self._main_row = self.add_controls(self.kind, self.k, self.epsilon, self.sigma)
        self._given_row = self.add_controls("The edges and their weights come with the data.")

    def _build_weighting(self) -> None:
        self.kernel = Choice(
            "Kernel",
            "How distance becomes weight. Gaussian: exp(−d²/2σ²). Local: the same with each "
            "point's own σᵢ, which adapts to the density. Binary: every edge weighs 1.",
            _KERNELS,
        )
        self.kernel.chosen.connect(self._choose_kernel)
        self.controls["kernel"] = self.kernel
        self.controls["graph"] = self.kind
        self.metric_choice = Choice(
            "Metric",
            "How distance is measured: in a straight line, along the axes, or by the angle "
            "between two points seen from the origin.",
            {"euclidean": "Euclidean", "manhattan": "Manhattan", "cosine": "Cosine"},
        )
        self.bind("metric", self.metric_choice)
        self._weighting_row = self.add_options(
            "Kernel", self.kernel, "Metric", self.metric_choice, None
        )
        self.density = NumberControl(
            "Density β",
            "Weakens the edges in sparse regions, so that a valley between groups is cheap to "
            "cut. ρ is 1 where the points lie closest, and falls to 0.3 as their spacing grows. "
            "With β = 0 the graph is the plain one.",
            (0, 10),
            automatic=f"Use {USUAL_DENSITY:g} if the density has a valley deeper than chance "
            "makes, or else 0.",
        )
        self.bind("density", self.density)
        self._density_row = self.add_options(self.density, "Wᵢⱼ × min(ρᵢ, ρⱼ)ᵝ")
        self.search = Choice(
            "Neighbour search",
            "An approximate search misses a few neighbours, and is far quicker on many points with "
            "many features. Automatic uses it where the exact one would be slow.",
            {"auto": "Automatic", "exact": "Exact", "approximate": "Approximate"},
        )
        self.bind("neighbours", self.search)
        self.add_options("Search", self.search, "Colour by", self.colour, None)

    def _choose_kind(self, kind: str) -> None:
        if GRAPH_TYPES[kind].parameter is None and self.document.settings.kernel == "binary":
            self.window_state.set(graph=kind, kernel=None)
        else:
            self.window_state.set(graph=kind)

    def _choose_kernel(self, kernel: str | None) -> None:
        # A σ left in place would itself select the Gaussian kernel.
        self.window_state.set(kernel=kernel, **({} if kernel else {"sigma": None}))

    def show_document(self) -> None:
        super().show_document()
        data, settings = self.document.data, self.document.settings
        pixels = is_photograph(data)
        parameter = "epsilon" if pixels else GRAPH_TYPES[settings.graph].parameter
        for setting, wording in (_FOR_PIXELS if pixels else _FOR_POINTS).items():
            _reword(getattr(self, setting), *wording)
        self.kind.setVisible(not pixels)
        self.k.setVisible(parameter == "k")
        self.epsilon.setVisible(parameter == "epsilon")
        self.sigma.setVisible(pixels or settings.effective_kernel == "gaussian")
        self.kernel.set_options(
            {**_KERNELS, None: f"Auto: {_KERNELS[settings.effective_kernel]}"}
            if settings.kernel is None
            else _KERNELS
        )
        self.metric_choice.setEnabled(data.points is not None)
        self.search.setEnabled(data.points is not None and not pixels)
        self._main_row.setVisible(data.weights is None)
        self._given_row.setVisible(data.weights is not None)
        self._weighting_row.setEnabled(data.weights is None and not pixels)
        self._density_row.setEnabled(data.weights is None and not pixels)
        self.suggest_button.setEnabled(data.weights is None and len(data) > 0 and not pixels)
        explain(self.suggest_button, "Suggest", NOTHING_TO_SEARCH if pixels else _SUGGEST_TIP)
        self.sweep.show_document()

    def queries(self) -> tuple[Query[Any], ...]:
        return self.colour.queries()

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.node_positions, snapshot.graph, self.colour.part(snapshot)

    def draw(self, snapshot: Snapshot) -> None:
        graph = snapshot.graph
        assert graph
        assert snapshot.node_positions
        assert snapshot.component_colours is not None
        if self.colour.value == "component":
            colours = snapshot.component_colours
            colouring = by_group(graph.component, graph.component_sizes, colours, "component")
        else:
            colouring = self.colour.colouring(snapshot) or by_number(graph.degrees, "degree")
        adrift = np.union1d(graph.outliers, np.flatnonzero(graph.degrees == 0))
        self._adrift = adrift if len(adrift) <= _MOST_RINGED else adrift[:0]
        self.plot.show_data(snapshot.data, snapshot.node_positions, colouring, snapshot.edges)
        self.legend.describe(colouring)
        self._describe()

    def refresh(self) -> None:
        super().refresh()
        if not self.sweep.isHidden():
            self.sweep.refresh()
        if (graph := self.live.snapshot.graph) and self.document.settings.density is None:
            self.density.show_value(graph.density)
        if graph and graph.ranges:
            for setting, control in (
                ("k", self.k),
                ("epsilon", self.epsilon),
                ("sigma", self.sigma),
            ):
                control.set_span(getattr(graph.ranges, setting))
                if getattr(self.document.settings, setting) is None:
                    control.show_value(getattr(graph, setting))

    def _describe(self) -> None:
        if self.drawn and (graph := self.drawn.graph):
            edges, parts = (
                counted(graph.edge_count, "edge"),
                counted(len(graph.component_sizes), "component"),
            )
            sampled = " (not all drawn)" if self.plot.edges.thinned else ""
            if self.plot.shows_photograph:
                sampled = " (seen from close up)"
            ringed = f", {len(self._adrift)} adrift (ringed)" if len(self._adrift) else ""
            weakened = f", density β = {graph.density:.3g}" if graph.density else ""
            self.caption.set_text(f"{edges}{sampled}, {parts}{weakened}{ringed}")

    def _remark(self, index: int) -> str:
        assert self.drawn
        assert self.drawn.graph
        graph = self.drawn.graph
        neighbours = counted(int(np.diff(graph.weights.indptr[index : index + 2])[0]), "neighbour")
        reach = _reach(graph, index)
        return f"{neighbours}, {reach[0]} = {number(reach[1])}" if reach else neighbours

    def _paint_marks(self, painter: QPainter, transform: PixelTransform) -> None:
        painter.setPen(QPen(QColor(theme.active().error), 1.3))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        ring = self.plot.points.radius(transform) + 3
        if self.plot.data is not None:
            for x, y in self.plot.centres(transform, self._adrift).tolist():
                painter.drawEllipse(QPointF(x, y), ring, ring)
        self._paint_neighbourhood(painter, transform)

    def _paint_neighbourhood(self, painter: QPainter, transform: PixelTransform) -> None:
        index = self.plot.index_of(self.window_state.selection.hovered)
        if index is None or not (self.drawn and self.drawn.graph and self.drawn.node_positions):
            return
        graph, node_positions, accent = (
            self.drawn.graph,
            self.drawn.node_positions,
            theme.active().accent,
        )
        centre = transform.to_pixels(self.plot.positions[index])
        ends = transform.to_pixels(self.plot.positions[_strongest_neighbours(graph, index)])
        painter.setPen(QPen(QColor(accent), 1.3 if len(ends) < 40 else 0))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        draw_lines(painter, np.stack([np.broadcast_to(centre, ends.shape), ends], axis=1))
        painter.setPen(QPen(QColor(theme.active().card), 0.8))
        painter.setBrush(QColor(accent))
        ring = self.plot.points.radius(transform) + 0.8
        for x, y in ends.tolist():
            painter.drawEllipse(QPointF(x, y), ring, ring)
        if reach := _reach(graph, index):
            painter.setPen(QPen(QColor(theme.active().text), 1.2, Qt.PenStyle.DashLine))
            painter.setBrush(theme.faded(accent, 0.1))
            metric = self.drawn.settings.metric
            if self.plot.shows_photograph:  # its reach is measured in the layout itself
                node_positions, metric = replace(node_positions, basis="columns"), "euclidean"
            if self.plot.solid:  # a ball is round from every side, and a Manhattan one isn't
                node_positions = replace(node_positions, basis="components", units=(1.0, 1.0))
            _paint_ball(painter, transform, node_positions, QPointF(*centre), reach[1], metric)


def _reword(control: NumberControl, symbol: str, tip: str, automatic: str) -> None:
    label = control.findChild(QLabel)
    if label is not None and label.text() != symbol:
        label.setText(symbol)
        explain(control.slider, symbol, tip)
        explain(control.box, symbol, tip)
        explain(control.auto, "auto", automatic)


def _reach(graph: Graph, index: int) -> tuple[str, float] | None:
    """The radius that matters most for this node, and its symbol."""
    if graph.epsilon is not None:
        return "ε", graph.epsilon
    if graph.sigma is not None:
        return "σ", graph.sigma
    return None if graph.local_sigmas is None else ("σᵢ", float(graph.local_sigmas[index]))


def _strongest_neighbours(graph: Graph, index: int) -> Ints:
    start, end = graph.weights.indptr[index : index + 2]
    weights = graph.weights.data[start:end]
    strongest = np.argsort(-weights)[:_MOST_NEIGHBOURS_SHOWN]
    if len(weights) > DENSE:
        strongest = strongest[weights[strongest] >= FAINT * weights.max()]
    return np.asarray(graph.weights.indices[start:end][strongest])


def _paint_ball(
    painter: QPainter,
    transform: PixelTransform,
    node_positions: NodePositions,
    centre: QPointF,
    radius: float,
    metric: str,
) -> None:
    """The points within `radius`, where the plane can show that shape truly."""
    x, y = np.abs(transform.zoom) * node_positions.units * radius
    if max(x, y) > 10 * (transform.width + transform.height):
        return
    if metric == "euclidean" and node_positions.basis in ("columns", "components"):
        painter.drawEllipse(centre, x, y)
    elif metric == "manhattan" and node_positions.basis == "columns":
        corners = (QPointF(x, 0), QPointF(0, y), QPointF(-x, 0), QPointF(0, -y))
        painter.drawPolygon(QPolygonF([centre + corner for corner in corners]))
