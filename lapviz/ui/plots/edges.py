"""Draws a graph's edges, shaded by weight, into a cached picture."""

from copy import copy
from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QImage, QPainter, QPen
from shiboken6 import wrapInstance

from lapviz.spectral.arrays import Floats, Ints, Sparse
from lapviz.ui import theme
from lapviz.ui.plots.frame import Frame
from lapviz.ui.plots.tape import Medium, Tape, draw_layer

SHADES = 6
_CELL = 16.0
DENSE = 40  # neighbours a node
FAINT = 0.01  # of the greatest weight
_MOST_KEPT = 300_000
# What one picture may cost, in edges and in their total length in pixels.
_MOST_DRAWN = 20_000
_MOST_INK = 600_000
_FEW = 300  # edges, which are then drawn wider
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
        entries = np.unique(random.integers(entries[:-1], entries[1:]))
        sources = np.searchsorted(weights.indptr, entries, side="right") - 1
    once = np.flatnonzero(sources < weights.indices[entries])
    strength = weights.data[entries[once]] / (weights.data.max() if weights.nnz else 1.0)
    if weights.nnz > DENSE * weights.shape[0] and (strength < FAINT).any():
        # Even the palest lines add up to a fog that would hide the weights that count.
        once, strength, complete = once[strength >= FAINT], strength[strength >= FAINT], False
    # When not all can be drawn, an edge's chance is in proportion to its weight.
    order = np.argsort(random.random(len(once)) / np.maximum(strength, 1e-12))
    once, strength = once[order], strength[order]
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


def _blank(frame: Frame) -> QImage:
    image = QImage(*frame.device_size, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    return image


def _pen(look: theme.Theme, shade: int, boldest: float, width: float) -> QPen:
    return QPen(theme.faded(look.edge, boldest * (shade + 2) / (SHADES + 1)), width)


class EdgeLayer:
    def __init__(self) -> None:
        self.thinned = False  # whether the last picture left out edges that were in view
        self.opacity = 1.0
        self._edges: Edges | None = None
        self._positions: Floats = np.empty((0, 2))
        self._picture: tuple[Frame, theme.Theme, QImage] | None = None

    @property
    def edges(self) -> Edges | None:
        return self._edges

    def place(self, edges: Edges | None, positions: Floats) -> None:
        if edges is not self._edges or positions is not self._positions:
            self._edges, self._positions, self._picture = edges, positions, None

    def paint(self, painter: QPainter, frame: Frame, dot_radius: float, subdued: bool) -> None:
        if self._edges is None:
            return
        painter.setOpacity(self.opacity * (0.35 if subdued else 1.0))
        look = theme.active()
        if isinstance(painter, Tape):
            painter.defer(partial(copy(self)._paint_figure, self._edges, frame, dot_radius, look))
        else:
            if self._picture is None or self._picture[:2] != (frame, look):
                self._picture = frame, look, self._draw(self._edges, frame, dot_radius)
            painter.drawImage(QPointF(0, 0), self._picture[2])
        painter.setOpacity(1.0)

    def _draw(self, edges: Edges, frame: Frame, dot_radius: float) -> QImage:
        by_shade, boldest = self._lines(edges, frame, dot_radius)
        # Qt's quick line drawing is for pens one device pixel wide; opacity makes up for it.
        width = 1.5 * frame.density if sum(map(len, by_shade)) < _FEW else 1.0
        boldest = min(1.0, boldest * max(1.0, frame.density / width))
        image = _blank(frame)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for shade, these in enumerate(by_shade):
                painter.setPen(_pen(theme.active(), shade, boldest, width))
                draw_lines(painter, these * frame.density)
        image.setDevicePixelRatio(frame.density)
        return image

    def _paint_figure(
        self,
        edges: Edges,
        frame: Frame,
        dot_radius: float,
        look: theme.Theme,
        painter: QPainter,
        medium: Medium,
    ) -> None:
        """On a worker: the same lines as on the screen, as wide at any magnification."""
        key = (edges, id(self._positions), frame)
        if key not in medium.kept:
            by_shade, boldest = self._lines(edges, frame, dot_radius)
            count = sum(map(len, by_shade))

            def stroke(target: QPainter) -> None:
                target.setRenderHint(QPainter.RenderHint.Antialiasing)
                for shade, these in enumerate(by_shade):
                    target.setPen(_pen(look, shade, boldest, 1.5 if count < _FEW else 1.0))
                    for start in range(0, len(these), _LINES_AT_ONCE):
                        medium.monitor.check()
                        draw_lines(target, these[start : start + _LINES_AT_ONCE])

            if medium.vector and count <= MOST_AS_LINES:
                stroke(painter)
                return
            image = _blank(frame)
            image.setDevicePixelRatio(frame.density)
            with QPainter(image) as own:
                stroke(own)
            medium.kept[key] = image, self._positions  # held, so that its id stays its own
        draw_layer(painter, medium.kept[key][0], medium)

    def _lines(self, edges: Edges, frame: Frame, dot_radius: float) -> tuple[list[Floats], float]:
        """The lines of each shade, in pixels, and the opacity of the boldest."""
        pixels = frame.to_pixels(self._positions)
        shown, ink = self._affordable(edges, pixels, frame, dot_radius)
        # The more ink on the area the nodes take up, the paler each line, so that dense parts
        # still show their structure.
        crowding = ink / _occupied_area(pixels.take(edges.sources[shown], 0))
        boldest = float(np.clip(0.5 / max(crowding, 1e-9) ** 0.8, 0.06, 0.85))
        shades = edges.shades[shown]
        shown = shown[np.argsort(shades, kind="stable")]
        lines = pixels.take(np.column_stack([edges.sources[shown], edges.targets[shown]]), 0)
        return np.split(lines, np.cumsum(np.bincount(shades, minlength=SHADES))[:-1]), boldest

    def _affordable(
        self, edges: Edges, pixels: Floats, frame: Frame, dot_radius: float
    ) -> tuple[Ints, float]:
        """The edges to draw, and their total length."""
        x, y = np.ascontiguousarray(pixels.T)
        beyond = (x < 0, x > frame.width, y < 0, y > frame.height)
        sides = np.packbits(beyond, axis=0)[0]
        in_view = np.flatnonzero((sides[edges.sources] & sides[edges.targets]) == 0)
        shown = in_view[:_MOST_DRAWN]
        starts, ends = edges.sources[shown], edges.targets[shown]
        lengths = np.minimum(
            np.sqrt((x[starts] - x[ends]) ** 2 + (y[starts] - y[ends]) ** 2),
            frame.width + frame.height,
        )
        ink = np.cumsum(lengths)
        count = int(np.searchsorted(ink, _MOST_INK))
        self.thinned = count < len(in_view) or not edges.complete
        # An edge between two dots that overlap would be hidden by them.
        return shown[:count][lengths[:count] > 1.5 * dot_radius], float(
            ink[count - 1]
        ) if count else 0.0
