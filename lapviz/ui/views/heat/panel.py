"""Panel 3: heat flowing along the edges, ḣ = −Lh or Dḣ = −Lh."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QTimer

from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Floats, Ints
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.graph.laplacian import masses
from lapviz.spectral.heat import CONSTRAINTS, Diffusion
from lapviz.ui.compute.snapshot import Snapshot
from lapviz.ui.painting.bulk import bulk_limits
from lapviz.ui.painting.colouring import Colouring, continuous
from lapviz.ui.plots.axis_strip import AxisStrip, drawn_in_strip
from lapviz.ui.style.number_format import number
from lapviz.ui.views.heat.base import FlowView
from lapviz.ui.views.heat.temperature_plot import HINTS, TemperaturePlot
from lapviz.ui.widgets.controls import Segments, row

MOST_IN_EVERY_FRAME = 150_000  # nodes
_REST_MS = 300
_SCALES = {
    "rescaled": (
        "Rescaled",
        "Stretch the colours over the present temperatures, so that the late profile stays "
        "visible.",
    ),
    "fixed": ("Fixed", "Keep the colours of t = 0, and watch the temperatures even out."),
}


class HeatPanel(FlowView):
    shows_samples = True

    shows_all_times = False

    def build(self) -> None:
        self.temperatures: Floats | None = None
        self._initials: Memo[Floats] = Memo()
        self._first_colours: Memo[Colouring] = Memo()
        self._levels: Memo[Floats] = Memo()
        self._nodes: Memo[Ints] = Memo()
        self._listed: Memo[Dataset] = Memo()
        self._whole_of: Diffusion | None = None  # the flow last drawn for every node
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._complete)
        self.build_transport()
        self.plot: TemperaturePlot = TemperaturePlot(
            "Temperatures", self.window_state.selection, self.heat
        )
        self.strip = AxisStrip("Nodes placed by temperature", self.window_state.selection)
        self.landmarks["strip"] = self.strip
        self.add_picture(self.plot, stretch=7)
        self.add_picture(row("cold", self.strip, "hot"), legend=False)
        self.scale = Segments(_SCALES)
        self.scale.chosen.connect(self.follow_clock)
        self.remember("scale", self.scale)
        self.add_options("Colours", self.scale, None)

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        diffusion = self.heat.diffusion(snapshot)
        if self.clock.time == 0:
            # The start is known without solving anything, so paint shows at once.
            return snapshot.node_positions, snapshot.graph, diffusion or self.heat.query
        return snapshot.node_positions, snapshot.graph, diffusion

    def draw(self, snapshot: Snapshot) -> None:
        assert snapshot.graph
        query, ids = self.heat.query, snapshot.data.ids
        self._initial = self._initials.get((ids,), query, partial(query.initial, ids))
        self._capacities = masses(snapshot.graph.degrees, CONSTRAINTS[self.heat.capacity])
        self._whole_of = None
        self.draw_moment(snapshot)

    def clear(self) -> None:
        super().clear()
        self.temperatures = None

    def draw_moment(self, snapshot: Snapshot) -> None:
        time, diffusion = self.clock.time, self.heat.diffusion(snapshot)
        if time == 0:
            self.temperatures = self._initial
            colouring = self._first_colours.get(
                (self._initial,), self.scale.value, partial(self._colouring, self._initial, None)
            )
        elif diffusion is None:
            return
        elif self._may_skip_hidden(snapshot) and (seen := self.plot.points.seen) is not None:
            self._draw_seen(snapshot, diffusion, seen)
            return
        else:
            deviation = self.heat.deviation(diffusion)
            self.temperatures, colouring = self._coloured(diffusion, slice(None), deviation)
        self._rest.stop()
        self.plot.complete, self.strip.sampled = None, snapshot.sampled
        self._whole_of = diffusion
        assert snapshot.node_positions
        self.plot.temperatures = self.temperatures
        self.plot.show_data(snapshot.data, snapshot.node_positions, colouring, snapshot.edges)
        self.legend.describe(colouring)
        self.strip.show_scale(snapshot.data, colouring)
        self._total = float((self._capacities * self.temperatures).sum())
        self._write_caption()

    def _write_caption(self) -> None:
        amount = f"{self._total:,.3f}" if 0.1 <= self._total < 1e9 else number(self._total)
        self.caption.set_text(
            f"t = {number(self.clock.time)}, total heat {'Σdᵢhᵢ = ' if self.by_degree else ''}"
            f"{amount}  ·  {HINTS[self.heat.start]}"
        )

    def _may_skip_hidden(self, snapshot: Snapshot) -> bool:
        large = len(snapshot.data) > MOST_IN_EVERY_FRAME
        return large and self._whole_of is self.heat.diffusion(snapshot)

    def _draw_seen(self, snapshot: Snapshot, diffusion: Diffusion, seen: Ints) -> None:
        """While the time moves, only for the nodes that have a pixel. The rest follow at rest."""
        data, earlier = snapshot.data, self.plot.points.colouring
        assert earlier
        listed = drawn_in_strip(len(data))
        nodes = self._nodes.get((seen, data), None, lambda: np.concatenate([listed, seen]))
        _, part = self._coloured(diffusion, nodes, diffusion.deviation_of(nodes, self.clock.time))
        shades = earlier.shades.copy()
        shades[nodes] = part.shades
        self.plot.set_colouring(colouring := replace(part, shades=shades, values=None))
        self.legend.describe(colouring)
        assert part.values is not None
        self.strip.sampled = True
        self.strip.show_scale(
            self._listed.get((data,), None, partial(data.subset, listed)),
            replace(part, shades=part.shades[: len(listed)], values=part.values[: len(listed)]),
        )
        self._write_caption()
        self.plot.complete = self._complete
        self._rest.start()

    def _complete(self) -> None:
        self._whole_of = None
        if self.drawn:
            self.draw_moment(self.drawn)

    def _coloured(
        self, diffusion: Diffusion, nodes: Ints | slice, deviation: Floats
    ) -> tuple[Floats, Colouring]:
        def above_mean() -> Floats:
            levels = diffusion.equilibrium - diffusion.equilibrium[0]
            return np.asarray(levels - np.average(levels, weights=self._capacities))

        # Rounding may undershoot, and no start here is below 0.
        temperatures = np.maximum(diffusion.equilibrium[nodes] + deviation, 0.0)
        levels = self._levels.get((diffusion,), None, above_mean)
        return temperatures, self._colouring(temperatures, levels[nodes] + deviation)

    def _colouring(self, temperatures: Floats, above_mean: Floats | None) -> Colouring:
        low, high = self._limits(temperatures)
        if self.scale.value == "fixed":
            return continuous(temperatures, "plasma", "h", (0.0, 1.0))
        if above_mean is None or high - low > 0.02 * high or not above_mean.any():
            return continuous(
                temperatures, "plasma", "h", (low if low > 1e-3 * high else 0.0, high)
            )
        # Late on the temperatures agree in their leading digits, which would hide the profile.
        return continuous(above_mean, "plasma", "h − mean", self._limits(above_mean))

    def _limits(self, values: Floats) -> tuple[float, float]:
        """Where the user has put the heat, the few hot nodes are what is being watched."""
        if self.heat.start == "random":
            return bulk_limits(values)
        return float(values.min()), float(values.max())
