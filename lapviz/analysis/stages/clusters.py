"""The fourth stage: clusters, and their agreement with the known labels."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from lapviz.analysis.model.outputs import Clustering, Eigenpairs, Graph
from lapviz.analysis.model.symbols import numbered
from lapviz.analysis.stages.without_strays import (
    new_failures,
    stray_nodes,
    with_subgraph_eigenpairs,
)
from lapviz.base.arrays import Floats, Ints
from lapviz.base.cancellable import PROMPT_ENTRIES, run_cancellable
from lapviz.base.monitor import Monitor
from lapviz.base.notice import Notice
from lapviz.base.wording import counted
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.alignment import repeated_groups
from lapviz.spectral.clustering import (
    cluster_each_component,
    first_vectors,
    largest_first,
)
from lapviz.spectral.eigenpairs import solve_spectrum
from lapviz.spectral.graph.component_merging import merge_components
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
    of_node: Ints  # (n,) the row that decides each node's cluster


def cluster_count(asked: int | None, eigenpairs: Eigenpairs) -> int:
    """As many as were asked for, or else as many as there are eigenvalues before the gap."""
    return asked or eigenpairs.for_clusters.gap_after


def find_clusters(
    graph: Graph, eigenpairs: Eigenpairs, count: int, seed: int, monitor: Monitor
) -> Clustering:
    """Not yet scored: the known labels are out of reach here."""
    monitor.report("Clustering")
    inner, pairs = deciding_part(graph, eigenpairs, count, monitor)
    partition = partial(_partition, inner, pairs, count, seed)
    labels = run_cancellable(
        partition, monitor, when=len(graph.degrees) * max(count, 4) > PROMPT_ENTRIES
    )
    labels, sizes = largest_first(labels[representatives(graph, inner, labels)])
    notices = (
        *_notices(inner, count, len(sizes), len(graph.component_sizes)),
        *_strays_joined(graph, inner),
        *_weak_nodes(inner, pairs, count),
    )
    return Clustering(
        labels=labels, sizes=sizes, ari=None, notices=notices + new_failures(pairs, eigenpairs)
    )


def deciding_part(
    graph: Graph, eigenpairs: Eigenpairs, count: int, monitor: Monitor
) -> tuple[Graph, Eigenpairs]:
    """The graph without strays and its eigenpairs, if the clusters fit in it; or else the whole."""
    if graph.without_strays is None:
        return graph, eigenpairs
    if count > graph.without_strays.graph.distinct_nodes:
        return graph, replace(eigenpairs, subgraph=None)
    subgraph = with_subgraph_eigenpairs(graph, eigenpairs, monitor, count).subgraph
    assert subgraph is not None
    return graph.without_strays.graph, subgraph.eigenpairs


def representatives(graph: Graph, inner: Graph, labels: Ints) -> Ints:
    """(n,) the node of `inner`, which has these `labels`, whose cluster each node shares."""
    if inner is graph or graph.without_strays is None:
        return _shared_by_copies(graph, np.arange(len(labels)))
    group = graph.without_strays.group
    if graph.space is None:
        return np.where(group < 0, np.argmax(np.bincount(labels)[labels]), group)
    return _shared_by_copies(graph, group)


def scored(clustering: Clustering, data: Dataset) -> Clustering:
    if data.labels is None:
        return clustering
    _, classes = data.classes
    known = classes >= 0
    if not known.any():
        return clustering
    return replace(clustering, ari=adjusted_rand_index(classes[known], clustering.labels[known]))


def with_gap_notice(clustering: Clustering, eigenpairs: Eigenpairs) -> Clustering:
    """For an automatic count: with a notice if the gap behind it is less than threefold."""
    count, values = eigenpairs.gap_after, eigenpairs.values
    if not 1 < count < len(values) or values[count] >= 3 * values[count - 1]:
        return clustering
    message = f"The spectrum has no clear gap, so {count} clusters is a guess. Try other counts."
    notice = Notice("no-clear-gap", message, "clusters")
    return replace(clustering, notices=(*clustering.notices, notice))


def rows_to_cluster(
    graph: Graph, eigenpairs: Eigenpairs, count: int, monitor: Monitor
) -> Rows | None:
    """None where the clusters follow from the graph alone."""
    if not len(graph.component_sizes) < count < graph.distinct_nodes:
        return None
    if (subgraph := eigenpairs.subgraph) is not None and count < len(subgraph.nodes):
        places = None if graph.space is None else graph.space.place[subgraph.nodes]
        return Rows(
            subgraph.eigenpairs.vectors[:, :count],
            np.ones(len(subgraph.nodes)),
            graph.component[subgraph.nodes],
            None if places is None else np.argsort(places, kind="stable"),
            subgraph.group,
        )
    mass = masses(graph.degrees, eigenpairs.constraint)
    order = None if graph.space is None else graph.space.order
    values, vectors = eigenpairs.values, eigenpairs.vectors
    if len(values) < len(mass) <= _SMALL_GRAPH and repeated_groups(values)[-1][0] < count:
        # The last eigenvalue used repeats as far as is known, and all its vectors are needed.
        whole = solve_spectrum(graph.weights, len(mass), eigenpairs.constraint, monitor=monitor)
        if whole.converged:
            values, vectors = whole.values, whole.vectors
    vectors = first_vectors(values, vectors, count, mass, order)
    if eigenpairs.constraint == "generalized" and len(graph.low_degree):
        vectors = _settle_outliers(graph, vectors, values[:count])
    return Rows(
        vectors,
        mass,
        graph.component,
        order,
        np.arange(len(vectors)),
    )


def _partition(
    graph: Graph, eigenpairs: Eigenpairs, count: int, seed: int, monitor: Monitor
) -> Ints:
    if rows := rows_to_cluster(graph, eigenpairs, count, monitor):
        return cluster_each_component(
            rows.vectors, rows.masses, rows.component, order=rows.order, seed=seed, monitor=monitor
        )[rows.of_node]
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


def _settle_outliers(graph: Graph, vectors: Floats, values: Floats) -> Floats:
    """Recompute their entries from D⁻¹Ww = (1 − λ)w; a tiny degree magnifies a solver's error."""
    nodes, low = graph.low_degree, np.flatnonzero(values < 0.5)
    means = (graph.weights[nodes] @ vectors[:, low]) / graph.degrees[nodes, None]
    vectors = vectors.copy()
    vectors[np.ix_(nodes, low)] = means / (1 - values[low])
    return vectors


def _notices(graph: Graph, asked: int, found: int, components: int) -> Iterator[Notice]:
    """`components` counts the strays too, which `graph` may be without."""
    sizes = graph.component_sizes
    parts, strays = len(sizes), int(np.sum(sizes <= 2)) if sizes[0] >= 20 else 0
    if found < asked:
        message = f"Found {counted(found, 'cluster')}, not {asked:,}"
        if asked > graph.distinct_nodes:
            noun = "node" if graph.space is None else "distinct point"
            message += f": the data has only {counted(graph.distinct_nodes, noun)}"
        yield Notice("fewer-clusters", message + ".", "clusters", found)
    elif 1 < asked < min(parts, graph.distinct_nodes):
        which = f"The {parts:,}" if parts == components else f"{parts:,} of the {components:,}"
        message = f"{which} components must share only {asked:,} clusters."
        yield Notice("components-merged", message, "clusters", parts)
    elif strays and 1 < asked < graph.distinct_nodes:
        message = (
            f"Stray components of 1 or 2 nodes take {strays:,} of the {asked:,} clusters. "
            "Join the graph, or change the count."
        )
        yield Notice("stray-clusters", message, "clusters", asked + strays)


def _weak_nodes(graph: Graph, eigenpairs: Eigenpairs, count: int) -> Iterator[Notice]:
    """A node of low degree d has an ordinary eigenvector nearly to itself, with γ near d."""
    zeros = len(graph.component_sizes)
    nodes: Ints = np.arange(len(graph.degrees))
    if eigenpairs.constraint != "ordinary" or len(nodes) < 20:
        return
    if not zeros < count < graph.distinct_nodes:
        return
    if (subgraph := eigenpairs.subgraph) is not None and count < len(subgraph.nodes):
        nodes, eigenpairs = subgraph.nodes, subgraph.eigenpairs
    shares = np.square(eigenpairs.vectors[:, zeros:count])
    peaks = nodes[shares.argmax(axis=0)]
    # Were γ far below d, the node would be part of a close-knit group, and that is a cluster.
    bound = np.minimum(np.median(graph.degrees), 4 * eigenpairs.values[zeros:count])
    if weak := int(np.sum((shares.max(axis=0) > 0.25) & (graph.degrees[peaks] < bound))):
        message = (
            f"Under the ordinary constraint, weakly attached nodes take {weak:,} of the "
            f"{count:,} eigenvectors that decide the clusters."
        )
        yield Notice("weak-nodes", message, "constraint", "generalized")


def _strays_joined(graph: Graph, inner: Graph) -> Iterator[Notice]:
    if inner is graph:
        return
    strays = len(graph.component_sizes) - len(inner.component_sizes)
    nodes = stray_nodes(graph)
    message = (
        f"{counted(strays, 'stray component')} ({numbered(nodes)}) "
        f"joined the {'largest' if graph.space is None else 'nearest'} cluster."
    )
    yield Notice("strays-joined", message)
