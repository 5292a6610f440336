"""From the distance between two nodes to the weight of their edge."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from lapviz.base.arrays import Floats, Ints

# (i, j, distances) -> weights. The three arrays broadcast against each other.
Kernel: TypeAlias = Callable[[Ints, Ints, Floats], Floats]

# Below this a weight has lost its precision, and its reciprocal overflows.
SMALLEST_WEIGHT = 1e-290
# Keeps a far outlier attached. Cut off, it would claim an eigenvector and a cluster of its own.
LOCAL_FLOOR = 1e-12


def binary_kernel() -> Kernel:
    return lambda i, j, distances: np.ones_like(distances)


def gaussian_kernel(sigma: float) -> Kernel:
    """exp(−d²/2σ²); 0, and so no edge, where that underflows."""

    def weigh(i: Ints, j: Ints, distances: Floats) -> Floats:
        with np.errstate(over="ignore", under="ignore"):
            weights: Floats = np.exp(-0.5 * (distances / sigma) ** 2)
        weights[weights < SMALLEST_WEIGHT] = 0.0
        return weights

    return weigh


def local_kernel(sigmas: Floats) -> Kernel:
    """exp(−d²/2σᵢσⱼ), after Zelnik-Manor and Perona, and at least `LOCAL_FLOOR`."""

    def weigh(i: Ints, j: Ints, distances: Floats) -> Floats:
        with np.errstate(over="ignore", under="ignore"):
            weights = np.exp(-0.5 * ((distances / sigmas[i]) * (distances / sigmas[j])))
        return np.maximum(weights, LOCAL_FLOOR)

    return weigh
