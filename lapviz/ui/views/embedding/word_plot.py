"""An embedding whose nodes are written as their names, as many as there is room for."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPen

from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Floats, Ints
from lapviz.ui.painting.occupancy import Occupancy, contenders
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.plots.embedding_plot import EmbeddingPlot
from lapviz.ui.state.selection import NO_NODES, Selection
from lapviz.ui.style import theme

_MOST_TRIED = 324
_WIDEST = 12  # in line heights
_PADDING = 2


class Word(NamedTuple):
    node: int  # its place in the dataset
    text: str
    box: QRectF


class WordPlot(EmbeddingPlot):
    def __init__(self, selection: Selection) -> None:
        super().__init__(selection, "Word map")
        self.points.largest_radius = 2.0
        self.marked: Ints = NO_NODES  # by index: the word that was found, then its neighbours
        self.written: list[Word] = []  # as last painted
        self._words: Memo[list[Word]] = Memo()

    def mark(self, nodes: Ints) -> None:
        self.marked = nodes
        self.redraw()

    def clear_nodes(self) -> None:
        self.marked, self.written = NO_NODES, []
        super().clear_nodes()

    def node_at(self, pixel: Floats) -> int | None:
        for word in self.written:
            if self.data and word.node < len(self.data) and word.box.contains(QPointF(*pixel)):
                return int(self.data.ids[word.node])
        return super().node_at(pixel)

    def paint_labels(self, painter: QPainter, transform: PixelTransform) -> None:
        if self.data is None or self.data.names is None:
            return
        painter.save()
        font = painter.font()
        # Larger where there is room, as the words are the picture.
        font.setPixelSize(
            round(painter.fontInfo().pixelSize() * (1.2 if transform.height > 400 else 1))
        )
        painter.setFont(font)
        positions, selected, metrics = (
            self.points.positions,
            self.points.selected,
            painter.fontMetrics(),
        )
        self.written = self._words.get(
            (self.data.names, positions, selected, self.marked),
            (transform, metrics.height()),
            lambda: list(self._set_words(metrics, transform)),
        )
        look, marked = theme.active(), self.marked.tolist()
        self._paint_ties(painter, transform)
        for node, text, box in self.written:
            ink, paper = self._ink(node), theme.faded(look.card, 0.85)
            if node in marked:
                found = node == marked[0]
                ink = QColor(look.on_accent if found else look.accent)
                paper = QColor(look.accent if found else look.accent_wash)
            elif selected is not None and not selected[node]:
                ink.setAlphaF(0.3)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(paper)
            painter.drawRoundedRect(box, 3, 3)
            painter.setPen(ink)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
        painter.restore()

    def _paint_ties(self, painter: QPainter, transform: PixelTransform) -> None:
        """From the word that was found to its neighbours, and from each to its name."""
        pixels = transform.to_pixels(self.points.positions[self.marked])
        places = dict(zip(self.marked.tolist(), (QPointF(*each) for each in pixels), strict=True))
        accent = theme.active().accent
        painter.setPen(QPen(theme.faded(accent, 0.45), 1))
        for place in places.values():
            painter.drawLine(QPointF(*pixels[0]), place)
        painter.setPen(QPen(QColor(accent), 1, Qt.PenStyle.DotLine))
        for word in self.written:
            if word.node in places:
                painter.drawLine(places[word.node], word.box.center())
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(accent))
        for place in places.values():
            painter.drawEllipse(place, 3, 3)

    def _ink(self, node: int) -> QColor:
        """The node's colour, drawn towards that of text so that a pale one can be read."""
        own, text = (
            self.colour_of(node).rgb().to_bytes(4),
            QColor(theme.active().text).rgb().to_bytes(4),
        )
        return QColor(*(round(0.62 * a + 0.38 * b) for a, b in zip(own[1:], text[1:], strict=True)))

    def _set_words(self, metrics: QFontMetrics, transform: PixelTransform) -> Iterator[Word]:
        """The marked first, then the selected, then in the data's order: by frequency."""
        assert self.data is not None
        assert self.data.names is not None
        pixels, occupancy = transform.to_pixels(self.points.positions), Occupancy(transform)
        order = np.arange(len(pixels))
        if self.points.selected is not None:
            order = np.argsort(~self.points.selected, kind="stable")
        marked = contenders(transform, pixels, self.marked, _MOST_TRIED).tolist()
        others = contenders(transform, pixels, order, _MOST_TRIED).tolist()
        height = metrics.height() - 1
        for node in dict.fromkeys(marked + others):
            name = " ".join(str(self.data.names[node])[:200].split())
            text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, _WIDEST * height)
            width, (x, y) = metrics.horizontalAdvance(text) + 2 * _PADDING, pixels[node].tolist()
            for dx, dy in _places(width, height, 5 if node in marked else 1) if text else ():
                if box := occupancy.claim(x + dx, y + dy, width, height):
                    yield Word(node, text, box)
                    break


def _places(width: float, height: float, rings: int) -> Iterator[tuple[float, float]]:
    """The corners of boxes around a dot, nearest first."""
    yield from ((3, -height / 2), (-3 - width, -height / 2))
    for ring in range(rings):
        for top in (-2 - height - ring * (height + 3), 2 + ring * (height + 3)):
            yield from ((-width / 2, top), (2, top), (-2 - width, top))
