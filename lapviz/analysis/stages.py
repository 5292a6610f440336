"""What each stage of the pipeline produces. All of it is frozen and safe to share between threads."""

from dataclasses import dataclass

from lapviz.data.notice import Notice
from lapviz.spectral.arrays import Floats, Ints, Sparse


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
    sigma: float | None
    local_sigmas: Floats | None  # (n,) σᵢ of the local kernel
    ranges: Ranges | None  # None when the data is itself the graph
    notices: tuple[Notice, ...] = ()

    @property
    def edge_count(self) -> int:
        return int(self.weights.nnz) // 2


@dataclass(frozen=True, eq=False, kw_only=True)
class Eigenpairs:
    constraint: str
    values: Floats  # (m,) ascending from 0
    vectors: Floats  # (n, m)
    gap_after: int  # the largest gap follows this many eigenvalues: the suggested cluster count
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Embedding:
    method: str  # "eigenmap" or "lpp"
    coordinates: Floats  # (n, dimensions)
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Clustering:
    labels: Ints  # (n,) numbered from 0, largest cluster first
    sizes: Ints
    ari: float | None  # adjusted Rand index over the nodes whose label is known
    notices: tuple[Notice, ...] = ()
