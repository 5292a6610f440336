"""A plot of the nodes where the data puts them. All such plots zoom and turn together."""

from typing import cast
from weakref import WeakValueDictionary

import numpy as np
from PySide6.QtGui import QPainter

from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Floats, Ints
from lapviz.data.media.photograph import is_photograph
from lapviz.data.model.dataset import Dataset
from lapviz.ui.compute.node_positions import NodePositions
from lapviz.ui.painting.bulk import far_points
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
from lapviz.ui.plots.mouse_tools import Lasso, Tool
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.plots.rotation import Solid, Turn, camera, paint_tripod
from lapviz.ui.state.selection import NO_NODES, Selection

_PADDING = 0.06
_FEW = 10
_EDGES_FROM = 14  # screen pixels to a photograph's one
# By the id of their points, so that plots of the same points share the work of turning them.
_solids: WeakValueDictionary[int, Solid] = WeakValueDictionary()


class DataPlot(NodePlot):
    def __init__(self, name: str, selection: Selection) -> None:
        super().__init__(name, selection)
        self.node_positions: NodePositions | None = None
        self.solid: Solid | None = None  # of data in three dimensions
        self._far_ids: Ints = NO_NODES
        self._far_of_sample = False
        self._corners: Memo[Floats] = Memo()
        self._pixels = PhotographLayer()
        self._zoomed_in = self._fit_due = False
        self._fitted_size = (0.0, 0.0)
        self.drag_ended.connect(self._keep_in_view)
        self.view.sigResized.connect(self._fill_new_size)
        self.zoomed.connect(self._share_zoom)
        self.reset_wanted.connect(self._share_reset)
        selection.zoomed.connect(self._follow_zoom)
        selection.turned.connect(self._follow_turn)

    def show_data(
        self,
        data: Dataset,
        node_positions: NodePositions,
        colouring: Colouring,
        edges: Edges | None = None,
    ) -> None:
        """The view holds still through edits, unless they leave it."""
        earlier, self.node_positions = self.node_positions, node_positions
        unedited = data is self.data
        self.solid = _solid(node_positions.solid)
        self._set_places(data, colouring, edges)
        renewed = earlier is None or earlier.identity != node_positions.identity
        completed = self._far_of_sample and not self.sampled
        if renewed or completed or (unedited and node_positions is not earlier):
            # Only now, so that a point drawn or dragged far out by hand stays in view.
            self._far_ids, self._far_of_sample = data.ids[self._find_far()], self.sampled
        if earlier is None or renewed:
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

    def _set_places(self, data: Dataset, colouring: Colouring, edges: Edges | None) -> None:
        assert self.node_positions
        if self.solid is None:
            self.set_nodes(data, self.node_positions.positions, colouring, edges)
        else:
            places, depth_order = self.solid.seen_from(self.selection.angles)
            self.set_nodes(data, places, colouring, edges, depth_order)

    def _follow_turn(self) -> None:
        if self.solid and self.data is not None and self.points.colouring is not None:
            self._set_places(self.data, self.points.colouring, self.edges.edges)
            self._keep_in_view()

    def tool_for_drag(self, chosen: Tool) -> Tool:
        if self.solid is None or not isinstance(chosen, Lasso):
            return chosen
        return Turn(self, lambda: self.selection.angles, self.selection.turn_to, chosen)

    def _find_far(self) -> Ints:
        assert self.node_positions
        if self.solid:
            return far_points(self.solid.points)
        return far_points(self.positions, np.array(self.node_positions.units))

    def far_nodes(self) -> Ints:
        if self.data is None or not len(self._far_ids):
            return NO_NODES
        found = np.searchsorted(self.data.ids, self._far_ids)
        found = found[found < len(self.data)]
        return np.asarray(found[self.data.ids[found] == self._far_ids[: len(found)]])

    def _bulk(self) -> Floats:
        """Two opposite corners of the places that a fitted view shows."""

        def corners() -> Floats:
            far, places = self.far_nodes(), self.positions
            if len(far) and len(places) - len(far) > max(len(far), _FEW):
                places = np.delete(places, far, 0)
            return np.reshape(tight_bounds(places), (2, 2)).T if len(places) else places

        return self._corners.get((self.positions, self._far_ids), None, corners)

    @property
    def shows_photograph(self) -> bool:
        data = self.data
        return data is not None and is_photograph(data) and self.positions is data.layout

    def paint_graph(self, painter: QPainter, transform: PixelTransform) -> None:
        if self.data is None or self.points.colouring is None or not self.shows_photograph:
            super().paint_graph(painter, transform)
            if self.solid and self.data is not None:
                directions = camera(*self.selection.angles)[:, :2]
                paint_tripod(painter, transform, self.data.features, directions)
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
        # Points must not move from under a hand that draws them.
        if self._zoomed_in or (self.is_dragged and not self.solid) or not len(self.positions):
            return
        if self._fit_due or not contains(self.pixel_transform().extent, tight_bounds(self._bulk())):
            self._fit_due = False
            self._look_at_all()

    def fit(self) -> None:
        self._zoomed_in = self._fit_due = False
        if self.node_positions is not None:
            x, y = (1.0, 1.0) if self.solid else self.node_positions.units
            self.view.setAspectLocked(True, y / x)
            self._look_at_all()

    def _look_at_all(self) -> None:
        self._fitted_size = self.view.width(), self.view.height()
        if self.shows_photograph and len(self.positions):
            left, right, bottom, top = tight_bounds(self.positions)
            self.look_at((left - 0.5, right + 0.5, bottom - 0.5, top + 0.5), 0.005)
        else:
            self.look_at(bounds(self._bulk()), _PADDING)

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


def _solid(points: Floats | None) -> Solid | None:
    if points is None or not len(points):
        return None
    return _solids.get(id(points)) or _solids.setdefault(id(points), Solid(points))


def _span(points: Floats) -> float:
    left, right, bottom, top = tight_bounds(points)
    return max(right - left, top - bottom)
