"""The fourth stage: clusters, and their agreement with the known labels."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lapviz.analysis.stages import Clustering, Eigenpairs, Graph
from lapviz.data.dataset import Dataset
from lapviz.data.notice import Notice
from lapviz.data.wording import counted
from lapviz.spectral.arrays import Floats, Ints
from lapviz.spectral.clustering import largest_first, merge_components, spectral_clusters
from lapviz.spectral.laplacian import masses
from lapviz.spectral.monitor import Monitor
from lapviz.spectral.scores import adjusted_rand_index


class Rows(NamedTuple):
    """What k-means is given."""

    vectors: Floats
    masses: Floats
    component: Ints
    order: Ints | None
    of_node: Ints  # (n,) the row that decides each node's cluster


def find_clusters(
    graph: Graph, eigenpairs: Eigenpairs, count: int, seed: int, monitor: Monitor
) -> Clustering:
    """Not yet scored: the known labels are out of reach here."""
    monitor.report("Clustering")
    labels, sizes = largest_first(_partition(graph, eigenpairs, count, seed, monitor))
    notices = tuple(_notices(graph, count, len(sizes)))
    return Clustering(labels=labels, sizes=sizes, ari=None, notices=notices)


def scored(clustering: Clustering, data: Dataset) -> Clustering:
    if data.labels is None:
        return clustering
    _, classes = data.classes
    known = classes >= 0
    if not known.any():
        return clustering
    return replace(clustering, ari=adjusted_rand_index(classes[known], clustering.labels[known]))


def doubted(clustering: Clustering, eigenpairs: Eigenpairs) -> Clustering:
    """For an automatic count: with a notice if the gap behind it is less than threefold."""
    count, values = eigenpairs.gap_after, eigenpairs.values
    if not 1 < count < len(values) or values[count] >= 3 * values[count - 1]:
        return clustering
    message = f"The spectrum has no clear gap, so {count} clusters is a guess. Try other counts."
    notice = Notice("no-clear-gap", message, "clusters")
    return replace(clustering, notices=(*clustering.notices, notice))


def rows_to_cluster(graph: Graph, eigenpairs: Eigenpairs, count: int) -> Rows | None:
    """None where the clusters follow from the graph alone."""
    if not len(graph.component_sizes) < count < graph.distinct_nodes:
        return None
    if (core := eigenpairs.core) is not None and count < len(core.nodes):
        places = None if graph.space is None else graph.space.place[core.nodes]
        return Rows(
            core.eigenpairs.vectors[:, :count],
            np.ones(len(core.nodes)),
            graph.component[core.nodes],
            None if places is None else np.argsort(places, kind="stable"),
            _shared_by_copies(graph, core.group),
        )
    vectors = eigenpairs.vectors[:, :count]
    if eigenpairs.constraint == "generalized" and len(graph.faint):
        vectors = _settle_outliers(graph, vectors, eigenpairs.values[:count])
    return Rows(
        vectors,
        masses(graph.degrees, eigenpairs.constraint),
        graph.component,
        None if graph.space is None else graph.space.order,
        _shared_by_copies(graph, np.arange(len(vectors))),
    )


def _partition(
    graph: Graph, eigenpairs: Eigenpairs, count: int, seed: int, monitor: Monitor
) -> Ints:
    if rows := rows_to_cluster(graph, eigenpairs, count):
        return spectral_clusters(
            rows.vectors, rows.masses, rows.component, order=rows.order, seed=seed, monitor=monitor
        )[rows.of_node]
    if count >= graph.distinct_nodes:
        labels: Ints = np.arange(len(graph.degrees))
    elif count == len(graph.component_sizes):
        labels = graph.component
    else:
        labels = merge_components(graph.component, count, graph.space, monitor)
    return _shared_by_copies(graph, labels)


def _shared_by_copies(graph: Graph, values: Ints) -> Ints:
    """The graph may tell copies of a point apart, but only by their row numbers."""
    if graph.space is None or graph.distinct_nodes == len(values):
        return values
    return values[graph.space.first][graph.space.place]


def _settle_outliers(graph: Graph, vectors: Floats, values: Floats) -> Floats:
    """Recompute their entries from D⁻¹Ww = (1 − λ)w; a tiny degree magnifies a solver's error."""
    nodes, low = graph.faint, np.flatnonzero(values < 0.5)
    means = (graph.weights[nodes] @ vectors[:, low]) / graph.degrees[nodes, None]
    vectors = vectors.copy()
    vectors[np.ix_(nodes, low)] = means / (1 - values[low])
    return vectors


def _notices(graph: Graph, asked: int, found: int) -> Iterator[Notice]:
    sizes = graph.component_sizes
    parts, strays = len(sizes), int(np.sum(sizes <= 2)) if sizes[0] >= 20 else 0
    if found < asked:
        message = f"Found {counted(found, 'cluster')}, not {asked:,}"
        if asked > graph.distinct_nodes:
            noun = "node" if graph.space is None else "distinct point"
            message += f": the data has only {counted(graph.distinct_nodes, noun)}"
        yield Notice("fewer-clusters", message + ".", "clusters", found)
    elif 1 < asked < min(parts, graph.distinct_nodes):
        message = (
            f"There are {parts:,} components but only {asked:,} clusters, so whole components "
            "share a cluster. Ask for more clusters or join the graph."
        )
        yield Notice("components-merged", message, "clusters", parts)
    elif strays and 1 < asked < graph.distinct_nodes:
        message = (
            f"Stray components of 1 or 2 nodes take {strays:,} of the {asked:,} clusters. "
            "Join the graph, or change the count."
        )
        yield Notice("stray-clusters", message, "clusters", asked + strays)
