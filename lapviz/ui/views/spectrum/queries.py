"""The work behind the views of the properties and beating the eigenvector."""

from dataclasses import dataclass

from lapviz.analysis.diagnostics.properties import Properties, measure_properties
from lapviz.analysis.model.result import Result
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.spectral.trial_vectors import Trials
from lapviz.ui.compute.queries import TURN_SECONDS
from lapviz.ui.compute.snapshot import Query, Snapshot

# The cost is added up anew at each move of the mouse.
_MOST_TRIAL_EDGES = 2_000_000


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
