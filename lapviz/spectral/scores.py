"""Measures of a partition."""

import numpy as np

from lapviz.base.arrays import Ints, Sparse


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


def _pairs(sizes: Ints) -> int:
    return int(np.sum(sizes * (sizes - 1) // 2))
