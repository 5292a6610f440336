"""The first stage: from the data to its similarity graph."""

import math
from dataclasses import dataclass, replace

from lapviz.analysis.model.graph_types import GRAPH_TYPES, Parts
from lapviz.analysis.model.outputs import Features, Graph, Ranges
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.stages.distances import Distances
from lapviz.analysis.stages.graph_notices import graph_notices
from lapviz.base.arrays import Sparse
from lapviz.base.cancellable import PROMPT_ENTRIES, run_cancellable
from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_EDGES
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.graph import bandwidths
from lapviz.spectral.graph.density import weakened
from lapviz.spectral.graph.kernels import binary_kernel, gaussian_kernel, local_kernel
from lapviz.spectral.graph.laplacian import components, degrees
from lapviz.spectral.graph.similarity import check_epsilon_size, check_full_size, check_knn_size

# On large data the default ε is lowered until it gives no more edges than about this.
_DEFAULT_EDGES = 5_000_000


@dataclass(frozen=True)
class GraphSpec:
    """Just those settings that shape the graph: equal specs give equal graphs."""

    graph: str
    kernel: str
    k: int | None = None
    epsilon: float | None = None
    sigma: float | None = None
    density: float | None = 0.0

    @classmethod
    def of(cls, settings: Settings) -> "GraphSpec":
        parameter, kernel = GRAPH_TYPES[settings.graph].parameter, settings.effective_kernel
        return cls(
            settings.graph,
            kernel,
            settings.k if parameter == "k" else None,
            settings.epsilon if parameter == "epsilon" else None,
            settings.sigma if kernel == "gaussian" else None,
            settings.effective_density,
        )

    def check(self, nodes: int) -> None:
        """Refuse what can be refused before any work is done."""
        if self.k is not None:
            check_knn_size(nodes, self.k)
        if GRAPH_TYPES[self.graph].parameter is None:
            if self.kernel == "binary":
                raise InputError(
                    "A fully connected graph with binary weights says nothing about the data. "
                    "Use the Gaussian or the local kernel."
                )
            check_full_size(nodes)


def build_graph(distances: Distances, spec: GraphSpec, monitor: Monitor) -> Graph:
    nodes = len(distances.space)
    spec.check(nodes)
    kind = GRAPH_TYPES[spec.graph]
    if spec.epsilon is not None:  # before the neighbours, which can take far longer
        check_epsilon_size(spec.epsilon, distances.radius_holding(MAX_EDGES, monitor))
    k = min(spec.k or bandwidths.fitting_k(distances.neighbours(0, monitor)), nodes - 1)
    neighbours = distances.neighbours(k, monitor)
    monitor.report("Building the graph")
    epsilon = 0.0
    if kind.parameter == "epsilon":
        epsilon = spec.epsilon or _default_epsilon(distances, monitor)
    sigma = local_sigmas = None
    if spec.kernel == "gaussian":
        sigma = spec.sigma or bandwidths.default_sigma(neighbours)
        kernel = gaussian_kernel(sigma)
    elif spec.kernel == "local":
        local_sigmas = bandwidths.local_sigmas(neighbours)
        kernel = local_kernel(local_sigmas)
    else:
        kernel = binary_kernel()
    density = distances.fitting_density(monitor) if spec.density is None else spec.density
    if density:
        kernel = weakened(kernel, distances.log_density(monitor), density)
    monitor.check()
    weights = kind.build(Parts(distances.space, neighbours, k, epsilon, kernel, monitor))
    monitor.check()
    bare = _bare_graph(weights, distances.features, monitor)
    monitor.check()
    graph = replace(
        bare,
        kind=spec.graph,
        kernel=spec.kernel,
        k=max(k, 1) if kind.parameter == "k" else None,
        epsilon=epsilon if kind.parameter == "epsilon" else None,
        sigma=sigma,
        density=density,
        approximate=(neighbours.recall or distances.neighbours(0, monitor).recall) is not None,
        local_sigmas=local_sigmas,
        ranges=slider_ranges(distances, monitor),
        space=distances.space,
    )
    monitor.check()
    return replace(graph, notices=graph_notices(graph, spec.k, distances.metric, neighbours))


def given_graph(weights: Sparse, features: Features, monitor: Monitor = UNWATCHED) -> Graph:
    if weights.nnz // 2 > MAX_EDGES:
        raise InputError(
            f"The graph has {weights.nnz // 2:,} edges, and the limit is {MAX_EDGES:,}. "
            "Leave out the weakest."
        )
    graph = _bare_graph(weights, features, monitor)
    return replace(graph, notices=graph_notices(graph))


def default_values(distances: Distances, monitor: Monitor) -> dict[str, float]:
    """Of "k", "epsilon" and "sigma"."""
    neighbours = distances.neighbours(0, monitor)
    return {
        "k": max(bandwidths.fitting_k(neighbours), 1),
        "epsilon": _default_epsilon(distances, monitor),
        "sigma": bandwidths.default_sigma(neighbours),
    }


def _default_epsilon(distances: Distances, monitor: Monitor) -> float:
    edges = max(_DEFAULT_EDGES, 15 * len(distances.space))
    # 0 where the copies of points alone give that many edges; a smaller ε would not help.
    affordable = distances.radius_holding(edges, monitor) or math.inf
    return min(bandwidths.default_epsilon(distances.neighbours(0, monitor)), affordable)


def slider_ranges(distances: Distances, monitor: Monitor) -> Ranges:
    nodes, neighbours = len(distances.space), distances.neighbours(0, monitor)
    low, high = bandwidths.epsilon_range(neighbours)
    monitor.check()
    high = min(high, distances.radius_holding(MAX_EDGES * 3 // 4, monitor) or math.inf)
    return Ranges(
        k=(1, max(1, min(nodes - 1, 100, MAX_EDGES // nodes))),
        epsilon=(min(low, high / 4), high),
        sigma=bandwidths.sigma_range(neighbours),
    )


def _bare_graph(weights: Sparse, features: Features, monitor: Monitor) -> Graph:
    component, sizes = components(weights, monitor)
    return Graph(
        features=features,
        weights=weights,
        degrees=run_cancellable(
            lambda _: degrees(weights), monitor, when=weights.nnz > PROMPT_ENTRIES
        ),
        component=component,
        component_sizes=sizes,
        kernel=None,
        k=None,
        epsilon=None,
        sigma=None,
        local_sigmas=None,
        ranges=None,
    )
