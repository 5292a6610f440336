"""Embedded nodes in one, two or three dimensions."""

from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtGui import QPainter

from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Floats
from lapviz.data.model.dataset import Dataset
from lapviz.ui.painting.bulk import bulk_bounds, far_points
from lapviz.ui.painting.colouring import Colouring
from lapviz.ui.painting.edge_layer import Edges
from lapviz.ui.painting.pixel_transform import Extent, PixelTransform, bounds, contains
from lapviz.ui.plots.axis_strip import strip_positions
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.plots.rotation import Solid, Turn, camera, paint_tripod
from lapviz.ui.state.selection import Selection
from lapviz.ui.state.view_options import checked

_FIRST_ANGLES = (-0.55, 0.35)
_NARROW_LINES = 18  # of text, as a width


class EmbeddingPlot(NodePlot):
    def __init__(self, selection: Selection, name: str = "Embedding") -> None:
        super().__init__(name, selection)
        self.angles = _FIRST_ANGLES
        self.coordinates: Floats = np.empty((0, 2))
        self.axis_names: tuple[str, ...] = ()
        self._titles: tuple[str, ...] = ()
        self._edges: Edges | None = None
        self._rotate = Turn(self, lambda: self.angles, self.turn_to, self._lasso)
        self._solid: Solid | None = None
        self.held: Extent | None = None  # what the user has zoomed to
        self.extra_points: Floats = np.empty((0, 2))  # places besides the nodes' to keep in view
        self._extents: Memo[Extent] = Memo()
        self.overlay = self._paint_tripod
        self.zoomed.connect(self._hold_view)
        self.reset_wanted.connect(self.fit)
        self.view.sigResized.connect(self._follow_size)

    def keep_in(self, remember: Callable[..., None]) -> None:
        """`remember` is a panel's `remember_value`."""
        remember("angles", lambda: list(self.angles), self._put_angles)
        remember("zoom", lambda: self.held and list(self.held), self._put_zoom, late=True)

    def _put_angles(self, angles: Any) -> None:
        turn, tilt = angles
        self.turn_to(checked(turn), checked(tilt, -np.pi / 2, np.pi / 2))

    def _put_zoom(self, extent: Any) -> None:
        if extent is None:
            self.fit()
            return
        left, right, bottom, top = (checked(side, -1e300, 1e300) for side in extent)
        if min(right - left, top - bottom) < 1e-250:
            raise ValueError(extent)
        self.held = left, right, bottom, top
        self.look_at(self.held)

    @property
    def is_spread(self) -> bool:
        """Whether one coordinate is shown, with the nodes moved off its axis."""
        return len(self.axis_names) == 1 and bool(self.positions[:, 1].any())

    def show_embedding(
        self,
        data: Dataset,
        coordinates: Floats,
        names: tuple[str, ...],
        colouring: Colouring,
        edges: Edges | None = None,
        glide: bool = False,
        titles: tuple[str, ...] = (),
    ) -> None:
        """`coordinates` has a column for each of one to three `names`; `titles` are longer ones."""
        # A saved zoom may arrive before the first picture.
        waiting = None if self.axis_names else self.held
        before = self.on_screen() if glide else None
        same_view = (
            names == self.axis_names and self.data is not None and self.data.lineage is data.lineage
        )
        self.coordinates, self.axis_names, self._edges = coordinates, names, edges
        self._solid = Solid(coordinates) if len(names) == 3 else None
        self.use_tool(self._rotate if self._solid else None)
        self._titles = titles or names
        self._place(data, colouring)
        self._show_axes()
        if not same_view or not (self.held or self._fits()):
            self.fit()
        if waiting:
            self._put_zoom(waiting)
        self.glide_from(before)

    def clear_nodes(self) -> None:
        super().clear_nodes()
        self._show_axes()

    @property
    def _has_tripod(self) -> bool:
        """In place of axes, which would leave a narrow plot no room."""
        narrow = self.width() < _NARROW_LINES * self.fontMetrics().height()
        return len(self.axis_names) == 3 or (len(self.axis_names) == 2 and narrow)

    def _show_axes(self) -> None:
        x, y, *_ = (*self._titles, None, None)
        self.name_axes(*((None, None) if self._has_tripod or self.data is None else (x, y)))

    def _follow_size(self) -> None:
        self._show_axes()
        if self.data is not None and not (self.held or self._fits()):
            self.fit()

    def turn_to(self, turn: float, tilt: float) -> None:
        self.angles = turn, tilt
        if self.data is not None and self.points.colouring is not None:
            self._place(self.data, self.points.colouring)

    def fit(self) -> None:
        self.held = None
        if self.data is None:
            return
        self.view.setAspectLocked(len(self.axis_names) > 1, 1)
        self.look_at(self._extent(), padding=0.07)

    def _fits(self) -> bool:
        """Small changes leave the axes as they are."""
        wanted, seen = self._extent(), self.pixel_transform().extent
        filled = [(wanted[n + 1] - wanted[n]) / (seen[n + 1] - seen[n]) for n in (0, 2)]
        return contains(seen, wanted) and max(filled[: len(self.axis_names)]) > 0.75

    def _extent(self) -> Extent:
        return self._extents.get((self.positions, self.extra_points), None, self._find_extent)

    def _find_extent(self) -> Extent:
        places = (
            np.vstack([self.positions, self.extra_points])
            if len(self.extra_points)
            else self.positions
        )
        extent = bulk_bounds(places)
        if len(self.axis_names) == 1:
            extent = (*bounds(places[:, [0, 0]])[:2], -3.0, 3.0)
        elif self._solid:
            # A ball, so that turning never moves a point out of view.
            bulk = np.delete(self.coordinates, far_points(self.coordinates), axis=0)
            middle = (bulk.min(axis=0) + bulk.max(axis=0)) / 2
            reach = float(np.linalg.norm(bulk - middle, axis=1).max()) * 0.92 or 1.0
            extent = (-reach, reach, -reach, reach)
        return extent

    def _hold_view(self) -> None:
        (left, right), (bottom, top) = self.view.targetRange()
        self.held = float(left), float(right), float(bottom), float(top)

    def _place(self, data: Dataset, colouring: Colouring) -> None:
        if len(self.axis_names) == 1:
            self.set_nodes(data, strip_positions(self.coordinates[:, 0], data.ids), colouring)
        elif self._solid is None:
            self.set_nodes(data, self.coordinates, colouring, self._edges)
        else:
            places, depth_order = self._solid.seen_from(self.angles)
            self.set_nodes(data, places, colouring, self._edges, depth_order)

    def _paint_tripod(self, painter: QPainter, transform: PixelTransform) -> None:
        if not self._has_tripod or self.data is None:
            return
        directions = camera(*self.angles)[:, :2] if self._solid else np.eye(2)
        paint_tripod(painter, transform, self.axis_names, directions)
