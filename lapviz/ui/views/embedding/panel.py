"""Panel 5: the nodes placed by their entries in chosen eigenvectors, or by a projection."""

from functools import partial
from typing import Any, cast

import numpy as np
from PySide6.QtWidgets import QHBoxLayout

from lapviz.analysis.model.embeddings import EMBEDDINGS
from lapviz.analysis.model.outputs import Embedding, PrincipalEmbedding
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.model.symbols import vector_name
from lapviz.analysis.stages.embedding import coordinate_names, describe_embedding
from lapviz.base.arrays import Floats
from lapviz.spectral.component_eigenmaps import mirrored_like
from lapviz.ui.compute.queries import ComponentsApart, answer_if_asked
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.colouring import Colouring, diverging
from lapviz.ui.panel.colour_choice import ColourChoice
from lapviz.ui.panel.panel import Panel
from lapviz.ui.panel.setting_controls import MethodChoice, degree_control
from lapviz.ui.plots.embedding_plot import EmbeddingPlot
from lapviz.ui.state.view_options import checked
from lapviz.ui.views.embedding.spread_control import SpreadControl
from lapviz.ui.views.embedding.spread_out import RoomyMap, SpreadOutButton
from lapviz.ui.views.embedding.squeezing import (
    is_squeezed,
    largest_component,
    needs_embedding,
    widespread_vectors,
)
from lapviz.ui.widgets.controls import Button, Choice, Segments, row

_FIRST_VECTORS = (1, 2, 3)


def _is_plane_eigenmap(settings: Settings) -> bool:
    return (settings.embedding, settings.dimensions) == ("eigenmap", 2)


class EmbeddingPanel(Panel):
    shows_samples = True
    edges_at_first = True

    def build(self) -> None:
        self.vectors = list(_FIRST_VECTORS)  # the eigenvectors wanted on x, y and z, from 0
        self._on_offer = 4
        self._axes_open = True  # until the first picture of this data, or a choice
        self.plot: EmbeddingPlot = self.make_plot()
        self.add_picture(self.plot)
        self.method = MethodChoice()
        self.bind("embedding", self.method)
        self.apart = Button(
            "Apart",
            "Embed each component on its own, side by side. In the eigenmap of the whole graph, "
            "each collapses to a point.",
            checkable=True,
        )
        self.apart.setChecked(True)
        self.apart.toggled.connect(self.redraw)
        self.apart.toggled.connect(self.live.republish)
        self.add_to_header(self.apart, self.method)
        self.apart.hide()
        self.dimensions = Segments({n: (f"{n}-D", f"Embed in {n}-D.") for n in (1, 2, 3)})
        self.dimensions.chosen.connect(self._choose_dimensions)
        self.axes = [Choice(f"{axis} axis", f"The eigenvector along {axis}.") for axis in "xyz"]
        self._axis_rows = [row(axis, choice) for axis, choice in zip("xyz", self.axes, strict=True)]
        for axis, choice in enumerate(self.axes):
            choice.chosen.connect(partial(self._choose_vector, axis))
        self.degree = degree_control()
        self.bind("degree", self.degree)
        self.new_points = Button(
            "New points ›", "See the learned function, and map points that it has not seen."
        )
        self.new_points.clicked.connect(lambda: self.window_state.view_wanted.emit("projection"))
        self.spread_out = SpreadOutButton(self)
        self._shows_map = False  # in place of the eigenmap
        self.spread = SpreadControl()
        self.bind("spread", self.spread)
        line = self.add_controls(
            self.dimensions,
            *self._axis_rows,
            self.degree,
            self.spread,
            self.new_points,
            None,
            self.spread_out,
        )
        # The slider takes the room that is otherwise left blank.
        cast(QHBoxLayout, line.layout()).setStretchFactor(self.spread, 100)
        self._build_options()
        self.landmarks.update(zip("xyz", self.axes, strict=True))
        self.landmarks.update(dimensions=self.dimensions, new_points=self.new_points)
        self.remember_value("axes", lambda: [index + 1 for index in self.vectors], self._put_axes)
        self.plot.keep_in(self.remember_value)

    def make_plot(self) -> EmbeddingPlot:
        return EmbeddingPlot(self.window_state.selection)

    def _build_options(self) -> None:
        self.colour = ColourChoice(
            self, {"auto": "Automatic", "cluster": "Cluster", "label": "Label", "x": "x axis"}
        )
        self.show_edges = Button(
            "Edges", "Draw the graph's edges between the embedded nodes.", checkable=True
        )
        self.show_edges.setChecked(self.edges_at_first)
        self.show_edges.toggled.connect(self.redraw)
        self.add_options("Colour", self.colour, self.show_edges, None)
        self.remember("edges", self.show_edges)
        self.remember("apart", self.apart)

    @property
    def _shown_dimensions(self) -> int:
        return min(self.document.settings.dimensions, 3)

    @property
    def _shown_vectors(self) -> tuple[int, ...]:
        """The usual one stands in for an eigenvector that has not been computed."""
        return tuple(
            wanted if wanted < self._on_offer else usual
            for wanted, usual in zip(self.vectors, _FIRST_VECTORS, strict=True)
        )

    def start_over(self) -> None:
        self.vectors = list(_FIRST_VECTORS)
        self._axes_open, self._shows_map = True, False
        self.spread_out.choice = None
        self.spread_out.offer(False)
        self.plot.held = None
        self._renew_queries()

    def _choose_dimensions(self, dimensions: int) -> None:
        self.window_state.set(dimensions=dimensions)

    def _choose_vector(self, axis: int, vector: int) -> None:
        self.vectors[axis], self._axes_open = vector, False
        self.spread_out.choice = False  # it is these eigenvectors that the user wants to see
        self.redraw()

    def _put_axes(self, numbers: Any) -> None:
        wanted = [round(checked(number, 1, 1e6)) - 1 for number in numbers]
        if not 0 < len(wanted) <= 3:
            raise ValueError(numbers)
        self.vectors, self._axes_open = [*wanted, *_FIRST_VECTORS[len(wanted) :]], False
        self.redraw()

    def show_document(self) -> None:
        super().show_document()
        method = EMBEDDINGS[self.document.settings.embedding]
        self.method.offer(self.document.data)
        self.dimensions.set_value(self._shown_dimensions)
        self._show_axis_menus()
        self.degree.setVisible("degree" in method.parameters)
        self.new_points.setVisible(method.maps_new_points and self.document.data.points is not None)
        self.spread.setVisible("spread" in method.parameters)

    def _show_axis_menus(self) -> None:
        method = EMBEDDINGS[self.document.settings.embedding]
        wanted = method.axes_are_eigenvectors and not self.spread_out.is_on
        for axis, line in enumerate(self._axis_rows):
            line.setVisible(wanted and axis < self._shown_dimensions)

    def queries(self) -> tuple[Query[Any], ...]:
        settings, queries = self.document.settings, list[Query[Any]](self.colour.queries())
        if self.apart.isChecked() and EMBEDDINGS[settings.embedding].axes_are_eigenvectors:
            vectors = self._shown_vectors[: self._shown_dimensions]
            queries.insert(0, ComponentsApart(settings.constraint, vectors))
        if self.spread_out.is_on and _is_plane_eigenmap(settings):
            queries.append(RoomyMap(settings.seed))
        return tuple(queries)

    def _roomy_map(self, snapshot: Snapshot) -> Floats | None:
        wanted = self.spread_out.is_on and _is_plane_eigenmap(snapshot.settings)
        return answer_if_asked(snapshot, RoomyMap(snapshot.settings.seed)) if wanted else None

    def _map_part(self, snapshot: Snapshot) -> object:
        """One map gives way straight to the next. Only a drag is followed by the eigenmap."""
        if (roomy := self._roomy_map(snapshot)) is not None:
            return roomy
        coming = RoomyMap(snapshot.settings.seed) in self.live.request.queries
        return None if self._shows_map and coming and not snapshot.request.holding else False

    def _is_apart(self, snapshot: Snapshot) -> bool:
        return self.apart.isChecked() and self._collapses(snapshot)

    def _collapses(self, snapshot: Snapshot) -> bool:
        split = snapshot.graph is not None and len(snapshot.graph.component_sizes) > 1
        method = EMBEDDINGS[snapshot.settings.embedding]
        return split and method.axes_are_eigenvectors

    @property
    def snapshot(self) -> Snapshot:
        exact = self.live.snapshot
        return super().snapshot if exact.settling is None else exact

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        if snapshot.settling is not None:
            return (snapshot.settling,)
        places: tuple[object, ...] = (snapshot.embedding,)
        if self._is_apart(snapshot):
            places = snapshot.answer_to(ComponentsApart), snapshot.request.in_gesture
        return (
            *places,
            self._map_part(snapshot),
            snapshot.eigenpairs,
            snapshot.clustering,
            snapshot.label_colours,
            self.colour.part(snapshot),
        )

    def draw(self, snapshot: Snapshot) -> None:
        self.apart.setVisible(self._collapses(snapshot))
        coordinates, names, about = self._coordinates(snapshot)
        if (roomy := self._spread(snapshot, coordinates)) is not None:
            names = coordinate_names(Embedding(method="map", coordinates=roomy), 2)
            coordinates, about = roomy, "Spread out from a squeezed eigenmap; gaps mean little"
        colouring = self._colouring(snapshot, coordinates[:, 0], names[0])
        titles: tuple[str, ...] = ()
        if isinstance(snapshot.embedding, PrincipalEmbedding):
            titles = coordinate_names(snapshot.embedding, len(names), True)
        self.plot.show_embedding(
            snapshot.data,
            coordinates,
            names,
            colouring,
            snapshot.edges if self.show_edges.isChecked() else None,
            glide=not snapshot.request.in_gesture,
            titles=titles,
        )
        self.legend.describe(colouring)
        if self.plot.is_spread:
            about += "  ·  spread vertically to be seen"
        elif len(names) == 3:
            about += "  ·  drag to turn, Shift-drag to select"
        self.caption.set_text(about)

    def _spread(self, snapshot: Snapshot, plain: Floats) -> Floats | None:
        """The places to draw instead, if `plain` is a squeezed eigenmap and they are ready."""
        graph = snapshot.graph
        assert graph
        suits = _is_plane_eigenmap(snapshot.settings) and needs_embedding(snapshot.data)
        if not suits or self._is_apart(snapshot) != self._collapses(snapshot):
            self.spread_out.offer(False)
        elif not snapshot.request.holding:
            self.spread_out.offer(is_squeezed(largest_component(plain, graph)))
        self._show_axis_menus()
        self._renew_queries()
        roomy = self._roomy_map(snapshot)
        self._shows_map = roomy is not None
        return None if roomy is None else mirrored_like(roomy, graph.component, plain)

    def _coordinates(self, snapshot: Snapshot) -> tuple[Floats, tuple[str, ...], str]:
        """The coordinates, their names, and what they are."""
        embedding, dimensions = snapshot.embedding, min(snapshot.settings.dimensions, 3)
        if snapshot.settling is not None:
            embedding = Embedding(method="map", coordinates=snapshot.settling)
        assert embedding
        if EMBEDDINGS[embedding.method].axes_are_eigenvectors:
            return self._eigenmap(snapshot, dimensions)
        about = describe_embedding(embedding, snapshot.settings, dimensions)
        return embedding.coordinates[:, :dimensions], coordinate_names(embedding, dimensions), about

    def _eigenmap(self, snapshot: Snapshot, dimensions: int) -> tuple[Floats, tuple[str, ...], str]:
        pairs = snapshot.eigenpairs
        assert pairs
        name = partial(vector_name, pairs.constraint)
        self._on_offer = max(len(pairs.values), 4)
        if self._axes_open and snapshot.data.lineage is self.document.data.lineage:
            self._choose_first_axes(snapshot, pairs.vectors)
        for choice, index in zip(self.axes, self._shown_vectors, strict=True):
            choice.set_options({each: name(each) for each in range(self._on_offer)})
            choice.set_value(index)
        if self._is_apart(snapshot) and (apart := snapshot.answer_to(ComponentsApart)) is not None:
            asked = next(q for q in snapshot.request.queries if isinstance(q, ComponentsApart))
            # An eigenvector's sign is arbitrary, and would flicker from one frame to the next.
            if snapshot.request.in_gesture and apart.shape == self.plot.coordinates.shape:
                assert snapshot.graph
                apart = mirrored_like(apart, snapshot.graph.component, self.plot.coordinates)
            return (
                apart,
                tuple(map(name, asked.vectors)),
                "Each component's own eigenmap, fitted to its bulk",
            )
        chosen = self._shown_vectors[:dimensions]
        # A tiny graph has too few eigenvectors; the missing ones count as 0.
        columns = [
            pairs.vectors[:, index] if index < len(pairs.values) else np.zeros(len(snapshot.data))
            for index in chosen
        ]
        names, about = tuple(map(name, chosen)), "Laplacian eigenmap"
        if chosen != _FIRST_VECTORS[:dimensions]:
            about += f", on {' and '.join(names)}"
        return np.column_stack(columns), names, about

    def _choose_first_axes(self, snapshot: Snapshot, vectors: Floats) -> None:
        """Pass over eigenvectors that live on a few nodes, which would draw the rest as a line."""
        self._axes_open = False
        own = self.document.state.example_spec is None and needs_embedding(snapshot.data)
        usable = widespread_vectors(vectors) if own and not self._collapses(snapshot) else []
        if len(usable) >= len(_FIRST_VECTORS):
            self.vectors = usable[: len(_FIRST_VECTORS)]

    def _colouring(self, snapshot: Snapshot, first: Floats, name: str) -> Colouring:
        if by_column := self.colour.colouring(snapshot):
            return by_column
        by = self.colour.value
        no_clusters = snapshot.clustering is None or (by == "auto" and snapshot.arbitrary_clusters)
        if no_clusters and by not in ("label", "x"):
            by = "x" if snapshot.data.labels is None else "label"
        if by == "x":
            return diverging(first, name)
        if by == "label" and snapshot.label_colours:
            return snapshot.label_colours
        return snapshot.colouring_by_cluster()
