"""Putting columns that were measured in unlike units on one scale."""

from collections.abc import Iterator, Sequence

import numpy as np

from lapviz.base.arrays import Floats, Sparse
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.neighbours.search import blocks

# Columns whose spreads differ by more than this factor are taken to be in unlike units.
_UNLIKE = 5.0
# With two columns the data is often a shape, and a shape may be long and thin.
_UNLIKE_IN_THE_PLANE = 100.0
# The share of the squared distances from which one column decides them.
_DOMINANT = 0.5
# A value this many times farther from the median than nine in ten others is left out of the
# mean and the standard deviation, or it alone would flatten its column.
_WILD = 100.0
_SAMPLED_ENTRIES = 2_000_000


def has_unlike_units(points: Floats, monitor: Monitor = UNWATCHED) -> bool:
    """Whether the columns differ widely in spread and are neither a shape nor pixels.

    Neither a stray point nor the empty space between groups counts as spread.
    """
    ordered = np.vstack([np.sort(block.T.copy()) for block in _column_blocks(points, monitor)]).T
    low, high = _middle_span(ordered)
    varying = high > low
    if varying.sum() < 2 or _are_pixels(ordered):
        return False
    factor = _UNLIKE_IN_THE_PLANE if points.shape[1] == 2 else _UNLIKE
    spans = (high - low)[varying]
    if spans.max() <= factor * spans.min():
        return False
    filled = [_filled_length(column) for column in ordered.T[varying]]
    return max(filled) > factor * min(filled)


def _middle_span(ordered: Floats) -> tuple[Floats, Floats]:
    """The ends of the middle 90% of each sorted column."""
    spare = (len(ordered) + 14) // 20
    return ordered[spare], ordered[-1 - spare]


def _filled_length(ordered: Floats) -> float:
    """The range of a sorted column, were each step between its values the median one."""
    steps = np.diff(ordered)
    return float(np.median(steps[steps > 0]) * np.count_nonzero(steps))


def _are_pixels(ordered: Floats) -> bool:
    """Or counts: many columns, most of which start at one value, and none of which dominates."""
    floors = ordered[0]
    if len(floors) < 16 or np.mean(floors == np.median(floors)) < 0.75:
        return False
    return bool(_shares(ordered).max() <= _DOMINANT)


def dominant_column(points: Floats, monitor: Monitor = UNWATCHED) -> tuple[int, float] | None:
    """The column that supplies most of the squared distances, and its share.

    Among a few columns one often does, and that is the data's shape. It must then also outweigh the
    others as a column in unlike units would.
    """
    if points.shape[1] < 3:
        return None
    shares = _shares(np.sort(points[:: -(-points.size // _SAMPLED_ENTRIES)], axis=0))
    monitor.check()
    column = int(shares.argmax())
    typical = np.median(np.delete(shares, column))
    dominates = shares[column] > _DOMINANT and shares[column] > _UNLIKE**2 * typical
    return (column, float(shares[column])) if dominates and np.count_nonzero(shares) > 1 else None


def _shares(ordered: Floats) -> Floats:
    """Each sorted column's share of the variance, with outer values drawn in to the middle 90%."""
    low, high = _middle_span(ordered)
    variances = ((np.clip(ordered, low, high) - low) / ((high - low).max() or 1.0)).var(axis=0)
    return np.asarray(variances / (variances.sum() or 1.0))


def standardize(points: Floats, monitor: Monitor = UNWATCHED) -> tuple[Floats, Floats]:
    """Columns of mean 0 and standard deviation 1, and the divisors. A constant column becomes 0."""
    scaled, divisors = zip(*map(_standardized, _column_blocks(points, monitor)), strict=True)
    return np.hstack(scaled), np.concatenate(divisors, dtype=np.float64)


def standardize_sparse(points: Sparse) -> tuple[Sparse, Floats]:
    """Columns of standard deviation 1, and the divisors. Centring would fill in the zeros."""
    nodes, features = points.shape
    unit = abs(points).max(axis=0).toarray().ravel()
    columns, values = points.indices, points.data / unit[points.indices]
    mean = np.bincount(columns, values, features) / nodes
    zeros = nodes - np.bincount(columns, minlength=features)
    squares = np.bincount(columns, (values - mean[columns]) ** 2, features) + zeros * mean**2
    divisors = np.where(squares > 0, np.sqrt(squares / nodes) * unit, 1.0)
    scaled = points.copy()
    scaled.data = np.where(squares[columns] > 0, points.data / divisors[columns], 0.0)
    scaled.eliminate_zeros()
    return scaled, divisors


def category_divisors(points: Floats, groups: Sequence[Sequence[int]]) -> Floats:
    """(d,) what gives each group of 0/1 columns a total variance of 1, and 1 for other columns.

    A category column then adds as much to the mean squared distance as a standardised number.
    """
    divisors = np.ones(points.shape[1])
    for group in groups:
        divisors[list(group)] = np.sqrt(sum(points[:, place].var() for place in group)) or 1.0
    return divisors


def _column_blocks(points: Floats, monitor: Monitor) -> Iterator[Floats]:
    for columns in blocks(np.arange(points.shape[1]), 2 * len(points)):
        monitor.check()
        yield points[:, columns]


def _standardized(points: Floats) -> tuple[Floats, Floats]:
    centred = points - np.median(points, axis=0)
    low, high = _middle_span(np.sort(centred, axis=0))
    tame = (np.abs(centred) <= _WILD * (high - low)) | (high == low)
    # Squares of very large or very small numbers leave the floating-point range.
    unit = np.max(np.abs(centred), axis=0, where=tame, initial=0.0)
    unit[unit == 0] = 1.0
    centred /= unit
    centred -= centred.mean(axis=0, where=tame)
    deviations = np.sqrt(np.mean(np.where(tame, centred, 0.0) ** 2, axis=0, where=tame))
    deviations[deviations == 0] = 1.0
    return centred / deviations, deviations * unit
