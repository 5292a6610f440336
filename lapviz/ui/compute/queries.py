"""The work that panels need beyond the result. `answer` runs on the worker thread."""

import math
from dataclasses import dataclass, field

import numpy as np

from lapviz.analysis.diagnostics.baseline import plain_kmeans
from lapviz.analysis.diagnostics.sweep import Sweep, sweep
from lapviz.analysis.model.outputs import Clustering
from lapviz.analysis.model.result import Result
from lapviz.analysis.model.settings import Settings
from lapviz.base.arrays import Floats, Ints
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.spectral.alignment import matching_numbers
from lapviz.spectral.heat import Diffusion, solve_heat
from lapviz.ui.compute.node_positions import components_apart
from lapviz.ui.compute.snapshot import Answer, Query, Snapshot

_MOST_COMPARED = 200
TURN_SECONDS = 0.3
# Nodes. Beyond this the flow takes so much time and memory that it waits until it is asked for.
MOST_HEATED_AHEAD = 150_000


@dataclass(frozen=True)
class Heat(Query[Diffusion]):
    """From temperature 1 on the `hot` nodes (by id) and 0 elsewhere, or else from random ones."""

    provisional = True

    hot: frozenset[int] | None = None
    seed: int = 0
    capacity: str = "unit"
    # At t = 0 the picture needs no solution.
    under_way: bool = field(default=False, compare=False)

    def is_needed(self, snapshot: Snapshot) -> bool:
        """Heat crosses a sample in far less time than the whole, so its flow would mislead."""
        ahead = len(snapshot.data) <= MOST_HEATED_AHEAD and not snapshot.request.holding
        return (self.under_way or ahead) and not snapshot.sampled

    def longest_delay(self) -> float:
        return TURN_SECONDS if self.under_way else math.inf

    def initial(self, ids: Ints) -> Floats:
        if self.hot is None:
            # Drawn by id, so that a node keeps its temperature when others come and go.
            return np.random.default_rng(self.seed).random(int(ids.max(initial=0)) + 1)[ids]
        return np.isin(ids, np.fromiter(self.hot, dtype=np.int64)).astype(np.float64)

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Diffusion:
        monitor.report("Preparing the heat flow")
        initial = self.initial(result.data.ids)
        return solve_heat(result.graph.weights, initial, self.capacity, monitor=monitor)


@dataclass(frozen=True)
class PlainKMeans(Query[tuple[Clustering, Ints]]):
    """Its clusters, and colours for them that follow those of the spectral clusters."""

    provisional = True

    drawn: bool  # or only scored

    def longest_delay(self) -> float:
        return 0.0 if self.drawn else TURN_SECONDS

    def inputs(self, snapshot: Snapshot) -> tuple[object, ...]:
        return (snapshot.clustering,)

    def answer(
        self, snapshot: Snapshot, result: Result, monitor: Monitor
    ) -> tuple[Clustering, Ints]:
        count = len(result.clustering.sizes)
        if count > _MOST_COMPARED:
            raise InputError(f"k-means is compared for up to {_MOST_COMPARED} clusters")
        found = plain_kmeans(result.data, result.graph, count, result.settings.seed, monitor)
        if found is None or snapshot.cluster_colours is None:
            raise InputError("k-means needs features, and this data has none")
        spectral = snapshot.cluster_colours[result.labels]
        return found, matching_numbers(len(found.sizes), found.labels, spectral)


@dataclass(frozen=True)
class ComponentsApart(Query[Floats]):
    provisional = True

    constraint: str
    vectors: tuple[int, ...]

    def is_needed(self, snapshot: Snapshot) -> bool:
        return snapshot.graph is not None and len(snapshot.graph.component_sizes) > 1

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Floats:
        return components_apart(result.graph, result.eigenpairs, self.vectors, monitor)


@dataclass(frozen=True)
class ParameterSweep(Query[Sweep]):
    settings: Settings
    parameter: str

    def longest_delay(self) -> float:
        return math.inf

    def inputs(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.data.points, snapshot.data.distances

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Sweep:
        return sweep(result.data, self.settings, self.parameter, monitor)


def answer_if_asked(snapshot: Snapshot, query: Query[Answer]) -> Answer | None:
    """The answer to this very query, and not to an earlier one of its type."""
    return snapshot.answer_to(type(query)) if query in snapshot.request.queries else None
