"""Draws the nodes of a photograph as a picture: itself, its values, or its segments over it."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Bools, Floats, Ints
from lapviz.data.media.photograph import node_grid
from lapviz.data.model.dataset import Dataset, Photograph
from lapviz.spectral.graph.pixels import borderland, finer_labels
from lapviz.ui.painting.bitmaps import colours_of, from_argb, from_bytes
from lapviz.ui.painting.colouring import Colouring
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.style import theme
from lapviz.ui.style.colour_tables import colour_table

_OPAQUE, _TINT, _DIMMING = (np.uint32(alpha << 24) for alpha in (255, 120, 190))
_BORDER = 0xF0FFFFFF
_MOST_REFINED = 40_000  # pixels near a border; beyond that, segments are drawn less finely


@dataclass(frozen=True)
class _Sight:
    """The part of the photograph that is in view."""

    cells: tuple[float, float, float, float]  # left, top, width and height, in nodes
    width: int  # in device pixels
    height: int

    def places(self) -> tuple[Floats, Floats]:
        """Where each row and each column of device pixels lies among the nodes."""
        left, top, width, height = self.cells
        return (
            top + (np.arange(self.height) + 0.5) * height / self.height,
            left + (np.arange(self.width) + 0.5) * width / self.width,
        )

    def magnified(self, cells: NDArray[np.uint32]) -> NDArray[np.uint32]:
        y, x = self.places()
        rows = cells.take(y.astype(int), axis=0, mode="clip")
        return rows.take(x.astype(int), axis=1, mode="clip")

    def coarser(self, factor: float) -> "_Sight":
        return _Sight(self.cells, math.ceil(self.width / factor), math.ceil(self.height / factor))


class PhotographLayer:
    def __init__(self) -> None:
        self._grid: Memo[Ints] = Memo()
        self._reduced: Memo[QImage] = Memo()
        self._tints: Memo[NDArray[np.uint8]] = Memo()
        self._backdrop: Memo[QImage] = Memo()
        self._colours: Memo[QImage] = Memo()
        self._dimming: Memo[QImage] = Memo()

    def index_at(self, data: Dataset, place: Floats) -> int | None:
        """The node whose square holds this point of the layout."""
        grid = self._grid_of(data)
        row, column = math.floor(len(grid) - 0.5 - place[1]), math.floor(place[0] + 0.5)
        inside = 0 <= row < grid.shape[0] and 0 <= column < grid.shape[1]
        return int(grid[row, column]) if inside and grid[row, column] >= 0 else None

    def paint(
        self,
        painter: QPainter,
        transform: PixelTransform,
        data: Dataset,
        colouring: Colouring,
        selected: Bools | None,
    ) -> None:
        photograph, look = data.photograph, theme.active()
        assert photograph is not None
        corners = np.array([[0, photograph.rows], [photograph.columns, 0]]) - 0.5
        whole = QRectF(*(QPointF(*corner) for corner in transform.to_pixels(corners)))
        box = whole.intersected(QRectF(0, 0, transform.width, transform.height))
        if box.width() < 1 or box.height() < 1 or not len(data):
            return
        across, down = photograph.columns / whole.width(), photograph.rows / whole.height()
        offset = box.topLeft() - whole.topLeft()
        sight = _Sight(
            (offset.x() * across, offset.y() * down, box.width() * across, box.height() * down),
            round(box.width() * transform.density) or 1,
            round(box.height() * transform.density) or 1,
        )
        grid, layers = self._grid_of(data), []
        if colouring.scale == "categories":
            layers.append(self._backdrop_of(photograph, sight))
        if colouring.scale != "categories" or (colouring.shades != theme.NO_VALUE).any():
            draw = partial(self._coloured, photograph, grid, colouring, sight, transform.density)
            layers.append(self._colours.get((grid, colouring, look), sight, draw))
        if selected is not None or len(data) < grid.size:
            draw = partial(_dimming_image, grid, selected, sight)
            layers.append(self._dimming.get((grid, selected, look), sight, draw))
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for layer in layers:
            painter.drawImage(box, layer)
        painter.restore()

    def _grid_of(self, data: Dataset) -> Ints:
        return self._grid.get((data.ids, data.photograph), None, partial(node_grid, data))

    def _backdrop_of(self, photograph: Photograph, sight: _Sight) -> QImage:
        return self._backdrop.get((photograph,), sight, partial(self._cropped, photograph, sight))

    def _cropped(self, photograph: Photograph, sight: _Sight) -> QImage:
        left, top, width, height = sight.cells
        # Qt's painter skips pixels when it shrinks a picture by more than half.
        shrinking = width / photograph.columns * photograph.full.shape[1] / sight.width
        halvings = max(0, math.floor(math.log2(shrinking)))
        source = self._reduced.get((photograph,), halvings, partial(_halved, photograph, halvings))
        x, y = source.width() / photograph.columns, source.height() / photograph.rows
        image = QImage(sight.width, sight.height, QImage.Format.Format_RGB32)
        image.fill(theme.active().card)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, _is_finer(photograph))
            part = QRectF(left * x, top * y, width * x, height * y)
            painter.drawImage(QRectF(image.rect()), source, part)
        return image

    def _coloured(
        self,
        photograph: Photograph,
        grid: Ints,
        colouring: Colouring,
        sight: _Sight,
        density: float,
    ) -> QImage:
        table, shades = colour_table(theme.active(), colouring.scale), colouring.shades[grid]
        if colouring.scale != "categories":
            return from_argb(sight.magnified(table[shades] | _OPAQUE))
        shades[grid < 0] = theme.NO_VALUE
        if _is_finer(photograph):
            segments = self._segments(photograph, shades, sight, density)
        else:
            segments = sight.magnified(shades.astype(np.uint32)).astype(np.uint8)
        argb = (table | _TINT).take(segments)
        # Specks would be all border.
        if borderland(shades).mean() < 0.5 or shades.size < 1000:
            argb[_borders(segments, round(segments.shape[1] / sight.width * density))] = _BORDER
        return from_argb(argb)

    def _segments(
        self, photograph: Photograph, shades: NDArray[np.uint8], sight: _Sight, density: float
    ) -> NDArray[np.uint8]:
        backdrop = self._backdrop_of(photograph, sight)
        near_borders = np.count_nonzero(sight.magnified(borderland(shades).astype(np.uint32)))
        if (excess := near_borders / (_MOST_REFINED * density**2)) > 1:
            sight = sight.coarser(math.sqrt(excess))
            backdrop = _scaled(backdrop, sight.width, sight.height)
        tints = self._tints.get((photograph,), None, partial(_tints, photograph))
        return finer_labels(shades, tints, colours_of(backdrop), *sight.places())


def _is_finer(photograph: Photograph) -> bool:
    return photograph.full.shape[:2] != (photograph.rows, photograph.columns)


def _scaled(image: QImage, width: int, height: int) -> QImage:
    return image.scaled(
        max(width, 1),
        max(height, 1),
        Qt.AspectRatioMode.IgnoreAspectRatio,
        Qt.TransformationMode.SmoothTransformation,
    )


def _halved(photograph: Photograph, times: int) -> QImage:
    image = from_bytes(photograph.full)
    return _scaled(image, image.width() >> times, image.height() >> times)


def _tints(photograph: Photograph) -> NDArray[np.uint8]:
    return colours_of(_scaled(from_bytes(photograph.full), photograph.columns, photograph.rows))


def _borders(segments: NDArray[np.uint8], thickness: int) -> Bools:
    borders = np.zeros(segments.shape, dtype=bool)
    for step in range(1, max(thickness, 1) + 1):
        borders[step:] |= segments[step:] != segments[:-step]
        borders[:, step:] |= segments[:, step:] != segments[:, :-step]
    return borders


def _dimming_image(grid: Ints, selected: Bools | None, sight: _Sight) -> QImage:
    """Hides the erased pixels, and dims those that aren't selected."""
    card = np.uint32(QColor(theme.active().card).rgb() & 0xFFFFFF)
    argb = np.zeros(grid.shape, dtype=np.uint32)
    if selected is not None:
        argb[~selected[grid]] = card | _DIMMING
    argb[grid < 0] = card | _OPAQUE
    return from_argb(sight.magnified(argb))
