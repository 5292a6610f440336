"""Draws a graph's edges, shaded by weight, into a cached picture."""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QImage, QPainter, QPen
from shiboken6 import wrapInstance

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.ui.painting.colouring import bend_for, bent
from lapviz.ui.painting.frame_budget import at_once, draw_moved
from lapviz.ui.painting.paint_recording import Medium, PaintRecording, draw_layer
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.style import theme

SHADES = 6
_CELL = 16.0
DENSE = 40  # neighbours a node
FAINT = 0.01  # of the greatest weight
_MOST_KEPT = 300_000
# What one picture may cost, in edges and in their total length in pixels.
_MOST_DRAWN = 20_000
_MOST_INK = 600_000
# Edges in view: below the first they grow bolder and wider, down to the second.
_FEW, _HANDFUL = 400, 20
MOST_AS_LINES = 15_000  # in a vector figure
_LINES_AT_ONCE = 16  # Qt holds the interpreter's lock while it draws them


@dataclass(frozen=True, eq=False)
class Edges:
    """A graph's edges, or a fair sample of them, in an order that can be cut off anywhere."""

    sources: Ints
    targets: Ints
    shades: Ints  # from 0 for the weakest to SHADES - 1
    complete: bool


def sample_edges(weights: Sparse) -> Edges:
    """For the worker thread."""
    complete = weights.nnz <= 2 * _MOST_KEPT
    random = np.random.default_rng(0)
    if complete:
        entries = np.arange(weights.nnz)
        sources = np.repeat(np.arange(weights.shape[0]), np.diff(weights.indptr))
    else:
        entries = np.linspace(0, weights.nnz - 1, 2 * _MOST_KEPT).astype(np.int64)
        entries = random.integers(entries[:-1], entries[1:])  # one from each stretch
        sources = np.searchsorted(weights.indptr, entries, side="right") - 1
    once = np.flatnonzero(sources < weights.indices[entries])
    strength = weights.data[entries[once]] / (weights.data.max() if weights.nnz else 1.0)
    if weights.nnz > DENSE * weights.shape[0] and (strength < FAINT).any():
        # Even the palest lines add up to a fog that would hide the weights that count.
        once, strength, complete = once[strength >= FAINT], strength[strength >= FAINT], False
    # When not all can be drawn, an edge's chance is in proportion to its weight.
    order = np.argsort(random.random(len(once)) / np.maximum(strength, 1e-12))
    once, strength = once[order], strength[order]
    if len(once) and weights.data.max() > 1:
        # Given weights, such as counts, can be so skewed that all but a few would be palest.
        strength = bent(strength, bend_for(float(np.median(strength[:_MOST_DRAWN]))))
    shades = np.minimum((strength * SHADES).astype(np.uint8), SHADES - 1)
    return Edges(sources[once], weights.indices[entries[once]].astype(np.intp), shades, complete)


def draw_lines(painter: QPainter, lines: Floats) -> None:
    """`lines` is (m, 2, 2). Qt reads it in place as QLineF[], far quicker than a list or a path."""
    lines = np.ascontiguousarray(lines, dtype=np.float64)
    if len(lines):
        painter.drawLines(cast(QLineF, wrapInstance(lines.ctypes.data, QLineF)), len(lines))


def _occupied_area(pixels: Floats) -> float:
    cells = np.clip(pixels / _CELL, 0, 255).astype(np.int64)
    return max(int(np.count_nonzero(np.bincount(cells[:, 0] * 256 + cells[:, 1]))), 1) * _CELL**2


def _blank(transform: PixelTransform) -> QImage:
    image = QImage(*transform.device_size, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    return image


@dataclass(frozen=True)
class _Strokes:
    """The lines to draw, in pixels, and how boldly."""

    by_shade: list[Floats]
    boldest: float  # the opacity of the heaviest
    sparseness: float  # from 0 for a crowd to 1 for a handful

    def pen(self, look: theme.Theme, shade: int, density: float = 1.0) -> QPen:
        """For lines magnified by `density`. Width tells the weight only where there is room."""
        weight, palest = shade / (SHADES - 1), 0.29 + 0.26 * self.sparseness
        opacity = self.boldest * (palest + (1 - palest) * weight) * look.contrast
        if self.sparseness:
            # Presenting turns the ink black, which at full strength would drown the names.
            opacity = min(opacity, 1 / look.contrast)
            width = (1 + self.sparseness * (0.15 + 1.35 * weight) * look.contrast) * density
        else:
            # Qt's quick line drawing is for pens one device pixel wide; opacity makes up for it.
            width, opacity = 1.0, opacity * max(1.0, density)
        return QPen(theme.faded(look.edge, min(opacity, 1.0)), width)


class EdgeLayer:
    def __init__(self) -> None:
        self.thinned = False  # whether the last picture left out edges that were in view
        self.opacity = 1.0  # of a crowd; set before the first painting
        self._edges: Edges | None = None
        self._positions: Floats = np.empty((0, 2))
        self._picture: tuple[PixelTransform, theme.Theme, QImage] | None = None
        self._outdated = self._moved = False  # since the picture: other edges, other positions

    @property
    def edges(self) -> Edges | None:
        return self._edges

    def place(self, edges: Edges | None, positions: Floats) -> None:
        self._outdated |= edges is not self._edges
        self._moved |= positions is not self._positions
        self._edges, self._positions = edges, positions
        if edges is None:
            self._picture = None

    def paint(
        self,
        painter: QPainter,
        transform: PixelTransform,
        dot_radius: float,
        subdued: bool,
        may_renew: Callable[[], bool] = at_once,
    ) -> None:
        if self._edges is None:
            return
        painter.setOpacity(0.35 if subdued else 1.0)
        look = theme.active()
        if isinstance(painter, PaintRecording):
            painter.defer(
                partial(copy(self)._paint_figure, self._edges, transform, dot_radius, look)
            )
        else:
            fits = self._picture is not None and self._picture[:2] == (transform, look)
            if (self._outdated or self._moved or not fits) and may_renew():
                self._picture = transform, look, self._draw(self._edges, transform, dot_radius)
                self._outdated = self._moved = False
            if self._picture is not None:
                made_for, _, image = self._picture
                draw_moved(painter, image, transform if self._moved else made_for, transform)
        painter.setOpacity(1.0)

    def _draw(self, edges: Edges, transform: PixelTransform, dot_radius: float) -> QImage:
        strokes = self._strokes(edges, transform, dot_radius)
        image = _blank(transform)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for shade, these in enumerate(strokes.by_shade):
                if len(these):
                    painter.setPen(strokes.pen(theme.active(), shade, transform.density))
                    draw_lines(painter, these * transform.density)
        image.setDevicePixelRatio(transform.density)
        return image

    def _paint_figure(
        self,
        edges: Edges,
        transform: PixelTransform,
        dot_radius: float,
        look: theme.Theme,
        painter: QPainter,
        medium: Medium,
    ) -> None:
        """On a worker: the same lines as on the screen, as wide at any magnification."""
        key = (edges, id(self._positions), transform)
        if key not in medium.kept:
            strokes = self._strokes(edges, transform, dot_radius)
            count = sum(map(len, strokes.by_shade))

            def stroke(target: QPainter) -> None:
                target.setRenderHint(QPainter.RenderHint.Antialiasing)
                for shade, these in enumerate(strokes.by_shade):
                    target.setPen(strokes.pen(look, shade))
                    for start in range(0, len(these), _LINES_AT_ONCE):
                        medium.monitor.check()
                        draw_lines(target, these[start : start + _LINES_AT_ONCE])

            if medium.vector and count <= MOST_AS_LINES:
                stroke(painter)
                return
            image = _blank(transform)
            image.setDevicePixelRatio(transform.density)
            with QPainter(image) as own:
                stroke(own)
            medium.kept[key] = image, self._positions  # held, so that its id stays its own
        draw_layer(painter, medium.kept[key][0], medium)

    def _strokes(self, edges: Edges, transform: PixelTransform, dot_radius: float) -> _Strokes:
        x, y = transform.to_columns(self._positions)
        shown = _in_view(edges, x, y, transform)
        ends = np.column_stack([edges.sources[shown], edges.targets[shown]])
        lines = np.stack([x.take(ends), y.take(ends)], axis=2)
        across, down = lines[:, 1, 0] - lines[:, 0, 0], lines[:, 1, 1] - lines[:, 0, 1]
        lengths = np.minimum(np.sqrt(across**2 + down**2), transform.width + transform.height)
        count = min(int(np.searchsorted(np.cumsum(lengths), _MOST_INK)), _MOST_DRAWN)
        self.thinned = count < len(shown) or not edges.complete
        # An edge between two dots that overlap would be hidden by them.
        seen = np.flatnonzero(lengths[:count] > 1.5 * dot_radius)
        # The more ink on the area the nodes take up, the paler each line, so that dense parts
        # still show their structure.
        crowding = lengths[:count].sum() / _occupied_area(lines[:, 0].take(seen, 0))
        boldest = min(max(0.5 / max(float(crowding), 1e-9) ** 0.8, 0.06), 0.85)
        sparseness = min(max(math.log(_FEW / max(count, 1), _FEW / _HANDFUL), 0.0), 1.0)
        shades = edges.shades.take(shown.take(seen))
        lines = lines.take(seen.take(np.argsort(shades, kind="stable")), 0)
        by_shade = np.split(lines, np.cumsum(np.bincount(shades, minlength=SHADES))[:-1])
        least = 0.85 * sparseness * math.sqrt(self.opacity)
        return _Strokes(by_shade, max(boldest * self.opacity, least), sparseness)


def _in_view(edges: Edges, x: Floats, y: Floats, transform: PixelTransform) -> Ints:
    """The first edges that may cross the frame: more than can be drawn, if there are so many."""
    beyond = (x < 0, x > transform.width, y < 0, y > transform.height)
    sides = sum(side.view(np.uint8) * np.uint8(1 << bit) for bit, side in enumerate(beyond))
    found = [np.empty(0, dtype=np.intp)]
    for start in range(0, len(edges.sources), 2 * _MOST_DRAWN):
        part = slice(start, start + 2 * _MOST_DRAWN)
        shared = np.take(sides, edges.sources[part]) & np.take(sides, edges.targets[part])
        found.append(start + np.flatnonzero(shared == 0))
        if sum(map(len, found)) > _MOST_DRAWN:
            break
    return np.concatenate(found)[: _MOST_DRAWN + 1]
