"""The second stage: the graph's lowest eigenpairs."""

from collections.abc import Iterator

import numpy as np

from lapviz.analysis.model.embeddings import EMBEDDINGS
from lapviz.analysis.model.outputs import Eigenpairs, Graph
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.model.symbols import value_name
from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.base.notice import Notice
from lapviz.spectral.counting.count import MOST_CLUSTERS
from lapviz.spectral.eigenpairs import rough_spectrum, solve_spectrum

# Eigenpairs found after the zeros, unless those are very many, and after the clusters' own.
_BEYOND_ZEROS, _MOST_ZEROS, _BEYOND_THE_GAP = 11, 20, 3
# The eigenvectors are dense: 800 MB of them at most.
_MAX_ENTRIES = 100_000_000
# An eigenvalue this small, on the scale of the degrees, is no property of a connected shape.
_NEARLY_ZERO = 1e-10


def eigenpairs_needed(graph: Graph, settings: Settings, clusters: int) -> int:
    count = max(_usual_count(graph), eigenpairs_for_clusters(graph, clusters, _BEYOND_THE_GAP))
    if EMBEDDINGS[settings.embedding].source == "eigenpairs":
        count = max(count, settings.dimensions + 1)
    return min(count, len(graph.degrees))


def eigenpairs_for_clusters(graph: Graph, clusters: int, further: int = 1) -> int:
    """Up to one cluster a component, or with one a node, the eigenvectors have no say."""
    parts = len(graph.component_sizes)
    decisive = parts < clusters < graph.distinct_nodes or parts == clusters <= MOST_CLUSTERS
    return min(clusters + further if decisive else 1, len(graph.degrees))


def _usual_count(graph: Graph) -> int:
    parts = len(graph.component_sizes)
    return _BEYOND_ZEROS + (parts if parts <= _MOST_ZEROS else 1)


def solve_eigenpairs(graph: Graph, count: int, constraint: str, monitor: Monitor) -> Eigenpairs:
    nodes = len(graph.degrees)
    if count * nodes > _MAX_ENTRIES:
        raise InputError(
            f"{count:,} eigenvectors of {nodes:,} nodes would not fit in memory. "
            f"Ask for fewer than {_MAX_ENTRIES // nodes:,} clusters and dimensions."
        )
    monitor.report("Solving for eigenvectors")
    spectrum = solve_spectrum(
        graph.weights, count, constraint, component=graph.component, monitor=monitor
    )
    notices = list(_nearly_disconnected(graph, spectrum.values, constraint))
    if not spectrum.converged:
        message = (
            f"The eigensolver did not converge (residual {spectrum.residual:.1g}), "
            "so the eigenvectors and all that follows are approximate."
        )
        notices.append(Notice("not-converged", message))
    return Eigenpairs(
        constraint=constraint,
        values=spectrum.values,
        vectors=spectrum.vectors,
        notices=tuple(notices),
    )


def rough_eigenpairs(graph: Graph, count: int, constraint: str, start: Floats) -> Eigenpairs | None:
    """For a provisional picture only: they pass no test of accuracy."""
    found = rough_spectrum(graph.weights, graph.degrees, graph.component, count, constraint, start)
    return found and Eigenpairs(constraint=constraint, values=found[0], vectors=found[1])


def _nearly_disconnected(graph: Graph, values: Floats, constraint: str) -> Iterator[Notice]:
    zeros = len(graph.component_sizes)
    if zeros >= min(len(values), _usual_count(graph)):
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
