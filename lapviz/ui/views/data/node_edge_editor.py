"""The line under a hand-made graph that names the picked node or weighs the picked edge."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QStackedWidget

from lapviz.base.arrays import Ints
from lapviz.base.errors import InputError
from lapviz.data.model.edits import remove_nodes
from lapviz.data.model.graph_edits import rename, set_weight
from lapviz.spectral.alignment import shared_nodes
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number
from lapviz.ui.widgets.controls import Button, explain, row
from lapviz.ui.widgets.sliders import NumberControl

_MOST_WEIGHTS_WRITTEN = 30


class NodeEdgeEditor(QStackedWidget):
    def __init__(self, window_state: WindowState, plot: NodePlot) -> None:
        super().__init__()
        self._window_state, self._plot = window_state, plot
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._picked: tuple[int, ...] = ()  # ids: one for a node, two for an edge
        self.name_box = QLineEdit(maxLength=80)
        explain(self.name_box, "Name", "The node's name in every panel. It changes no result.")
        self.weight = NumberControl(
            "Weight", "A heavier edge pulls its ends closer, and 0 removes it.", (0, 2)
        )
        # An idle text box, so that it shortens to fit and figures leave it out with the controls.
        prompt = QLineEdit(placeholderText="Select a node to name or an edge to weigh")
        explain(prompt, "Name or weight", "Click a node or an edge with the Select tool.")
        prompt.setObjectName("prompt")
        prompt.setEnabled(False)
        self.addWidget(prompt)
        for parts in (("Name", self.name_box), (self.weight,)):
            delete = Button("Delete", "Remove it from the graph.")
            delete.clicked.connect(self._delete)
            self.addWidget(row(*parts, delete))
        self.name_box.editingFinished.connect(self._rename)
        self.name_box.returnPressed.connect(self.name_box.clearFocus)
        self.weight.changed.connect(self._weigh)

    def pick(self, nodes: tuple[int, ...]) -> None:
        self._rename()
        self._picked = nodes
        self.show_document()
        if len(nodes) == 2:
            self.weight.set_span((0, max(2.0, 2 * (self.weight.value or 0))))

    def _indices(self) -> Ints:
        data = self._window_state.data
        indices, _ = shared_nodes(data.ids, np.array(sorted(self._picked), dtype=np.int64))
        whole = len(indices) == len(self._picked) and data.weights is not None
        return indices if whole else indices[:0]

    def show_document(self) -> None:
        data, indices = self._window_state.data, self._indices()
        self.setCurrentIndex(len(indices))
        if len(indices) == 1:
            self.name_box.setText("" if data.names is None else str(data.names[indices[0]]))
        elif len(indices) == 2 and data.weights is not None:
            self.weight.show_value(float(data.weights[indices[0], indices[1]]))
        self._plot.redraw()

    def _rename(self) -> None:
        document, indices = self._window_state.document, self._indices()
        if len(indices) == 1 and self.name_box.isModified():
            self.name_box.setModified(False)
            name = self.name_box.text().strip()
            document.edit(rename(document.data, int(indices[0]), name), "naming")

    def _weigh(self, weight: float, gesture: object = None) -> None:
        document, indices = self._window_state.document, self._indices()
        if len(indices) == 2:
            try:
                data = set_weight(document.data, indices[None], weight)
            except InputError as error:
                self._window_state.complained.emit(error)
            else:
                document.edit(data, "change of weight", gesture)

    def _delete(self) -> None:
        document, indices = self._window_state.document, self._indices()
        if len(indices) == 1:
            document.edit(remove_nodes(document.data, indices), "deleting")
        else:
            self._weigh(0.0)
        self.pick(())

    def paint_marks(self, painter: QPainter, transform: PixelTransform) -> None:
        """What is picked, and the weights of a small graph."""
        plot, colours = self._plot, theme.active()
        if plot.data is None or plot.data.weights is None:
            return
        indices = [plot.index_of(node) for node in self._picked]
        if indices and None not in indices:
            ends = [QPointF(*transform.to_pixels(plot.positions[index])) for index in indices]
            painter.setPen(QPen(QColor(colours.accent), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            radius = plot.points.radius(transform) + 3
            for end in ends:
                painter.drawEllipse(end, radius, radius)
            painter.drawLine(ends[0], ends[-1])
        weights = plot.data.weights
        if weights.nnz > 2 * _MOST_WEIGHTS_WRITTEN or (weights.data == 1).all():
            return
        edges, metrics = weights.tocoo(), painter.fontMetrics()
        for first, second, weight in zip(edges.row, edges.col, edges.data.tolist(), strict=True):
            if first < second:
                text = number(weight, 2)
                box = QRectF(0, 0, metrics.horizontalAdvance(text) + 6, metrics.height())
                box.moveCenter(
                    QPointF(*transform.to_pixels(plot.positions[[first, second]].mean(0)))
                )
                painter.fillRect(box, theme.faded(colours.card, 0.9))
                painter.setPen(colours.text)
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
