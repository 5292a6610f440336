"""Panel 1: the data, where it comes from, and the tools to draw it."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal

from lapviz.base.arrays import Floats
from lapviz.data.examples import EXAMPLES
from lapviz.data.model.dataset import Dataset
from lapviz.ui.compute.node_positions import GRAPH_BASES, NodePositions
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.colouring import Colouring, by_label, labels_carried_over
from lapviz.ui.painting.edge_layer import Edges, sample_edges
from lapviz.ui.panel.colour_choice import ColourChoice
from lapviz.ui.panel.panel import Panel
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.views.data.caption import data_caption
from lapviz.ui.views.data.columns import ColumnControls
from lapviz.ui.views.data.draw_on import DrawOn
from lapviz.ui.views.data.toolbar import Toolbar
from lapviz.ui.widgets.controls import Button, Choice
from lapviz.ui.widgets.sliders import NumberControl

# Up to this many, the edges of an edit are drawn without waiting for the worker.
_FEW_EDGES = 20_000
# Beyond this many, sorting the labels into colours is left to the worker too.
_FEW_LABELS = 20_000
_TURNING = "  ·  drag to turn, Shift-drag to select"


class DataPanel(Panel):
    open_wanted = Signal()

    def build(self) -> None:
        self.plot: DataPlot = DataPlot("Data", self.window_state.selection)
        self.add_picture(self.plot)
        self.document.changed.connect(self._end_overtaken_stroke)
        self._build_open_controls()
        self._build_tools()
        self._build_example_spec()
        self.scale = Choice(
            "Scaling",
            "Standardising divides each feature by its spread, so that all count alike in a "
            "distance. Automatic does so when the features seem to be in different units.",
            {"auto": "Automatic", "none": "None", "standard": "Standardise"},
        )
        self.bind("scale", self.scale)
        self.columns = ColumnControls(self.window_state)
        self.colour = ColourChoice(self, {"label": "Label"})
        self.add_options("Colour by", self.colour, None)
        self._table_row = self.add_options(self.columns.features, "Label", self.columns.label, None)
        self.draw_on = DrawOn(self, self.tools)
        self._scale_row = self.add_options("Scaling", self.scale, None)

    def _build_open_controls(self) -> None:
        self.source = Choice("Example", "Choose a built-in example.")
        self.source.chosen.connect(self._open_example)
        self.open_button = Button("Open…", "Open a file. You can also drop one on the window.")
        self.open_button.clicked.connect(self.open_wanted)
        self.add_to_header(self.source, self.open_button)

    def _build_tools(self) -> None:
        self.tools = Toolbar(self.window_state, self.plot, self)
        self.tool_buttons = self.tools.buttons
        self.plot.overlay = self.tools.editor.paint_marks
        self.add_beneath(self.tools.editor)
        self.remember_value("tool", lambda: self.tools.current, self._put_tool)
        self.landmarks.update(self.tool_buttons, mode=self.tools.mode, weight=self.tools.editor)
        self.clear_button = Button(
            "Clear", "Remove all points, to draw your own. Undo restores them."
        )
        self.clear_button.clicked.connect(self._clear_data)
        self.add_controls(self.tools.line, None, self.tools.mode, self.clear_button)

    def _build_example_spec(self) -> None:
        self.size_control = NumberControl(
            "Size", "How many points the example has.", (10, 100_000), whole=True, logarithmic=True
        )
        self.noise = NumberControl("Noise", "How far points stray from the shape.", (0, 1))
        self.seed = NumberControl(
            "Seed", "Another seed is another random sample.", (0, 20), whole=True
        )
        for field, control in (
            ("size", self.size_control),
            ("noise", self.noise),
            ("seed", self.seed),
        ):
            control.changed.connect(partial(self._remake, field))
        self.landmarks.update(noise=self.noise, size=self.size_control, clear=self.clear_button)
        self._example_spec_rows = (
            self.add_options(self.size_control),
            self.add_options(self.noise, self.seed),
        )

    def _put_tool(self, name: str) -> None:
        self.tools.show_data(self.document.data)
        self.tools.use(name)

    def hide_controls(self) -> None:
        super().hide_controls()
        self.tools.editor.setMaximumHeight(0)  # it shows and hides itself with the data

    def start_over(self) -> None:
        self.tools.editor.pick(())

    def _end_overtaken_stroke(self, in_gesture: bool) -> None:
        if not in_gesture:
            self.plot.end_drag()

    def _open_example(self, name: str | None) -> None:
        if name is not None:
            self.window_state.opener.open_example(name)

    def _clear_data(self) -> None:
        self.window_state.opener.clear()
        self.tools.use("spray" if self.document.data.weights is None else "edge")

    def _remake(self, field: str, value: float, gesture: object) -> None:
        if spec := self.document.state.example_spec:
            self.window_state.opener.remake_example(replace(spec, **{field: value}), gesture)  # type: ignore[arg-type]

    def show_document(self) -> None:
        super().show_document()
        data = self.document.data
        self._show_source(data)
        self.columns.show_data(data)
        self._table_row.setVisible(data.table is not None and data.points is not None)
        self._scale_row.setEnabled(data.points is not None)
        self.tools.show_data(data)
        self._show_edit_at_once(data)

    def _show_source(self, data: Dataset) -> None:
        spec = self.document.state.example_spec
        examples: dict[str | None, str] = {
            name: example.title for name, example in EXAMPLES.items()
        }
        self.source.set_options(examples if spec else {None: data.name, **examples})
        self.source.set_value(spec.name if spec else None)
        example = EXAMPLES[spec.name] if spec else None
        for line in self._example_spec_rows:
            line.setVisible(example is not None and example.size is not None)
        if spec and example and example.max_noise:
            self.noise.set_span((0, example.max_noise))
            self.size_control.show_value(example.size if spec.size is None else spec.size)
            self.noise.show_value(example.noise if spec.noise is None else spec.noise)
            self.seed.show_value(spec.seed)

    def _show_edit_at_once(self, data: Dataset) -> None:
        """A stroke must follow the mouse even while the worker is behind."""
        shown, node_positions = self.plot.data, self.plot.node_positions
        places = _places(data)
        if shown is None or node_positions is None or places is None or not self._follows(data):
            return
        colouring = self.plot.points.colouring
        if by_column := self.colour.colouring(self.live.snapshot, data):
            colouring = by_column
        elif data.labels is not shown.labels or len(data) != len(shown) or colouring is None:
            if len(data) <= _FEW_LABELS or colouring is None:
                colouring = by_label(data)
            else:
                colouring = labels_carried_over(colouring, shown, data)
        if data is not shown:
            edges = self.plot.edges.edges
            if data.weights is not None and data.weights is not shown.weights:
                edges = sample_edges(data.weights)
            self._show(data, replace(node_positions, positions=places), colouring, edges)

    def _follows(self, data: Dataset) -> bool:
        shown = self.plot.data
        return (
            shown is not None
            and shown.lineage is data.lineage
            and shown.features == data.features
            and _places(data) is not None
            and self.live.request.columns not in GRAPH_BASES
        )

    def queries(self) -> tuple[Query[Any], ...]:
        return self.colour.queries()

    @property
    def snapshot(self) -> Snapshot:
        """The data itself is never provisional."""
        return self.live.snapshot

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        return (
            snapshot.node_positions,
            snapshot.label_colours,
            snapshot.data,
            _edges(snapshot) or self,
            self.colour.part(snapshot),
        )

    def draw(self, snapshot: Snapshot) -> None:
        assert snapshot.node_positions
        assert snapshot.label_colours
        self.draw_on.show_places(snapshot.data, snapshot.node_positions)
        shown = self.plot.node_positions
        drawn_ahead = (
            self._follows(snapshot.data)
            and shown is not None
            and shown.identity == snapshot.node_positions.identity
            and (snapshot.data.weights is None or self.plot.edges.edges is not None)
        )
        colouring = self.colour.colouring(snapshot) or snapshot.label_colours
        if not drawn_ahead:
            self._show(snapshot.data, snapshot.node_positions, colouring, _edges(snapshot))
            # The snapshot may be older than the last edit.
            self._show_edit_at_once(self.document.data)
        elif snapshot.data is self.plot.data and colouring is not self.plot.points.colouring:
            self.plot.set_colouring(colouring)
            self.legend.describe(colouring)

    def refresh(self) -> None:
        super().refresh()
        if self.plot.data is self.document.data or self._follows(self.document.data):
            drawing = self.plot.is_dragged or len(self.document.data)
            invitation = (
                "Draw points here, or drop a CSV file"
                if self.document.data.weights is None
                else "Drag here to draw an edge and its two nodes"
            )
            self.plot.set_message("" if drawing else invitation)

    def _show(
        self,
        data: Dataset,
        node_positions: NodePositions,
        colouring: Colouring,
        edges: Edges | None,
    ) -> None:
        solid = node_positions.solid is not None
        self.plot.name_axes(*((None, None) if solid else node_positions.names))
        self.plot.show_data(data, node_positions, colouring, edges)
        self.plot.set_message("")
        self.legend.describe(colouring)
        self.caption.set_text(data_caption(data, node_positions) + _TURNING * solid)


def _edges(snapshot: Snapshot) -> Edges | None:
    """Those that are part of the data."""
    return None if snapshot.data.weights is None else snapshot.edges


def _places(data: Dataset) -> Floats | None:
    """Where the nodes are drawn, if that is known at once."""
    if data.weights is not None:
        return data.layout if data.weights.nnz <= 2 * _FEW_EDGES else None
    return data.points if len(data.features) == 2 and data.layout is None else None
