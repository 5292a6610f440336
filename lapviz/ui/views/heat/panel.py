"""Panel 3: heat flowing along the edges, ḣ = −Lh or Dḣ = −Lh."""

from functools import partial

import numpy as np

from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Floats
from lapviz.spectral.graph.laplacian import masses
from lapviz.spectral.heat import CONSTRAINTS
from lapviz.ui.compute.snapshot import Snapshot
from lapviz.ui.painting.bulk import bulk_limits
from lapviz.ui.painting.colouring import Colouring, continuous
from lapviz.ui.plots.axis_strip import AxisStrip
from lapviz.ui.style.number_format import number
from lapviz.ui.views.heat.base import FlowView
from lapviz.ui.views.heat.temperature_plot import HINTS, TemperaturePlot
from lapviz.ui.widgets.controls import Segments, row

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
        elif diffusion:
            deviation = self.heat.deviation(diffusion)
            # Rounding may undershoot, and no start here is below 0.
            self.temperatures = np.maximum(diffusion.equilibrium + deviation, 0.0)
            levels = diffusion.equilibrium - diffusion.equilibrium[0]
            levels -= np.average(levels, weights=self._capacities)
            colouring = self._colouring(self.temperatures, levels + deviation)
        else:
            return
        assert snapshot.node_positions
        self.plot.temperatures = self.temperatures
        self.plot.show_data(snapshot.data, snapshot.node_positions, colouring, snapshot.edges)
        self.legend.describe(colouring)
        self.strip.show_scale(snapshot.data, colouring)
        total = float((self._capacities * self.temperatures).sum())
        amount = f"{total:,.3f}" if 0.1 <= total < 1e9 else number(total)
        self.caption.set_text(
            f"t = {number(time)}, total heat {'Σdᵢhᵢ = ' if self.by_degree else ''}{amount}"
            f"  ·  {HINTS[self.heat.start]}"
        )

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
