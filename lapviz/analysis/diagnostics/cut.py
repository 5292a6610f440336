"""What a partition cuts."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lapviz.analysis.model.outputs import Eigenpairs, Graph
from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.spectral.graph.laplacian import degrees, edge_sources, totals


@dataclass(frozen=True, eq=False)
class Cut:
    between: Sparse  # W without the edges inside clusters
    cuts: Floats  # (C,) the weight that leaves each cluster
    volumes: Floats  # (C,) the sum of its degrees
    bound: float | None  # λ₁ + … + λC, below which no normalized cut into C parts can lie

    @property
    def edge_count(self) -> int:
        return int(self.between.nnz) // 2

    @property
    def weight(self) -> float:
        return float(self.cuts.sum()) / 2

    @property
    def shares(self) -> Floats:
        """cut/volume; 0 for a cluster without edges."""
        return self.cuts / np.where(self.volumes > 0, self.volumes, 1.0)

    @property
    def normalized(self) -> float:
        return float(self.shares.sum())


def measure_cut(graph: Graph, eigenpairs: Eigenpairs, labels: Ints) -> Cut:
    """The bound is None under the ordinary constraint, or if too few eigenvalues are known."""
    weights, count = graph.weights, int(labels.max()) + 1
    sources = edge_sources(weights)
    crossing = np.flatnonzero(labels[sources] != labels[weights.indices])
    between = sparse.csr_array(
        (weights.data[crossing], (sources[crossing], weights.indices[crossing])), weights.shape
    )
    known = count <= max(len(eigenpairs.values), len(graph.component_sizes))
    bounded = known and eigenpairs.constraint == "generalized"
    bound = float(eigenpairs.values[:count].sum()) if bounded else None
    return Cut(between, totals(degrees(between), labels), totals(graph.degrees, labels), bound)
