"""Reading the number of clusters from the spectrum."""

import numpy as np

from lapviz.spectral.arrays import Floats

# The eigenvalues that are read, however many more are known.
WINDOW = 12
# Added to each eigenvalue, as a fraction of the last one read. Without it, the step from 0 to
# any positive value, however slight, would be an infinite ratio.
_CUSHION = 0.01


def gap_ratios(values: Floats) -> Floats:
    """λ₂/λ₁, λ₃/λ₂, …: ratios, since the differences grow along any thin shape."""
    if values[-1] <= 0:
        return np.ones(len(values) - 1)
    cushioned = np.maximum(values, 0.0) / values[-1] + _CUSHION
    return cushioned[1:] / cushioned[:-1]


def largest_gap(values: Floats, components: int) -> int:
    """The count C, at least 2 and at least `components`, for which λ(C+1) / λ(C) is largest."""
    values = values[:WINDOW]
    fewest = max(components, 2)
    if len(values) <= fewest:
        return components
    ratios = gap_ratios(values)[fewest - 1 :]
    # Among gaps that are equal but for rounding, the first.
    return fewest + int(np.argmax(ratios >= ratios.max() * (1 - 1e-6)))
