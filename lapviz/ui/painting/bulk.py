"""Tells a few far values from the bulk, so that they set neither a plot's range nor its colours."""

import numpy as np

from lapviz.base.arrays import Floats, Ints
from lapviz.ui.painting.pixel_transform import Extent, bounds

_SAMPLE = 4_000  # values that are enough to find the bulk
_REACH = 0.6  # of the bulk's width: a value further from it than this is far
_ROUNDING = 1e-6  # a bulk this much narrower than the whole is a constant


def _core(values: Floats) -> tuple[float, float]:
    """What is left without a few values at each end: 2%, and of a small set up to three."""
    sample = values[:: len(values) // _SAMPLE + 1]
    few = max(len(sample) // 50, min(len(sample) // 25, 3))
    low, high = np.partition(sample, (few, -1 - few))[[few, -1 - few]].tolist()
    return low, high


def bulk_limits(values: Floats) -> tuple[float, float]:
    """The range of finite values, cut off where they are far."""
    least, most = float(values.min()), float(values.max())
    low, high = _core(values)
    if high - low <= _ROUNDING * (most - least):
        return least, most
    reach = _REACH * (high - low)
    return max(least, low - reach), min(most, high + reach)


def far_points(points: Floats, units: Floats | None = None) -> Ints:
    """By index. The bulk's width is its greatest, with `units` equally long on the screen."""
    if not len(points):
        return np.empty(0, dtype=np.intp)
    units = np.ones(points.shape[1]) if units is None else units
    low, high = np.array([_core(column) for column in points.T]).T
    reach = _REACH * float(((high - low) / units).max())
    far = np.zeros(len(points), dtype=bool)
    for column, start, end in zip(points.T, low - reach * units, high + reach * units, strict=True):
        far |= (column < start) | (column > end)
    found = np.flatnonzero(far)
    if len(found) and reach <= _ROUNDING * np.abs((points[found] - low) / units).max():
        return found[:0]
    return found


def bulk_bounds(points: Floats) -> Extent:
    far = far_points(points)
    return bounds(np.delete(points, far, axis=0) if len(far) else points)
