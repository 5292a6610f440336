"""The second stage: the graph's lowest eigenpairs, and the cluster count they suggest."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lapviz.analysis.model.embeddings import EMBEDDINGS
from lapviz.analysis.model.outputs import ClusteredSubgraph, Eigenpairs, Graph
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.model.symbols import value_name
from lapviz.base.arrays import Floats, Sparse
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.base.notice import Notice
from lapviz.spectral.eigengap import eigenvalues_read, largest_gap
from lapviz.spectral.eigenpairs import solve_spectrum
from lapviz.spectral.graph.contraction import contract, nearest_hosts

# The eigenvectors are dense: 800 MB of them at most.
_MAX_ENTRIES = 100_000_000
# An eigenvalue this small, on the scale of the degrees, is no property of a connected shape.
_NEARLY_ZERO = 1e-10


def eigenpairs_needed(graph: Graph, settings: Settings) -> int:
    count = eigenvalues_read(len(graph.component_sizes))
    if EMBEDDINGS[settings.embedding].source == "eigenpairs":
        count = max(count, settings.dimensions + 1)
    clusters = min(settings.clusters or 0, graph.distinct_nodes)
    # Up to one cluster a component, or with one a node, the eigenvectors have no say.
    if len(graph.component_sizes) < clusters < graph.distinct_nodes:
        count = max(count, clusters + 1)
    return min(count, len(graph.degrees))


def solve_eigenpairs(graph: Graph, count: int, constraint: str, monitor: Monitor) -> Eigenpairs:
    """With all that clustering needs."""
    solved = solve_weights(graph, graph.weights, count, constraint, monitor)
    if constraint != "ordinary" or not len(graph.low_degree):
        return solved
    hosts = nearest_hosts(graph.weights, graph.component, graph.low_degree, graph.space, monitor)
    nodes, group = np.unique(hosts, return_inverse=True)
    weights = contract(graph.weights, group)
    inner = solve_weights(graph, weights, min(count, len(nodes)), constraint, monitor)
    # Either solve may fail to converge; the first says so itself.
    said = {notice.code for notice in solved.notices}
    failed = [notice for notice in inner.notices if notice.code in {"not-converged"} - said]
    subgraph = ClusteredSubgraph(nodes=nodes, group=group, eigenpairs=inner)
    return replace(solved, subgraph=subgraph, notices=(*solved.notices, *failed))


def solve_weights(
    graph: Graph, weights: Sparse, count: int, constraint: str, monitor: Monitor
) -> Eigenpairs:
    """`weights` are the graph's own, or those of its subgraph."""
    nodes = weights.shape[0]
    if count * nodes > _MAX_ENTRIES:
        raise InputError(
            f"{count:,} eigenvectors of {nodes:,} nodes would not fit in memory. "
            f"Ask for fewer than {_MAX_ENTRIES // nodes:,} clusters and dimensions."
        )
    monitor.report("Solving for eigenvectors")
    spectrum = solve_spectrum(weights, count, constraint, monitor=monitor)
    notices = list(_nearly_disconnected(graph, spectrum.values, constraint))
    if not spectrum.converged:
        message = (
            f"The eigensolver did not converge (residual {spectrum.residual:.1g}), "
            "so the eigenvectors and all that follows are approximate."
        )
        notices.append(Notice("not-converged", message))
    # In a handful of nodes, the upper eigenvalues tell of single nodes and not of groups.
    telling = spectrum.values[: max(3, nodes // 2 + 1)]
    return Eigenpairs(
        constraint=constraint,
        values=spectrum.values,
        vectors=spectrum.vectors,
        gap_after=min(largest_gap(telling, len(graph.component_sizes)), graph.distinct_nodes),
        notices=tuple(notices),
    )


def _nearly_disconnected(graph: Graph, values: Floats, constraint: str) -> Iterator[Notice]:
    zeros = len(graph.component_sizes)
    if zeros >= min(len(values), eigenvalues_read(zeros)):
        return
    scale = 1.0 if constraint == "generalized" else float(np.mean(graph.degrees))
    if values[zeros] < _NEARLY_ZERO * scale:
        message = (
            f"The graph is nearly disconnected: {value_name(constraint, zeros)} is "
            "almost 0, because some parts are joined by almost no weight."
        )
        if graph.sigma is not None:
            yield Notice("nearly-disconnected", message + " Raise σ to join them.", "sigma")
        else:
            yield Notice("nearly-disconnected", message, "kernel" if graph.kernel else None)
