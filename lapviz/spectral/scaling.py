"""Putting columns that were measured in unlike units on one scale."""

import numpy as np

from lapviz.spectral.arrays import Floats

# Columns whose spreads differ by more than this factor are taken to be in unlike units.
UNLIKE = 5.0
# A value this many times farther from the median than nine in ten others is left out of the
# mean and the standard deviation, or it alone would flatten its column.
_WILD = 100.0


def has_unlike_units(points: Floats) -> bool:
    """Whether the columns differ widely in spread and are neither a shape nor pixels.

    Spreads span the middle 90% of a column, so a stray point decides nothing.
    """
    low, high = _middle_span(points)
    spreads = (high - low)[high > low]
    if len(spreads) < 2:
        return False
    if points.shape[1] == 2:
        # A drawing may be long and thin, but then its axes still cover like numbers.
        return bool(spreads.max() > 100 * spreads.min())
    return bool(spreads.max() > UNLIKE * spreads.min()) and not _share_a_floor(points)


def _middle_span(points: Floats) -> tuple[Floats, Floats]:
    ordered = np.sort(points, axis=0)
    spare = (len(points) + 14) // 20
    return ordered[spare], ordered[-1 - spare]


def _share_a_floor(points: Floats) -> bool:
    """Pixels and counts: many columns, most of which start at the very same value."""
    floors = points.min(axis=0)
    return len(floors) >= 16 and bool(np.mean(floors == np.median(floors)) >= 0.75)


def standardize(points: Floats) -> tuple[Floats, Floats]:
    """Columns of mean 0 and standard deviation 1, and the divisors. A constant column becomes 0."""
    centred = points - np.median(points, axis=0)
    low, high = _middle_span(centred)
    tame = (np.abs(centred) <= _WILD * (high - low)) | (high == low)
    # Squares of very large or very small numbers leave the floating-point range.
    unit = np.max(np.abs(centred), axis=0, where=tame, initial=0.0)
    unit[unit == 0] = 1.0
    centred /= unit
    centred -= centred.mean(axis=0, where=tame)
    deviations = np.sqrt(np.mean(np.where(tame, centred, 0.0) ** 2, axis=0, where=tame))
    deviations[deviations == 0] = 1.0
    return centred / deviations, deviations * unit
