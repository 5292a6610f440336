"""What is worth saying about a graph, and which control mends it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lapviz.analysis.model.outputs import Clustering, Graph, NodeNotice
from lapviz.analysis.model.symbols import SYMBOLS, listed, numbered
from lapviz.base.notice import Notice
from lapviz.base.wording import counted
from lapviz.spectral.graph.bandwidths import default_epsilon, default_sigma, far_points
from lapviz.spectral.neighbours.nearest import Neighbours


def graph_notices(
    graph: Graph,
    asked_k: int | None = None,
    metric: str | None = None,
    neighbours: Neighbours | None = None,
) -> tuple[Notice, ...]:
    return (
        *graph.features.notices,
        *_about_points(graph, asked_k, metric),
        *_about_edges(graph, neighbours),
        *_about_search(graph, neighbours),
    )


def _about_search(graph: Graph, neighbours: Neighbours | None) -> Iterator[Notice]:
    if graph.k is not None and neighbours is not None and neighbours.recall is not None:
        message = (
            f"The neighbours were found approximately, with a recall of {neighbours.recall:.1%} "
            "on a sample. The distances along the edges are exact."
        )
        yield Notice("approximate-neighbours", message, "neighbours", "exact")


def advised(notice: Notice, graph: Graph, clustering: Clustering) -> Notice:
    """Joining the components is advised only once it is known that they are not the clusters."""
    if notice.code != "disconnected" or notice.setting is None:
        return notice
    inside = np.delete(graph.component, clustering.outliers)
    if np.count_nonzero(np.bincount(inside)) <= len(clustering.sizes):
        return replace(notice, setting=None)
    return replace(
        notice, message=f"{notice.message} Raise {SYMBOLS[notice.setting]} to join them."
    )


def _about_points(graph: Graph, asked_k: int | None, metric: str | None) -> Iterator[Notice]:
    nodes = len(graph.degrees)
    if nodes <= 3 and graph.space is not None:
        yield Notice("few-points", f"With only {counted(nodes, 'point')} there is little to find.")
    if asked_k is not None and graph.k is not None and asked_k > graph.k:
        message = f"k was lowered from {asked_k:,} to {graph.k:,}, as there are no more points."
        yield Notice("k-clamped", message, "k", graph.k)
    if graph.space is not None and nodes > 1:
        copies = int(np.bincount(graph.space.place).max())
        if copies == nodes:
            yield Notice("identical-points", f"All {nodes:,} points are identical, at distance 0.")
        elif graph.k is not None and copies > graph.k:
            message = f"The {copies:,} copies of one point choose only each other as neighbours."
            yield Notice("duplicates", message, "k", copies)
    if metric == "cosine" and graph.features.points is not None:
        zeros = nodes - int(np.count_nonzero((graph.features.points != 0).sum(axis=1)))
        if zeros:
            message = (
                f"The data has {counted(zeros, 'zero vector')}. Having no direction, such a "
                "point is put at cosine distance 1 from the rest."
            )
            yield Notice("zero-vectors", message, "metric", "euclidean")


def _about_edges(graph: Graph, neighbours: Neighbours | None) -> Iterator[Notice]:
    sizes = graph.component_sizes
    if len(graph.degrees) == 1:
        if graph.space is None:
            yield Notice("no-edges", "The graph is a single node, with no edges.")
        return
    if len(sizes) > 1:
        setting, value = _joining_control(graph, neighbours)
        remedy = f" Raise {SYMBOLS[setting]} to join them." if setting else ""
        if not graph.edge_count:
            message = "The graph has no edges, so every node is its own component."
            yield Notice("no-edges", message + remedy, setting, value)
            return
        message = (
            f"The graph has {len(sizes):,} components ({listed(sizes)}), "
            f"so {len(sizes):,} eigenvalues are 0."
        )
        yield Notice("disconnected", message, setting)
        if len(isolated := np.flatnonzero(graph.degrees == 0)):
            message = (
                f"The graph has {counted(len(isolated), 'isolated node')} "
                f"({numbered(isolated)}). "
                "Where D is inverted, such a node is given the mean degree."
            )
            yield NodeNotice("isolated-nodes", message, setting, nodes=isolated)
    # Binary weights hide how far a point is, so the spectrum can't show it.
    binary = (graph.kind, graph.kernel) == ("knn", "binary")
    if binary and neighbours is not None and len(far := far_points(neighbours)):
        message = (
            f"The graph has {counted(len(far), 'outlier')} ({numbered(far)}), "
            "far away but joined at full weight."
        )
        yield NodeNotice("outliers", message, "kernel", nodes=far)


def _joining_control(
    graph: Graph, neighbours: Neighbours | None
) -> tuple[str | None, float | None]:
    """The setting to raise for more edges, and a value at which there are some."""
    if neighbours is None:
        return None, None
    if graph.sigma is not None and _lost_edges(graph, neighbours, graph.sigma):
        return "sigma", default_sigma(neighbours)
    if graph.epsilon is not None:
        return "epsilon", default_epsilon(neighbours)
    return "k", None


def _lost_edges(graph: Graph, neighbours: Neighbours, sigma: float) -> bool:
    """Whether the Gaussian is too narrow to give any weight to edges the graph could have."""
    if graph.k is not None:
        longest = float(neighbours.distances[:, graph.k - 1].max())
    else:
        longest = graph.epsilon or np.inf
    return longest > 36 * sigma
