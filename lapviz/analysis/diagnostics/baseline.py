"""Plain k-means, which the window shows beside the spectral clusters."""

import numpy as np

from lapviz.analysis.model.outputs import Clustering, Graph
from lapviz.analysis.stages.clusters import scored
from lapviz.base.arrays import Ints, dense
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.clustering import largest_first
from lapviz.spectral.kmeans import kmeans


def plain_kmeans(
    data: Dataset, graph: Graph, count: int, seed: int = 0, monitor: Monitor = UNWATCHED
) -> Clustering | None:
    """k-means on the scaled features themselves, for comparison. None without features."""
    if graph.features.points is None or graph.space is None:
        return None
    monitor.report("Running plain k-means")
    order = np.argsort(graph.space.place, kind="stable")
    labels: Ints = np.empty_like(order)
    points = dense(graph.features.points[order])
    labels[order] = kmeans(points, min(count, len(order)), seed, monitor)
    labels, sizes = largest_first(labels)
    return scored(Clustering(labels=labels, sizes=sizes, ari=None), data)
