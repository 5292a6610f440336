"""The kinds of similarity graph. A new one is a function in `spectral.graphs` and a line here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from lapviz.base.arrays import Sparse
from lapviz.base.monitor import Monitor
from lapviz.spectral.graph.kernels import Kernel
from lapviz.spectral.graph.similarity import epsilon_graph, full_graph, knn_graph, mutual_knn_graph
from lapviz.spectral.neighbours.metrics import Space
from lapviz.spectral.neighbours.nearest import Neighbours


class Parts(NamedTuple):
    """What a graph may be built from."""

    space: Space
    neighbours: Neighbours
    k: int
    epsilon: float
    kernel: Kernel
    monitor: Monitor


@dataclass(frozen=True)
class GraphType:
    title: str
    parameter: str | None  # the setting that decides which nodes are joined; None joins all
    kernel: str  # the default
    build: Callable[[Parts], Sparse]


GRAPH_TYPES = {
    "knn": GraphType(
        "kNN", "k", "local", lambda p: knn_graph(p.neighbours, p.k, p.kernel, p.monitor)
    ),
    "mutual-knn": GraphType(
        "Mutual kNN",
        "k",
        "local",
        lambda p: mutual_knn_graph(p.neighbours, p.k, p.kernel, p.monitor),
    ),
    "epsilon": GraphType(
        "ε-graph",
        "epsilon",
        "binary",
        lambda p: epsilon_graph(p.space, p.epsilon, p.kernel, p.monitor),
    ),
    "full": GraphType(
        "Fully connected", None, "gaussian", lambda p: full_graph(p.space, p.kernel, p.monitor)
    ),
}
