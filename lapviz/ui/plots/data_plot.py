"""A plot of the nodes where the data puts them. All such plots zoom together."""

from typing import cast

from PySide6.QtGui import QPainter

from lapviz.base.arrays import Floats
from lapviz.data.media.photograph import is_photograph
from lapviz.data.model.dataset import Dataset
from lapviz.ui.compute.node_positions import NodePositions
from lapviz.ui.painting.colouring import Colouring
from lapviz.ui.painting.edge_layer import Edges
from lapviz.ui.painting.photograph_layer import PhotographLayer
from lapviz.ui.painting.pixel_transform import (
    Extent,
    PixelTransform,
    bounds,
    contains,
    tight_bounds,
)
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.state.selection import Selection

_PADDING = 0.06
_FEW = 10
_EDGES_FROM = 14  # screen pixels to a photograph's one


class DataPlot(NodePlot):
    def __init__(self, name: str, selection: Selection) -> None:
        super().__init__(name, selection)
        self.node_positions: NodePositions | None = None
        self._pixels = PhotographLayer()
        self._zoomed_in = self._fit_due = False
        self._fitted_size = (0.0, 0.0)
        self.drag_ended.connect(self._keep_in_view)
        self.view.sigResized.connect(self._fill_new_size)
        self.zoomed.connect(self._share_zoom)
        self.reset_wanted.connect(self._share_reset)
        selection.zoomed.connect(self._follow_zoom)

    def show_data(
        self,
        data: Dataset,
        node_positions: NodePositions,
        colouring: Colouring,
        edges: Edges | None = None,
    ) -> None:
        """The view holds still through edits, unless they leave it."""
        earlier, self.node_positions = self.node_positions, node_positions
        self.set_nodes(data, node_positions.positions, colouring, edges)
        if earlier is None or earlier.identity != node_positions.identity:
            self.fit()
            if earlier is None and self.selection.extent:
                self._follow_zoom(cast(Extent, self.selection.extent))
            elif self.isVisible():
                self.selection.extent = None
        elif node_positions is not earlier:
            # Removing a far outlier would leave the rest as a speck.
            shrunk = _FEW < len(data) < len(earlier.positions)
            self._fit_due |= shrunk and _span(node_positions.positions) < 0.1 * _span(
                earlier.positions
            )
            self._keep_in_view()

    @property
    def shows_photograph(self) -> bool:
        data = self.data
        return data is not None and is_photograph(data) and self.positions is data.layout

    def paint_graph(self, painter: QPainter, transform: PixelTransform) -> None:
        if self.data is None or self.points.colouring is None or not self.shows_photograph:
            super().paint_graph(painter, transform)
            return
        self._pixels.paint(
            painter, transform, self.data, self.points.colouring, self.points.selected
        )
        # Any smaller, and the edges would only darken the picture.
        if transform.zoom[0] >= _EDGES_FROM:
            self.paint_edges(painter, transform)
        self.paint_hovered_edge(painter, transform)

    def node_at(self, pixel: Floats) -> int | None:
        if self.data is None or not self.shows_photograph:
            return super().node_at(pixel)
        index = self._pixels.index_at(self.data, self.pixel_transform().to_data(pixel))
        return None if index is None else int(self.data.ids[index])

    def _fill_new_size(self) -> None:
        """A legend or a line of controls that comes or goes leaves the view as it is."""
        size = self.view.width(), self.view.height()
        if not len(self.positions):
            # A fit left pending would move the first nodes from under the hand that draws them.
            self._fitted_size = size
        changes = (
            abs(new - old) / max(new, 1) for new, old in zip(size, self._fitted_size, strict=True)
        )
        self._fit_due |= max(changes) > 0.15
        self._keep_in_view()

    def _keep_in_view(self) -> None:
        if self._zoomed_in or self.is_dragged or not len(self.positions):
            return
        if self._fit_due or not contains(
            self.pixel_transform().extent, tight_bounds(self.positions)
        ):
            self._fit_due = False
            self._look_at_all()

    def fit(self) -> None:
        self._zoomed_in = self._fit_due = False
        if self.node_positions is not None:
            x, y = self.node_positions.units
            self.view.setAspectLocked(True, y / x)
            self._look_at_all()

    def _look_at_all(self) -> None:
        self._fitted_size = self.view.width(), self.view.height()
        if self.shows_photograph and len(self.positions):
            left, right, bottom, top = tight_bounds(self.positions)
            self.look_at((left - 0.5, right + 0.5, bottom - 0.5, top + 0.5), 0.005)
        else:
            self.look_at(bounds(self.positions), _PADDING)

    def _share_zoom(self) -> None:
        x, y = self.view.targetRange()
        self.selection.zoomed.emit((*x, *y))

    def _share_reset(self) -> None:
        self.selection.zoomed.emit(None)

    def _follow_zoom(self, extent: Extent | None) -> None:
        if extent is None:
            self.fit()
        else:
            self._zoomed_in = True
            self.look_at(extent)


def _span(points: Floats) -> float:
    left, right, bottom, top = tight_bounds(points)
    return max(right - left, top - bottom)
