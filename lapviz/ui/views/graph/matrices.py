"""Step 2 as a matrix, with the graph beside it."""

from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QWidget

from lapviz.analysis.model.symbols import vector_name
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.colouring import Colouring, diverging, plain
from lapviz.ui.painting.edge_layer import Edges
from lapviz.ui.panel.panel import Panel
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.plots.edge_picking import edge_at
from lapviz.ui.style.formulas import typeset
from lapviz.ui.views.graph.matrix_plot import MatrixPlot, Shown
from lapviz.ui.views.graph.queries import MatrixDetail, OrderedMatrix
from lapviz.ui.widgets.controls import Choice, Segments

_REST_MS = 120


@dataclass(frozen=True)
class _Kind:
    symbol: str
    title: str
    formula: str
    lesson: str
    summed: bool = True


_KINDS = {
    "adjacency": _Kind(
        "A", "Adjacency matrix", "$A_{ij} = 1$ for an edge, else $0$",
        "a row's sum counts the node's neighbours",
    ),
    "weights": _Kind(
        "W", "Weight matrix", "$W_{ij}$ = the edge's weight, else $0$",
        "a row's sum is the node's degree",
    ),
    "degrees": _Kind(
        "D", "Degree matrix", "$D_{ii} = Σ_j W_{ij}$", "0 off the diagonal", summed=False
    ),
    "laplacian": _Kind("L", "Laplacian", "$L = D − W$", "symmetric, and each row sums to 0"),
    "symmetric": _Kind(
        "L̂", "Symmetric normalized Laplacian", "$L̂ = D^{−1/2} L D^{−1/2}$",
        "rows need not sum to 0",
    ),
    "random-walk": _Kind(
        "L̂ʳʷ", "Random-walk Laplacian", '$L̂^{"rw"} = D^{−1} L$',
        "rows sum to 0; need not be symmetric",
    ),
    "transition": _Kind(
        "P", "Random-walk matrix", '$P = I − L̂^{"rw"}$',
        "the chance of a step from row to column",
    ),
}  # fmt: skip


class _GraphPlot(DataPlot):
    """Its edges can be pointed at, as well as its nodes."""

    pickable: Edges | None = None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        free = self.selection.hovered is None and not self.is_dragged
        self.selection.hover_edge(
            edge_at(self, self.pickable, self.pixel_of(event)) if free else None
        )

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.selection.hover_edge(None)


class MatricesPanel(Panel):
    def build(self) -> None:
        self.kind = Segments(
            {name: (kind.symbol, f"{kind.title}: {kind.lesson}.") for name, kind in _KINDS.items()}
        )
        self.kind.set_value("laplacian")
        self.kind.chosen.connect(self.redraw)
        self.add_to_header(self.kind)
        self.order = Choice(
            "Order of the nodes",
            "The order of the rows and columns. It changes no result, but with joined nodes side "
            "by side the groups show as blocks.",
            {"input": "Input order", "cluster": "By cluster", "eigenvector": "By eigenvector 2"},
        )
        self.order.chosen.connect(self.redraw)
        self.formula = QLabel(textFormat=Qt.TextFormat.RichText)
        self.formula.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.add_beneath(self.formula, self.order)
        self.plot: MatrixPlot = MatrixPlot(self.window_state.selection)
        self.graph_plot = _GraphPlot("The graph of the matrix", self.window_state.selection)
        self.graph_plot.points.scale = 0.7
        pair = QWidget()
        self._pair = layout = QHBoxLayout(pair)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.plot, 7)
        layout.addWidget(self.graph_plot, 3)
        self.add_picture(pair, legend=False)
        self._rested = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rested.timeout.connect(self._renew_queries)
        self.plot.view_changed.connect(self._follow_view)
        self.remember("matrix", self.kind)
        self.remember("order", self.order)
        self.remember_value(
            "zoom", lambda: self.plot.zoom and [*self.plot.zoom], self.plot.set_zoom
        )
        self.landmarks.update(graph=self.graph_plot, formula=self.formula)

    def queries(self) -> tuple[Query[Any], ...]:
        whole = OrderedMatrix(self.kind.value, self.order.value)
        block, shown = self.plot.slow_block(), self.plot.shown
        return (whole, MatrixDetail(shown.matrix, block)) if block and shown else (whole,)

    def start_over(self) -> None:
        self.plot.set_zoom(None)

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        asked = OrderedMatrix(self.kind.value, self.order.value) in snapshot.request.queries
        return snapshot.node_positions, snapshot.answer_to(OrderedMatrix) if asked else None

    def refresh(self) -> None:
        self.plot.show_detail(self.live.snapshot.answer_to(MatrixDetail))
        super().refresh()

    def draw(self, snapshot: Snapshot) -> None:
        answer = snapshot.answer_to(OrderedMatrix)
        assert answer
        assert snapshot.node_positions
        data, kind, colouring = snapshot.data, _KINDS[answer[0].kind], self._colouring(snapshot)
        self.plot.show_matrix(Shown(data, *answer, kind.symbol, kind.summed, colouring))
        self.graph_plot.pickable = snapshot.edges
        self.graph_plot.show_data(
            data, snapshot.node_positions, colouring or plain(len(data)), snapshot.edges
        )
        self.formula.setText(typeset(kind.formula))
        self._follow_view()

    def _colouring(self, snapshot: Snapshot) -> Colouring | None:
        """Shows what the nodes are ordered by."""
        pairs = snapshot.eigenpairs
        if self.order.value == "cluster":
            return snapshot.colouring_by_cluster()
        if self.order.value == "eigenvector" and pairs and len(pairs.values) > 1:
            return diverging(pairs.vectors[:, 1], vector_name(pairs.constraint, 1))
        return None

    def _follow_view(self) -> None:
        if not self.active or self.plot.shown is None:
            return
        kind, grid = _KINDS[self.plot.shown.matrix.kind], self.plot.grid()
        if (step := grid.block().step) > 1:
            remark = f"a dot sums {step:,}×{step:,} entries  ·  scroll to zoom"
        elif self.plot.labels().has_room_for_numbers(grid):
            remark = kind.lesson
        else:
            remark = "blank is 0  ·  scroll in for the numbers"
        back = "  ·  double-click for all" if grid.span < grid.count else ""
        self.caption.set_text(f"{kind.title}: {remark}{back}")
        if self.plot.slow_block():
            self._rested.start()

    def clear(self) -> None:
        super().clear()
        self.graph_plot.pickable = None
        self.plot.show_matrix(None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        # In a tall panel the graph goes underneath, which leaves the cells room for their numbers.
        ways, tall = QHBoxLayout.Direction, self.height() > 1.1 * self.width()
        self._pair.setDirection(ways.TopToBottom if tall else ways.LeftToRight)

    def hide_controls(self) -> None:
        super().hide_controls()
        self.order.hide()
