"""Turns points in three dimensions. They are projected here, with no OpenGL."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from lapviz.base.arrays import Floats, Ints
from lapviz.ui.painting.bulk import far_points
from lapviz.ui.painting.labels import write_haloed
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.plots.mouse_tools import ClicksOnly, Tool, ToolPlot
from lapviz.ui.style import theme

Angles = tuple[float, float]  # turn and tilt, in radians

_RADIANS_PER_PIXEL = 0.01
_END_ON = 0.3  # an axis seen shorter than this has its name below the others
_LONGEST_NAME = 6  # in heights of a line


def camera(turn: float, tilt: float) -> Floats:
    """Its columns are the directions to the right, up, and towards the viewer; z stays upright."""
    right = np.array([np.cos(turn), np.sin(turn), 0.0])
    away = np.array([-np.sin(turn), np.cos(turn), 0.0])
    z = np.array([0.0, 0.0, 1.0])
    up = np.cos(tilt) * z + np.sin(tilt) * away
    return np.column_stack([right, up, np.sin(tilt) * z - np.cos(tilt) * away])


class Solid:
    """Points (n, 3), which turn about the middle of their bulk."""

    def __init__(self, points: Floats) -> None:
        self.points = points
        far = far_points(points)
        bulk = np.delete(points, far, axis=0) if len(far) else points
        # By columns: NumPy is slow to reduce along an axis of three.
        self._centred = points - [(column.min() + column.max()) / 2 for column in bulk.T]
        with np.errstate(over="ignore"):
            squares = np.einsum("ij,ij->i", self._centred, self._centred)
        squares[far] = 0
        self._reach = float(np.sqrt(squares.max())) or 1.0
        self._last: tuple[Angles, Floats, Ints] | None = None

    def seen_from(self, angles: Angles) -> tuple[Floats, Ints]:
        """The places (n, 2), and the nodes from back to front."""
        if self._last is None or self._last[0] != angles:
            directions = camera(*angles)
            depth = np.clip(self._centred @ directions[:, 2] / self._reach, -1, 1)
            # Short integers are sorted in linear time.
            order = np.argsort((depth * 32_000).astype(np.int16), kind="stable")
            self._last = angles, self._centred @ directions[:, :2], order
        return self._last[1:]


class Turn(ClicksOnly):
    """A drag turns the points. A click is left to the tool `clicking`."""

    cursor = Qt.CursorShape.OpenHandCursor

    def __init__(
        self,
        plot: ToolPlot,
        angles: Callable[[], Angles],
        turn_to: Callable[[float, float], None],
        clicking: Tool,
    ) -> None:
        super().__init__(plot, clicking)
        self._angles, self._turn_to = angles, turn_to

    def press(self, pixel: Floats) -> None:
        super().press(pixel)
        self._start_angles = self._angles()

    def drag(self, pixel: Floats) -> None:
        super().drag(pixel)
        if self._dragged:
            sideways, down = ((pixel - self._start) * _RADIANS_PER_PIXEL).tolist()
            turn, tilt = self._start_angles
            self._turn_to(turn - sideways, float(np.clip(tilt + down, -np.pi / 2, np.pi / 2)))


def paint_tripod(
    painter: QPainter, transform: PixelTransform, names: Sequence[str], directions: Floats
) -> None:
    """In the lower left corner. `directions` (axes, 2) are to the right and up."""
    metrics, muted = painter.fontMetrics(), theme.active().muted
    line = metrics.height()
    inset = 12.0 if len(names) == 2 else 26.0 + line
    origin = np.array([inset, transform.height - inset])
    taken: list[QRectF] = []
    for name, direction in zip(names, directions * (1, -1), strict=True):
        painter.setPen(QPen(theme.faded(muted, 0.8), 1.2))
        painter.drawLine(QPointF(*origin), QPointF(*(origin + 22 * direction)))
        text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, _LONGEST_NAME * line)
        box = QRectF(0, 0, metrics.horizontalAdvance(text), line)
        if np.hypot(*direction) < _END_ON:
            box.moveCenter(QPointF(origin[0], origin[1] + 0.7 * line))
        else:
            outward = direction / np.abs(direction).max() * (box.width() / 2 + 2, line / 2)
            box.moveCenter(QPointF(*(origin + 23 * direction + outward)))
        box.moveLeft(max(box.left(), 1))
        while any(map(box.intersects, taken)):
            box.translate(0, -2)
        taken.append(box)
        write_haloed(painter, box, text, muted)
