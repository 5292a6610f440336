"""The fourth stage: clusters, and their agreement with the known labels."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from lapviz.analysis.model.outputs import Clustering, Eigenpairs, Graph
from lapviz.analysis.stages.cluster_notices import count_notices, new_failures
from lapviz.analysis.stages.outliers import Remainder, outlying_nodes, without_outliers
from lapviz.base.arrays import Floats, Ints
from lapviz.base.cancellable import PROMPT_ENTRIES, run_cancellable
from lapviz.base.monitor import Monitor
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.alignment import repeated_groups
from lapviz.spectral.clustering import cluster_each_component, first_vectors, largest_first
from lapviz.spectral.eigenpairs import solve_spectrum
from lapviz.spectral.graph.component_merging import merge_components
from lapviz.spectral.graph.hosts import nearest_hosts
from lapviz.spectral.graph.laplacian import masses
from lapviz.spectral.scores import adjusted_rand_index

# So few nodes that all their eigenpairs take no time.
_SMALL_GRAPH = 300


class Rows(NamedTuple):
    """What k-means is given."""

    vectors: Floats
    masses: Floats
    component: Ints
    order: Ints | None


def cluster_count(asked: int | None, graph: Graph, monitor: Monitor) -> int:
    return asked or graph.count(monitor).best


def find_clusters(
    graph: Graph,
    eigenpairs: Eigenpairs,
    count: int,
    seed: int,
    monitor: Monitor,
    rest: Remainder | None = None,
) -> Clustering:
    """Not yet scored: the known labels are out of reach here. Pass the `rest` if it is known."""
    rest = rest or without_outliers(graph, eigenpairs, count, monitor)
    monitor.report("Clustering")
    partition = partial(_partition, rest.graph, rest.eigenpairs, count, seed)
    long = len(graph.degrees) * max(count, 4) > PROMPT_ENTRIES
    labels = run_cancellable(partition, monitor, when=long)
    labels, sizes = largest_first(labels[representatives(graph, rest, labels, monitor)])
    return Clustering(
        labels=labels,
        sizes=sizes,
        outliers=outlying_nodes(rest, count),
        ari=None,
        notices=(
            *count_notices(graph, rest, count, len(sizes)),
            *new_failures(rest.eigenpairs, eigenpairs),
        ),
    )


def representatives(graph: Graph, rest: Remainder, labels: Ints, monitor: Monitor) -> Ints:
    """(n,) the node of the `rest`, which has these `labels`, whose cluster each node shares."""
    hosts = nearest_hosts(graph.weights, rest.outlying, graph.space, monitor)
    chosen = (np.cumsum(~rest.outlying) - 1)[hosts]
    chosen[hosts < 0] = np.argmax(np.bincount(labels)[labels])
    return _shared_by_copies(graph, chosen)


def scored(clustering: Clustering, data: Dataset) -> Clustering:
    if data.labels is None:
        return clustering
    _, classes = data.classes
    known = classes >= 0
    if not known.any():
        return clustering
    return replace(clustering, ari=adjusted_rand_index(classes[known], clustering.labels[known]))


def rows_to_cluster(
    graph: Graph, eigenpairs: Eigenpairs, count: int, monitor: Monitor
) -> Rows | None:
    """None where the clusters follow from the graph alone."""
    if not len(graph.component_sizes) < count < graph.distinct_nodes:
        return None
    mass = masses(graph.degrees, eigenpairs.constraint)
    order = None if graph.space is None else graph.space.order
    values, vectors = eigenpairs.values, eigenpairs.vectors
    if len(values) < len(mass) <= _SMALL_GRAPH and repeated_groups(values)[-1][0] < count:
        # The last eigenvalue used repeats as far as is known, and all its vectors are needed.
        whole = solve_spectrum(graph.weights, len(mass), eigenpairs.constraint, monitor=monitor)
        if whole.converged:
            values, vectors = whole.values, whole.vectors
    return Rows(first_vectors(values, vectors, count, mass, order), mass, graph.component, order)


def _partition(
    graph: Graph, eigenpairs: Eigenpairs, count: int, seed: int, monitor: Monitor
) -> Ints:
    if rows := rows_to_cluster(graph, eigenpairs, count, monitor):
        return cluster_each_component(
            rows.vectors, rows.masses, rows.component, order=rows.order, seed=seed, monitor=monitor
        )
    if count >= graph.distinct_nodes:
        return np.arange(len(graph.degrees)) if graph.space is None else graph.space.place
    if count == len(graph.component_sizes):
        return graph.component
    return merge_components(graph.component, count, graph.space, monitor)


def _shared_by_copies(graph: Graph, values: Ints) -> Ints:
    """The graph may tell copies of a point apart, but only by their row numbers."""
    if graph.space is None or graph.distinct_nodes == len(values):
        return values
    return values[graph.space.first][graph.space.place]
