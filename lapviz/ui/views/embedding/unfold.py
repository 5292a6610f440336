"""The nodes on their way from the data's places to the embedding's, with the edges attached."""

import math
from dataclasses import dataclass
from itertools import permutations, product
from typing import Any

import numpy as np
from PySide6.QtCore import QVariantAnimation

from lapviz.analysis.model.embeddings import EMBEDDINGS
from lapviz.analysis.model.result import Result
from lapviz.base.arrays import Floats, Ints
from lapviz.base.monitor import Monitor
from lapviz.ui.compute.node_positions import components_apart
from lapviz.ui.compute.queries import answer_if_asked
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.bulk import bulk_bounds
from lapviz.ui.painting.colouring import Colouring, diverging
from lapviz.ui.painting.pixel_transform import Extent
from lapviz.ui.panel.colour_choice import ColourChoice
from lapviz.ui.panel.panel import Panel
from lapviz.ui.panel.setting_controls import MethodChoice
from lapviz.ui.panel.stepper import PlayButton
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.plots.rotation import Angles, Solid
from lapviz.ui.state.view_options import checked
from lapviz.ui.widgets.sliders import FINE_STEPS, Slider

_PLAY_MS = 3500


@dataclass(frozen=True, eq=False)
class Journey:
    start: Floats  # (n, 2), like the end centred and of one size
    end: Floats
    depth_order: Ints | None
    extent: Extent  # that holds the bulk all the way
    by_first_axis: Colouring
    about: str  # the embedding, within a sentence

    def at(self, progress: float) -> Floats:
        return self.start + progress * (self.end - self.start)


@dataclass(frozen=True)
class Unfolding(Query[Journey]):
    angles: Angles  # from which data in three dimensions is seen

    def longest_delay(self) -> float:
        return math.inf  # so that it comes after the map, which may be its start

    def inputs(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.node_positions, snapshot.embedding

    def is_needed(self, snapshot: Snapshot) -> bool:
        return snapshot.node_positions is not None

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Journey:
        places, method = snapshot.node_positions, EMBEDDINGS[result.embedded.method]
        assert places
        assert snapshot.embedding
        start, order = places.positions / places.units, None
        if places.solid is not None:
            start, order = Solid(places.solid).seen_from(self.angles)
        end, about = snapshot.embedding.coordinates[:, :2], f"the {method.phrase}"
        if method.axes_are_eigenvectors and len(result.graph.component_sizes) > 1:
            vectors, about = (1, 2)[: end.shape[1]], "each component's eigenmap"
            end = components_apart(result.graph, result.eigenpairs, vectors, monitor)
        colouring = diverging(end[:, 0], "first axis")
        start, end = _boxed(start), _boxed(np.pad(end, ((0, 0), (0, 2 - end.shape[1]))))
        end = _nearest_pose(end, start, may_swap=result.embedding.shape[1] > 1)
        left, right, bottom, top = np.array([bulk_bounds(start), bulk_bounds(end)]).T.tolist()
        extent = min(left), max(right), min(bottom), max(top)
        return Journey(start, end, order, extent, colouring, about)


def _boxed(points: Floats) -> Floats:
    """With the bulk just inside the square from −1 to 1."""
    left, right, bottom, top = bulk_bounds(points)
    middle = np.array([left + right, bottom + top]) / 2
    return np.asarray(2 * (points - middle) / max(right - left, top - bottom))


def _nearest_pose(end: Floats, start: Floats, may_swap: bool) -> Floats:
    """Mirrored as suits the start, or the nodes would all cross in the middle."""
    overlap = np.clip(end, -1, 1).T @ np.clip(start, -1, 1)
    orders = list(permutations(range(2)))[: 1 + may_swap]
    poses = [np.diag(signs)[list(order)] for order in orders for signs in product((1, -1), (1, -1))]
    return np.asarray(end @ max(poses, key=lambda pose: float((pose * overlap).sum())))


class UnfoldPanel(Panel):
    def build(self) -> None:
        selection = self.window_state.selection
        self.plot: NodePlot = NodePlot("Unfolding", selection)
        self.plot.view.setAspectLocked(True, 1)
        self.plot.name_axes(None, None)
        self.plot.reset_wanted.connect(self._fit)
        self.plot.view.sigResized.connect(self._fit)
        self.add_picture(self.plot)
        self.journey: Journey | None = None
        self.progress = 0.0
        self.method = MethodChoice()
        self.bind("embedding", self.method)
        self.add_to_header(self.method)
        self.play_button = PlayButton("Play or pause the unfolding")
        self.play_button.clicked.connect(self._toggle)
        self.slider = Slider("Unfolded", "From the data's places to the embedding's.")
        self.slider.moved.connect(lambda position, _: self.seek(position / FINE_STEPS))
        self.add_controls(self.play_button, "Data", self.slider, "Embedding")
        own = {"x": "First axis", "cluster": "Cluster", "label": "Label"}
        self.colour = ColourChoice(self, own)
        self.add_options("Colour", self.colour, None)
        self._motion = QVariantAnimation(self, startValue=0.0, endValue=1.0, duration=_PLAY_MS)
        self._motion.valueChanged.connect(self._advance)
        self._motion.stateChanged.connect(lambda: self.play_button.show_playing(self.playing))
        self.window_state.stopped.connect(self._motion.stop)
        selection.turned.connect(self._renew_queries)
        self.landmarks.update(play=self.play_button, progress=self.slider)
        self.remember_value(
            "progress", lambda: self.progress, lambda at: self.seek(checked(at, 0, 1))
        )

    @property
    def playing(self) -> bool:
        return self._motion.state() == QVariantAnimation.State.Running

    def seek(self, progress: float) -> None:
        self._motion.stop()
        self._move_to(progress)

    def _toggle(self) -> None:
        if self.playing:
            self._motion.stop()
        else:
            resumed = round(self.progress % 1 * _PLAY_MS)
            self._motion.start()
            self._motion.setCurrentTime(resumed)

    def _advance(self, progress: float) -> None:
        if self.playing:
            self._move_to(progress)

    def _move_to(self, progress: float) -> None:
        self.progress = progress
        self.slider.place(round(progress * FINE_STEPS))
        data, colouring = self.plot.data, self.plot.points.colouring
        if self.journey and data is not None and colouring is not None:
            places, edges = self.journey.at(progress), self.plot.edges.edges
            self.plot.set_nodes(data, places, colouring, edges, self.journey.depth_order)

    def _fit(self) -> None:
        if self.journey:
            self.plot.look_at(self.journey.extent, padding=0.07)

    def set_active(self, active: bool) -> None:
        self._motion.stop()
        super().set_active(active)

    def show_document(self) -> None:
        super().show_document()
        self.method.offer(self.document.data)

    def queries(self) -> tuple[Query[Any], ...]:
        return Unfolding(self.window_state.selection.angles), *self.colour.queries()

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        journey = answer_if_asked(snapshot, self.queries()[0])
        return journey, snapshot.clustering, snapshot.label_colours, self.colour.part(snapshot)

    def draw(self, snapshot: Snapshot) -> None:
        journey, earlier = snapshot.answer_to(Unfolding), self.journey
        assert journey
        self.journey, colouring = journey, self.colour.colouring(snapshot) or journey.by_first_axis
        if self.colour.value == "cluster":
            colouring = snapshot.colouring_by_cluster()
        elif self.colour.value == "label" and snapshot.label_colours:
            colouring = snapshot.label_colours
        places = journey.at(self.progress)
        self.plot.set_nodes(snapshot.data, places, colouring, snapshot.edges, journey.depth_order)
        if journey is not earlier:
            self._fit()
        self.legend.describe(colouring)
        self.caption.set_text(f"Each node moves in a straight line to its place in {journey.about}")
