"""Positions in the plane for nodes that have none."""

import numpy as np
from scipy.sparse.csgraph import shortest_path

from lapviz.spectral.arrays import Floats, Sparse
from lapviz.spectral.monitor import UNWATCHED, Monitor


def force_layout(weights: Sparse, *, seed: int = 0, monitor: Monitor = UNWATCHED) -> Floats:
    monitor.check()
    hops = shortest_path(weights, unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    return classical_scaling(hops) + np.random.default_rng(seed).normal(0, 0.05, (len(hops), 2))


def classical_scaling(distances: Floats) -> Floats:
    """The (n, 2) points whose inner products best match those the distances imply."""
    gram = -0.5 * distances**2
    gram -= gram.mean(axis=0)
    gram -= gram.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(gram)
    points = np.zeros((len(gram), 2))
    points[:, : len(gram)] = (vectors * np.sqrt(np.maximum(values, 0)))[:, :-3:-1]
    return points
