"""One side of the comparison: a title, key figures, and the spectrum, embedding and clusters."""

from PySide6.QtWidgets import QGridLayout, QWidget

from lapviz.analysis.model.symbols import value_name
from lapviz.base.wording import counted
from lapviz.ui.compute.node_positions import NodePositions
from lapviz.ui.painting.canvas import Canvas
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.plots.eigenvalue_plot import EigenvaluePlot
from lapviz.ui.plots.embedding_plot import EmbeddingPlot
from lapviz.ui.plots.legend import Legend
from lapviz.ui.state.selection import Selection
from lapviz.ui.style.number_format import number, score
from lapviz.ui.views.compare.queries import Side
from lapviz.ui.widgets.controls import Caption
from lapviz.ui.widgets.titles import Title

# Each row's share of the height.
_ROWS = {"spectra": 3, "embeddings": 6, "clusters": 5}


class CompareSide(QWidget):
    def __init__(self, name: str, selection: Selection) -> None:
        super().__init__()
        self.side: Side | None = None
        self.title, self.figures = Title(), Caption()
        self.spectrum = EigenvaluePlot()
        self.spectrum.setAccessibleName(f"{name} eigenvalues")
        self.embedding = EmbeddingPlot(selection, f"{name} embedding")
        self.clusters = DataPlot(f"{name} clusters", selection)
        self.legend = Legend()
        self._plots: dict[str, Canvas] = dict(
            zip(_ROWS, (self.spectrum, self.embedding, self.clusters), strict=True)
        )
        self._main: Canvas = self.embedding
        self._grid = grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        wide: list[QWidget] = [self.title, self.figures, self.spectrum, self.embedding]
        for place, widget in enumerate(wide):
            grid.addWidget(widget, place, 0, 1, 2)
        grid.addWidget(self.clusters, 4, 0)
        grid.addWidget(self.legend, 4, 1)
        self.show_rows("all")

    def show_rows(self, wanted: str) -> None:
        for place, (name, plot) in enumerate(self._plots.items(), 2):
            plot.setHidden(wanted not in ("all", name))
            self._grid.setRowStretch(place, 0 if plot.isHidden() else _ROWS[name])
        self.legend.setHidden(self.clusters.isHidden())
        self._main = self._plots.get(wanted, self.embedding)

    def show_side(
        self, side: Side, node_positions: NodePositions, graph_edges: bool, glide: bool
    ) -> None:
        data = side.result.data
        if side is not self.side:
            self.embedding.show_embedding(
                data, side.coordinates, side.names, side.colouring, side.edges, glide
            )
        self.side = side
        self.clusters.show_data(
            data, node_positions, side.colouring, side.edges if graph_edges else None
        )
        self.legend.describe(side.colouring)

    def show_spectrum(self, chosen: int, logarithmic: bool) -> None:
        if self.side is None:
            return
        result = self.side.result
        pairs = result.eigenpairs
        index = min(chosen, len(pairs.values) - 1)
        self.spectrum.show_values(pairs, index, logarithmic)
        figures = [
            f"{value_name(pairs.constraint, index)} = {number(pairs.values[index], 4)}",
            counted(len(result.graph.component_sizes), "component"),
            counted(len(result.clustering.sizes), "cluster"),
        ]
        if result.ari is not None:
            figures.append(f"ARI {score(result.ari)}")
        self.figures.set_text("  ·  ".join(figures))

    def empty(self) -> None:
        self.side = None
        self.spectrum.show_values(None)
        self.embedding.clear_nodes()
        self.clusters.clear_nodes()
        self.legend.describe(None)
        self.figures.set_text("")

    def show_message(self, message: str) -> None:
        for plot in self._plots.values():
            plot.set_message(message if plot is self._main or not message else " ")
