"""Reading the number of clusters from the spectrum.

Along a featureless thin shape the eigenvalues grow like 0, 1, 4, 9, …, so the plain differences
widen by themselves and the largest is simply the last. No step there is more than fourfold. A gap
is therefore measured as λ(C+1) − 4 λ(C): what is left after growth that means nothing.
"""

import numpy as np

from lapviz.base.arrays import Floats

# Eigenvalues read after the zeros.
_BEYOND_ZEROS = 11
# With more components than this, they are the clusters and no gap is looked for.
_MOST_COMPONENTS = 20


def eigenvalues_read(components: int) -> int:
    """How many eigenvalues `largest_gap` reads, however many more are known."""
    return _BEYOND_ZEROS + (components if components <= _MOST_COMPONENTS else 1)


def largest_gap(values: Floats, components: int) -> int:
    """The count C after which the largest gap comes: at least `components`, and 2 if possible."""
    values = values[: eigenvalues_read(components)]
    fewest = max(components, 2)
    if len(values) <= fewest:
        return components
    rounding = 1e-7 * values[-1]
    # Eigenvalues that span less than a factor of ten come from nothing thin, and may never step
    # fourfold. Smaller steps then count.
    thin = values[components] < values[-1] / 10
    for growth in (4.0,) if thin else (4.0, 2.0, 1.0):
        gaps = values[fewest:] - growth * values[fewest - 1 : -1]
        if gaps.max() > rounding:
            return fewest + int(np.argmax(gaps >= gaps.max() - rounding))
    return fewest


def relative_gap(values: Floats, count: int) -> float:
    """1 − λ(C)/λ(C+1) for C = `count`: 1 for exactly C components, 0 for no gap at all."""
    if count >= len(values) or values[count] <= 0:
        return 0.0
    return float(1 - values[count - 1] / values[count])
