"""The inside of the clustering stage, for showing: U, T and every step of k-means."""

from dataclasses import dataclass

import numpy as np

from lapviz.analysis.model.outputs import Eigenpairs, Graph
from lapviz.analysis.stages.clusters import (
    find_clusters,
    representatives,
    rows_to_cluster,
)
from lapviz.analysis.stages.outliers import Remainder, without_outliers
from lapviz.base.arrays import Floats, Ints
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.clustering import cluster_means, largest_first, normalize_rows, spectral_steps


@dataclass(frozen=True, eq=False, kw_only=True)
class ClusterSteps:
    """Step 0 is the seeding of the restart that won; the last assignment is the result's labels.

    Where k-means played no part there is one step, with the clusters' means for centres, and
    no more columns than there are known eigenvectors.
    """

    vectors: Floats  # U, (n, C). A node that follows another, as an outlier does, has its row
    normalised: Floats  # T, (n, C)
    centres: tuple[Floats, ...]  # each (C, C); row c is the centre of cluster c
    assignments: tuple[Ints, ...]  # each (n,): the nearest centre in the node's component
    remark: str  # empty if k-means found the clusters


def cluster_steps(
    graph: Graph, eigenpairs: Eigenpairs, count: int, seed: int, monitor: Monitor = UNWATCHED
) -> ClusterSteps:
    """How `find_clusters` comes to its labels, given the same arguments."""
    monitor.report("Retracing k-means")
    rest = without_outliers(graph, eigenpairs, count, monitor)
    rows = rows_to_cluster(rest.graph, rest.eigenpairs, count, monitor)
    if rows is None:
        return _without_kmeans(graph, eigenpairs, rest, count, monitor)
    small = np.min_scalar_type(-count)
    centres: list[Floats] = []
    found: list[Ints] = []
    for at, labels in spectral_steps(
        rows.vectors, rows.masses, rows.component, order=rows.order, seed=seed, monitor=monitor
    ):
        if centres and np.array_equal(at, centres[-1]):
            continue
        centres.append(at)
        found.append(labels.astype(small))
    of_node = representatives(graph, rest, found[-1], monitor)
    number = _final_numbers(found[-1][of_node], count).astype(small)
    vectors = rows.vectors[of_node]
    return ClusterSteps(
        vectors=vectors,
        normalised=normalize_rows(vectors),
        centres=tuple(at[np.argsort(number)] for at in centres),
        assignments=tuple(number[labels[of_node]] for labels in found),
        remark="",
    )


def _final_numbers(labels: Ints, count: int) -> Ints:
    """Each centre's number in the result. Those that end without members come last."""
    number = np.full(count, -1)
    number[labels], sizes = largest_first(labels)
    number[number < 0] = np.arange(len(sizes), count)
    return number


def _without_kmeans(
    graph: Graph,
    eigenpairs: Eigenpairs,
    rest: Remainder,
    count: int,
    monitor: Monitor,
) -> ClusterSteps:
    clustering = find_clusters(graph, eigenpairs, count, 0, monitor, rest)
    found = len(clustering.sizes)
    inner, own = rest.graph, clustering.labels[~rest.outlying]
    vectors = rest.eigenpairs.vectors[representatives(graph, rest, own, monitor), :found]
    normalised = normalize_rows(vectors)
    if count == 1:
        remark = "With one cluster, k-means has nothing to decide."
    elif count >= inner.distinct_nodes:
        noun = "node" if graph.space is None else "distinct point"
        remark = f"Each {noun} is a cluster of its own, so k-means is not needed."
    elif count == len(inner.component_sizes):
        remark = "The clusters are the graph's components, so k-means is not needed."
    else:
        remark = "There are more components than clusters: whole ones are merged, without k-means."
    return ClusterSteps(
        vectors=vectors,
        normalised=normalised,
        centres=(cluster_means(normalised, clustering.labels, found),),
        assignments=(clustering.labels.astype(np.min_scalar_type(-found)),),
        remark=remark,
    )
