"""The heat with an arrow on each edge: Wᵢⱼ(hᵢ − hⱼ) flows from the warmer end to the colder."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.ui.compute.snapshot import Snapshot
from lapviz.ui.painting.labels import FEW, short_names, write
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.panel.explanation import Explanation
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number
from lapviz.ui.views.heat.panel import HeatPanel

_MOST_EDGES = 50_000  # their flows are found anew for every frame
_MOST_ARROWS = 400
_MOST_WRITTEN = 6
_FAINTEST = 0.01  # of the strongest flow
_ROUNDING = 1e-13  # of a temperature


@dataclass(frozen=True, eq=False)
class Flows:
    """Along the edges that carry most, the weakest first."""

    sources: Ints
    targets: Ints
    amounts: Floats


def strongest_flows(weights: Sparse, temperatures: Floats) -> Flows:
    edges = weights.tocoo()
    drops = temperatures[edges.row] - temperatures[edges.col]
    amounts = np.where(drops > _ROUNDING, edges.data * drops, 0.0)
    kept = np.flatnonzero(amounts > _FAINTEST * amounts.max(initial=0))
    kept = kept[np.argsort(amounts[kept], kind="stable")[-_MOST_ARROWS:]]
    return Flows(edges.row[kept], edges.col[kept], amounts[kept])


class FlowPanel(HeatPanel):
    def build(self) -> None:
        super().build()
        self.flows: Flows | None = None
        self._first_flow = 0.0  # the strongest at t = 0
        self.plot.overlay = self._paint_arrows
        self.balance = Explanation()
        self.add_picture(self.balance, stretch=0, legend=False)
        self.landmarks["balance"] = self.balance

    def clear(self) -> None:
        super().clear()
        self.flows = None
        self.balance.say("")

    def draw(self, snapshot: Snapshot) -> None:
        super().draw(snapshot)
        if snapshot.graph and snapshot.graph.edge_count <= _MOST_EDGES:
            first = strongest_flows(snapshot.graph.weights, self._initial)
            self._first_flow = float(first.amounts.max(initial=0))

    def draw_moment(self, snapshot: Snapshot) -> None:
        super().draw_moment(snapshot)
        graph, temperatures, self.flows = snapshot.graph, self.temperatures, None
        if graph is None or temperatures is None or len(temperatures) != len(snapshot.data):
            return
        if graph.edge_count > _MOST_EDGES:
            self.balance.say(f"Arrows are drawn on graphs of up to {_MOST_EDGES:,} edges.")
            return
        self.flows = strongest_flows(graph.weights, temperatures)
        if not len(self.flows.amounts):
            self.balance.say("Nothing flows: the two ends of every edge are equally warm.")
        elif len(temperatures) > FEW:
            self.balance.say(
                f"Arrows mark the {len(self.flows.amounts):,} strongest flows. The widest carries "
                f"{number(self.flows.amounts[-1])} in unit time."
            )
        else:
            gains = graph.weights @ temperatures - graph.degrees * temperatures
            gains[np.abs(gains) < _ROUNDING * graph.degrees] = 0
            names = short_names(self.fontMetrics(), snapshot.data, range(len(gains)), 60)
            each = (
                f"{name}\u00a0{'+' * (gain > 0)}{number(gain)}"
                for name, gain in zip(names, gains.tolist(), strict=True)
            )
            self.balance.say(f"Inflow minus outflow, −Lh:  {',  '.join(each)}.  The sum is 0.")

    def _paint_arrows(self, painter: QPainter, transform: PixelTransform) -> None:
        flows, colours = self.flows, theme.active()
        if flows is None or not len(flows.amounts) or not len(self.plot.positions):
            return
        starts, ends = (
            transform.to_pixels(self.plot.positions[nodes])
            for nodes in (flows.sources, flows.targets)
        )
        few = len(self.plot.positions) <= FEW
        # Like the colours, the arrows either fade or are stretched over what is left.
        widest = max(flows.amounts[-1], self._first_flow * (self.scale.value == "fixed"))
        sizes = (13 if few else 5) * np.sqrt(flows.amounts / widest).clip(0.3, 1)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours.accent if few else colours.text))
        for start, end, size in zip(starts, ends, sizes.tolist(), strict=True):
            painter.drawPolygon(_arrowhead(start, end, size))
        if len(flows.amounts) <= _MOST_WRITTEN and few:
            for start, end, amount in zip(starts, ends, flows.amounts.tolist(), strict=True):
                box = QRectF(painter.fontMetrics().boundingRect(number(amount)))
                box.moveCenter(QPointF(*(0.72 * start + 0.28 * end)))
                write(painter, box, number(amount), colours.accent)


def _arrowhead(start: Floats, end: Floats, size: float) -> QPolygonF:
    along = size * (end - start) / max(float(np.linalg.norm(end - start)), 1e-9)
    across, middle = 0.75 * np.array([-along[1], along[0]]), 0.4 * start + 0.6 * end
    corners = middle + along, middle - along + across, middle - along / 2, middle - along - across
    return QPolygonF([QPointF(*corner) for corner in corners])
