"""The function that a projection has learned, and where it puts points that it has not seen."""

import math
from typing import Any

import numpy as np

from lapviz.analysis.model.embeddings import EMBEDDINGS
from lapviz.analysis.model.symbols import subscripted
from lapviz.analysis.stages.embedding import coordinate_names
from lapviz.base.arrays import Floats
from lapviz.base.wording import counted
from lapviz.data.model.dataset import Dataset
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.colouring import diverging
from lapviz.ui.painting.pixel_transform import bounds, contains
from lapviz.ui.panel.panel import Panel
from lapviz.ui.panel.setting_controls import MethodChoice, degree_control
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.plots.embedding_plot import EmbeddingPlot
from lapviz.ui.state.view_options import checked
from lapviz.ui.style.number_format import number
from lapviz.ui.views.embedding.function_plots import FieldLayer, WeightsPlot
from lapviz.ui.views.embedding.new_point_actions import NewPointActions
from lapviz.ui.views.embedding.new_point_marks import MOST_MARKED, NewPointMarks, Place
from lapviz.ui.views.embedding.queries import FieldOver, Mapped, NewPlaces, TermWeights, covering
from lapviz.ui.widgets.controls import Button, Choice, row

_ON_OFFER = 6
_NOWHERE: Floats = np.empty((0, 2))
# New points may widen a view this many times; those farther out would leave the nodes a speck.
_MOST_WIDENING = 3.0


def _is_planar(data: Dataset) -> bool:
    return len(data.features) == 2 and data.layout is None


def _near(places: Floats, nodes: Floats) -> Floats:
    """The corners of the box around those of `places` that are not too far from the nodes."""
    left, right, bottom, top = bounds(nodes)
    reach = _MOST_WIDENING * max(right - left, top - bottom) / 2
    x, y = places.T
    near = (np.abs(x - (left + right) / 2) <= reach) & (np.abs(y - (bottom + top) / 2) <= reach)
    return np.reshape(bounds(places[near]), (2, 2)).T if near.any() else _NOWHERE


class ProjectionPanel(Panel):
    def build(self) -> None:
        self.coordinate = 0  # the one wanted, from 0
        self.mapped: Mapped | None = None  # as drawn
        self._names: tuple[str, ...] = ()
        self._widen_due = False
        self.new_points = NewPointActions(self.window_state, self)
        self.new_points.changed.connect(self._follow_options)
        self.new_points.file_read.connect(self._widen_later)
        self._build_plots()
        self._build_controls()
        self.remember_value("coordinate", lambda: self.coordinate + 1, self._put_coordinate)
        self.remember_value("points", self.new_points.get, self.new_points.put)

    def _build_plots(self) -> None:
        self.on_data = DataPlot("The learned function on the data", self.window_state.selection)
        self.field = FieldLayer()
        self.on_data.underlay = self.field.paint
        self.on_data.use_tool(Place(self.on_data, self._place))
        self.on_data.view.sigRangeChanged.connect(self._follow_zoom)
        self.weights = WeightsPlot()
        self.plot: EmbeddingPlot = EmbeddingPlot(
            self.window_state.selection, "Embedding with new points"
        )
        self.data_marks = NewPointMarks(self.on_data, self._describe)
        self.embedding_marks = NewPointMarks(self.plot, self._describe)
        for marks in (self.data_marks, self.embedding_marks):
            marks.pointed.connect(self.data_marks.light)
            marks.pointed.connect(self.embedding_marks.light)
        self.add_picture(row(self.on_data, self.weights, self.plot))
        self.landmarks.update(field=self.on_data, weights=self.weights)

    def _build_controls(self) -> None:
        self.method, self.degree = MethodChoice(), degree_control()
        self.bind("embedding", self.method)
        self.bind("degree", self.degree)
        self.function = Choice(
            "Coordinate",
            "The learned function to show. Choosing a later one adds dimensions to the embedding.",
        )
        self.function.chosen.connect(self._choose_coordinate)
        self.add_to_header(self.function, self.method)
        name, method = next(each for each in EMBEDDINGS.items() if each[1].maps_new_points)
        self.use_lpp = Button(
            f"Switch to {method.title}", "Learn a function that can map new points."
        )
        self.use_lpp.clicked.connect(lambda: self.window_state.set(embedding=name))
        buttons = {
            "read": self.new_points.read_button,
            "export": self.new_points.export_button,
            "clear": self.new_points.clear_button,
        }
        self._tools = self.add_controls(self.degree, None, *buttons.values())
        self._tools.layout().setStretchFactor(self.degree, 20)  # type: ignore[union-attr]
        self._switch_row = self.add_controls(None, self.use_lpp, None)
        self.landmarks.update(buttons, coordinate=self.function, use_lpp=self.use_lpp)

    @property
    def _shown_coordinate(self) -> int:
        return self.coordinate if self.coordinate < self.document.settings.dimensions else 0

    def _choose_coordinate(self, coordinate: int) -> None:
        self.coordinate = coordinate
        if coordinate >= self.document.settings.dimensions:
            self.window_state.set(dimensions=coordinate + 1)
        self._follow_options()

    def _put_coordinate(self, number: Any) -> None:
        self.coordinate = round(checked(number, 1, 1e6)) - 1
        self._follow_options()

    def _place(self, point: Floats) -> None:
        if self.mapped and _is_planar(self.document.data):
            self.new_points.place(point)

    def _follow_options(self) -> None:
        self.show_document()
        self.redraw()

    def _follow_zoom(self) -> None:
        if self.active:
            self._renew_queries()

    def _widen_later(self) -> None:
        self._widen_due = True

    def start_over(self) -> None:
        self.coordinate = 0
        self.new_points.put(None)

    def show_document(self) -> None:
        super().show_document()
        data, settings, new = self.document.data, self.document.settings, self.new_points.new
        method = EMBEDDINGS[settings.embedding]
        learns, has_degree = method.maps_new_points, "degree" in method.parameters
        self.method.offer(data)
        self._tools.setVisible(learns)
        self._switch_row.setHidden(learns)
        self.function.setVisible(learns)
        self.legend.setVisible(learns)
        self.degree.setVisible(has_degree)
        self.on_data.setVisible(learns and _is_planar(data))
        self.weights.setVisible(learns and not _is_planar(data))
        self.new_points.export_button.setEnabled(bool(new and new.features == data.features))
        self.new_points.clear_button.setEnabled(bool(new))
        degree, symbol = settings.degree if has_degree else 1, method.axis_symbol
        terms = math.comb(len(data.features) + degree, degree) - 1
        count = max(min(settings.dimensions, 100), min(terms, _ON_OFFER))
        self.function.set_options({index: subscripted(symbol, index) for index in range(count)})
        self.function.set_value(self._shown_coordinate)

    def queries(self) -> tuple[Query[Any], ...]:
        if not EMBEDDINGS[self.document.settings.embedding].maps_new_points:
            return ()
        places = NewPlaces(self.new_points.new)
        if _is_planar(self.document.data):
            return places, FieldOver(
                covering(self.on_data.pixel_transform().extent), self._shown_coordinate
            )
        return places, TermWeights(self._shown_coordinate)

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        if not EMBEDDINGS[snapshot.settings.embedding].maps_new_points:
            return snapshot.node_positions, snapshot.embedding
        function = (
            snapshot.node_positions
            if _is_planar(snapshot.data)
            else snapshot.answer_to(TermWeights)
        )
        return function, snapshot.embedding, snapshot.answer_to(NewPlaces)

    def _show_message(self, message: str) -> None:
        reason = EMBEDDINGS[self.document.settings.embedding].why_no_new_points
        super()._show_message(reason if reason and len(self.document.data) else message)

    def refresh(self) -> None:
        super().refresh()
        # It is no part, as the last one serves while another is worked out for a new zoom.
        field = self.live.snapshot.answer_to(FieldOver)
        if field and self.mapped and field is not self.field.field:
            self.field.field = field
            self.on_data.redraw()

    def draw(self, snapshot: Snapshot) -> None:
        data, embedding, mapped = snapshot.data, snapshot.embedding, snapshot.answer_to(NewPlaces)
        assert embedding
        assert snapshot.node_positions
        if mapped is None:
            self.clear()
            return
        self.mapped, count = mapped, embedding.coordinates.shape[1]
        chosen = self.coordinate if self.coordinate < count else 0
        self._names = coordinate_names(embedding, count)
        colouring = diverging(embedding.coordinates[:, chosen], self._names[chosen])
        self.legend.describe(colouring)
        if _is_planar(data):
            self.on_data.show_data(data, snapshot.node_positions, colouring)
            self.field.outline(snapshot.node_positions.positions)
            self._mark_data(mapped.new.points if mapped.new else _NOWHERE)
        elif weights := snapshot.answer_to(TermWeights):
            self.weights.show_weights(weights, self._names[chosen])
        axes = [0, max(chosen, 1)][:count]
        places = np.zeros((len(mapped.shown), 2))
        places[:, : len(axes)] = mapped.shown[:, axes]
        nodes = embedding.coordinates[:, axes]
        self.plot.extra_points = _near(places, nodes if count > 1 else nodes * (1, 0))
        names = tuple(self._names[axis] for axis in axes)
        titles = tuple(coordinate_names(embedding, count, shares=True)[axis] for axis in axes)
        self.plot.show_embedding(data, nodes, names, colouring, titles=titles)
        self.embedding_marks.place(places)
        self.caption.set_text(self._summary(data, mapped))

    def _mark_data(self, points: Floats) -> None:
        self.data_marks.place(points)
        if self._widen_due and len(points):
            self._widen_due, nodes = False, self.on_data.positions
            extent = bounds(np.vstack([nodes, _near(points, nodes)]))
            if not contains(self.on_data.pixel_transform().extent, extent):
                self.on_data.look_at(extent, padding=0.06)

    def _summary(self, data: Dataset, mapped: Mapped) -> str:
        if mapped.new:
            some = " (not all drawn)" if len(mapped.new) > MOST_MARKED else ""
            return f"◆ {counted(len(mapped.new), 'new point')}{some}, mapped without refitting"
        if self.new_points.new and self.new_points.new.features != data.features:
            return "The new points have other features: clear them, or undo"
        if _is_planar(data):
            return "No new points yet  ·  click on the left to map one"
        if self.weights.weights and self.weights.weights.picture is not None:
            return "Red pixels raise the coordinate, blue ones lower it"
        return "Weights are per standard deviation  ·  add a file to map new points"

    def _describe(self, index: int) -> str:
        assert self.mapped
        assert self.mapped.new
        values = zip(self._names[:3], self.mapped.shown[index].tolist(), strict=False)
        lines = [f"{name} = {number(value)}" for name, value in values]
        return "\n".join([" ".join(self.mapped.new.name_of(index).split()), *lines])

    def clear(self) -> None:
        super().clear()
        self.mapped = self.field.field = None
        self.weights.show_weights(None)
        for marks in (self.data_marks, self.embedding_marks):
            marks.place(_NOWHERE)
