"""Inside spectral clustering: U, then T, then each round of k-means."""

from typing import Any

import numpy as np
from PySide6.QtGui import QResizeEvent

from lapviz.analysis.model.symbols import subscripted, vector_name
from lapviz.base.arrays import Ints
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.colouring import DISTINCT_COLOURS, Colouring, by_group, diverging, plain
from lapviz.ui.panel.explanation import Explanation
from lapviz.ui.panel.stepper import PlayButton, Stepper
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.views.clusters.base import ClusterView
from lapviz.ui.views.clusters.queries import KMeansSteps, ProjectedSteps
from lapviz.ui.views.clusters.sphere_plot import SpherePlot
from lapviz.ui.widgets.controls import IconButton, Segments, row
from lapviz.ui.widgets.sliders import Slider

_U, _T, _SEEDING = range(3)
_STAGE_MS = 1100
_LETTERS_FOR_BOTH = 50  # the width, in digits, from which the data is shown alongside
_TRANSPOSED = "Wiskott and Schönfeld's {} is its transpose."
_STAGES = {
    _U: ("U", "The first eigenvectors as columns: each node is a row."),
    _T: ("T", "Each row of U scaled to length 1."),
    _SEEDING: ("k-means", "k-means on the rows of T, from its first centres."),
}


class KMeansStepsPanel(ClusterView):
    def build(self) -> None:
        self.projected: ProjectedSteps | None = None
        self.assignment: Ints | None = None  # each node's cluster at this stage, once it has one
        self._shown: tuple[ProjectedSteps, int] | None = None
        self.build_count()
        self._build_stages()
        self.plot: SpherePlot = SpherePlot(
            "The rows that are clustered", self.window_state.selection
        )
        self.data_plot = DataPlot("The data in the same colours", self.window_state.selection)
        self.add_picture(row(self.plot, self.data_plot))
        self.explanation = Explanation()
        self.add_picture(self.explanation, stretch=0, legend=False)
        self.landmarks.update(data=self.data_plot, sentence=self.explanation)

    def _build_stages(self) -> None:
        slider = Slider("Stage", "From U through T to the last round of k-means.")
        self.stepper = stepper = Stepper(slider, _STAGE_MS, self)
        stepper.moved.connect(self._draw_stage)
        self.stages = Segments(_STAGES)
        self.stages.chosen.connect(stepper.stop_at)
        self.back_button = IconButton("back", "Back", "The stage before")
        self.play_button = PlayButton("Play through the stages, or pause")
        stepper.playing_changed.connect(self.play_button.show_playing)
        self.next_button = IconButton("forward", "Next", "The next stage")
        self.back_button.clicked.connect(stepper.back)
        self.play_button.clicked.connect(stepper.toggle)
        self.next_button.clicked.connect(stepper.step)
        self.add_controls(self.back_button, self.play_button, self.next_button, slider, self.stages)
        self.remember_value("stage", lambda: stepper.wanted, stepper.stop_at)
        self.landmarks.update(
            stage=slider,
            stages=self.stages,
            back=self.back_button,
            play=self.play_button,
            next=self.next_button,
        )

    def queries(self) -> tuple[Query[Any], ...]:
        return (KMeansSteps(),)

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.node_positions, snapshot.answer_to(KMeansSteps)

    def set_active(self, active: bool) -> None:
        self.stepper.pause()
        super().set_active(active)

    def start_over(self) -> None:
        self.stepper.reset()

    def clear(self) -> None:
        super().clear()
        self.projected = self.assignment = self._shown = None
        self.stepper.set_last(0)
        self.explanation.say("")

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        room = _LETTERS_FOR_BOTH * self.fontMetrics().horizontalAdvance("0")
        self.data_plot.setVisible(self.width() >= room)

    def draw(self, snapshot: Snapshot) -> None:
        at_end = self.projected is not None and self.stepper.number == self.stepper.last
        self.projected = snapshot.answer_to(KMeansSteps)
        assert self.projected
        last = _T + len(self.projected.steps.centres)
        if at_end and self.stepper.last > _SEEDING:
            # Whoever looks at the result goes on seeing it, however many rounds it now takes.
            self.stepper.wanted = max(self.stepper.wanted, last)
        self.stepper.set_last(last)
        self._draw_stage()

    def _draw_stage(self) -> None:
        projected, snapshot, stage = self.projected, self.drawn, self.stepper.number
        if not (projected and snapshot and snapshot.node_positions):
            return
        assert snapshot.cluster_colours is not None
        steps, columns = projected.steps, len(projected.plane)
        self.assignment = steps.assignments[stage - _SEEDING] if stage >= _SEEDING else None
        colours = _for_all(snapshot.cluster_colours, len(steps.centres[0]))
        names = [
            vector_name(projected.constraint, axis) if stage == _U else subscripted("T", axis)
            for axis in range(min(columns, 3))
        ]
        colouring = self._colouring(projected, stage, colours, names)
        # Points glide between U and T; a new result replaces them at once.
        glides = (
            self._shown and self._shown[0] is projected and (self._shown[1] == _U) != (stage == _U)
        )
        before, self._shown = self.plot.on_screen() if glides else None, (projected, stage)
        positions = projected.rows if stage == _U else projected.unit_rows
        self.plot.set_nodes(snapshot.data, positions, colouring)
        self.plot.show_space(projected.plane * projected.signs[:, None], names, unit=stage != _U)
        self.plot.glide_from(before)
        so_far = [centres @ projected.plane for centres in steps.centres[: max(stage - _T, 0)]]
        trails = np.array(so_far) if so_far else np.empty((0, 0, 2))
        self.plot.show_centres(trails, colours % DISTINCT_COLOURS)
        self.data_plot.show_data(snapshot.data, snapshot.node_positions, colouring)
        self.legend.describe(colouring)
        self.stages.set_value(min(stage, _SEEDING))
        self.explanation.say(_explanation(projected, stage))
        seen = f"  ·  {columns:,} dimensions, projected onto a plane" if columns > 2 else ""
        self.caption.set_text(f"Stage {stage + 1} of {self.stepper.last + 1}{seen}")

    def _colouring(
        self, projected: ProjectedSteps, stage: int, colours: Ints, names: list[str]
    ) -> Colouring:
        if self.assignment is not None:
            sizes = np.bincount(self.assignment, minlength=len(colours))
            return by_group(self.assignment, sizes, colours, "cluster")
        if len(names) == 1:
            return plain(len(projected.rows))
        rows = projected.steps.vectors if stage == _U else projected.steps.normalised
        return diverging(rows[:, 1] * projected.signs[1], names[1])


def _for_all(colours: Ints, count: int) -> Ints:
    """A centre that ends without members has no colour among the clusters'."""
    return np.append(colours, colours.max() + 1 + np.arange(count - len(colours)))


def _explanation(projected: ProjectedSteps, stage: int) -> str:
    steps, columns = projected.steps, len(projected.plane)
    if stage == _U:
        if columns == 1:
            return "U has one column, the constant eigenvector, so all nodes are the same point."
        return (
            f"U has the first {columns:,} eigenvectors as its columns. Each node is drawn at its "
            f"row, a point in {columns:,} dimensions. {_TRANSPOSED.format('U')}"
        )
    if stage == _T:
        place = {1: "at 1", 2: "on the unit circle"}.get(columns, "on the unit sphere")
        return (
            f"T is U with each row scaled to length 1. All nodes now lie {place}: only their "
            f"directions count. {_TRANSPOSED.format('T')}"
        )
    if steps.remark:
        return steps.remark + " The diamonds are the clusters' means."
    done, last = stage - _SEEDING, len(steps.centres) - 1
    ending = " It ends here, with the clusters." if done == last else ""
    if not done:
        return (
            f"The best run of k-means starts from {len(steps.centres[0]):,} centres "
            f"(diamonds). Each node joins the nearest.{ending}"
        )
    changed = int(np.count_nonzero(steps.assignments[done] != steps.assignments[done - 1]))
    who = {0: "no node changes", 1: "1 node changes"}.get(changed, f"{changed:,} nodes change")
    return f"Round {done}: each centre moves to the mean of its nodes, and {who} cluster.{ending}"
