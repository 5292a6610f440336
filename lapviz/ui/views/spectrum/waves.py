"""The first eigenvectors side by side, as heights along the graph."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QGridLayout, QWidget
from scipy.sparse.csgraph import depth_first_order

from lapviz.analysis.diagnostics.closed_forms import ClosedForm, closed_form
from lapviz.analysis.model.result import Result
from lapviz.analysis.model.symbols import value_name, vector_name
from lapviz.base.arrays import Floats
from lapviz.base.monitor import Monitor
from lapviz.base.wording import counted
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.colouring import Colouring, diverging
from lapviz.ui.painting.pixel_transform import PixelTransform, tight_bounds
from lapviz.ui.panel.explanation import Explanation
from lapviz.ui.panel.panel import Panel
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.state.selection import Selection
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number

_MOST_WAVES = 8
_MOST_LINKED = 60  # nodes
_MOST_NAMED = 12
_TITLE_ROOM = 22  # pixels


@dataclass(frozen=True, eq=False)
class Wave:
    places: Floats  # (n, 2): each node's place in the row, and its entry
    colouring: Colouring
    title: str
    remark: str
    walked: bool  # whether each node is joined to the next in the row


@dataclass(frozen=True, eq=False)
class Waves:
    waves: tuple[Wave, ...]
    order: str  # of the nodes, in words
    exact: ClosedForm | None


def zero_crossings(entries: Floats) -> int:
    """A node that is 0 but for rounding is on the way across, and has no sign of its own."""
    signs = np.sign(entries[np.abs(entries) > 1e-8 * np.abs(entries).max()])
    return int(np.count_nonzero(np.diff(signs)))


@dataclass(frozen=True)
class FirstWaves(Query[Waves]):
    def inputs(self, snapshot: Snapshot) -> tuple[object, ...]:
        return (snapshot.eigenpairs,)

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Waves:
        pairs, weights = snapshot.eigenpairs, result.graph.weights
        assert pairs
        neighbours = np.diff(weights.indptr)
        walkable = bool(neighbours.max() <= 2) and len(result.graph.component_sizes) == 1
        if walkable:
            order = depth_first_order(weights, int(neighbours.argmin()), False, False)
            words = "Nodes in their order along the graph"
        elif len(order := np.arange(len(neighbours))) <= _MOST_NAMED:
            words = "Nodes in the order of the data"
        else:
            order = np.argsort(pairs.vectors[:, 1], kind="stable")
            words = f"Nodes sorted by {vector_name(pairs.constraint, 1)}"
        across, waves = np.argsort(order), []
        for index, value in enumerate(pairs.values[:_MOST_WAVES].tolist()):
            vector, name = pairs.vectors[:, index], vector_name(pairs.constraint, index)
            title = f"{name}   {value_name(pairs.constraint, index)} = {number(value)}"
            chain = walkable and neighbours.min() == 1
            remark = counted(zero_crossings(vector[order]), "crossing") if chain else ""
            places = np.column_stack([across, vector])
            waves.append(Wave(places, diverging(vector, name), title, remark, walkable))
        return Waves(tuple(waves), words, closed_form(weights, pairs.constraint))


class WavePlot(NodePlot):
    def __init__(self, index: int, selection: Selection) -> None:
        super().__init__(f"Eigenvector {index + 1} as a wave", selection)
        self.wave: Wave | None = None
        self.most_named = 0 if index else _MOST_NAMED  # the rest have the same order
        self.view.setMouseEnabled(False, False)
        self.view.sigResized.connect(self.fit)
        self.underlay = self._paint_frame

    def fit(self) -> None:
        if self.wave and len(self.positions):
            left, right, bottom, top = tight_bounds(self.positions)
            reach = (2.5 if self.most_named else 1.25) * max(-bottom, top)
            margin = 0.07 * (right - left) or 1.0
            title = 2 * reach * _TITLE_ROOM / max(self.pixel_transform().height - _TITLE_ROOM, 8)
            self.look_at((left - margin, right + margin, -reach, reach + title))

    def _paint_frame(self, painter: QPainter, transform: PixelTransform) -> None:
        if self.wave is None or self.data is None:
            return
        colours, metrics = theme.active(), painter.fontMetrics()
        level = float(transform.to_pixels(np.zeros(2))[1])
        painter.setPen(QPen(QColor(colours.border), 1.5))
        painter.drawLine(QPointF(0, level), QPointF(transform.width, level))
        if self.wave.walked and len(self.positions) <= _MOST_LINKED:
            # Not the graph's own edges: the one that closes a cycle would cross the whole wave.
            pixels = transform.to_pixels(self.positions[np.argsort(self.positions[:, 0])])
            painter.setPen(QPen(theme.faded(colours.edge, 0.8), 1.8))
            painter.drawPolyline([QPointF(x, y) for x, y in pixels.tolist()])
        painter.setPen(colours.text)
        painter.drawText(QPointF(2, metrics.ascent() + 1), self.wave.title)
        left = transform.width - metrics.horizontalAdvance(self.wave.remark) - 2
        if left > metrics.horizontalAdvance(self.wave.title) + 10:
            painter.setPen(colours.muted)
            painter.drawText(QPointF(left, metrics.ascent() + 1), self.wave.remark)


class WavesPanel(Panel):
    def build(self) -> None:
        self.plots = [WavePlot(index, self.window_state.selection) for index in range(_MOST_WAVES)]
        self.plot: WavePlot = self.plots[0]
        sheet = QWidget()
        sheet.setAccessibleName("All the waves")
        self._grid = QGridLayout(sheet)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(16)
        for index, plot in enumerate(self.plots):
            self._grid.addWidget(plot, *divmod(index, 2))
        self.add_picture(sheet, legend=False)
        self.formula = Explanation()
        self.add_picture(self.formula, stretch=0, legend=False)
        self.landmarks.update(waves=sheet, formula=self.formula)

    def queries(self) -> tuple[Query[Any], ...]:
        return (FirstWaves(),)

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        return (snapshot.answer_to(FirstWaves),)

    def draw(self, snapshot: Snapshot) -> None:
        found = snapshot.answer_to(FirstWaves)
        assert found
        edges = snapshot.edges if len(snapshot.data) <= _MOST_LINKED else None
        for plot, wave in zip(self.plots, found.waves, strict=False):
            plot.wave = wave
            plot.set_nodes(
                snapshot.data, wave.places, wave.colouring, None if wave.walked else edges
            )
            plot.fit()
        for index, plot in enumerate(self.plots):
            plot.setVisible(index < len(found.waves))
            self._grid.setRowStretch(index // 2, index // 2 < math.ceil(len(found.waves) / 2))
        self.formula.setVisible(found.exact is not None)
        self.formula.say(_in_words(found.exact) if found.exact else "")
        self.caption.set_text(f"{found.order}; heights are their entries")

    def clear(self) -> None:
        super().clear()
        self.formula.say("")


def _in_words(exact: ClosedForm) -> str:
    values = ", ".join(number(value) for value in exact.values[:_MOST_WAVES].tolist())
    more = ", …" if len(exact.values) > _MOST_WAVES else "."
    return f"By formula, {exact.graph} has {exact.formula}. In order: {values}{more}"
