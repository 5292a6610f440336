"""Measures of a partition."""

import numpy as np

from lapviz.spectral.arrays import Ints


def adjusted_rand_index(first: Ints, second: Ints) -> float:
    """Agreement on which pairs belong together: 1 if complete, about 0 by chance.

    Labels are integers from 0.
    """
    cells = first.astype(np.int64) * (int(second.max()) + 1) + second
    both = _pairs(np.unique(cells, return_counts=True)[1])
    in_first, in_second = _pairs(np.bincount(first)), _pairs(np.bincount(second))
    if both == in_first == in_second:
        return 1.0
    by_chance = in_first * in_second / (len(first) * (len(first) - 1) // 2)
    return (both - by_chance) / ((in_first + in_second) / 2 - by_chance)


def _pairs(sizes: Ints) -> int:
    return int(np.sum(sizes * (sizes - 1) // 2))
