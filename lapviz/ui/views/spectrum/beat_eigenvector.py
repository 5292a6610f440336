"""Step 4 as a game: find values that cost less than the second eigenvector. There are none."""

from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QWidget

from lapviz.analysis.model.symbols import value_name, vector_name
from lapviz.base.arrays import Floats
from lapviz.spectral.alignment import shared_nodes
from lapviz.spectral.trial_vectors import Trials
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.colouring import diverging
from lapviz.ui.painting.pixel_transform import bounds
from lapviz.ui.panel.panel import Panel
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.state.view_options import checked
from lapviz.ui.style.number_format import number
from lapviz.ui.views.spectrum.beat_plot import MOST_STEMS, BeatPlot, CostlyEdges, Meter, Reading
from lapviz.ui.views.spectrum.queries import TrialVectors
from lapviz.ui.widgets.controls import Button, Choice

_STEPS = 10
_STEP_MS = 40
_BRUSH = 0.12  # of the data's extent
_MOST_SAVED = 2000
_MOST_LINKED = 60  # nodes whose every edge is drawn between the heights
_RULES = {
    "generalized": "y, held to ΣDᵢᵢyᵢ = 0 and ΣDᵢᵢyᵢ² = 1",
    "ordinary": "y, held to Σyᵢ = 0 and Σyᵢ² = 1",
}


class BeatPanel(Panel):
    def build(self) -> None:
        self.values: Floats | None = None
        self.reading: Reading | None = None
        self.revealed = False  # whether the values come from the eigenvector, and so set no record
        self.steps = 0  # of descent, since the last fresh start
        self._shown: Snapshot | None = None
        self._trials: Trials | None = None
        self._best: float | None = None
        self._touched, self._seed, self._steps_due = False, 0, 0
        self._saved: list[float] | None = None  # waits for its graph
        self._earlier: Floats | None = None
        self._held: tuple[Floats, Floats, int] | None = None  # the values, the grip, the node
        self._across: Floats = np.empty(0)
        self._stepper = QTimer(self, interval=_STEP_MS)
        self._stepper.timeout.connect(self._step)
        self._build_pictures()
        self._build_controls()
        self.remember_value("values", self._values_to_save, self._put_values)

    def _build_pictures(self) -> None:
        self.plot: BeatPlot = BeatPlot(self.window_state.selection)
        self.plot.grabbed.connect(self._grab)
        self.plot.pulled.connect(self._pull)
        self.plot.drag_ended.connect(self._fit)
        self.graph_plot = DataPlot("Your values on the graph", self.window_state.selection)
        self.graph_plot.points.scale = 0.7
        self.graph_plot.edges.opacity = 0.45
        self.graph_plot.underlay = partial(self.plot.paint_costs, self.graph_plot, False)
        self.graph_plot.overlay = partial(self.plot.paint_costs, self.graph_plot, True)
        self.meter = Meter()
        pair = QWidget()
        layout = QHBoxLayout(pair)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.plot, 2)
        layout.addWidget(self.graph_plot, 1)
        self.add_picture(pair, stretch=8, legend=False)
        self.add_picture(self.meter, legend=False)
        self.landmarks.update(graph=self.graph_plot, meter=self.meter)

    def _build_controls(self) -> None:
        self.random_button = Button("Random", "Start again from random values.")
        self.random_button.clicked.connect(self.start_at_random)
        self.descend_button = Button(
            "Descend", f"Take {_STEPS} steps downhill, within the constraints. Hold for more."
        )
        self.descend_button.setAutoRepeat(True)
        self.descend_button.clicked.connect(self.descend)
        self.reveal_button = Button(
            "Show the eigenvector",
            "Take the second eigenvector's values. Any change to them can only cost more.",
        )
        self.reveal_button.clicked.connect(self.show_eigenvector)
        self._moves = self.add_controls(
            self.random_button, self.descend_button, self.reveal_button, None
        )
        self.reach = Choice(
            "A drag moves",
            "One node alone, or also those around it in the data. Selected nodes always move as "
            "one. Automatic takes those around it in a large graph.",
            {"auto": "Automatic", "node": "One node", "nearby": "Those around it too"},
        )
        self.add_options("A drag moves", self.reach, None)
        self.remember("reach", self.reach)
        self.landmarks.update(
            random=self.random_button, descend=self.descend_button, reveal=self.reveal_button
        )

    def queries(self) -> tuple[Query[Trials], ...]:
        return (TrialVectors(self.document.settings.constraint),)

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.node_positions, snapshot.eigenpairs, snapshot.answer_to(TrialVectors)

    def refresh(self) -> None:
        super().refresh()
        if self._trials and TrialVectors in self.live.snapshot.refusals:
            self._drawn_parts = ()
            self.clear()
        self._moves.setEnabled(self._trials is not None)

    def draw(self, snapshot: Snapshot) -> None:
        trials = snapshot.answer_to(TrialVectors)
        assert trials
        assert snapshot.node_positions
        if trials is not self._trials:
            self._best = None
        values = self._carried_over(snapshot, trials)
        self._shown, self._trials, self._held, self._earlier = snapshot, trials, None, None
        across, up = snapshot.node_positions.positions.T
        few = len(across) <= MOST_STEMS
        self._across = np.argsort(np.lexsort((up, across))).astype(np.float64) if few else across
        if values is None:
            # The nodes' own heights, so that the plot starts as a picture of the data.
            self._touched, self.revealed, self.steps, self._best = False, False, 0, None
            values = trials.project(up)
        self._show(trials.random(0) if values is None else values)

    def _carried_over(self, snapshot: Snapshot, trials: Trials) -> Floats | None:
        data, before = snapshot.data, self._shown
        if self._saved is not None and data is self.document.data:
            saved, self._saved, self._touched = np.array(self._saved), None, True
            self.revealed, self._best = False, None
            return trials.project(saved) if len(saved) == len(data) else None
        if not (self._touched and before and before.data.lineage is data.lineage):
            return None
        assert self.values is not None
        now, earlier = shared_nodes(data.ids, before.data.ids)
        values = np.zeros(len(data))
        values[now] = self.values[earlier]
        return trials.project(values)

    def clear(self) -> None:
        super().clear()
        self._shown = self._trials = self._held = self.values = self.reading = None
        self._touched, self.plot.costly = False, None
        self.meter.show_reading(None)

    def start_over(self) -> None:
        self._touched, self._saved, self._steps_due = False, None, 0

    # Moves

    def start_at_random(self) -> None:
        if self._trials:
            self._seed += 1
            self.revealed, self.steps = False, 0
            self._move_to(self._trials.random(self._seed))

    def show_eigenvector(self) -> None:
        if self._trials and self._shown and self._shown.eigenpairs and self.values is not None:
            second = self._shown.eigenpairs.vectors[:, 1]
            self.revealed = True
            # Of its two signs, the one nearer to the present values.
            self._move_to(second if second @ (self._trials.mass * self.values) >= 0 else -second)

    def descend(self) -> None:
        self._steps_due = _STEPS
        self._stepper.start()

    @property
    def descending(self) -> bool:
        return self._stepper.isActive()

    def _step(self) -> None:
        if self._steps_due and self.active and self._trials and self.values is not None:
            values = self._trials.descend(self.values, self._earlier)
            self._earlier, self._touched = self.values, True
            self._steps_due, self.steps = self._steps_due - 1, self.steps + 1
            self._show(values)
        else:
            self._stepper.stop()

    def _grab(self, node: int) -> None:
        if self._shown is None or self._shown.node_positions is None or self.values is None:
            return
        self._steps_due = 0
        selected = np.isin(self._shown.data.ids, self.window_state.selection.selected)
        grip = np.zeros(len(selected))
        grip[node] = 1
        if selected[node] and not selected.all():
            grip[selected] = 1
        elif {"auto": len(grip) > _MOST_LINKED, "nearby": True}.get(self.reach.value):
            places = self._shown.node_positions.positions * self._shown.node_positions.units
            left, right, bottom, top = bounds(places)
            offsets = (places - places[node]) / (_BRUSH * max(right - left, top - bottom))
            grip = np.exp(-0.5 * np.einsum("ij,ij->i", offsets, offsets))
        self._held = self.values, grip, node

    def _pull(self, height: float) -> None:
        if self._held and self._trials:
            self._move_to(self._trials.pull(*self._held, height))

    def _move_to(self, values: Floats) -> None:
        self._touched, self._earlier, self._steps_due = True, None, 0
        self._show(values)

    # Showing

    def _show(self, values: Floats) -> None:
        shown, trials = self._shown, self._trials
        assert trials
        assert shown
        assert shown.node_positions
        assert shown.eigenpairs
        costs = trials.edge_costs(values)
        self.values, cost = values, float(costs.sum())
        cost = cost if cost > 1e-24 * trials.ceiling else 0.0
        if not self.revealed:
            self._best = cost if self._best is None else min(self._best, cost)
        pairs, colouring = shown.eigenpairs, diverging(values, "y")
        bound = float(pairs.values[1]), value_name(pairs.constraint, 1)
        self.reading = Reading(cost, self._best, *bound, trials.ceiling)
        self.meter.show_reading(self.reading)
        self.plot.costly, self.plot.rule = CostlyEdges.of(trials, costs), _RULES[pairs.constraint]
        edges = shown.edges if len(values) <= _MOST_LINKED else None
        self.plot.set_nodes(shown.data, np.column_stack([self._across, values]), colouring, edges)
        self.graph_plot.show_data(shown.data, shown.node_positions, colouring, shown.edges)
        self._fit()
        self.caption.set_text(self._verdict(self.reading, pairs.constraint))

    def _fit(self) -> None:
        if self._trials and self.values is not None:
            usual = self._trials.level * (3 if len(self.values) <= _MOST_LINKED else 2.2)
            self.plot.fit(min(usual, self._trials.farthest))

    def _verdict(self, reading: Reading, constraint: str) -> str:
        if reading.level and self.revealed:
            return f"This is {vector_name(constraint, 1)}  ·  drag any node: the cost can't fall"
        if reading.level:
            return f"A draw with {vector_name(constraint, 1)}. No allowed values cost less"
        if not self._touched:
            return "Amber edges cost the most  ·  drag nodes up and down"
        if not reading.bound:
            return "The cost can reach 0  ·  select a component and drag it far"
        excess = reading.cost / reading.bound
        over = f"{excess - 1:.1%} above" if excess < 2 else f"{number(excess)} times"
        return f"Your cost is {over} {reading.bound_name}. Amber edges cost the most"

    def _values_to_save(self) -> list[float] | None:
        if self._saved is None and self._touched and self.values is not None:
            return self.values.round(12).tolist() if len(self.values) <= _MOST_SAVED else None
        return self._saved

    def _put_values(self, values: Any) -> None:
        self._saved = None if values is None else [checked(value) for value in values]
        self._touched, self._steps_due = False, 0
        self.redraw()
