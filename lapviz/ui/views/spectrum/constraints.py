"""The circle and the ellipse: why the two constraints prefer different vectors."""

from dataclasses import dataclass
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from lapviz.analysis.model.result import Result
from lapviz.analysis.model.symbols import vector_name
from lapviz.analysis.stages.spectrum import solve_eigenpairs
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.spectral.constraint_plane import CONSTRAINTS, Section, section_through
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.colouring import Colouring, diverging
from lapviz.ui.panel.panel import Panel
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.views.spectrum.constraints_plot import ConstraintsKey, ConstraintsPlot
from lapviz.ui.widgets.controls import Button, row

_FEW = 8


@dataclass(frozen=True)
class BothOptima(Query[tuple[Section, dict[str, float]]]):
    """The plane through both second eigenvectors, and their eigenvalues by constraint."""

    def inputs(self, snapshot: Snapshot) -> tuple[object, ...]:
        return (snapshot.eigenpairs,)

    def answer(
        self, snapshot: Snapshot, result: Result, monitor: Monitor
    ) -> tuple[Section, dict[str, float]]:
        if len(result.data) < 3:
            raise InputError("The picture needs at least three nodes. Add some.")
        shown, graph = snapshot.eigenpairs, result.graph
        assert shown
        other = next(each for each in CONSTRAINTS if each != shown.constraint)
        solved = solve_eigenpairs(graph, 3, other, monitor)
        second = shown.vectors[:, 1]
        sign = -1 if (second - second.mean()) @ solved.vectors[:, 1] < 0 else 1
        vectors = {shown.constraint: shown.vectors, other: sign * solved.vectors}
        u, w = (vectors[each] for each in CONSTRAINTS)
        values = {pairs.constraint: float(pairs.values[1]) for pairs in (shown, solved)}
        return section_through(graph.weights, u[:, 1], u[:, 2], w[:, 1]), values


class ConstraintsPanel(Panel):
    def build(self) -> None:
        self.plot: ConstraintsPlot = ConstraintsPlot()
        self.plot.pointed.connect(self._show_values)
        self.key = ConstraintsKey()
        self.nodes = DataPlot(
            "The node values at the point under the mouse", self.window_state.selection
        )
        self.nodes.points.largest_radius = 4.5
        picture = QWidget()
        across, beside = QHBoxLayout(picture), QVBoxLayout()
        across.setContentsMargins(0, 0, 0, 0)
        across.addWidget(self.plot, 5)
        across.addLayout(beside, 3)
        beside.addWidget(self.key)
        beside.addWidget(row(self.nodes, self.legend), 1)
        self.add_picture(picture, legend=False)
        self.rescale = Button(
            "Rescale",
            "Draw the ellipse as if all weights were scaled to make det D = 1. That brings it to "
            "the circle's size, and turns neither arrow.",
            checkable=True,
        )
        self.rescale.toggled.connect(self.redraw)
        self.add_to_header(self.rescale)
        self.remember("rescale", self.rescale)
        self.landmarks.update(key=self.key, nodes=self.nodes)

    def queries(self) -> tuple[Query[Any], ...]:
        return (BothOptima(),)

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.node_positions, snapshot.answer_to(BothOptima)

    def draw(self, snapshot: Snapshot) -> None:
        answer, data = snapshot.answer_to(BothOptima), snapshot.data
        assert answer
        assert snapshot.node_positions
        section, values = answer
        names: tuple[str, ...] = ()
        if len(data) <= _FEW:
            given = [""] * len(data) if data.names is None else data.names
            names = tuple(
                " ".join(str(name).split()) or f"point {node + 1}"
                for name, node in zip(given, data.ids, strict=True)
            )
        rescaled = self.rescale.isChecked()
        self.plot.show_section(section, snapshot.settings.constraint, names, rescaled)
        self.key.describe(values, rescaled)
        colouring = self._colouring(section)
        edges = snapshot.edges if len(data) <= 60 else None
        self.nodes.show_data(data, snapshot.node_positions, colouring, edges)
        self.legend.describe(colouring)
        text = "Exact: all values y of the three nodes, up to a constant"
        if section.second_axis:
            text = f"Exact section through u₂ and {section.second_axis}, up to a constant"
            text += "  ·  w₂ is parallel to u₂" if section.second_axis == "u₃" else ""
        self.caption.set_text(text + ("  ·  yᵀLy is 0 all over it" if section.is_flat else ""))

    def _colouring(self, section: Section) -> Colouring:
        """The values under the mouse, or else the optimum of the chosen constraint."""
        chosen = self.plot.constraint
        point, constraint, best = self.plot.under_mouse() or (section.optima[chosen], chosen, True)
        name = vector_name(constraint, 1) if best else "y"
        return diverging(section.values(point, constraint), name)

    def _show_values(self) -> None:
        if self.plot.section:
            colouring = self._colouring(self.plot.section)
            self.nodes.set_colouring(colouring)
            self.legend.describe(colouring)

    def refresh(self) -> None:
        if self.plot.section and self.refusal(self.live.snapshot):
            self.clear()
        super().refresh()

    def clear(self) -> None:
        super().clear()
        self.plot.empty()
        self.key.describe({}, False)
