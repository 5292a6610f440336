"""Measures of a partition."""

import numpy as np

from lapviz.base.arrays import Floats, Ints, Sparse


def adjusted_rand_index(first: Ints, second: Ints) -> float:
    """Agreement on which pairs belong together: 1 if complete, about 0 by chance.

    Labels are integers from 0.
    """
    cells = first.astype(np.int64) * (int(second.max()) + 1) + second
    few = cells.max() < 4 * len(cells)
    both = _pairs(np.bincount(cells) if few else np.unique(cells, return_counts=True)[1])
    in_first, in_second = _pairs(np.bincount(first)), _pairs(np.bincount(second))
    if both == in_first == in_second:
        return 1.0
    by_chance = in_first * in_second / (len(first) * (len(first) - 1) // 2)
    return (both - by_chance) / ((in_first + in_second) / 2 - by_chance)


def normalized_cut(weights: Sparse, labels: Ints) -> float:
    """Σ cut(A, Ā) / vol(A) over the clusters A: the share of each one's weight that leaves it."""
    own = np.repeat(labels, np.diff(weights.indptr))
    volumes = np.bincount(own, weights.data)
    cuts = np.bincount(own, weights.data * (own != labels[weights.indices]))
    return float(np.sum(cuts[volumes > 0] / volumes[volumes > 0]))


def modularity(weights: Sparse, degrees: Floats, labels: Ints) -> float:
    """The share of the weight that lies within clusters, less what chance would put there.

    Weight that `degrees` count and `weights` lack is taken to lie within single nodes.
    """
    own = np.repeat(labels, np.diff(weights.indptr))
    cut, total = weights.data[own != labels[weights.indices]].sum(), degrees.sum()
    return float(1 - cut / total - np.square(np.bincount(labels, degrees) / total).sum())


def relative_gap(values: Floats, count: int) -> float:
    """1 − λ(C)/λ(C+1) for C = `count`: 1 for exactly C components, 0 for no gap at all."""
    if count >= len(values) or values[count] <= 0:
        return 0.0
    return float(1 - values[count - 1] / values[count])


def _pairs(sizes: Ints) -> int:
    return int(np.sum(sizes * (sizes - 1) // 2))
