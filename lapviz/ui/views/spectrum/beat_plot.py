"""Trial values as heights that can be dragged, and the meter of their cost."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPen

from lapviz.base.arrays import Floats, Ints
from lapviz.spectral.trial_vectors import Trials
from lapviz.ui.painting.canvas import Canvas
from lapviz.ui.painting.edge_layer import draw_lines
from lapviz.ui.painting.pixel_transform import PixelTransform, bounds
from lapviz.ui.plots.mouse_tools import Lasso
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.state.selection import Selection
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number

MOST_STEMS = 24
_MOST_SHADED = 1500
_CROWD = 2000
_SHADES = 8
_NUDGE = 4  # pixels for a key press


@dataclass(frozen=True, eq=False)
class CostlyEdges:
    ends: Ints  # (m, 2) by index
    shades: Ints  # by cost, against the dearest

    @classmethod
    def of(cls, trials: Trials, costs: Floats) -> "CostlyEdges":
        # What rounding leaves of a cost of 0 is not to be shown as the dearest.
        dearest = max(float(costs.max()), 1e-12 * trials.ceiling)
        shown = np.flatnonzero(costs > dearest / 50)
        if len(shown) > _MOST_SHADED:
            shown = shown[np.argpartition(costs[shown], -_MOST_SHADED)[-_MOST_SHADED:]]
        shades = np.minimum(costs[shown] / dearest * _SHADES, _SHADES - 1).astype(np.intp)
        return cls(np.column_stack([trials.sources[shown], trials.targets[shown]]), shades)

    def paint(self, painter: QPainter, transform: PixelTransform, positions: Floats) -> None:
        lines = transform.to_pixels(positions[self.ends])
        boldest = 4.0 if len(lines) < 30 else 1.0
        for shade in range(_SHADES):
            part = (shade + 1) / _SHADES
            colour = theme.faded(theme.active().categories[1], 0.25 + 0.75 * part)
            # Qt's quick line drawing is for pens one pixel wide.
            width = 1.5 + boldest * part if len(lines) < 200 else 1 / transform.density
            painter.setPen(QPen(colour, width))
            draw_lines(painter, lines[self.shades == shade])


class _Grab(Lasso):
    """Drags a node up and down. Away from the nodes it selects."""

    plot: "BeatPlot"
    cursor = Qt.CursorShape.SizeVerCursor
    draws = True
    _held: tuple[int, float] | None = None  # the node's index, and its height over the mouse

    def press(self, pixel: Floats) -> None:
        index = self.plot.index_of(self.plot.node_at(pixel))
        if index is None:
            super().press(pixel)
        else:
            self._held = index, self.plot.positions[index, 1] - self._height(pixel)
            self.plot.grabbed.emit(index)

    def drag(self, pixel: Floats) -> None:
        if self._held:
            self.plot.pulled.emit(self._height(pixel) + self._held[1])
        else:
            super().drag(pixel)

    def release(self, pixel: Floats) -> None:
        if not self._held:
            super().release(pixel)
        self._held = None

    def _height(self, pixel: Floats) -> float:
        transform = self.plot.pixel_transform()
        return float(np.clip(transform.to_data(pixel)[1], *transform.extent[2:]))


class BeatPlot(NodePlot):
    grabbed = Signal(int)  # a node's index
    pulled = Signal(float)  # to this value

    def __init__(self, selection: Selection) -> None:
        super().__init__("Your values", selection)
        self.view.setMouseEnabled(False, False)
        self.name_axes(None, "")
        self.use_tool(_Grab(self))
        self.most_named = MOST_STEMS
        self.costly: CostlyEdges | None = None
        self.rule = ""  # the constraints
        self.underlay = self._paint_beneath
        self.overlay = partial(self.paint_costs, self, True)
        self.edges.opacity = 0.45

    def fit(self, usual: float) -> None:
        """Holds still under the hand, and while the values fill a fair part of it."""
        if self.is_dragged or not len(self.positions):
            return
        left, right, bottom, top = bounds(self.positions)
        margin = (right - left) * (0.04 if len(self.positions) > MOST_STEMS else 0.12)
        needed, half = max(-bottom, top, usual), self.pixel_transform().extent[3]
        if not 1.02 * needed < half < 1.6 * needed:
            half = 1.16 * needed
        self.look_at((left - margin, right + margin, -half, half))

    def _paint_beneath(self, painter: QPainter, transform: PixelTransform) -> None:
        if self.data is None:
            return
        painter.setPen(theme.active().muted)
        painter.drawText(QRectF(5, 0, transform.width - 5, transform.height), self.rule)
        zero = float(transform.to_pixels(np.zeros(2))[1])
        painter.setPen(QPen(QColor(theme.active().border), 1))
        painter.drawLine(QLineF(0, zero, transform.width, zero))
        if len(self.positions) <= MOST_STEMS:
            painter.setPen(QPen(QColor(theme.active().no_value), 1, Qt.PenStyle.DotLine))
            for x, y in transform.to_pixels(self.positions).tolist():
                painter.drawLine(QLineF(x, zero, x, y))
        self.paint_costs(self, False, painter, transform)

    def paint_costs(
        self, plot: NodePlot, above: bool, painter: QPainter, transform: PixelTransform
    ) -> None:
        """Beneath a plot's points, or above them if they are so many that they would hide it."""
        if self.costly and above == (len(plot.positions) > _CROWD):
            self.costly.paint(painter, transform, plot.positions)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Up and down move the node under the mouse, or else the selection, a little."""
        way = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1}.get(Qt.Key(event.key()))
        selected = int(self.selection.selected[0]) if len(self.selection.selected) else None
        index = self.index_of(
            selected if self.selection.hovered is None else self.selection.hovered
        )
        if way and index is not None and not self.is_dragged:
            self.grabbed.emit(index)
            self.pulled.emit(
                self.positions[index, 1] - way * _NUDGE / self.pixel_transform().zoom[1]
            )
        else:
            event.ignore()


@dataclass(frozen=True)
class Reading:
    cost: float
    best: float | None
    bound: float  # the second eigenvalue
    bound_name: str
    ceiling: float

    @property
    def level(self) -> bool:
        """Whether the cost is the eigenvalue, as nearly as a hand can get."""
        return self.cost <= (1.001 * self.bound or 1e-7 * self.ceiling)


class Meter(Canvas):
    """The cost, on a scale that stretches as it nears the eigenvalue."""

    def __init__(self) -> None:
        super().__init__("Cost against the second eigenvalue")
        self.view.setMouseEnabled(False, False)
        self.setMinimumHeight(3 * self.fontMetrics().height() + 6)
        self.reading: Reading | None = None

    def show_reading(self, reading: Reading | None) -> None:
        self.reading = reading
        self.redraw()

    def place_of(self, cost: float) -> float:
        assert self.reading
        bound, ceiling = self.reading.bound, self.reading.ceiling
        unit = max(bound, 1e-12 * ceiling) if bound else 1e-4 * ceiling
        whole = math.log1p(max(ceiling - bound, unit) / unit)
        part = math.log1p(max(cost - bound, 0) / unit) / whole
        return self.pixel_transform().width * (0.14 + 0.84 * min(part, 1))

    def paint_content(self, painter: QPainter, transform: PixelTransform) -> None:
        if (reading := self.reading) is None:
            return
        colours, line = theme.active(), painter.fontMetrics().height()
        middle = transform.height / 2
        wall, now = self.place_of(reading.bound), self.place_of(reading.cost)
        painter.setPen(Qt.PenStyle.NoPen)
        for left, right, colour in (
            (wall, transform.width - 1, colours.border),
            (wall, now, colours.categories[1]),
        ):
            painter.fillRect(QRectF(left, middle - 3.5, right - left, 7), QColor(colour))
        painter.setPen(QPen(QColor(colours.no_value), 1))
        for x in np.arange(wall - 7, 0, -5).tolist():
            painter.drawLine(QLineF(x, middle + 3.5, x + 5, middle - 3.5))
        painter.setPen(QPen(QColor(colours.text), 2))
        painter.drawLine(QLineF(wall, middle - 7, wall, middle + 7))

        def write(text: str, x: float, y: float, colour: str, least: float = 0.0) -> float:
            width = painter.fontMetrics().horizontalAdvance(text) + 2
            left = max(min(x - width / 2, transform.width - width), least)
            painter.setPen(colour)
            painter.drawText(QRectF(left, y, width, line), Qt.AlignmentFlag.AlignCenter, text)
            return left + width

        bound = f"{reading.bound_name} = {number(reading.bound, 4)}"
        taken = write(bound, wall, middle + 7, colours.text)
        if reading.best is not None:
            best = self.place_of(reading.best)
            painter.setPen(QPen(QColor(colours.accent), 2))
            painter.drawLine(QLineF(best, middle - 4, best, middle + 8))
            text = f"your best {number(reading.best, 4)}"
            write(text, best, middle + 7, colours.accent, taken + 10)
        text = f"cost ½Σ(yᵢ − yⱼ)²Wᵢⱼ = {number(reading.cost, 4)}"
        write(text, now, middle - 8 - line, colours.text)
        painter.setPen(QPen(QColor(colours.card), 1.5))
        painter.setBrush(QColor(colours.text))
        painter.drawEllipse(QPointF(now, middle), 5.5, 5.5)
