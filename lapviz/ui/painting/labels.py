"""Labels that stay readable over lines and beside each other."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QPainter, QPainterPath, QPen

from lapviz.base.arrays import Floats
from lapviz.data.model.dataset import Dataset
from lapviz.ui.painting.paint_recording import PaintRecording
from lapviz.ui.style import theme
from lapviz.ui.style.colour_tables import colour_table

FEW = 12  # nodes that can each have a label
_HALO = 1.4  # pixels around the letters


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


def write_haloed(painter: QPainter, box: QRectF, text: str, colour: str) -> None:
    """With a thin rim of the background, so that the lines and dots behind it still show."""
    font, card = painter.font(), theme.active().card
    metrics = painter.fontMetrics()
    start = QPointF(box.left(), box.center().y() + (metrics.ascent() - metrics.descent()) / 2)
    if isinstance(painter, PaintRecording):
        _write_on_halo(painter, start, text, colour, card)
        return
    # Outlining letters is slow, and a pan does it for every name in every frame.
    density = abs(painter.deviceTransform().m11())
    image = _haloed(text, font.toString(), colour, card, density)
    corner = start - QPointF(2, metrics.ascent() + 2)
    painter.drawImage((corner * density).toPoint().toPointF() / density, image)


@lru_cache(maxsize=1024)
def _haloed(text: str, font_name: str, colour: str, card: str, density: float) -> QImage:
    font = QFont()
    font.fromString(font_name)
    metrics = QFontMetrics(font)
    width, height = metrics.horizontalAdvance(text) + 5, metrics.height() + 4
    form = QImage.Format.Format_ARGB32_Premultiplied
    image = QImage(round(width * density), round(height * density), form)
    image.setDevicePixelRatio(density)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(font)
        _write_on_halo(painter, QPointF(2, metrics.ascent() + 2), text, colour, card)
    return image


def _write_on_halo(painter: QPainter, start: QPointF, text: str, colour: str, card: str) -> None:
    letters = QPainterPath()
    letters.addText(start, painter.font(), text)
    painter.strokePath(
        letters, QPen(theme.faded(card, 0.85), 2 * _HALO, j=Qt.PenJoinStyle.RoundJoin)
    )
    painter.setPen(colour)
    painter.drawText(start, text)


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
