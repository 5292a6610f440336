"""What overlapping points show: their mixture, and how many they are."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from lapviz.base.arrays import Floats, Ints

_PRIME = 8191
_SLICES = 24  # of a pie
_MOST_PILES = 100
_LARGEST_PILE = 9.0  # its radius
_UNCROWDED = 12  # points around one
_FAINTEST = 0.42  # the opacity of a lone point beside a dense crowd


@lru_cache(maxsize=4)
def mixed_order(count: int) -> Ints:
    """A shuffle that adding nodes leaves in place. In it, every point is as likely on top."""
    order = (_shuffled()[:, None] + np.arange(0, count, _PRIME)).ravel()
    return order.compress(order < count)


@lru_cache(maxsize=1)
def _shuffled() -> Ints:
    return np.random.default_rng(0).permutation(_PRIME)


def _cells(x: Floats, y: Floats, side: float, width: float, height: float) -> tuple[Ints, int, int]:
    """Each point's square in a grid, and the grid's shape. Its rim holds those out of view."""
    columns, rows = int(width / side) + 3, int(height / side) + 3
    across, down = (
        np.clip(along * (1 / side) + 1, 0, count - 1).astype(np.intp)
        for along, count in ((x, columns), (y, rows))
    )
    return down * columns + across, rows, columns


@dataclass(frozen=True)
class Pile:
    """Points that share a pixel, and are at least one in a hundred of all."""

    centre: tuple[float, float]
    radius: float
    members: Ints


class Crowd:
    """The points of one view, counted. `x` and `y` are in pixels."""

    def __init__(self, x: Floats, y: Floats, radius: float, width: float, height: float) -> None:
        self._x, self._y, self._radius = x, y, radius
        self._cells, *shape = _cells(x, y, max(1.5 * radius, 2.0), width, height)
        self._counts = np.bincount(self._cells, minlength=shape[0] * shape[1]).reshape(shape)
        self._counts[[0, -1]] = self._counts[:, [0, -1]] = 0

    def opacities(self, nodes: Ints) -> NDArray[np.uint32] | None:
        """Out of 256, rising with the logarithm of the density. None if nothing is crowded."""
        if 9 * self._counts.max() <= _UNCROWDED:
            return None
        rows = self._counts[:-2] + self._counts[1:-1] + self._counts[2:]
        around = np.ones_like(self._counts)
        around[1:-1, 1:-1] = rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:]
        # That of a point in a dense part, and not of the very densest, which may be a pile.
        sample = around.take(self._cells[:: len(self._cells) // 500 + 1])
        dense = int(np.partition(sample, place := len(sample) * 9 // 10)[place])
        if dense <= _UNCROWDED:
            return None
        fading = (1 - _FAINTEST) * min(np.log(dense / _UNCROWDED), 1.0)
        thinness = 1 - np.log(np.arange(dense + 1).clip(1)) / np.log(dense)
        table = (256 * (1 - fading * thinness)).astype(np.uint32)
        return np.asarray(table.take(around.take(self._cells.take(nodes)), mode="clip"))

    def piles(self) -> list[Pile]:
        """The largest first."""
        least = max(2, len(self._x) // _MOST_PILES + 1)
        if self._counts.max() < least:
            return []
        nodes = np.flatnonzero(self._counts.take(self._cells) >= least)
        # Half a pixel apart or less, where no rim shows one dot behind another.
        x, y = ((2 * along.take(nodes) + 64).astype(np.int64) for along in (self._x, self._y))
        order = np.argsort(spots := y << 20 | x, kind="stable")
        ends = np.flatnonzero(np.diff(spots.take(order), prepend=-1, append=-1))
        sizes, piles = np.diff(ends), []
        for place in np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes >= least)]:
            members = nodes.take(order[ends[place] : ends[place + 1]])
            centre = float(self._x[members[0]]), float(self._y[members[0]])
            grown = min(self._radius * len(members) ** (1 / 7), _LARGEST_PILE)
            piles.append(Pile(centre, max(grown, self._radius), members))
        return piles


def paint_pile(painter: QPainter, pile: Pile, colours: NDArray[np.uint32]) -> None:
    """As a pie of its members' `colours`, which are 0xAARRGGBB."""
    slices = np.sort(colours)[(np.arange(_SLICES) * 2 + 1) * len(colours) // (2 * _SLICES)]
    box = QRectF(0, 0, 2 * pile.radius, 2 * pile.radius)
    box.moveCenter(QPointF(*pile.centre))
    painter.setPen(Qt.PenStyle.NoPen)
    start = 90 * 16  # Qt counts sixteenths of a degree
    for colour, run in groupby(slices.tolist()):
        span = len(list(run)) * 360 * 16 // _SLICES
        painter.setBrush(QColor.fromRgba(colour))
        painter.drawPie(box, start, span)
        start += span
