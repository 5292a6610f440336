"""The work behind the views of the matrices, the properties and beating the eigenvector."""

import math
from dataclasses import dataclass

import numpy as np

from lapviz.analysis.diagnostics.properties import Properties, measure_properties
from lapviz.analysis.model.result import Result
from lapviz.base.arrays import Ints
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.spectral.graph.matrices import Block, GraphMatrix, Tile
from lapviz.spectral.trial_vectors import Trials
from lapviz.ui.compute.queries import TURN_SECONDS
from lapviz.ui.compute.snapshot import Query, Snapshot

_OVERVIEW_BINS = 1024
# The cost is added up anew at each move of the mouse.
_MOST_TRIAL_EDGES = 2_000_000


@dataclass(frozen=True)
class OrderedMatrix(Query[tuple[GraphMatrix, Tile]]):
    """The matrix, and all of it in bins."""

    kind: str
    order: str  # "input", "cluster" or "eigenvector"

    def inputs(self, snapshot: Snapshot) -> tuple[object, ...]:
        sorted_by = {"cluster": snapshot.clustering, "eigenvector": snapshot.eigenpairs}
        return snapshot.graph, sorted_by.get(self.order)

    def answer(
        self, snapshot: Snapshot, result: Result, monitor: Monitor
    ) -> tuple[GraphMatrix, Tile]:
        monitor.report("Arranging the matrix")
        matrix = GraphMatrix(result.weights, self.kind, self._order(snapshot, result))
        step = 2 ** max(0, math.ceil(math.log2(len(matrix) / _OVERVIEW_BINS)))
        return matrix, matrix.tile(Block(range(len(matrix)), range(len(matrix)), step), monitor)

    def _order(self, snapshot: Snapshot, result: Result) -> Ints | None:
        assert snapshot.eigenpairs
        assert snapshot.cluster_colours is not None
        if self.order == "cluster":
            return np.argsort(snapshot.cluster_colours[result.labels], kind="stable")
        if self.order == "eigenvector" and len(result.labels) > 1:
            second = snapshot.eigenpairs.vectors[:, 1]
            # Rounding noise must not shuffle equal entries.
            return np.lexsort((result.graph.component, (second / np.abs(second).max()).round(12)))
        return None


@dataclass(frozen=True)
class MatrixDetail(Query[tuple[GraphMatrix, Tile]]):
    """A zoomed part with too many entries for the GUI thread."""

    matrix: GraphMatrix
    block: Block

    def longest_delay(self) -> float:
        return math.inf

    def answer(
        self, snapshot: Snapshot, result: Result, monitor: Monitor
    ) -> tuple[GraphMatrix, Tile]:
        return self.matrix, self.matrix.tile(self.block, monitor)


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
class TrialGround(Query[Trials]):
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
        return Trials(result.weights, self.constraint)
