"""Writes as many of the nodes' names as the zoom allows: the selected, then the best connected."""

import numpy as np
from PySide6.QtGui import QPainter

from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Bools, Floats, Ints
from lapviz.data.model.dataset import Dataset
from lapviz.ui.painting.edge_layer import Edges
from lapviz.ui.painting.label_placement import Label, highest, place_foremost_names, place_names
from lapviz.ui.painting.labels import FEW, write_haloed
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.painting.point_layer import PointLayer
from lapviz.ui.style import theme

_MOST_APART = 60  # nodes, of which each is named if its name covers no dot


def _is_code(name: str) -> bool:
    """A number, or something like a cell's barcode: one long word without a small letter."""
    return name.isdigit() or (len(name) >= 12 and name.isupper() and " " not in name)


class NodeNames:
    def __init__(self) -> None:
        self.degrees: Floats | None = None
        self.written: list[Label] = []  # as last painted
        self._ranks: Memo[Floats] = Memo()
        self._orders: Memo[Ints] = Memo()
        self._places: Memo[list[Label]] = Memo()

    def paint(
        self,
        painter: QPainter,
        transform: PixelTransform,
        data: Dataset,
        points: PointLayer,
        edges: Edges | None,
    ) -> None:
        assert data.names is not None
        names, metrics, radius = data.names, painter.fontMetrics(), points.radius(transform)
        ranks = self._ranks.get(
            (names, self.degrees, points.selected), None, lambda: self._rank(data, points.selected)
        )

        def place() -> list[Label]:
            positions, order = (
                points.positions,
                self._orders.get((ranks,), None, lambda: highest(ranks)),
            )
            if len(data) > _MOST_APART:
                return place_foremost_names(
                    metrics, transform, names, positions, radius, ranks, order
                )
            return place_names(metrics, transform, names, positions, radius, edges, order)

        self.written = self._places.get(
            (ranks, points.positions, edges), (transform, metrics.height()), place
        )
        # Grey letters would be lost in a crowd.
        colour = theme.active().text if len(data) > _MOST_APART else theme.active().muted
        for box, text in self.written:
            write_haloed(painter, box, text, colour)

    def _rank(self, data: Dataset, selected: Bools | None) -> Floats:
        # After an edit, the degrees are those of other nodes until the worker catches up.
        if self.degrees is not None and len(self.degrees) == len(data):
            ranks = self.degrees / (self.degrees.max(initial=0.0) or 1.0)
        else:
            ranks = np.zeros(len(data))
        assert data.names is not None
        if all(_is_code(str(name)) for name in data.names[:: len(data) // 100 + 1]):
            # Mere numbers and codes would only bury a crowd, or a large selection.
            few_selected = selected is not None and selected.sum() <= FEW
            ranks = ranks - (1.5 if few_selected else 4.0)
        return ranks if selected is None else ranks + 2.0 * selected
