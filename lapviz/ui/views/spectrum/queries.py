"""The work behind the spectrum's views."""

from dataclasses import dataclass

import numpy as np

from lapviz.analysis.diagnostics.properties import Properties, measure_properties
from lapviz.analysis.model.outputs import Eigenpairs
from lapviz.analysis.model.result import Result
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.spectral.component_eigenmaps import positive_spectrum
from lapviz.spectral.trial_vectors import Trials
from lapviz.ui.compute.queries import TURN_SECONDS
from lapviz.ui.compute.snapshot import Query, Snapshot

# The cost is added up anew at each move of the mouse.
_MOST_TRIAL_EDGES = 2_000_000
_MOST_ZEROS = 20  # that get a stem each
_LEAST_PAST_ZEROS, _USUAL_PAST_ZEROS = 4, 11


@dataclass(frozen=True)
class PastTheZeros(Query[Eigenpairs]):
    """The constant vector, which stands for all the zeros, and the pairs that follow them."""

    provisional = True

    def is_needed(self, snapshot: Snapshot) -> bool:
        return snapshot.graph is not None and len(snapshot.graph.component_sizes) > _MOST_ZEROS

    def longest_delay(self) -> float:
        return TURN_SECONDS

    def inputs(self, snapshot: Snapshot) -> tuple[object, ...]:
        return (snapshot.eigenpairs,)

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Eigenpairs:
        graph, pairs = result.graph, snapshot.eigenpairs
        assert pairs
        zeros = len(graph.component_sizes)
        values, vectors = pairs.values[zeros:], pairs.vectors[:, zeros:]
        if len(values) < _LEAST_PAST_ZEROS:
            monitor.report("Solving past the zeros")
            count = max(_USUAL_PAST_ZEROS, snapshot.request.eigenpairs)
            values, vectors = positive_spectrum(graph.weights, count, pairs.constraint, monitor)
        return Eigenpairs(
            constraint=pairs.constraint,
            values=np.append(0.0, values),
            vectors=np.hstack([pairs.vectors[:, :1], vectors]),
        )


@dataclass(frozen=True)
class MeasuredProperties(Query[Properties]):
    def longest_delay(self) -> float:
        return TURN_SECONDS

    def inputs(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.graph, snapshot.eigenpairs

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Properties:
        assert snapshot.eigenpairs
        return measure_properties(result.graph, snapshot.eigenpairs, monitor)


@dataclass(frozen=True)
class TrialVectors(Query[Trials]):
    constraint: str

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Trials:
        if len(result.data) < 2:
            raise InputError("One node has no second eigenvector: add another")
        if not result.graph.edge_count:
            raise InputError("Without edges all values cost nothing: join some nodes")
        if result.graph.edge_count > _MOST_TRIAL_EDGES:
            raise InputError(
                f"More than {_MOST_TRIAL_EDGES:,} edges are too many to follow the mouse: "
                "choose a sparser graph"
            )
        return Trials(result.graph.weights, self.constraint)
