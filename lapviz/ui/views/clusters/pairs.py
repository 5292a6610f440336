"""A scatterplot matrix: known labels below the diagonal, and the clusters above it."""

from itertools import permutations

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from lapviz.base.arrays import dense
from lapviz.ui.compute.snapshot import Snapshot
from lapviz.ui.painting.bulk import bulk_bounds
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.plots.legend import Legend
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.style import theme
from lapviz.ui.views.clusters.base import ClusterView

_MOST_FEATURES = 4


class PairsPanel(ClusterView):
    def build(self) -> None:
        self.build_count()
        sheet = QWidget()
        sheet.setAccessibleName("All the scatterplots")
        self._grid = QGridLayout(sheet)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(3)
        self.plots = {
            cell: self._add_plot(*cell) for cell in permutations(range(_MOST_FEATURES), 2)
        }
        self.names = [self._add_name(place) for place in range(_MOST_FEATURES)]
        self.plot: NodePlot = self.plots[0, 1]
        self.label_legend = Legend()
        legends = QVBoxLayout()
        legends.addWidget(self.legend)
        legends.addWidget(self.label_legend)
        self._grid.addLayout(legends, 0, _MOST_FEATURES, _MOST_FEATURES, 1)
        self.add_picture(sheet, legend=False)
        self.landmarks["matrix"] = sheet

    def _add_plot(self, row: int, column: int) -> NodePlot:
        plot = NodePlot(f"Feature {row + 1} against {column + 1}", self.window_state.selection)
        plot.setMinimumSize(20, 20)
        plot.most_named, plot.underlay = 0, _paint_border
        plot.view.setMouseEnabled(False, False)
        self._grid.addWidget(plot, row, column)
        return plot

    def _add_name(self, place: int) -> QLabel:
        name = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        name.setAlignment(Qt.AlignmentFlag.AlignCenter)
        name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._grid.addWidget(name, place, place)
        return name

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.data, snapshot.clustering, snapshot.label_colours

    def draw(self, snapshot: Snapshot) -> None:
        data = snapshot.data
        if data.points is None:  # it is about to give way to another view
            return
        count, clusters = min(data.points.shape[1], _MOST_FEATURES), snapshot.colouring_by_cluster()
        labels = snapshot.label_colours if data.labels is not None else None
        for (row, column), plot in self.plots.items():
            plot.setVisible(max(row, column) < max(count, 2))
            if max(row, column) < max(count, 2):
                places = dense(data.points[:, [min(column, count - 1), min(row, count - 1)]])
                plot.set_nodes(data, places, labels if labels and row > column else clusters)
                plot.look_at(bulk_bounds(places), 0.08)
        for place, name in enumerate(self.names):
            name.setVisible(shown := place < max(count, 2))
            name.setText(data.features[min(place, count - 1)] if shown else "")
            self._grid.setRowStretch(place, shown)
            self._grid.setColumnStretch(place, shown)
        self.legend.describe(clusters)
        self.label_legend.describe(labels)
        text = f"Above the diagonal: clusters. Below: {data.label}" if labels else "By cluster"
        if count < len(data.features):
            text += f"  ·  the first {count} of {len(data.features):,} features"
        self.caption.set_text(text)

    def clear(self) -> None:
        super().clear()
        self.label_legend.describe(None)


def _paint_border(painter: QPainter, transform: PixelTransform) -> None:
    painter.setPen(theme.active().border)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(QRectF(0.5, 0.5, transform.width - 1, transform.height - 1))
