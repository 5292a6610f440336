"""The facts that only a panel on show, or extra work on the worker, can give."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from lapviz.analysis.model.result import Result
from lapviz.base.arrays import Floats
from lapviz.base.monitor import Monitor
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.scores import adjusted_rand_index
from lapviz.ui.compute.queries import PlainKMeans
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.shell.panel_grid import PanelGrid
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.views.propagation.queries import Propagate

Value = float | str | None  # None while it isn't known

_NEAREST = 10
_MOST_TRIED = 2_000  # nodes whose neighbours are compared


@dataclass(frozen=True)
class Scene:
    window_state: WindowState
    panel_grid: PanelGrid
    result: Result
    given: Dataset  # the data that the step began with

    @property
    def snapshot(self) -> Snapshot:
        return self.window_state.live.snapshot

    def on_show(self, name: str) -> Any:
        """A panel, if what it shows is of the present result."""
        panel = self.panel_grid.built[name] if name in self.panel_grid.shown else None
        return panel if panel and panel.drawn and panel.drawn.result is self.result else None


@dataclass(frozen=True)
class KeptNeighbours(Query[float]):
    """Of a node's ten nearest in the embedding, the share that the graph joins it to."""

    def inputs(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.graph, snapshot.embedding

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> float:
        from scipy.spatial import KDTree

        places = result.embedding[:, :3]
        count = min(_NEAREST, len(places) - 1)
        if not count:
            return 0.0
        tried = np.arange(0, len(places), math.ceil(len(places) / _MOST_TRIED))
        nearest = KDTree(places).query(places[tried], count + 1)[1]
        joined = result.graph.weights[np.repeat(tried, count + 1), nearest.ravel()]
        return min(np.count_nonzero(joined) / (count * len(tried)), 1.0)


def kept_neighbours(scene: Scene) -> Value:
    share = scene.snapshot.answer_to(KeptNeighbours)
    return None if share is None else round(float(share), 2)


def kmeans_ari(scene: Scene) -> Value:
    found = scene.snapshot.answer_to(PlainKMeans)
    return found[0].ari if found else None


def second_amplitude(scene: Scene) -> Value:
    panel = scene.on_show("modes")
    modes = panel.history.expansion.modes if panel and panel.history else []
    return (
        abs(float(modes[1].amplitude)) if len(modes) > 1 and not scene.window_state.busy else None
    )


def heat_in_order(scene: Scene) -> Value:
    panel, vectors = scene.on_show("heat"), scene.result.eigenvectors
    if not panel or panel.temperatures is None or vectors.shape[1] < 2:
        return None
    rises = np.diff(panel.temperatures[np.argsort(vectors[:, 1])])
    return int((rises >= 0).all() or (rises <= 0).all())


def cost_ratio(scene: Scene) -> Value:
    """Only of values that were dragged into place."""
    panel = scene.on_show("beat")
    if not (panel and panel.reading and panel.reading.bound > 0) or panel.revealed or panel.steps:
        return None
    return float(panel.reading.cost / panel.reading.bound)


def angle(scene: Scene) -> Value:
    panel = scene.on_show("constraints")
    if not (panel and panel.plot.section):
        return None
    (x, y), (u, v) = panel.plot.section.optima.values()
    return round(math.degrees(math.atan2(abs(x * v - y * u), abs(x * u + y * v))))


def parts_labels(scene: Scene) -> Value:
    ranges = _class_ranges(scene)
    return None if ranges is None else int(ranges[0].max() < ranges[1].min())


def contour_parts(scene: Scene) -> Value:
    ranges = _class_ranges(scene)
    return None if ranges is None else int(ranges[0].max() < 0 < ranges[1].min())


def _class_ranges(scene: Scene) -> list[Floats] | None:
    """The coordinate shown in New points, on each of two known classes; the lower one first."""
    panel, (names, classes) = scene.on_show("projection"), scene.result.data.classes
    if not panel or len(names) != 2 or panel.coordinate >= scene.result.embedding.shape[1]:
        return None
    values = scene.result.embedding[:, panel.coordinate]
    return sorted((values[classes == each] for each in (0, 1)), key=lambda part: float(part.min()))


def given_labels(scene: Scene) -> Value:
    classified = scene.snapshot.answer_to(Propagate)
    return None if classified is None else int(np.count_nonzero(classified.known >= 0))


def propagated_ari(scene: Scene) -> Value:
    """A node that no label reaches counts as wrong, so it is given a class of its own."""
    classified, classes = scene.snapshot.answer_to(Propagate), scene.result.data.classes[1]
    if classified is None or not (known := classes >= 0).any():
        return None
    labels = classified.found.labels
    unreached = labels.max() + 1 + np.arange(len(labels))
    return adjusted_rand_index(classes[known], np.where(labels < 0, unreached, labels)[known])
