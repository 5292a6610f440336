"""Finds room for nodes' names beside them, leaving out those that would collide."""

from collections.abc import Iterable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetrics

from lapviz.base.arrays import Floats
from lapviz.ui.painting.pixel_transform import PixelTransform

_WIDEST = 90


def place_names(
    metrics: QFontMetrics,
    transform: PixelTransform,
    names: Iterable[str],
    positions: Floats,
    radius: float,
) -> list[tuple[QRectF, str]]:
    area, pixels = QRectF(0, 0, transform.width, transform.height), transform.to_pixels(positions)
    taken = [QRectF(x - radius, y - radius, 2 * radius, 2 * radius) for x, y in pixels.tolist()]
    placed = []
    for name, (x, y) in zip(names, pixels.tolist(), strict=True):
        text = metrics.elidedText(" ".join(name.split()), Qt.TextElideMode.ElideRight, _WIDEST)
        width, height, gap = metrics.horizontalAdvance(text), metrics.ascent(), radius + 1.5
        for left, top in (
            (x + gap, y - height / 2),
            (x - gap - width, y - height / 2),
            (x - width / 2, y - gap - height),
            (x - width / 2, y + gap),
        ):
            box = QRectF(left, top, width, height)
            if area.contains(box) and not any(box.intersects(other) for other in taken):
                taken.append(box.adjusted(-2, 0, 2, 0))
                placed.append((box, text))
                break
    return placed
