"""The counts worth trying on a graph, each with a quick clustering and the evidence for it."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr

from lapviz.base.arrays import Floats, Ints
from lapviz.base.monitor import Monitor
from lapviz.spectral.clustering import cluster_means, normalize_rows
from lapviz.spectral.counting.bottlenecks import narrowings
from lapviz.spectral.counting.coarsening import CoarseGraph
from lapviz.spectral.scores import modularity

# The counts tried are those with the widest gaps, and the lowest.
_WIDEST, _LOWEST = 8, 4
# In a network the modularity decides, and it may peak where there is no gap.
_NETWORK_COUNTS = (6, 8, 10, 12, 16, 20, 25, 32, 40, 50, 64)
# Added to each eigenvalue, over the number of nodes. That is about what a few edges between two
# halves would give, and a cut of no edges says little more than one of a few.
_FEW_EDGES = 0.3
# No shape without a bottleneck has a step of over 4. From this one on, a gap is simply clear.
CLEAR_STEP = 7.5


@dataclass(frozen=True, eq=False)
class Candidate:
    count: int
    step: float  # λ(C+1) / λ(C)
    gap: float  # √C · log(step), since chance gaps shrink as C grows
    narrowings: Floats  # none where the clusters are the components
    modularity: float


def candidates(
    graph: CoarseGraph, values: Floats, vectors: Floats, network: bool, monitor: Monitor
) -> list[Candidate]:
    """By rising count, from the number of components or from 2."""
    counts = np.arange(max(2, int(np.sum(values == 0))), len(values))
    raised = values + _FEW_EDGES / graph.sizes.sum()
    steps = raised[counts] / raised[counts - 1]
    gaps = np.sqrt(counts) * np.log(np.minimum(steps, CLEAR_STEP)).round(6)
    tried = np.isin(counts, _NETWORK_COUNTS) & network
    tried[:_LOWEST] = tried[np.argsort(-gaps, kind="stable")[:_WIDEST]] = True
    found = []
    for count, step, gap in zip(counts[tried], steps[tried], gaps[tried], strict=True):
        monitor.check()
        rows = normalize_rows(vectors[:, :count])
        labels = _quick_clusters(vectors[:, :count], rows)
        quality = modularity(graph.weights, graph.mass, labels)
        found.append(Candidate(int(count), step, gap, narrowings(graph, rows, labels), quality))
    return found


def _quick_clusters(vectors: Floats, rows: Floats) -> Ints:
    """Pivoted QR picks one node of each cluster (Damle, Minden and Ying); k-means then refines."""
    count = vectors.shape[1]
    pivots = qr(vectors.T, mode="r", pivoting=True)[1][:count]
    left, _, right = np.linalg.svd(rows[pivots].T)
    labels = np.abs(rows @ (left @ right)).argmax(axis=1)
    for _ in range(5):
        centres = cluster_means(rows, labels, count)
        labels = (rows @ centres.T - np.square(centres).sum(axis=1) / 2).argmax(axis=1)
    return np.unique(labels, return_inverse=True)[1]
