"""The clusters with the edges between them in bold, and a table of what each one loses."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QImage, QPainter, QPen

from lapviz.analysis.diagnostics.cut import Cut
from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Ints
from lapviz.ui.painting.canvas import Canvas
from lapviz.ui.painting.colouring import DISTINCT_COLOURS
from lapviz.ui.painting.edge_layer import SHADES, Edges, draw_lines
from lapviz.ui.painting.labels import category_colour
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.plots.node_plot import MANY_NAMES
from lapviz.ui.state.selection import Selection
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number

MOST_DRAWN = 3_000
_MOST_WIDE = 400  # wide lines are slow, and more would merge into a blot
_DOT = 14


class CutPlot(DataPlot):
    def __init__(self, name: str, selection: Selection) -> None:
        super().__init__(name, selection)
        self.edges.opacity = 0.35
        self.cut_edges: Edges | None = None
        self._pictures: Memo[QImage] = Memo()

    def show_cut(self, edges: Edges) -> None:
        """After `show_data`. In a crowd the dots would hide the lines, so those go on top."""
        self.cut_edges = edges
        self.overlay = self._paint_cut if len(self.positions) > MANY_NAMES else None
        self.redraw()

    def paint_edges(self, painter: QPainter, transform: PixelTransform) -> None:
        super().paint_edges(painter, transform)
        if self.overlay is None:
            self._paint_cut(painter, transform)

    def _paint_cut(self, painter: QPainter, transform: PixelTransform) -> None:
        if self.data is not None and (edges := self.cut_edges):
            sources = edges, self.positions, theme.active()
            picture = self._pictures.get(
                sources, transform, partial(self._draw_cut, edges, transform)
            )
            painter.drawImage(QPointF(0, 0), picture)

    def _draw_cut(self, edges: Edges, transform: PixelTransform) -> QImage:
        image = QImage(*transform.device_size, QImage.Format.Format_ARGB32_Premultiplied)
        image.setDevicePixelRatio(transform.density)
        image.fill(Qt.GlobalColor.transparent)
        ends = np.column_stack([edges.sources[:MOST_DRAWN], edges.targets[:MOST_DRAWN]])
        lines, shades = transform.to_pixels(self.positions[ends]), edges.shades[:MOST_DRAWN]
        widest = 3.5 if len(self.positions) <= MANY_NAMES else 2.0
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for shade in range(SHADES):
                strength = (shade + 1) / SHADES
                width = 1 + (widest - 1) * strength if len(ends) <= _MOST_WIDE else 0
                opacity = (0.5 + strength / 2) * (1.0 if width else 0.6)
                painter.setPen(QPen(theme.faded(theme.active().error, opacity), width))
                draw_lines(painter, lines[shades == shade])
        return image


class CutTable(Canvas):
    """A line for each cluster, and their sum."""

    def __init__(self) -> None:
        super().__init__("Each cluster's cut and volume")
        self.view.setMouseEnabled(False, False)
        self.cut: Cut | None = None
        self._colours: Ints = np.empty(0, dtype=np.int64)
        self._rows: list[tuple[int, list[str]]] = []
        self._widths = [0, 0, 0]
        self.show_cut(None, self._colours)

    def show_cut(self, cut: Cut | None, colours: Ints) -> None:
        self.cut, self._rows = cut, []
        if cut:
            shares = cut.shares
            for cluster in np.argsort(colours[: 2 * DISTINCT_COLOURS]).tolist():
                values = cut.cuts[cluster], cut.volumes[cluster], shares[cluster]
                self._rows.append((colours[cluster] % DISTINCT_COLOURS, [*map(number, values)]))
        advance = QFontMetrics(self._plain_font).horizontalAdvance
        columns = zip(("0.00", "0.00", "0.00000"), *(texts for _, texts in self._rows), strict=True)
        self._widths = [max(map(advance, column)) + 9 for column in columns]
        self.setFixedWidth(_DOT + sum(self._widths))
        self.redraw()

    def paint_content(self, painter: QPainter, transform: PixelTransform) -> None:
        if self.cut is None:
            return
        colours, line = theme.active(), painter.fontMetrics().height() + 2
        self._write(painter, 0, ["cut", "vol", "cut/vol"], colours.text)
        room, count = max(int(transform.height // line) - 2, 1), len(self.cut.cuts)
        rows = self._rows if count <= min(room, len(self._rows)) else self._rows[: room - 1]
        for place, (shade, texts) in enumerate(rows, 1):
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(category_colour(shade))
            painter.drawEllipse(QPointF(6, (place + 0.5) * line), 4, 4)
            self._write(painter, place * line, texts, colours.muted)
        top = (len(rows) + 1) * line
        if len(rows) < count:
            self._write(painter, top, ["", "", f"+{count - len(rows):,} more"], colours.muted)
            top += line
        painter.setPen(QPen(QColor(colours.border), 1))
        painter.drawLine(QPointF(0, top), QPointF(transform.width, top))
        self._write(painter, top, ["", "sum", number(self.cut.normalized)], colours.text)

    def _write(self, painter: QPainter, top: float, texts: list[str], colour: str) -> None:
        painter.setPen(colour)
        flags = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        for text, right in zip(texts, np.cumsum(self._widths).tolist(), strict=True):
            box = QRectF(0, top, _DOT + right - 3, painter.fontMetrics().height() + 2)
            painter.drawText(box, flags, text)
