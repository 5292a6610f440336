"""Panel 3: heat flowing along the edges, ḣ = −Lh."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lapviz.spectral.arrays import Floats, Ints
from lapviz.spectral.heat import Diffusion
from lapviz.ui.notation import number
from lapviz.ui.panels.panel import Panel
from lapviz.ui.plots.colouring import Colouring, continuous
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.plots.strip import strip_positions
from lapviz.ui.plots.tools import Brush
from lapviz.ui.queries import Heat
from lapviz.ui.snapshot import Snapshot
from lapviz.ui.widgets.controls import Button, Choice, IconButton, Segments
from lapviz.ui.widgets.sliders import FINE_STEPS, Slider

_HINTS = {
    "random": "click a node to heat it alone",
    "node": "click another node to start there",
    "painted": "drag to paint heat",
}
_MOST_IN_STRIP = 5_000


class HeatBrush(Brush):
    def __init__(self, plot: NodePlot, heat: Callable[[Ints], None]) -> None:
        super().__init__(plot)
        self._heat = heat

    def apply(self, centres: Floats) -> None:
        self._heat(self.touched(centres))


class HeatPanel(Panel):
    def build(self) -> None:
        self.query = Heat()
        self.temperatures: Floats | None = None
        self.clock = self.bench.heat.clock
        self.clock.moved.connect(self._show_time)
        self.clock.playing_changed.connect(self._show_playing)
        self.plot: DataPlot = DataPlot("Temperatures", self.bench.focus)
        self.plot.edges.opacity = 0.6
        self.plot.node_clicked.connect(self._heat_node)
        self._brush = HeatBrush(self.plot, self._paint_heat)
        self.strip = NodePlot("Nodes placed by temperature", self.bench.focus)
        self.strip.setFixedHeight(30)
        self.strip.view.setMouseEnabled(False, False)
        self.strip.points.largest_radius = 4.5
        self.strip.look_at((-0.03, 1.03, -1.4, 1.4))
        self.add_picture(self.plot)
        self.add_beneath("cold", self.strip, "hot")
        self._build_transport()
        self._build_start()
        self.live.ask(self.query)

    def _build_transport(self) -> None:
        self.reset_button = IconButton("reset", "Reset", "Back to t = 0 (R)")
        self.play_button = IconButton("play", "Play", "Play or pause (Space)")
        self.step_button = IconButton("step", "Step", "One step forward (.)")
        self.reset_button.clicked.connect(self.clock.reset)
        self.play_button.clicked.connect(self.clock.toggle)
        self.step_button.clicked.connect(self.clock.step)
        self.time_slider = Slider(
            "Time", "Time, on a logarithmic scale from the fastest mode's life to the slowest's."
        )
        self.time_slider.moved.connect(self._seek)
        self.speed = Choice(
            "Speed", "How fast it plays.", {0.25: "¼×", 0.5: "½×", 1.0: "1×", 2.0: "2×", 4.0: "4×"}
        )
        self.speed.set_value(1.0)
        self.speed.chosen.connect(self._set_speed)
        self.add_controls(
            self.reset_button, self.play_button, self.step_button, "t", self.time_slider, self.speed
        )

    def _build_start(self) -> None:
        self.start = Choice(
            "Start from",
            "The temperatures at t = 0: random, 1 on a node you click, or 1 wherever you paint.",
            {"random": "Random", "node": "One node", "painted": "Painted"},
        )
        self.start.chosen.connect(self.start_afresh)
        self.add_to_header(self.start)
        self.scale = Segments(
            {
                "rescaled": (
                    "Rescaled",
                    "Stretch the colours over the present temperatures, so that the late profile "
                    "stays visible.",
                ),
                "fixed": (
                    "Fixed",
                    "Keep the colours of t = 0, and watch the temperatures even out.",
                ),
            }
        )
        self.scale.chosen.connect(self._show_time)
        self.again_button = Button(
            "New start", "Other random temperatures, another node, or wipe the paint."
        )
        self.again_button.clicked.connect(self.start_afresh)
        self.add_options("Colours", self.scale, None, self.again_button)

    def start_afresh(self) -> None:
        seed, ids = self.query.seed + 1, self.document.data.ids
        hot: frozenset[int] | None = None if self.start.value == "random" else frozenset()
        if self.start.value == "node" and len(ids):
            hot = frozenset([int(np.random.default_rng(seed).choice(ids))])
        self._begin(Heat(hot, seed))

    def _heat_node(self, node: int) -> None:
        self.start.set_value("node")
        self._begin(replace(self.query, hot=frozenset([node])))

    def _paint_heat(self, nodes: Ints) -> None:
        self._begin(replace(self.query, hot=(self.query.hot or frozenset()).union(nodes.tolist())))

    def _begin(self, query: Heat) -> None:
        self.query = query
        self.plot.use_tool(self._brush if self.start.value == "painted" else None)
        self.live.ask(query)
        self.clock.reset()

    def start_over(self) -> None:
        self.start.set_value("random")
        self._begin(Heat())

    def refresh(self) -> None:
        self.clock.waiting = self._diffusion(self.live.snapshot) is None
        if self.clock.waiting and self.clock.playing and not self.live.busy:
            self.clock.pause()
        super().refresh()

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        if self.clock.time == 0:
            # The start is known without solving anything, so paint shows at once.
            return snapshot.plane, snapshot.graph, self._diffusion(snapshot) or self.query
        return snapshot.plane, snapshot.graph, self._diffusion(snapshot)

    def _diffusion(self, snapshot: Snapshot) -> Diffusion | None:
        return snapshot.answer_to(Heat) if self.query in snapshot.request.queries else None

    def refusal(self, snapshot: Snapshot) -> str:
        return snapshot.refusals.get(Heat, "")

    def draw(self, snapshot: Snapshot) -> None:
        if diffusion := self._diffusion(snapshot):
            self.clock.span = diffusion.time_range
            self._place_slider()
        self._initial = self.query.initial(snapshot.data.ids)
        self._draw_frame(snapshot)

    def clear(self) -> None:
        super().clear()
        self.temperatures = None

    def _show_time(self) -> None:
        self.live.ask(replace(self.query, under_way=self.clock.time > 0))
        self._place_slider()
        self.refresh()
        if self.drawn:
            self._draw_frame(self.drawn)

    def _draw_frame(self, snapshot: Snapshot) -> None:
        data, time, diffusion = snapshot.data, self.clock.time, self._diffusion(snapshot)
        if time == 0:
            self.temperatures = self._initial
            colouring = self._colouring(self.temperatures, None)
        elif diffusion:
            deviation = diffusion.deviation(time)
            # Rounding may undershoot, and no start here is below 0.
            self.temperatures = np.maximum(diffusion.equilibrium + deviation, 0.0)
            levels = diffusion.equilibrium - diffusion.equilibrium[0]
            colouring = self._colouring(self.temperatures, levels - levels.mean() + deviation)
        else:
            return
        assert snapshot.plane
        self.plot.show_data(data, snapshot.plane, colouring, snapshot.edges)
        self.legend.describe(colouring)
        self._draw_strip(snapshot, colouring)
        total = f"{self.temperatures.sum():,.3f}"
        self.caption.set_text(
            f"t = {number(time)}, total heat {total}  ·  {_HINTS[self.start.value]}"
        )

    def _colouring(self, temperatures: Floats, above_mean: Floats | None) -> Colouring:
        low, high = float(temperatures.min()), float(temperatures.max())
        if self.scale.value == "fixed":
            return continuous(temperatures, "plasma", "h", (0.0, 1.0))
        if above_mean is None or high - low > 0.02 * high or not above_mean.any():
            return continuous(
                temperatures, "plasma", "h", (low if low > 1e-3 * high else 0.0, high)
            )
        # Late on the temperatures agree in their leading digits, which would hide the profile.
        return continuous(above_mean, "plasma", "h − mean")

    def _draw_strip(self, snapshot: Snapshot, colouring: Colouring) -> None:
        assert colouring.values is not None
        assert colouring.limits
        low, high = colouring.limits
        along = (
            (colouring.values - low) / (high - low)
            if high > low
            else np.full(len(snapshot.data), 0.5)
        )
        every = np.arange(0, len(along), -(-len(along) // _MOST_IN_STRIP))
        self.strip.set_nodes(
            snapshot.data, strip_positions(along, snapshot.data.ids), colouring, depth_order=every
        )

    def _place_slider(self) -> None:
        if self.time_slider.gesture is None:
            self.time_slider.place(round(self.clock.position * FINE_STEPS))

    def _seek(self, position: int) -> None:
        self.clock.pause()
        self.clock.seek(position / FINE_STEPS)

    def _set_speed(self, speed: float) -> None:
        self.clock.speed = speed

    def _show_playing(self) -> None:
        self.play_button.set_icon("pause" if self.clock.playing else "play")
        self.play_button.setAccessibleName("Pause" if self.clock.playing else "Play")
