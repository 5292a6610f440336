"""The temperature of chosen nodes against time."""

from typing import Any

import numpy as np

from lapviz.base.arrays import Ints
from lapviz.base.wording import counted
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.alignment import shared_nodes
from lapviz.ui.compute.queries import answer_if_asked
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.labels import FEW, short_names
from lapviz.ui.style.number_format import number
from lapviz.ui.views.heat.base import FlowView
from lapviz.ui.views.heat.curve_plot import CurvePlot
from lapviz.ui.views.heat.queries import Curves, History
from lapviz.ui.views.heat.temperature_plot import degrees_text
from lapviz.ui.views.heat.time_plot import Curve, Reading

_MOST_CURVES = 60
_NEUTRAL = 11  # the shade of a hovered node that has no colour of its own


class CurvesPanel(FlowView):
    def build(self) -> None:
        self.history: History | None = None
        self._data: Dataset | None = None
        self._shades: dict[int, int] = {}  # by the index of each node drawn
        self.build_transport()
        self.add_time_axis("log")
        selection = self.window_state.selection
        self.plot: CurvePlot = CurvePlot("Temperatures over time", selection, self._hovered_curve)
        self.plot.sought.connect(self.clock.stop_at)
        self.add_picture(self.plot, legend=False)
        selection.selection_changed.connect(self.redraw)
        selection.hover_changed.connect(self.follow_clock)

    def queries(self) -> tuple[Query[Any], ...]:
        return (Curves(self.heat.query),)

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        return (answer_if_asked(snapshot, Curves(self.heat.query)),)

    def clear(self) -> None:
        super().clear()
        self.history = self._data = None
        self.plot.clear_curves()

    def draw(self, snapshot: Snapshot) -> None:
        self.history, self._data = history, data = snapshot.answer_to(Curves), snapshot.data
        assert history
        nodes, remark = _choose(history, data.ids, self.window_state.selection.selected)
        few = len(nodes) <= FEW
        # The neutral shade is skipped, as it is the hovered node's.
        self._shades = {
            node: place + (place >= _NEUTRAL) if few else 0
            for place, node in enumerate(nodes.tolist())
        }
        table = history.temperatures[:, nodes].astype(np.float64)
        curves = [Curve(*each) for each in zip(table.T, self._shades.values(), strict=True)]
        low, high = float(table.min()), float(table.max())
        margin = 0.06 * (high - low) if high - low > 1e-9 else 0.1
        self.plot.nodes = data.ids[nodes]
        self.plot.show_curves(
            history.times,
            curves,
            (low - margin, high + margin),
            history.diffusion.time_range,
            self.time_axis.value == "log",
        )
        self.caption.set_text(remark)
        self.draw_moment(snapshot)

    def draw_moment(self, snapshot: Snapshot) -> None:
        if self.history is None or self._data is None:
            return
        diffusion = self.history.diffusion
        shades = dict(self._shades) if len(self._shades) <= FEW else {}
        if (hovered := self._hovered()) is not None:
            shades = {hovered: _NEUTRAL} | shades
        nodes = list(shades)
        values = diffusion.equilibrium[nodes] + self.heat.deviation(diffusion)[nodes]
        names = short_names(self.plot.fontMetrics(), self._data, nodes, 110)
        # Three decimals say nothing once one node's heat has spread over thousands.
        text = degrees_text if not nodes or values.max() >= 0.01 else _faint_text
        readings = [
            Reading(value, shade, f"{name}: {text(value)}")
            for value, shade, name in zip(values.tolist(), shades.values(), names, strict=True)
        ]
        self.plot.show_moment(min(self.clock.time, diffusion.time_range[1]), readings)

    def _hovered(self) -> int | None:
        node = self.window_state.selection.hovered
        if node is None or self._data is None:
            return None
        _, found = shared_nodes(np.array([node]), self._data.ids)
        return int(found[0]) if len(found) else None

    def _hovered_curve(self) -> Curve | None:
        if self.history is None or (node := self._hovered()) is None:
            return None
        shade = self._shades.get(node, _NEUTRAL) if len(self._shades) <= FEW else _NEUTRAL
        return Curve(self.history.temperatures[:, node].astype(np.float64), shade)


def _faint_text(temperature: float) -> str:
    return number(round(temperature, 10), 2)


def _choose(history: History, ids: Ints, selection: Ints) -> tuple[Ints, str]:
    """The indices of the nodes to draw, and a caption that says which they are."""
    _, selected = shared_nodes(selection, ids)
    if len(selected) > _MOST_CURVES:
        sample = np.random.default_rng(0).choice(selected, _MOST_CURVES, replace=False)
        return sample, f"A random {_MOST_CURVES} of the {len(selected):,} selected nodes"
    if len(selected):
        return selected, f"{counted(len(selected), 'selected node')}  ·  drag in the plot to set t"
    if len(ids) <= FEW:
        return np.arange(len(ids)), "Every node  ·  drag in the plot to set t"
    return history.telling, "A few extreme nodes  ·  select or point at others in any plot"
