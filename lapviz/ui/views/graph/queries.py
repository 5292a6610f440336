"""The work behind the view of the matrices. `answer` runs on the worker thread."""

import math
from dataclasses import dataclass

import numpy as np

from lapviz.analysis.model.result import Result
from lapviz.base.arrays import Ints
from lapviz.base.monitor import Monitor
from lapviz.spectral.graph.matrices import Block, GraphMatrix, Tile
from lapviz.ui.compute.snapshot import Query, Snapshot

_OVERVIEW_BINS = 1024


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
        matrix = GraphMatrix(result.graph.weights, self.kind, self._order(snapshot, result))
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
