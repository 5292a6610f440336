"""Level lines of a function sampled on a grid."""

import numpy as np

from lapviz.base.arrays import Floats


def level_lines(values: Floats, level: float) -> Floats:
    """(m, 2, 2) segments, as (column, row), along which the (rows, columns) `values` are `level`.

    Each cell is cut into two triangles, on which the function is taken to be linear.
    """
    above = values > level
    count = above[:-1, :-1].astype(np.int8) + above[1:, :-1] + above[:-1, 1:] + above[1:, 1:]
    cells = np.argwhere((count > 0) & (count < 4))
    halves = np.array([[(0, 0), (0, 1), (1, 1)], [(0, 0), (1, 0), (1, 1)]])
    corners = (cells[:, None, None] + halves).reshape(-1, 3, 2)
    heights = values[corners[..., 0], corners[..., 1]] - level
    next_corners, next_heights = np.roll(corners, 1, axis=1), np.roll(heights, 1, axis=1)
    # A triangle has two such sides or none.
    crossed = (heights > 0) != (next_heights > 0)
    along = heights[crossed] / (heights - next_heights)[crossed]
    ends: Floats = corners[crossed] + along[:, None] * (next_corners - corners)[crossed]
    return ends.reshape(-1, 2, 2)[..., ::-1]
