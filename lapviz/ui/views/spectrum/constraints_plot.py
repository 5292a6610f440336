"""A plane of node values: the objective's contours, the two constraints and their optima."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QSizePolicy, QWidget

from lapviz.analysis.model.symbols import value_name, vector_name
from lapviz.base.arrays import Floats
from lapviz.spectral.constraint_plane import CONSTRAINTS, Section, level_curve
from lapviz.ui.painting.canvas import Canvas, paint_tag, small_font
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number

_CONTOURS = 6
_SNAP_PIXELS = 9
_MOST_LISTED = 8
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip


def _colour(constraint: str) -> str:
    return theme.active().categories[0 if constraint == "ordinary" else 2]


def _constraint_pen(constraint: str) -> QPen:
    style = Qt.PenStyle.DashLine if constraint == "ordinary" else Qt.PenStyle.SolidLine
    return QPen(QColor(_colour(constraint)), 2, style)


def _contour_pen(constraint: str | None = None) -> QPen:
    if constraint:
        return QPen(QColor(_colour(constraint)), 1.2, Qt.PenStyle.DotLine)
    return QPen(theme.faded(theme.active().muted, 0.6), 1, Qt.PenStyle.DotLine)


def _paint_arrow(painter: QPainter, tail: Floats, tip: Floats, colour: str) -> None:
    length = float(np.hypot(*(tip - tail)))
    if length < 1:
        return
    back = (tail - tip) / length * min(10, length / 2)
    side = np.array([-back[1], back[0]]) * 0.4
    painter.setPen(QPen(QColor(colour), 2))
    painter.drawLine(QPointF(*tail), QPointF(*(tip + back)))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawPolygon([QPointF(*each) for each in (tip, tip + back + side, tip + back - side)])


class ConstraintsPlot(Canvas):
    pointed = Signal()

    def __init__(self) -> None:
        super().__init__("Contours of the objective, with both constraints")
        self.view.setMouseEnabled(False, False)
        self.view.setAspectLocked(True, 1)
        self.view.sigResized.connect(self._fit)
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)
        self.section: Section | None = None
        self.constraint = "generalized"  # whose zero mean the values under the mouse are given
        self.stretch = dict.fromkeys(CONSTRAINTS, 1.0)  # of each curve and its arrow
        self._names: tuple[str, ...] = ()
        self._reach = 1.0
        self._mouse: Floats | None = None

    def show_section(
        self, section: Section, constraint: str, names: tuple[str, ...], rescaled: bool
    ) -> None:
        """`names` are the nodes', if they are few. `rescaled` draws the ellipse for det D = 1."""
        self.section, self.constraint, self._names = section, constraint, names
        self.stretch["generalized"] = section.mean_degree**0.5 if rescaled else 1.0
        reach = max(np.abs(self._curve(each)).max() for each in CONSTRAINTS)
        # The ends of a very long ellipse are cut off, or the arrows would be specks.
        arrows = (self.stretch[each] * np.hypot(*section.optima[each]) for each in CONSTRAINTS)
        reach = min(reach, 1.5 * max(arrows))
        # Small changes leave the view as it is, so that the curves are seen to move.
        if not 0.8 * self._reach < reach <= 1.08 * self._reach:
            self._reach = float(reach)
        self._fit()
        self.redraw()

    def empty(self) -> None:
        self.section = None
        self.redraw()

    def tip_of(self, constraint: str) -> Floats:
        assert self.section
        return self.section.optima[constraint] * self.stretch[constraint]

    def under_mouse(self) -> tuple[Floats, str, bool] | None:
        """The point, the constraint that fixes its constant, and whether it is that optimum."""
        if self._mouse is None or self.section is None:
            return None
        transform = self.pixel_transform()
        away = {
            each: float(np.hypot(*(transform.to_pixels(self.tip_of(each)) - self._mouse)))
            for each in CONSTRAINTS
        }
        nearest = min(away, key=away.__getitem__)
        if away[nearest] <= _SNAP_PIXELS:
            return self.section.optima[nearest], nearest, True
        return transform.to_data(self._mouse), self.constraint, False

    def describe(self, point: Floats, constraint: str, optimal: bool) -> str:
        assert self.section
        cost = number(self.section.cost(point), 4)
        vector, value = vector_name(constraint, 1), value_name(constraint, 1)
        lines = [f"y = {vector}: yᵀLy = {value} = {cost}" if optimal else f"yᵀLy = {cost}"]
        if 0 < len(self._names) <= _MOST_LISTED:
            values = self.section.values(point, constraint)
            values[np.abs(values) < 1e-9 * np.abs(values).max()] = 0
            said = [f"{name}: {number(y, 2)}" for name, y in zip(self._names, values, strict=True)]
            lines += ["   ".join(said[start : start + 3]) for start in range(0, len(said), 3)]
        return "\n".join(lines)

    def _curve(self, constraint: str) -> Floats:
        assert self.section
        return level_curve(self.section.forms[constraint], self.stretch[constraint] ** 2)

    def _fit(self) -> None:
        reach = 1.24 * self._reach
        self.look_at((-reach, reach, -reach, reach))

    def paint_content(self, painter: QPainter, transform: PixelTransform) -> None:
        if self.section is None:
            return
        self._paint_directions(painter, transform, self.section)
        if not self.section.is_flat:
            self._paint_contours(painter, transform, self.section)
        for constraint in CONSTRAINTS:
            painter.setPen(_constraint_pen(constraint))
            _trace(painter, transform, self._curve(constraint))
        self._paint_optima(painter, transform)
        if self._mouse is not None and (pointed := self.under_mouse()):
            point, constraint, optimal = pointed
            spot = QPointF(*transform.to_pixels(self.tip_of(constraint) if optimal else point))
            painter.setPen(QPen(QColor(theme.active().text), 1.5))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(spot, 4, 4)
            paint_tag(painter, transform, spot, self.describe(*pointed))

    def _paint_directions(
        self, painter: QPainter, transform: PixelTransform, section: Section
    ) -> None:
        """With three nodes, the way in which each one's value rises."""
        if section.second_axis:
            return
        origin = transform.to_pixels(np.zeros(2))
        for name, direction in zip(self._names, section.basis * (1, -1), strict=False):
            metrics = painter.fontMetrics()
            text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, 60) + " high"
            box = QRectF(0, 0, metrics.horizontalAdvance(text) + 4, metrics.height())
            room = (transform.width - box.width()) / 2, (transform.height - box.height()) / 2
            end = origin + direction / np.max(np.abs(direction) / np.maximum(room, 1))
            box.moveCenter(QPointF(*end))
            painter.setPen(QPen(QColor(theme.active().border), 1))
            painter.drawLine(QPointF(*origin), QPointF(*end))
            painter.fillRect(box, theme.active().card)
            painter.setPen(theme.active().muted)
            painter.drawText(box, _CENTRED, text)

    def _paint_contours(
        self, painter: QPainter, transform: PixelTransform, section: Section
    ) -> None:
        corner = float(np.hypot(transform.extent[1], transform.extent[3]))
        steepest = float(np.linalg.eigvalsh(section.objective)[1])
        levels: list[tuple[float, str | None]] = [
            (steepest * (1.2 * self._reach * step / _CONTOURS) ** 2, None)
            for step in range(1, _CONTOURS + 1)
        ]
        levels += [(section.cost(self.tip_of(each)), each) for each in CONSTRAINTS]
        for level, constraint in levels:
            painter.setPen(_contour_pen(constraint))
            _trace(painter, transform, level_curve(section.objective, level, corner))

    def _paint_optima(self, painter: QPainter, transform: PixelTransform) -> None:
        origin = transform.to_pixels(np.zeros(2))
        tips = {each: transform.to_pixels(self.tip_of(each)) for each in CONSTRAINTS}
        lengths = {each: float(np.hypot(*(tip - origin))) for each, tip in tips.items()}
        for constraint in sorted(CONSTRAINTS, key=lambda each: -lengths[each]):
            _paint_arrow(painter, origin, tips[constraint], _colour(constraint))
        (x, y), (other_x, other_y) = (tip - origin for tip in tips.values())
        turn = 1 if x * other_y - y * other_x >= -1e-6 else -1
        line = painter.fontMetrics().height()
        # Each name lies beyond its tip, on the side away from the other arrow.
        for (constraint, tip), away in zip(tips.items(), (-turn, turn), strict=True):
            along = (tip - origin) / max(lengths[constraint], 1e-9)
            box = QRectF(0, 0, 1.3 * line, line)
            aside = away * np.array([-along[1], along[0]])
            box.moveCenter(QPointF(*(tip + line * (0.9 * along + 0.6 * aside))))
            painter.fillRect(box, theme.faded(theme.active().card, 0.8))
            painter.setPen(_colour(constraint))
            painter.drawText(box, _CENTRED, vector_name(constraint, 1))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._point_at(self.pixel_of(event))

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at(None)

    def _point_at(self, pixel: Floats | None) -> None:
        self._mouse = pixel
        self.pointed.emit()
        self.redraw()


def _trace(painter: QPainter, transform: PixelTransform, halves: Floats) -> None:
    for half in transform.to_pixels(halves).tolist():
        painter.drawPolyline(QPolygonF([QPointF(x, y) for x, y in half]))


class ConstraintsKey(QWidget):
    """What each line of a `ConstraintsPlot` stands for."""

    def __init__(self) -> None:
        super().__init__()
        self.setFont(small_font(self))
        self.setSizePolicy(QSizePolicy.Policy.Minimum, QSizePolicy.Policy.Fixed)
        self.values: dict[str, float] = {}  # the second eigenvalue under each constraint
        self.rescaled = False

    def describe(self, values: dict[str, float], rescaled: bool) -> None:
        self.values, self.rescaled = values, rescaled
        self.update()

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance("best: λ₂ = 0.000×10⁻¹⁰") + 28, 6 * metrics.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.values:
            return
        line = self.fontMetrics().height() * 1.15
        shapes = ("yᵀy = 1", "yᵀDy = 1" + (", rescaled" if self.rescaled else ""))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            rows = [(_contour_pen(), "", "contours of yᵀLy")]
            for constraint, shape in zip(CONSTRAINTS, shapes, strict=True):
                best = f"best: {value_name(constraint, 1)} = {number(self.values[constraint], 4)}"
                rows += [(_constraint_pen(constraint), "", shape), (QPen(), constraint, best)]
            for place, (pen, arrow, text) in enumerate(rows):
                y = (place + 0.5) * line
                if arrow:
                    _paint_arrow(painter, np.array([1, y]), np.array([22, y]), _colour(arrow))
                else:
                    painter.setPen(pen)
                    painter.drawLine(QPointF(1, y), QPointF(22, y))
                painter.setPen(theme.active().text)
                box = QRectF(27, y - line / 2, self.width(), line)
                painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
