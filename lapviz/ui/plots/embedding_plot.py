"""Embedded nodes in one, two or three dimensions. 3-D is projected here, with no OpenGL."""

from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from lapviz.base.arrays import Floats
from lapviz.data.model.dataset import Dataset
from lapviz.ui.painting.colouring import Colouring
from lapviz.ui.painting.edge_layer import Edges
from lapviz.ui.painting.pixel_transform import Extent, PixelTransform, bounds, contains
from lapviz.ui.plots.axis_strip import strip_positions
from lapviz.ui.plots.mouse_tools import Tool
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.state.selection import Selection
from lapviz.ui.state.view_options import checked
from lapviz.ui.style import theme

_FIRST_ANGLES = (-0.55, 0.35)
_RADIANS_PER_PIXEL = 0.01
_NARROW_LINES = 18  # of text, as a width


def camera(turn: float, tilt: float) -> Floats:
    """Its columns are the directions to the right, up, and towards the viewer; z stays upright."""
    right = np.array([np.cos(turn), np.sin(turn), 0.0])
    away = np.array([-np.sin(turn), np.cos(turn), 0.0])
    z = np.array([0.0, 0.0, 1.0])
    up = np.cos(tilt) * z + np.sin(tilt) * away
    return np.column_stack([right, up, np.cross(right, up)])


class Rotate(Tool):
    cursor = Qt.CursorShape.OpenHandCursor
    plot: "EmbeddingPlot"

    def press(self, pixel: Floats) -> None:
        self._last = pixel

    def drag(self, pixel: Floats) -> None:
        sideways, down = (pixel - self._last) * _RADIANS_PER_PIXEL
        turn, tilt = self.plot.angles
        self.plot.turn_to(turn - sideways, float(np.clip(tilt + down, -np.pi / 2, np.pi / 2)))
        self._last = pixel


class EmbeddingPlot(NodePlot):
    def __init__(self, selection: Selection, name: str = "Embedding") -> None:
        super().__init__(name, selection)
        self.angles = _FIRST_ANGLES
        self.coordinates: Floats = np.empty((0, 2))
        self._names: tuple[str, ...] = ()
        self._titles: tuple[str, ...] = ()
        self._edges: Edges | None = None
        self._rotate = Rotate(self)
        self.held: Extent | None = None  # what the user has zoomed to
        self.extra_points: Floats = np.empty((0, 2))  # places besides the nodes' to keep in view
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
        return len(self._names) == 1 and bool(self.positions[:, 1].any())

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
        waiting = None if self._names else self.held
        before = self.on_screen() if glide else None
        same_view = (
            names == self._names and self.data is not None and self.data.lineage is data.lineage
        )
        self.coordinates, self._names, self._edges = coordinates, names, edges
        dimensions = len(names)
        self.use_tool(self._rotate if dimensions == 3 else None)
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
        return len(self._names) == 3 or (len(self._names) == 2 and narrow)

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
        self.view.setAspectLocked(len(self._names) > 1, 1)
        self.look_at(self._extent(), padding=0.07)

    def _fits(self) -> bool:
        """Small changes leave the axes as they are."""
        wanted, seen = self._extent(), self.pixel_transform().extent
        filled = [(wanted[n + 1] - wanted[n]) / (seen[n + 1] - seen[n]) for n in (0, 2)]
        return contains(seen, wanted) and max(filled[: len(self._names)]) > 0.75

    def _extent(self) -> Extent:
        places = (
            np.vstack([self.positions, self.extra_points])
            if len(self.extra_points)
            else self.positions
        )
        extent = bounds(places)
        if len(self._names) == 1:
            extent = (*bounds(places[:, [0, 0]])[:2], -3.0, 3.0)
        elif len(self._names) == 3:
            # A ball, so that turning never moves a point out of view.
            reach = float(np.linalg.norm(self._centred(), axis=1).max()) * 0.92 or 1.0
            extent = (-reach, reach, -reach, reach)
        return extent

    def _hold_view(self) -> None:
        (left, right), (bottom, top) = self.view.targetRange()
        self.held = float(left), float(right), float(bottom), float(top)

    def _centred(self) -> Floats:
        return np.asarray(
            self.coordinates - (self.coordinates.min(axis=0) + self.coordinates.max(axis=0)) / 2
        )

    def _place(self, data: Dataset, colouring: Colouring) -> None:
        if len(self._names) == 1:
            self.set_nodes(data, strip_positions(self.coordinates[:, 0], data.ids), colouring)
        elif len(self._names) == 2:
            self.set_nodes(data, self.coordinates, colouring, self._edges)
        else:
            seen = self._centred() @ camera(*self.angles)
            self.set_nodes(data, seen[:, :2], colouring, self._edges, np.argsort(seen[:, 2]))

    def _paint_tripod(self, painter: QPainter, transform: PixelTransform) -> None:
        if not self._has_tripod or self.data is None:
            return
        flat = len(self._names) == 2
        directions, inset = (np.eye(2), 12.0) if flat else (camera(*self.angles)[:, :2], 42.0)
        origin = np.array([inset, transform.height - inset])
        for name, direction in zip(self._names, directions * (1, -1), strict=True):
            painter.setPen(QPen(theme.faded(theme.active().muted, 0.8), 1.2))
            painter.drawLine(QPointF(*origin), QPointF(*(origin + 22 * direction)))
            x, y = origin + 34 * direction
            painter.setPen(theme.active().muted)
            painter.drawText(QRectF(x - 30, y - 10, 60, 20), Qt.AlignmentFlag.AlignCenter, name)
