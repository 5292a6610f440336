"""A plot of the nodes, linked to all the others by hover and selection."""

import math
from collections.abc import Callable
from contextlib import nullcontext

import numpy as np
from PySide6.QtCore import QEasingCurve, QEvent, QPointF, Qt, QVariantAnimation, Signal
from PySide6.QtGui import QColor, QFocusEvent, QMouseEvent, QPainter, QPen, QShowEvent, QWheelEvent

from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Floats, Ints
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.alignment import shared_nodes
from lapviz.ui.painting.border_marks import at_border, paint_border_marks
from lapviz.ui.painting.bulk import far_points
from lapviz.ui.painting.canvas import Canvas, paint_tag
from lapviz.ui.painting.colouring import Colouring
from lapviz.ui.painting.edge_layer import EdgeLayer, Edges
from lapviz.ui.painting.frame_budget import FrameBudget
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.painting.point_layer import PointLayer
from lapviz.ui.plots.hover import describe_node, paint_picture, paint_rings
from lapviz.ui.plots.mouse_tools import Brush, ClicksOnly, Lasso, Pan, Tool, adds
from lapviz.ui.plots.node_names import NodeNames
from lapviz.ui.state.selection import Selection
from lapviz.ui.style import theme
from lapviz.ui.style.colour_tables import colour_table

# Nodes that are few enough for each to have its name, or its edges, in any plot.
MANY_NAMES = 60
_PICK_RADIUS = 10
_MOST_RINGED = 24  # selected nodes
_GLIDE_MS = 260
_MOST_GLIDING = 20_000
_MOST_AT_ONCE = 3_000  # nodes; a larger plot may have to wait its turn
_MOST_NEW_AT_ONCE = 12_000


class NodePlot(Canvas):
    """Dragging uses `tool`; with Shift or Ctrl it adds to the selection; another button pans."""

    grows_type = True

    node_clicked = Signal(int)  # the node's id
    zoomed = Signal()  # by the user
    drag_ended = Signal()
    reset_wanted = Signal()
    thinning_changed = Signal()  # whether all edges in view are drawn

    def __init__(self, name: str, selection: Selection) -> None:
        super().__init__(name)
        self.selection = selection
        self.data: Dataset | None = None
        self.sampled = False  # whether `data` stands in for many more nodes
        self.positions: Floats = np.empty((0, 2))
        self.points = PointLayer()
        self.edges = EdgeLayer()
        # Painted under the edges, and over the points.
        self.underlay: Callable[[QPainter, PixelTransform], None] | None = None
        self.overlay: Callable[[QPainter, PixelTransform], None] | None = None
        # What to say of the node under the mouse, besides its name and value.
        self.remark: Callable[[int], str] | None = None
        self.most_named: float = math.inf  # nodes; of more, none is named
        self.names = NodeNames()
        self._far: Memo[Ints] = Memo()
        self._ringed: Ints = np.empty(0, dtype=np.intp)
        self._lasso, self._pan = Lasso(self), Pan(self)
        self._tool: Tool = self._lasso
        self._dragging: tuple[Tool, Qt.MouseButton] | None = None
        self._mouse: Floats | None = None
        self._budget: FrameBudget | None = None  # its window's, once shown
        self._glide_from: Floats = self.positions
        self._glide = QVariantAnimation(self)
        self._glide.setDuration(_GLIDE_MS)
        self._glide.setStartValue(0.0)
        self._glide.setEndValue(1.0)
        self._glide.setEasingCurve(QEasingCurve.Type.OutCubic)
        self._glide.valueChanged.connect(self._advance_glide)
        self.zoomed.connect(self._note_motion)
        self.view.sigResized.connect(self._postpone)
        selection.hover_changed.connect(self.redraw)
        selection.selection_changed.connect(self._show_selection)
        selection.selection_changed.connect(self._postpone)

    def set_nodes(
        self,
        data: Dataset,
        positions: Floats,
        colouring: Colouring,
        edges: Edges | None = None,
        depth_order: Ints | None = None,
    ) -> None:
        same_nodes = self.data is not None and data.ids is self.data.ids
        if positions is not self.positions:
            self._glide.stop()
            self.points.place(positions, depth_order)
        self.data, self.positions = data, positions
        self.edges.place(edges, positions)
        self.set_colouring(colouring)
        if not same_nodes:
            self._show_selection()

    def set_colouring(self, colouring: Colouring) -> None:
        self.points.colour(colouring)
        self.redraw()

    def clear_nodes(self) -> None:
        self._glide.stop()
        self.data, self.positions = None, np.empty((0, 2))
        self.points.place(self.positions)
        self.edges.place(None, self.positions)
        self.redraw()

    def on_screen(self) -> tuple[Dataset, Floats] | None:
        """Where the nodes are now, for `glide_from`."""
        return (
            None
            if self.data is None
            else (self.data, self.pixel_transform().to_pixels(self.points.positions))
        )

    def glide_from(self, before: tuple[Dataset, Floats] | None) -> None:
        if before is None or self.data is None or before[0].lineage is not self.data.lineage:
            return
        if len(self.data) <= _MOST_GLIDING and self.isVisible():
            now, earlier = shared_nodes(self.data.ids, before[0].ids)
            self._glide_from = self.positions.copy()
            self._glide_from[now] = self.pixel_transform().to_data(before[1][earlier])
            self._glide.stop()
            self._glide.start()
            self._advance_glide(0.0)

    @property
    def gliding(self) -> bool:
        return self._glide.state() == QVariantAnimation.State.Running

    def _advance_glide(self, part: float) -> None:
        if self.gliding:
            between = self._glide_from + part * (self.positions - self._glide_from)
            self.points.place(self.positions if part >= 1 else between)
            self.redraw()

    def index_of(self, node: int | None) -> int | None:
        if node is None or self.data is None:
            return None
        index = int(np.searchsorted(self.data.ids, node))
        return index if index < len(self.data) and self.data.ids[index] == node else None

    def far_nodes(self) -> Ints:
        """By index. A fitted view may leave them out, and they are then marked at its border."""
        return self._far.get((self.positions,), None, lambda: far_points(self.positions))

    def node_pixels(self) -> tuple[Floats, Floats]:
        """The x and y at which each node is seen, or its mark at the border."""
        transform = self.pixel_transform()
        x, y = transform.to_columns(self.positions)
        nodes, marks = at_border(transform, self.positions, self.far_nodes())
        x[nodes], y[nodes] = marks.T
        return x, y

    def distances_from(self, pixel: Floats) -> Floats:
        x, y = self.node_pixels()
        return np.asarray(np.sqrt((x - pixel[0]) ** 2 + (y - pixel[1]) ** 2))

    def node_at(self, pixel: Floats) -> int | None:
        """The id of the nearest node, if one is near enough."""
        if self.data is None or not len(self.data):
            return None
        distances = self.distances_from(pixel)
        nearest = int(distances.argmin())
        return int(self.data.ids[nearest]) if distances[nearest] <= _PICK_RADIUS else None

    def _show_selection(self) -> None:
        selected = None
        if self.data is not None and len(self.selection.selected):
            selected = self.selection.among(self.data.ids)
        chosen = self._ringed[:0] if selected is None else np.flatnonzero(selected)
        self.points.select(selected if len(chosen) else None)
        self._ringed = chosen if len(chosen) <= _MOST_RINGED else chosen[:0]
        self.redraw()

    def paint_content(self, painter: QPainter, transform: PixelTransform) -> None:
        if self.underlay:
            self.underlay(painter, transform)
        with self._budget.timing(self) if self._budget else nullcontext():
            self.paint_graph(painter, transform)
        self._paint_marks(painter, transform)
        if self.overlay:
            self.overlay(painter, transform)
        self.paint_labels(painter, transform)
        self._paint_hover(painter, transform)
        if self._mouse is not None:
            (self._dragging[0] if self._dragging else self._tool).paint(painter, self._mouse)

    def paint_graph(self, painter: QPainter, transform: PixelTransform) -> None:
        self.paint_edges(painter, transform)
        self.paint_hovered_edge(painter, transform)
        self.points.paint(painter, transform, self._may_renew)

    def _may_renew(self) -> bool:
        # Of new nodes, the old picture is no stand-in, so painting it first would only delay them.
        most = _MOST_NEW_AT_ONCE if self.points.outdated else _MOST_AT_ONCE
        return len(self.positions) <= most or not self._budget or self._budget.allows(self)

    def _note_motion(self) -> None:
        if self._budget:
            self._budget.note_motion()

    def _postpone(self) -> None:
        if self._budget:
            self._budget.postpone(self)

    def showEvent(self, event: QShowEvent) -> None:
        self._budget = FrameBudget.of(self)
        super().showEvent(event)

    def paint_edges(self, painter: QPainter, transform: PixelTransform) -> None:
        thinned = self.edges.thinned
        subdued = self.points.selected is not None
        self.edges.paint(
            painter, transform, self.points.radius(transform), subdued, self._may_renew
        )
        if self.edges.thinned != thinned:
            self.thinning_changed.emit()

    def paint_hovered_edge(self, painter: QPainter, transform: PixelTransform) -> None:
        ends = [self.index_of(node) for node in self.selection.hovered_edge or ()]
        if ends and None not in ends:
            first, second = (
                QPointF(*transform.to_pixels(self.points.positions[end])) for end in ends
            )
            painter.setPen(QPen(QColor(theme.active().accent), 3))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            if self.edges.edges:
                painter.drawLine(first, second)
            radius = self.points.radius(transform) + 2
            for end in (first, second):
                painter.drawEllipse(end, radius, radius)

    def paint_labels(self, painter: QPainter, transform: PixelTransform) -> None:
        data = self.data
        if data is not None and data.names is not None and 0 < len(data) <= self.most_named:
            self.names.paint(painter, transform, data, self.points, self.edges.edges)

    def _paint_marks(self, painter: QPainter, transform: PixelTransform) -> None:
        """Of the far nodes, and of a selection so small that it could be overlooked."""
        if self.data is None:
            return
        if len(far := self.far_nodes()):
            selected, positions = self.points.selected, self.points.positions
            if selected is not None:
                painter.setOpacity(0.25)
                paint_border_marks(painter, transform, positions, far, self.colour_of)
                painter.setOpacity(1.0)
                far = far[selected[far]]
            paint_border_marks(painter, transform, positions, far, self.colour_of)
        if 0 < len(self._ringed) < len(self.data) / 4:
            radius = max(self.points.radius(transform) + 2.5, 5.5)
            centres = self.centres(transform, self._ringed)
            paint_rings(painter, centres, radius, theme.active().accent)

    def centres(self, transform: PixelTransform, nodes: Ints) -> Floats:
        """As `node_pixels`, for a few nodes in ascending order."""
        positions = self.points.positions
        centres = transform.to_pixels(positions[nodes])
        if len(far := self.far_nodes()):
            marked, marks = at_border(transform, positions, np.intersect1d(far, nodes))
            centres[np.searchsorted(nodes, marked)] = marks
        return centres

    def _paint_hover(self, painter: QPainter, transform: PixelTransform) -> None:
        index = self.index_of(self.selection.hovered)
        if index is None or self.data is None:
            return
        centres = self.centres(transform, np.array([index]))
        radius = max(self.points.radius(transform) + 2, 4.5)
        paint_rings(painter, centres, radius, theme.active().text)
        if self._mouse is not None and self._dragging is None:
            # At the edge, where it hides neither the neighbours nor the circle.
            x, y = centres[0].tolist()
            edge = transform.height + 14 if y < transform.height / 2 else -14
            paint_tag(painter, transform, QPointF(x, edge), self.describe(index))
            paint_picture(painter, transform, self.data, index, QPointF(x, y))

    def colour_of(self, index: int) -> QColor:
        colouring = self.points.colouring
        assert colouring is not None
        table = colour_table(theme.active(), colouring.scale)
        return QColor(int(table[colouring.shades[index]]))

    def describe(self, index: int) -> str:
        assert self.data is not None
        remark = self.remark(index) if self.remark else ""
        return describe_node(self.data, index, self.points.colouring, remark)

    def use_tool(self, tool: Tool | None) -> None:
        if self._tool is not (tool or self._lasso):
            self._tool = tool or self._lasso
            self.viewport().setCursor(self._tool.cursor)
            self.redraw()

    @property
    def is_dragged(self) -> bool:
        return self._dragging is not None

    def tool_for_drag(self, chosen: Tool) -> Tool:
        return chosen

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._dragging:
            return
        tool = self.tool_for_drag(self._tool)
        self._lasso.adding = adds(event)
        if event.button() != Qt.MouseButton.LeftButton:
            tool = self._pan
        elif self._lasso.adding:
            tool = self._lasso
        if self.sampled and isinstance(tool, Lasso | Brush):
            # They would take the sampled nodes alone, and seem to have taken all.
            tool = ClicksOnly(self, tool)
        self._dragging, self._mouse = (tool, event.button()), self.pixel_of(event)
        tool.press(self._mouse)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        # Two quick clicks of a drawing tool are two strokes.
        if self._tool.draws and event.button() == Qt.MouseButton.LeftButton:
            self.mousePressEvent(event)
        else:
            self.reset_wanted.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragging and not event.buttons() & self._dragging[1]:
            self.end_drag()
        self._mouse = self.pixel_of(event)
        if self._dragging:
            self._dragging[0].drag(self._mouse)
        else:
            self.selection.hover(self.node_at(self._mouse) if self._tool.hovers else None)
            self._tool.point(self._mouse)
        self.redraw()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._dragging and event.button() == self._dragging[1]:
            self._mouse = self.pixel_of(event)
            self.end_drag()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        # A dialog or another window takes the release with it.
        self.end_drag()

    def end_drag(self) -> None:
        if self._dragging and self._mouse is not None:
            tool, self._dragging = self._dragging[0], None
            tool.release(self._mouse)
            self.drag_ended.emit()
            self.redraw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        transform = self.pixel_transform()
        centre = transform.to_data(self.pixel_of(event))
        factor = 0.998 ** event.angleDelta().y()
        too_close = (np.abs(centre * transform.zoom) > 1e13).any() or np.abs(
            transform.zoom
        ).max() > 1e250
        if any(self.view.mouseEnabled()) and not (factor < 1 and too_close):
            self.view.scaleBy((factor, factor), tuple(centre))
            self.zoomed.emit()

    def leaveEvent(self, event: QEvent) -> None:
        if not self._dragging:
            self._mouse = None
            self.selection.hover(None)
            self.selection.hover_edge(None)
            self.redraw()
