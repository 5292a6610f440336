"""The sign convention: a vector's entry of largest magnitude is positive, the first on a tie."""

import numpy as np

from lapviz.spectral.arrays import Floats, Ints

TIE = 1e-9


def _peaks(columns: Floats) -> tuple[Ints, Ints]:
    sizes = np.abs(columns)
    return (sizes >= (1 - TIE) * sizes.max(axis=0)).argmax(axis=0), np.arange(columns.shape[1])


def peak_signs(columns: Floats) -> Floats:
    """What each column must be multiplied by."""
    return np.where(columns[_peaks(columns)] < 0, -1.0, 1.0)


def fix_signs(vectors: Floats) -> None:
    """Apply the convention to each column, in place."""
    first = _peaks(vectors)
    vectors *= np.sign(vectors[first])
    # Where rounding tipped a tie to the negative side, level it, so the rule holds to the digit.
    vectors[first] = np.maximum(vectors[first], -vectors.min(axis=0))
    vectors += 0.0  # no −0
