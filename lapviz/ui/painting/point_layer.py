"""Draws points through a cached pixel → node map, so recolouring costs the same at any count."""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from lapviz.base.arrays import Bools, Floats, Ints
from lapviz.ui.painting.colouring import Colouring
from lapviz.ui.painting.crowds import Pile, density_opacities, find_piles, mixed_order, paint_pile
from lapviz.ui.painting.frame_budget import at_once, draw_moved
from lapviz.ui.painting.paint_recording import Medium, PaintRecording, draw_layer
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.style import theme
from lapviz.ui.style.colour_tables import colour_table

_PHASES = 4  # discs are placed to a quarter of a pixel
_BATCH = 1_000_000  # pixels stamped in one step
_RIMMED_FROM = 2.4
_RIM_COVERAGE = 176
_UNSELECTED_OPACITY = 56
_SELECTED_GROWTH = 1.25  # pixels, at most
MOST_AS_SHAPES = 5_000  # in a figure; more would make it slow to open


def dot_radius(count: int, transform: PixelTransform, scale: float = 1.0) -> float:
    """Large for a few points, small for a crowd; in steps, so that drawing doesn't shimmer."""
    room = math.sqrt(transform.width * transform.height / max(count, 1))
    return min(max(round(math.sqrt(room) * 0.76 * scale * 4) / 4, 1.0), 7.0)


@lru_cache(maxsize=32)
def _stamps(radius: float) -> tuple[Ints, Ints, NDArray[np.uint8]]:
    """A disc's pixel offsets (x, y), rim first, and their coverage at each sub-pixel position."""
    reach = math.ceil(radius + 0.5)
    y, x = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    centre_y, centre_x = (np.indices((_PHASES, _PHASES)).reshape(2, -1, 1) + 0.5) / _PHASES - 0.5
    coverage = np.clip(radius + 0.5 - np.hypot(x - centre_x, y - centre_y), 0, 1)
    order = np.argsort(coverage.mean(axis=0), kind="stable")
    order = order[coverage[:, order].max(axis=0) > 0.05]
    return x[order], y[order], (coverage[:, order] * 255).astype(np.uint8)


@lru_cache(maxsize=8)
def _premultiplied(look: theme.Theme, scale: str) -> NDArray[np.uint32]:
    """Each shade at each opacity, indexed by opacity × 256 + shade, as Qt blends it fastest."""
    rgb, alpha = colour_table(look, scale), np.arange(256, dtype=np.uint32)[:, None]
    table = np.repeat(alpha << 24, 256, axis=1)
    for shift in (16, 8, 0):
        table |= (rgb >> shift & 255) * alpha // 255 << shift
    return table.ravel()


@dataclass(frozen=True)
class PixelMap:
    """The device pixels that points cover, which node shows in each, and how fully."""

    pixels: Ints
    nodes: Ints
    coverage: NDArray[np.uint8]


def rasterise(
    x: Floats, y: Floats, order: Ints, radius: float, width: int, height: int
) -> PixelMap:
    """Stamp a disc for each node in `order` at (x, y), in device pixels. Later ones lie on top."""
    dx, dy, coverage = _stamps(radius)
    margin = int(dx.max()) * 2 + 1
    stride = width + 2 * margin
    seen = (x > -radius) & (x < width + radius) & (y > -radius) & (y < height + radius)
    if not seen.all():
        order, x, y = (each.compress(seen) for each in (order, x, y))
    order = order.astype(np.int32)
    column, row = (((along + margin) * _PHASES).astype(np.int32) for along in (x, y))
    cell = (row // _PHASES * stride + column // _PHASES).astype(np.intp)

    owner = np.empty(stride * (height + 2 * margin), dtype=np.int32)
    cover = np.zeros(len(owner), dtype=np.uint8)
    if len(order) > 5000:
        # Of the points that share a pixel only the top one can show.
        owner[cell] = order
        on_top = np.flatnonzero(owner.take(cell) == order)
        order, cell = order.take(on_top), cell.take(on_top)
        column, row = column.take(on_top), row.take(on_top)
    phase = row % _PHASES * _PHASES + column % _PHASES
    offsets = dy * stride + dx
    if radius >= _RIMMED_FROM and len(order) * len(offsets) < _BATCH:
        _stamp_outlined(owner, cover, order, cell[:, None] + offsets, coverage.take(phase, axis=0))
    else:
        # Rims first and centres last, since outlines would wash a crowd out.
        step = max(1, _BATCH // max(len(order), 1))
        for start in range(0, len(offsets), step):
            part = slice(start, start + step)
            alpha = coverage.T[part].take(phase, axis=1).ravel()
            inked = np.flatnonzero(alpha > 0)
            targets = (offsets[part, None] + cell).take(inked)
            owner[targets] = np.tile(order, len(offsets[part])).take(inked)
            np.maximum.at(cover, targets, alpha.take(inked))

    pixels = np.flatnonzero(cover.reshape(-1, stride)[margin:-margin, margin:-margin] > 0)
    padded = pixels + pixels // width * (2 * margin) + (margin * stride + margin)
    return PixelMap(pixels, owner.take(padded), cover.take(padded))


def _stamp_outlined(
    owner: Ints, cover: NDArray[np.uint8], nodes: Ints, targets: Ints, alpha: NDArray[np.uint8]
) -> None:
    """Disc by disc: where a soft rim lies over another disc, it stays paler and outlines it."""
    inked = np.flatnonzero(alpha > 0)
    owners = np.repeat(nodes, alpha.shape[1]).take(inked)
    targets, alpha = targets.take(inked), alpha.take(inked)
    owner[targets], cover[targets] = owners, alpha
    solid = targets.compress(alpha > _RIM_COVERAGE)
    cover[solid] = np.maximum(cover.take(solid), _RIM_COVERAGE)


def _outline(argb: NDArray[np.uint32], pixels: Ints, width: int, colour: str) -> None:
    """For a selection whose own colour may be as pale as the faded rest."""
    inside = argb[pixels]
    for step in (-width, -1, 1, width):
        argb[np.clip(pixels + step, 0, len(argb) - 1)] = QColor(colour).rgb()
    argb[pixels] = inside


@dataclass(frozen=True, eq=False)
class _Stamped:
    """The points of one view, as far as they can be drawn without their colours."""

    cover: PixelMap
    piles: list[Pile]
    opacities: Callable[[Ints], NDArray[np.uint32] | None]

    @cached_property
    def seen(self) -> Ints:
        return np.unique(self.cover.nodes)

    @cached_property
    def by_density(self) -> NDArray[np.uint32]:
        """The coverage, fainter where a crowd is thin."""
        alpha, opacities = self.cover.coverage, self.opacities(self.cover.nodes)
        return np.asarray(alpha if opacities is None else alpha * opacities >> 8, dtype=np.uint32)


class PointLayer:
    def __init__(self) -> None:
        self.positions: Floats = np.empty((0, 2))
        self.colouring: Colouring | None = None
        self.selected: Bools | None = None
        self.largest_radius = math.inf
        self.scale = 1.0
        self._depth_order: Ints | None = None
        # The positions last shuffled, the order, and the result, which a pan can use again.
        self._in_order: tuple[object, object, Floats] = None, None, self.positions
        self._map: tuple[PixelTransform, _Stamped] | None = None
        self.outdated = False  # whether the map is of other positions or another selection
        self._image: tuple[Colouring, theme.Theme, NDArray[np.uint32], QImage] | None = None

    def place(self, positions: Floats, depth_order: Ints | None = None) -> None:
        if positions is not self.positions:
            self.positions, self._depth_order = positions, depth_order
            self.outdated = True
            if not len(positions):
                self._map = self._image = None

    @property
    def seen(self) -> Ints | None:
        """The nodes that have a pixel in the present picture, if there is one."""
        return None if self._map is None or self.outdated else self._map[1].seen

    def colour(self, colouring: Colouring) -> None:
        self.colouring = colouring

    def select(self, selected: Bools | None) -> None:
        if selected is not None or self.selected is not None:
            self.selected, self.outdated = selected, True

    def radius(self, transform: PixelTransform) -> float:
        # A projector needs bolder marks.
        scale = self.scale * math.sqrt(theme.active().contrast)
        return min(dot_radius(len(self.positions), transform, scale), self.largest_radius)

    def paint(
        self, painter: QPainter, transform: PixelTransform, may_renew: Callable[[], bool] = at_once
    ) -> None:
        if self.colouring is None or not len(self.positions):
            return
        if isinstance(painter, PaintRecording):
            paint = copy(self)._paint_figure
            painter.defer(
                partial(paint, self.colouring, transform, self.radius(transform), theme.active())
            )
            return
        if (self.outdated or self._map is None or self._map[0] != transform) and may_renew():
            self._map = transform, self._rasterise(transform, self.radius(transform))
            self._image, self.outdated = None, False
        if self._map is None:
            return
        colouring, look = self.colouring, theme.active()
        if self._image is None or not (self.outdated or self._image[:2] == (colouring, look)):
            self._image = colouring, look, *self._picture(colouring, *self._map, look)
        # Other positions may be in other units, so their old picture stays where it was.
        draw_moved(painter, self._image[3], transform if self.outdated else self._map[0], transform)

    def _rasterise(self, transform: PixelTransform, radius: float) -> _Stamped:
        def stamp(order: Ints, radius: float) -> PixelMap:
            if self._in_order[0] is not self.positions or self._in_order[1] is not order:
                self._in_order = self.positions, order, self.positions.take(order, axis=0)
            x, y = transform.to_columns(self._in_order[2])
            x *= transform.density
            y *= transform.density
            return rasterise(x, y, order, radius * transform.density, *transform.device_size)

        maps = [stamp(*layer) for layer in self._layers(transform, radius)]
        cover = maps[0]
        if len(maps) > 1:
            parts = ((each.pixels, each.nodes, each.coverage) for each in maps)
            cover = PixelMap(*map(np.concatenate, zip(*parts, strict=True)))
        view = self.positions, transform, radius
        return _Stamped(cover, find_piles(*view), partial(density_opacities, *view))

    def _layers(self, transform: PixelTransform, radius: float) -> list[tuple[Ints, float]]:
        """The nodes in the order of painting, and their radius: the selected last, and larger."""
        order = self._depth_order
        order = mixed_order(len(self.positions)) if order is None else order
        if self.selected is None:
            return [(order, radius)]
        chosen = self.selected.take(order)
        roomy = dot_radius(int(chosen.sum()), transform, 0.6 * self.scale)
        grown = max(radius, min(roomy, radius + _SELECTED_GROWTH, 3.0))
        return [(order.compress(~chosen), radius), (order.compress(chosen), grown)]

    def _fades(self, colouring: Colouring) -> bool:
        """On a scale, or among many groups, a paler colour would read as another one."""
        few = colouring.category_count <= len(theme.LIGHT.categories)
        return few and colouring.limits is None and self.selected is None

    def _colours(self, nodes: Ints, colouring: Colouring, look: theme.Theme) -> NDArray[np.uint32]:
        """As 0xAARRGGBB."""
        chosen = True if self.selected is None else self.selected[nodes]
        alpha = np.where(chosen, 255, _UNSELECTED_OPACITY).astype(np.uint32)
        return np.asarray(
            colour_table(look, colouring.scale)[colouring.shades[nodes]] | alpha << 24
        )

    def _paint_piles(
        self, painter: QPainter, piles: list[Pile], colouring: Colouring, look: theme.Theme
    ) -> None:
        for pile in piles:
            members = pile.members
            if self.selected is not None:
                members = members[self.selected[members]]
            if len(members) > 1:
                paint_pile(painter, pile, self._colours(members, colouring, look))

    def _paint_figure(
        self,
        colouring: Colouring,
        transform: PixelTransform,
        radius: float,
        look: theme.Theme,
        painter: QPainter,
        medium: Medium,
    ) -> None:
        """On a worker: discs as shapes, unless too many are in view."""
        centres = transform.to_pixels(self.positions)
        far = np.array([transform.width, transform.height]) + radius
        seen = ((centres > -radius) & (centres < far)).all(axis=1)
        # In a bitmap, stamping looks the same and leaves the interpreter to the window.
        if seen.sum() > MOST_AS_SHAPES // (1 if medium.vector else 5):
            before = medium.kept.get(transform, (None, None, None))
            if before[0] is not self.positions or before[1] is not self.selected:
                medium.kept[transform] = (
                    self.positions,
                    self.selected,
                    self._rasterise(transform, radius),
                )
            _memory, image = self._picture(colouring, transform, medium.kept[transform][2], look)
            draw_layer(painter, image, medium)
            return
        view = self.positions, transform, radius
        rim = QPen(theme.faded(look.card, 0.45), 0.5)
        painter.setPen(rim if radius >= _RIMMED_FROM else QPen(Qt.PenStyle.NoPen))
        last = None
        for order, size in self._layers(transform, radius):
            nodes = order[seen[order]]
            colours = self._colours(nodes, colouring, look)
            if (
                self._fades(colouring)
                and (opacities := density_opacities(*view, nodes)) is not None
            ):
                colours = colours & 0xFFFFFF | opacities.clip(max=255) << 24
            for (x, y), colour in zip(centres[nodes].tolist(), colours.tolist(), strict=True):
                if colour != last:
                    painter.setBrush(QColor.fromRgba(last := colour))
                painter.drawEllipse(QPointF(x, y), size, size)
        self._paint_piles(painter, find_piles(*view), colouring, look)

    def _picture(
        self, colouring: Colouring, transform: PixelTransform, stamped: _Stamped, look: theme.Theme
    ) -> tuple[NDArray[np.uint32], QImage]:
        """The image, and the array whose memory it borrows."""
        cover = stamped.cover
        alpha = stamped.by_density if self._fades(colouring) else cover.coverage.astype(np.uint32)
        if self.selected is not None:
            alpha = np.where(self.selected[cover.nodes], alpha, alpha * _UNSELECTED_OPACITY >> 8)
        colours = _premultiplied(look, colouring.scale)
        width, height = transform.device_size
        argb = np.zeros(width * height, dtype=np.uint32)
        argb[cover.pixels] = colours.take(alpha << 8 | colouring.shades.take(cover.nodes))
        if self.selected is not None and colouring.scale == "diverging":
            _outline(argb, cover.pixels[alpha > 128], width, look.muted)
        image = QImage(argb.data, width, height, QImage.Format.Format_ARGB32_Premultiplied)
        image.setDevicePixelRatio(transform.density)
        if stamped.piles:
            with QPainter(image) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._paint_piles(painter, stamped.piles, colouring, look)
        return argb, image
