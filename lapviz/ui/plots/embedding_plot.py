"""Embedded nodes in one, two or three dimensions. 3-D is projected here, with no OpenGL."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from lapviz.data.dataset import Dataset
from lapviz.spectral.arrays import Floats
from lapviz.ui import theme
from lapviz.ui.focus import Focus
from lapviz.ui.plots.colouring import Colouring
from lapviz.ui.plots.edges import Edges
from lapviz.ui.plots.frame import Extent, Frame, bounds, contains
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.plots.strip import strip_positions
from lapviz.ui.plots.tools import Tool

_FIRST_ANGLES = (-0.55, 0.35)
_RADIANS_PER_PIXEL = 0.01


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
    def __init__(self, focus: Focus, name: str = "Embedding") -> None:
        super().__init__(name, focus)
        self.angles = _FIRST_ANGLES
        self.coordinates: Floats = np.empty((0, 2))
        self._names: tuple[str, ...] = ()
        self._edges: Edges | None = None
        self._rotate = Rotate(self)
        self._zoomed_in = False
        self.overlay = self._paint_tripod
        self.zoomed.connect(self._hold_view)
        self.reset_wanted.connect(self.fit)

    def show_embedding(
        self,
        data: Dataset,
        coordinates: Floats,
        names: tuple[str, ...],
        colouring: Colouring,
        edges: Edges | None = None,
        glide: bool = False,
    ) -> None:
        """`coordinates` has one column for each of the one to three `names`."""
        before = self.on_screen() if glide else None
        same_view = (
            names == self._names and self.data is not None and self.data.lineage is data.lineage
        )
        self.coordinates, self._names, self._edges = coordinates, names, edges
        dimensions = len(names)
        self.use_tool(self._rotate if dimensions == 3 else None)
        self.name_axes(names[0] if dimensions < 3 else None, names[1] if dimensions == 2 else None)
        self._place(data, colouring)
        if not same_view or not (self._zoomed_in or self._fits()):
            self.fit()
        self.glide_from(before)

    def turn_to(self, turn: float, tilt: float) -> None:
        self.angles = turn, tilt
        if self.data is not None and self.points.colouring is not None:
            self._place(self.data, self.points.colouring)

    def fit(self) -> None:
        self._zoomed_in = False
        if self.data is None:
            return
        self.view.setAspectLocked(len(self._names) > 1, 1)
        self.look_at(self._extent(), padding=0.07)

    def _fits(self) -> bool:
        """Small changes leave the axes as they are."""
        wanted, seen = self._extent(), self.frame().extent
        filled = [(wanted[n + 1] - wanted[n]) / (seen[n + 1] - seen[n]) for n in (0, 2)]
        return contains(seen, wanted) and max(filled[: len(self._names)]) > 0.75

    def _extent(self) -> Extent:
        extent = bounds(self.positions)
        if len(self._names) == 1:
            extent = (*bounds(np.repeat(self.coordinates, 2, axis=1))[:2], -3.0, 3.0)
        elif len(self._names) == 3:
            # A ball, so that turning never moves a point out of view.
            reach = float(np.linalg.norm(self._centred(), axis=1).max()) * 0.92 or 1.0
            extent = (-reach, reach, -reach, reach)
        return extent

    def _hold_view(self) -> None:
        self._zoomed_in = True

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

    def _paint_tripod(self, painter: QPainter, frame: Frame) -> None:
        if len(self._names) != 3 or self.data is None:
            return
        origin = np.array([42.0, frame.height - 42.0])
        for name, direction in zip(self._names, camera(*self.angles)[:, :2] * (1, -1), strict=True):
            painter.setPen(QPen(theme.faded(theme.active().muted, 0.8), 1.2))
            painter.drawLine(QPointF(*origin), QPointF(*(origin + 22 * direction)))
            x, y = origin + 32 * direction
            painter.setPen(theme.active().muted)
            painter.drawText(QRectF(x - 30, y - 10, 60, 20), Qt.AlignmentFlag.AlignCenter, name)
