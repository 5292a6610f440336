"""Chooses which of many words or pictures there is room for."""

import numpy as np
from PySide6.QtCore import QRectF

from lapviz.base.arrays import Floats, Ints
from lapviz.ui.painting.pixel_transform import PixelTransform

_GRAIN = 2  # pixels


class Occupancy:
    """What is taken of a plot's area."""

    def __init__(self, transform: PixelTransform) -> None:
        self._width, self._height = transform.width, transform.height
        self._taken = np.zeros(
            (int(transform.height) // _GRAIN + 1, int(transform.width) // _GRAIN + 1), bool
        )

    def claim(self, left: float, top: float, width: float, height: float) -> QRectF | None:
        """The box, moved inside the plot if need be; None if another is in its way."""
        left = max(min(left, self._width - width), 0.0)
        top = max(min(top, self._height - height), 0.0)
        part = self._taken[
            int(top) // _GRAIN : int(top + height) // _GRAIN + 1,
            int(left) // _GRAIN : int(left + width) // _GRAIN + 1,
        ]
        if part.any():
            return None
        part[:] = True
        return QRectF(left, top, width, height)


def contenders(transform: PixelTransform, pixels: Floats, order: Ints, most: int) -> Ints:
    """The nodes of `order` that are in view; of a crowd, the first in each of `most` cells."""
    x, y = pixels[order].T
    seen = transform.shows(x, y)
    order, x, y = order.compress(seen), x[seen], y[seen]
    if len(order) <= most:
        return order
    side = int(most**0.5)
    cells = (y * (side / transform.height)).astype(int) * side + (
        x * (side / transform.width)
    ).astype(int)
    first = np.full(side * (side + 1) + 1, len(order))
    np.minimum.at(first, cells, np.arange(len(order)))
    return np.asarray(order[np.sort(first[first < len(order)])])
