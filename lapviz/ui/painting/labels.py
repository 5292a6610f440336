"""Labels that stay readable over lines and beside each other."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter

from lapviz.base.arrays import Floats
from lapviz.data.model.dataset import Dataset
from lapviz.ui.style import theme
from lapviz.ui.style.colour_tables import colour_table

FEW = 12  # nodes that can each have a label


def short_names(
    metrics: QFontMetrics, data: Dataset, nodes: Iterable[int], width: float
) -> list[str]:
    """`nodes` are indices. One without a name goes by its number."""
    names = (
        " ".join(("" if data.names is None else str(data.names[node])).split())
        or f"#{data.ids[node] + 1}"
        for node in nodes
    )
    return [metrics.elidedText(name, Qt.TextElideMode.ElideRight, int(width)) for name in names]


def category_colour(shade: int) -> QColor:
    return QColor(int(colour_table(theme.active(), "categories")[shade]))


def write(painter: QPainter, box: QRectF, text: str, colour: str) -> None:
    """On a patch of the background, which hides the lines behind it."""
    painter.fillRect(box.adjusted(-1, 0, 1, 0), theme.faded(theme.active().card, 0.88))
    painter.setPen(colour)
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)


def spread(wanted: Floats, sizes: Floats, room: float) -> Floats:
    """The centres nearest those wanted at which labels fit between 0 and `room` without overlap."""
    order = np.argsort(np.round(wanted, 3), kind="stable")
    packed = np.cumsum(sizes[order]) - sizes[order] / 2
    # Each label's distance from its place in a tight pack may never fall along the line.
    slack: list[list[float]] = []  # runs of touching labels: total distance, count
    for distance in (wanted[order] - packed).tolist():
        slack.append([distance, 1])
        while len(slack) > 1 and slack[-2][0] / slack[-2][1] > slack[-1][0] / slack[-1][1]:
            total, count = slack.pop()
            slack[-1] = [slack[-1][0] + total, slack[-1][1] + count]
    shifts = np.array([total / count for total, count in slack for _ in range(int(count))])
    centres = np.empty(len(wanted))
    centres[order] = packed + np.clip(shifts, 0, max(room - float(sizes.sum()), 0))
    return centres
