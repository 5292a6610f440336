"""The sign convention: a vector's entry of largest magnitude is positive, the first on a tie."""

import numpy as np

from lapviz.base.arrays import Floats

TIE = 1e-9
FOLD = 32


def _first_peak(column: Floats) -> int:
    sizes = np.abs(column)
    return int((sizes >= (1 - TIE) * sizes.max()).argmax())


def _extremes(columns: Floats) -> tuple[Floats, Floats]:
    """Each column's least and greatest entry. NumPy reduces long rows far faster than short."""
    n, count = columns.shape
    if n < 4 * FOLD or not columns.flags.c_contiguous:
        return columns.min(axis=0), columns.max(axis=0)
    folded, rest = columns[: n - n % FOLD].reshape(n // FOLD, FOLD * count), columns[-FOLD:]
    ends = np.concatenate([folded.min(axis=0), folded.max(axis=0), rest.ravel()])
    return _extremes(ends.reshape(3 * FOLD, count))


def _signs(columns: Floats) -> tuple[Floats, list[tuple[int, int]]]:
    """Each column's sign, and the first peak's place wherever there are peaks of both signs."""
    least, greatest = _extremes(columns)
    signs = np.where(-least > greatest, -1.0, 1.0)
    tied = np.minimum(-least, greatest) >= (1 - TIE) * np.maximum(-least, greatest)
    ties = [(_first_peak(columns[:, column]), column) for column in np.flatnonzero(tied).tolist()]
    for row, column in ties:
        signs[column] = -1 if columns[row, column] < 0 else 1
    return signs, ties


def peak_signs(columns: Floats) -> Floats:
    """What each column must be multiplied by."""
    return _signs(columns)[0]


def fix_signs(vectors: Floats) -> None:
    """Apply the convention to each column, in place."""
    signs, ties = _signs(vectors)
    vectors *= signs
    # Where rounding tipped a tie to the negative side, level it, so the rule holds to the digit.
    for row, column in ties:
        vectors[row, column] = max(vectors[row, column], -vectors[:, column].min())
    vectors += 0.0  # no −0
