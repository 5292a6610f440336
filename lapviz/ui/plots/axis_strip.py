"""Nodes along one axis. They are spread out across it only so that a crowd can be seen."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPen

from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Floats, Ints
from lapviz.data.model.dataset import Dataset
from lapviz.ui.painting.colouring import Colouring
from lapviz.ui.painting.labels import FEW, short_names, spread, write
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.state.selection import NO_NODES, Selection
from lapviz.ui.style import theme

_IRRATIONAL = 2**0.5  # its multiples spread evenly
_MOST_DRAWN = 5_000
_BELOW_NAMES = -0.75
_GAP = 6


def strip_positions(values: Floats, ids: Ints) -> Floats:
    """The second coordinate lies between −1 and 1, and stays the same for a node."""
    return np.column_stack([values, _across(ids)])


def drawn_in_strip(count: int) -> Ints:
    return np.arange(0, count, -(-count // _MOST_DRAWN))


def _across(ids: Ints) -> Floats:
    return 2 * (ids * _IRRATIONAL % 1) - 1 if len(ids) > FEW else np.zeros(len(ids))


class AxisStrip(NodePlot):
    """Each node lies where its colour does on the scale."""

    grows_type = False

    def __init__(self, name: str, selection: Selection) -> None:
        super().__init__(name, selection)
        self.setMinimumHeight(2 * self.fontMetrics().height() + 6)
        self.view.setMouseEnabled(False, False)
        self.points.largest_radius = 4.5
        self.most_named = 0
        self.underlay = self._paint_labels
        self._across: Memo[Floats] = Memo()  # the same in every frame of the heat
        self.labels: list[tuple[QRectF, str]] = []  # as last painted
        self.look_at((-0.03, 1.03, -1.4, 1.4))

    def far_nodes(self) -> Ints:
        """None: those beyond the colour bar lie at its ends."""
        return NO_NODES

    def show_scale(self, data: Dataset, colouring: Colouring) -> None:
        if colouring is self.points.colouring and self.data and self.data.ids is data.ids:
            self.data = data
            return
        assert colouring.values is not None
        assert colouring.limits
        low, high = colouring.limits
        along = (colouring.values - low) / (high - low) if high > low else np.full(len(data), 0.5)
        across = self._across.get((data.ids,), None, lambda: _across(data.ids))
        positions = np.column_stack([along.clip(0, 1), across])
        if _labelled(data):
            positions[:, 1] = _BELOW_NAMES
        self.set_nodes(data, positions, colouring, depth_order=drawn_in_strip(len(data)))

    def _paint_labels(self, painter: QPainter, transform: PixelTransform) -> None:
        """In a row above the nodes, pushed apart where those crowd, each tied to its own."""
        self.labels = []
        if self.data is None or not _labelled(self.data):
            return
        colours, metrics, count = theme.active(), painter.fontMetrics(), len(self.data)
        names = short_names(metrics, self.data, range(count), transform.width / count - _GAP)
        widths = np.array([metrics.horizontalAdvance(name) for name in names], dtype=float)
        dots = transform.to_pixels(self.positions)
        level, line = float(dots[0, 1]), metrics.height()
        top = max(level - 2.6 * line, 0)
        painter.setPen(QPen(theme.faded(colours.border, 1), 1))
        painter.drawLine(QPointF(0, level), QPointF(transform.width, level))
        centres = spread(dots[:, 0], widths + _GAP, transform.width)
        for name, width, centre, x in zip(names, widths, centres, dots[:, 0], strict=True):
            painter.setPen(QPen(theme.faded(colours.muted, 0.5), 1))
            painter.drawLine(QPointF(centre, top + line), QPointF(x, level))
            self.labels.append((QRectF(centre - width / 2, top, width, line), name))
            write(painter, *self.labels[-1], colours.text)


def _labelled(data: Dataset) -> bool:
    return data.names is not None and len(data) <= FEW
