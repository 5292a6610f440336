"""What overlapping points show: their mixture, and how many they are."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from lapviz.base.arrays import Floats, Ints
from lapviz.ui.painting.pixel_transform import PixelTransform

_PRIME = 8191
_SLICES = 24  # of a pie
_MOST_PILES = 100
# Points that are enough to find the piles, and the density.
_PILE_SAMPLE, _DENSITY_SAMPLE = 3_000, 25_000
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


@dataclass(frozen=True)
class Pile:
    """Points that share a pixel, and are at least one in a hundred of all."""

    centre: tuple[float, float]
    radius: float
    members: Ints  # all of them, or a fair sample


def find_piles(positions: Floats, transform: PixelTransform, radius: float) -> list[Pile]:
    """The largest first. `radius` is that of one point."""
    nodes = mixed_order(len(positions))[:_PILE_SAMPLE]
    least = max(2, len(nodes) // _MOST_PILES + 1)
    x, y = transform.to_columns(positions.take(nodes, axis=0))
    seen = np.flatnonzero(transform.shows(x, y))
    # Within half a pixel, where no rim shows one dot behind another.
    spots = (2 * y[seen]).astype(np.int32) << 15 | (2 * x[seen]).astype(np.int32)
    in_turn = np.sort(spots)
    piles = []
    for spot in set(in_turn[least - 1 :][in_turn[least - 1 :] == in_turn[: 1 - least]].tolist()):
        members = seen[spots == spot]
        count = len(members) * len(positions) / len(nodes)
        grown = max(min(radius * count ** (1 / 7), _LARGEST_PILE), radius)
        piles.append(Pile((float(x[members[0]]), float(y[members[0]])), grown, nodes[members]))
    return sorted(piles, key=lambda pile: (-len(pile.members), pile.centre))


def density_opacities(
    positions: Floats, transform: PixelTransform, radius: float, nodes: Ints
) -> NDArray[np.uint32] | None:
    """For `nodes`, out of 256, rising with the logarithm of the density. None without a crowd."""
    side = max(1.5 * radius, 2.0)
    rows, columns = int(transform.height / side) + 3, int(transform.width / side) + 3

    def cells(points: Floats) -> Ints:
        """In a grid whose rim holds all that is out of view."""
        across, down = (
            np.clip(along * (1 / side) + 1, 0, count - 1).astype(np.intp)
            for along, count in zip(transform.to_columns(points), (columns, rows), strict=True)
        )
        return np.asarray(down * columns + across)

    step = min(len(positions) // _DENSITY_SAMPLE + 1, 5)
    sample = cells(positions[::step])
    counts = np.bincount(sample, minlength=rows * columns).reshape(rows, columns)
    counts[[0, -1]] = counts[:, [0, -1]] = 0
    strips = counts[:-2] + counts[1:-1] + counts[2:]
    counts[1:-1, 1:-1] = strips[:, :-2] + strips[:, 1:-1] + strips[:, 2:]
    # Around a point in a dense part, and not in the very densest, which may be a pile.
    around = counts.take(sample[:: len(sample) // 500 + 1])
    dense = int(np.partition(around, place := len(around) * 9 // 10)[place])
    if dense * step <= _UNCROWDED:
        return None
    # Larger dots can be counted by eye, and need less of it.
    fading = (1 - _FAINTEST) * min(np.log(dense * step / _UNCROWDED), 1.0) / max(radius, 1.0)
    thinness = 1 - np.log((np.arange(dense + 1) * step).clip(1)) / np.log(dense * step)
    table = (256 * (1 - fading * thinness)).astype(np.uint32)
    wanted = sample.take(nodes) if step == 1 else cells(positions.take(nodes, axis=0))
    return np.asarray(table.take(counts.take(wanted), mode="clip"))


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
