"""What is worth saying about a graph, and which control mends it."""

from collections.abc import Iterator

import numpy as np

from lapviz.analysis.model.outputs import Graph
from lapviz.analysis.model.symbols import SYMBOLS, listed, numbered
from lapviz.base.notice import Notice
from lapviz.base.wording import counted
from lapviz.spectral.graph.bandwidths import default_epsilon, default_sigma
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
        zeros = nodes - int(graph.features.points.any(axis=1).sum())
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
        yield Notice("disconnected", message + remedy, setting)
        if isolated := int(np.sum(sizes == 1)):
            message = (
                f"The graph has {counted(isolated, 'isolated node')} "
                f"({numbered(np.flatnonzero(graph.degrees == 0))}). "
                "Where D is inverted, such a node is given the mean degree."
            )
            yield Notice("isolated-nodes", message, setting)
    if outliers := len(graph.outliers):
        message = f"The graph has {counted(outliers, 'outlier')} ({numbered(graph.outliers)}), "
        if graph.far_points is None:
            message += "held by almost no weight."
            yield Notice("outliers", message, "sigma" if graph.sigma else None)
        else:
            yield Notice("outliers", message + "far away but joined at full weight.", "kernel")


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
