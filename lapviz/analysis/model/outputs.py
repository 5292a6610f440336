"""What each stage of the pipeline produces: frozen, and safe to share between threads."""

from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.cancellable import run_cancellable
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.notice import Notice
from lapviz.spectral.counting.count import ClusterCount, count_clusters
from lapviz.spectral.lpp import Projection
from lapviz.spectral.neighbours.metrics import Space
from lapviz.spectral.outliers import barely_attached

_PROMPT_COUNT_ENTRIES = 100_000


@dataclass(frozen=True)
class NodeNotice(Notice):
    """About some nodes, which the window offers to select or to leave out."""

    nodes: Ints = field(default_factory=lambda: np.arange(0), compare=False, repr=False)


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
    density: float = 0.0
    approximate: bool = False  # whether it rests on an approximate search for neighbours
    notices: tuple[Notice, ...] = ()
    _count: Memo[ClusterCount] = field(default_factory=Memo, init=False, repr=False)

    @property
    def edge_count(self) -> int:
        return int(self.weights.nnz) // 2

    @property
    def distinct_nodes(self) -> int:
        """The number of nodes, with the copies of a point counted once."""
        return len(self.degrees if self.space is None else self.space.first)

    @cached_property
    def outliers(self) -> Ints:
        """Those that show without a solve: nodes that have edges, but next to no weight."""
        return np.flatnonzero(barely_attached(self.degrees))

    def count(self, monitor: Monitor = UNWATCHED) -> ClusterCount:
        """The number of clusters it seems to have. Found when first asked for, as that is dear."""

        def find() -> ClusterCount:
            monitor.report("Counting clusters")
            work = partial(count_clusters, self.weights, self.component, self.space)
            return run_cancellable(work, monitor, when=self.weights.nnz > _PROMPT_COUNT_ENTRIES)

        return self._count.get((), None, find)


@dataclass(frozen=True, eq=False, kw_only=True)
class Eigenpairs:
    constraint: str
    values: Floats  # (m,) ascending from 0
    vectors: Floats  # (n, m)
    notices: tuple[Notice, ...] = ()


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
    outliers: Ints = field(default_factory=lambda: np.arange(0))  # they took no cluster
    ari: float | None  # adjusted Rand index over the nodes whose label is known
    notices: tuple[Notice, ...] = ()
