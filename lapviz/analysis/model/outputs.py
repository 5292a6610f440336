"""What each stage of the pipeline produces: frozen, and safe to share between threads."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.notice import Notice
from lapviz.spectral.lpp import Projection
from lapviz.spectral.neighbours.metrics import Space


@dataclass(frozen=True, eq=False, kw_only=True)
class Features:
    """The points as the graph sees them."""

    points: Floats | None  # (n, d) after scaling; None for a given graph or distance matrix
    scale: str  # "none" or "standard"
    divisors: Floats  # (d,) what each column was divided by
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Ranges:
    """The span over which each slider does something useful on this data."""

    k: tuple[int, int]
    epsilon: tuple[float, float]
    sigma: tuple[float, float]


@dataclass(frozen=True, eq=False, kw_only=True)
class Graph:
    features: Features
    weights: Sparse
    degrees: Floats
    component: Ints  # (n,) numbered from 0, largest component first
    component_sizes: Ints
    # The values used; None where one played no part.
    kernel: str | None
    k: int | None
    epsilon: float | None
    sigma: float | None  # of the Gaussian kernel only: the local one ignores the setting
    local_sigmas: Floats | None  # (n,) σᵢ of the local kernel
    ranges: Ranges | None  # None when the data is itself the graph, as are the next two
    kind: str | None = None  # the `graph` setting
    space: Space | None = None  # the distances it was built from
    far_points: Ints | None = None  # those whose weights don't show it, being binary
    without_strays: "WithoutStrays | None" = None  # None unless some components are strays
    notices: tuple[Notice, ...] = ()

    @property
    def edge_count(self) -> int:
        return int(self.weights.nnz) // 2

    @property
    def distinct_nodes(self) -> int:
        """The number of nodes, with the copies of a point counted once."""
        return len(self.degrees if self.space is None else self.space.first)

    @cached_property
    def outliers(self) -> Ints:
        """The nodes that have edges, yet lie far from all the others."""
        return self.low_degree if self.far_points is None else self.far_points

    @cached_property
    def low_degree(self) -> Ints:
        """The nodes that have edges, but less than a millionth of the median degree."""
        if self.degrees.min() >= 1e-6 * self.degrees.max():
            return np.arange(0)
        joined = self.degrees > 0
        typical = np.median(self.degrees[joined]) if joined.any() else 0.0
        return np.flatnonzero(joined & (self.degrees < 1e-6 * typical))


@dataclass(frozen=True, eq=False, kw_only=True)
class WithoutStrays:
    """A graph without its stray components, each of which would otherwise take a cluster."""

    graph: Graph
    nodes: Ints  # those that remain
    # (n,) each node's index into `nodes`. A stray has that of the nearest, or -1 without distances.
    group: Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Eigenpairs:
    constraint: str
    values: Floats  # (m,) ascending from 0
    vectors: Floats  # (n, m)
    # The largest gap follows this many eigenvalues. With very many components, or no edges, it
    # is the number of components, and so may be m or more.
    gap_after: int
    subgraph: "ClusteredSubgraph | None" = None
    notices: tuple[Notice, ...] = ()

    @property
    def for_clusters(self) -> "Eigenpairs":
        """Those that decide the clusters; their `gap_after` is the suggested count."""
        return self if self.subgraph is None else self.subgraph.eigenpairs.for_clusters


@dataclass(frozen=True, eq=False, kw_only=True)
class ClusteredSubgraph:
    """The graph without its strays, or else with each low-degree node merged into its nearest.

    Under the ordinary constraint a low-degree node has a low eigenvector to itself, and would
    take a cluster from the rest.
    """

    nodes: Ints  # those that remain
    group: Ints  # (n,) each node's index into `nodes`
    eigenpairs: Eigenpairs


@dataclass(frozen=True, eq=False, kw_only=True)
class Embedding:
    method: str  # its name in `EMBEDDINGS`
    coordinates: Floats  # (n, dimensions)
    projection: Projection | None = None  # of LPP: maps further points, in the data's own units
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class PrincipalEmbedding(Embedding):
    axes: Floats  # (dimensions, d) directions among the scaled features
    explained: Floats  # (dimensions,) the fraction of the variance along each


@dataclass(frozen=True, eq=False, kw_only=True)
class Clustering:
    labels: Ints  # (n,) numbered from 0, largest cluster first
    sizes: Ints
    ari: float | None  # adjusted Rand index over the nodes whose label is known
    notices: tuple[Notice, ...] = ()
