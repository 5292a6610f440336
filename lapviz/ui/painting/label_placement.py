"""Finds room for nodes' names beside them, leaving out those that would collide."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetrics

from lapviz.base.arrays import Floats, Ints
from lapviz.ui.painting.edge_layer import Edges
from lapviz.ui.painting.occupancy import contenders
from lapviz.ui.painting.pixel_transform import PixelTransform

_WIDEST = 9  # in heights of a line
_AREA_A_NAME = 32  # in squares of a line's height; any less, and names would bury a crowd
_TRIES_A_NAME = 3
_MOST_SORTED = 2_000
_MOST_EDGES_AVOIDED = 60
_MOST_AVOIDED = 400  # dots; among more, every place covers some

Label = tuple[QRectF, str]


def place_names(
    metrics: QFontMetrics,
    transform: PixelTransform,
    names: Iterable[str],
    positions: Floats,
    radius: float,
    edges: Edges | None = None,
    order: Ints | None = None,
) -> list[Label]:
    """For a few nodes, served in `order`. No name covers a dot, nor an edge if it need not."""
    pixels, along = transform.to_pixels(positions), None
    taken = [QRectF(x - radius, y - radius, 2 * radius, 2 * radius) for x, y in pixels.tolist()]
    if edges is not None and len(edges.sources) <= _MOST_EDGES_AVOIDED:
        along = np.linspace(pixels[edges.sources], pixels[edges.targets], 32).reshape(-1, 2)
    wanted = list(zip(names, pixels.tolist(), strict=True))
    if order is not None:
        wanted = [wanted[node] for node in order]
    return list(_placed(metrics, transform, wanted, radius, taken, dots=along))


def place_foremost_names(
    metrics: QFontMetrics,
    transform: PixelTransform,
    names: NDArray[Any],
    positions: Floats,
    radius: float,
    ranks: Floats,
    foremost: Ints,
) -> list[Label]:
    """For a crowd: of the nodes in view, those of highest rank that there is room for.

    `foremost` is `highest(ranks)`. A node of negative rank is named only from close up.
    """
    most = int(transform.width * transform.height / (_AREA_A_NAME * metrics.height() ** 2))
    # Only from close up need all nodes be looked at.
    seen = _in_view(transform, positions, foremost)
    if len(seen) <= most * _TRIES_A_NAME and len(foremost) < len(positions):
        seen = _in_view(transform, positions, np.arange(len(positions)))
        seen = seen[highest(ranks[seen])]
    if len(seen) > most * _TRIES_A_NAME:
        seen = seen[ranks[seen] >= 0]
    pixels = transform.to_pixels(positions[seen])
    tried: Ints = contenders(transform, pixels, np.arange(len(seen)), 400)[: _TRIES_A_NAME * most]
    dots = pixels if len(pixels) <= _MOST_AVOIDED else None
    wanted = zip(names[seen[tried]].tolist(), pixels[tried].tolist(), strict=True)
    return list(islice(_placed(metrics, transform, wanted, radius, [], 5, dots), most))


def highest(ranks: Floats) -> Ints:
    """The first few thousand, in order."""
    first = np.arange(len(ranks))
    if len(ranks) > _MOST_SORTED:
        first = np.argpartition(-ranks, _MOST_SORTED)[:_MOST_SORTED]
    return first[np.argsort(-ranks[first], kind="stable")]


def _in_view(transform: PixelTransform, positions: Floats, nodes: Ints) -> Ints:
    return nodes.compress(transform.shows(*transform.to_columns(positions.take(nodes, axis=0))))


def _placed(
    metrics: QFontMetrics,
    transform: PixelTransform,
    wanted: Iterable[tuple[str, list[float]]],
    radius: float,
    taken: list[QRectF],
    margin: float = 1,
    dots: Floats | None = None,
) -> Iterator[Label]:
    """Each name takes the free place beside its node that covers the fewest `dots`."""
    area, widest = QRectF(0, 0, transform.width, transform.height), _WIDEST * metrics.height()
    height, gap = metrics.ascent(), radius + 1.5
    for name, (x, y) in wanted:
        text = metrics.elidedText(" ".join(name[:200].split()), Qt.TextElideMode.ElideRight, widest)
        width = metrics.horizontalAdvance(text)
        corners = (
            (x + gap, y - height / 2),
            (x - gap - width, y - height / 2),
            (x - width / 2, y - gap - height),
            (x - width / 2, y + gap),
        )
        boxes = (QRectF(left, top, width, height) for left, top in corners)
        free = [box for box in boxes if area.contains(box) and not any(map(box.intersects, taken))]
        if free and text:
            box = free[0] if dots is None or len(free) == 1 else _emptiest(free, dots, radius / 2)
            taken.append(box.adjusted(-2 * margin, -margin, 2 * margin, margin))
            yield box, text


def _emptiest(boxes: list[QRectF], dots: Floats, slack: float) -> QRectF:
    x, y = np.array([box.center().toTuple() for box in boxes]).T[:, :, None]
    across, down = boxes[0].width() / 2 + slack, boxes[0].height() / 2 + slack
    covered = (np.abs(dots[:, 0] - x) < across) & (np.abs(dots[:, 1] - y) < down)
    return boxes[int(covered.sum(axis=1).argmin())]
