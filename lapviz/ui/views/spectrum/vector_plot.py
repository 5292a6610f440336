"""A vector as colours on the data. A small graph also gets its edges and the entries as numbers."""

from functools import partial

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetrics, QPainter

from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Floats
from lapviz.ui.compute.snapshot import Snapshot
from lapviz.ui.painting.colouring import Colouring, diverging
from lapviz.ui.painting.label_placement import place_names
from lapviz.ui.painting.labels import write_haloed
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.state.selection import Selection
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number

_MOST_LINKED = 60
_MOST_WRITTEN = 16
_LONGEST_NAME = 5


def entries(vector: Floats, digits: int = 3) -> list[str]:
    """What rounding left of a 0 is written as 0."""
    cleaned = np.where(np.abs(vector) > 1e-10 * np.abs(vector).max(), vector, 0.0)
    return [number(entry, digits) for entry in cleaned.tolist()]


class VectorPlot(DataPlot):
    def __init__(self, name: str, selection: Selection) -> None:
        super().__init__(name, selection)
        self.overlay = self._paint_entries
        self.written: list[tuple[QRectF, str]] = []
        self._vector: Floats = np.empty(0)
        self._places: Memo[list[tuple[QRectF, str]]] = Memo()

    def show_vector(self, snapshot: Snapshot, vector: Floats, name: str) -> Colouring:
        assert snapshot.node_positions
        self._vector, colouring = vector, diverging(vector, name)
        edges = snapshot.edges if len(vector) <= _MOST_LINKED else None
        self.show_data(snapshot.data, snapshot.node_positions, colouring, edges)
        return colouring

    def paint_labels(self, painter: QPainter, transform: PixelTransform) -> None:
        """A small graph's names are written with the entries."""
        if len(self.positions) > _MOST_WRITTEN:
            super().paint_labels(painter, transform)

    def _paint_entries(self, painter: QPainter, transform: PixelTransform) -> None:
        self.written = []
        if not 0 < len(self.positions) <= _MOST_WRITTEN:
            return
        place = partial(self._place, painter.fontMetrics(), transform)
        self.written = self._places.get((self._vector, self.positions, self.data), transform, place)
        for box, text in self.written:
            write_haloed(painter, box, text, theme.active().text)

    def _place(self, metrics: QFontMetrics, transform: PixelTransform) -> list[tuple[QRectF, str]]:
        """In the fullest form that has room for every node, or else for most."""
        assert self.data
        forms = [entries(self._vector, digits) for digits in (3, 2)]
        if self.data.names is not None:
            names = [_shortened(str(name)) for name in self.data.names]
            forms.insert(
                0, [f"{name}: {entry}" for name, entry in zip(names, forms[0], strict=True)]
            )
        for texts in forms:
            placed = place_names(
                metrics,
                transform,
                texts,
                self.positions,
                self.points.radius(transform),
                self.edges.edges,
            )
            if len(placed) == len(texts):
                break
        return placed


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
