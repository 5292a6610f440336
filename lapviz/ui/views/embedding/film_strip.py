"""The pictures along a path, side by side."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QWheelEvent

from lapviz.base.arrays import Ints
from lapviz.data.model.dataset import Dataset
from lapviz.ui.painting.bitmaps import paint_thumbnail, thumbnail_size
from lapviz.ui.painting.canvas import Canvas
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.state.selection import NO_NODES, Selection
from lapviz.ui.style import theme

_GAP = 4


class FilmStrip(Canvas):
    """Of a long path it shows as many as fit, evenly spaced from the first to the last."""

    changed = Signal(object)  # the ids on show

    def __init__(self, selection: Selection) -> None:
        super().__init__("Film strip")
        self.frames: list[tuple[int, QRectF]] = []  # by id
        self._selection = selection
        self._data: Dataset | None = None
        self._path: Ints = NO_NODES
        self.view.setMouseEnabled(False, False)
        self.view.sigResized.connect(self._arrange)
        selection.hover_changed.connect(self.redraw)

    def show_path(self, data: Dataset | None, path: Ints) -> None:
        """Ids that have been erased are passed over."""
        self._data = data
        usable = data is not None and data.pictures is not None
        self._path = path[np.isin(path, data.ids)] if data and usable else NO_NODES
        self._arrange()

    def _arrange(self) -> None:
        self.frames, transform, shown = [], self.pixel_transform(), NO_NODES
        if self._data is not None and self._data.pictures is not None and len(self._path):
            size = thumbnail_size(self._data.pictures, max(transform.height - _GAP, 8))
            step = size.width() + _GAP
            count = min(len(self._path), max(int(transform.width // step), 1))
            shown = self._path[np.linspace(0, len(self._path) - 1, count).round().astype(int)]
            left, top = (
                (transform.width - count * step + _GAP) / 2,
                (transform.height - size.height()) / 2,
            )
            self.frames = [
                (node, QRectF(QPointF(left + place * step, top), size))
                for place, node in enumerate(shown.tolist())
            ]
        self.changed.emit(shown)
        self.redraw()

    def paint_content(self, painter: QPainter, transform: PixelTransform) -> None:
        data, look = self._data, theme.active()
        if data is not None and data.pictures is not None:
            for node, box in self.frames:
                rim = (look.accent, 3) if node == self._selection.hovered else (look.border, 1)
                picture = data.pictures[np.searchsorted(data.ids, node)]
                paint_thumbnail(painter, box, picture, QColor(rim[0]), rim[1])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = QPointF(*self.pixel_of(event))
        self._selection.hover(
            next((node for node, box in self.frames if box.contains(point)), None)
        )

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def leaveEvent(self, event: QEvent) -> None:
        self._selection.hover(None)
