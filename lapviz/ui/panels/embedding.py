"""Panel 5: the nodes placed by their entries in chosen eigenvectors."""

from functools import partial

import numpy as np

from lapviz.analysis.settings import MAX_DEGREE
from lapviz.analysis.wording import subscripted, vector_name
from lapviz.spectral.arrays import Floats
from lapviz.ui.panels.panel import Panel
from lapviz.ui.plots.colouring import Colouring, diverging
from lapviz.ui.plots.embedding_plot import EmbeddingPlot
from lapviz.ui.queries import ComponentsApart
from lapviz.ui.snapshot import Snapshot
from lapviz.ui.widgets.controls import Button, Choice, Segments, row
from lapviz.ui.widgets.sliders import NumberControl


class EmbeddingPanel(Panel):
    def build(self) -> None:
        self.vectors = [1, 2, 3]  # the eigenvectors on x, y and z
        self.plot: EmbeddingPlot = EmbeddingPlot(self.bench.focus)
        self.add_picture(self.plot)
        self.method = Choice(
            "Method",
            "The eigenmap gives each node any value it needs. Locality preserving projections "
            "(LPP) allow only a polynomial of the features, which new points can be put through.",
            {"eigenmap": "Eigenmap", "lpp": "LPP", "pca": "PCA"},
        )
        self.bind("embedding", self.method)
        self.add_to_header(self.method)
        self.dimensions = Segments({n: (f"{n}-D", f"Embed in {n}-D.") for n in (1, 2, 3)})
        self.dimensions.chosen.connect(self._choose_dimensions)
        self.axes = [Choice(f"{axis} axis", f"The eigenvector along {axis}.") for axis in "xyz"]
        self._axis_rows = [row(axis, choice) for axis, choice in zip("xyz", self.axes, strict=True)]
        for axis, choice in enumerate(self.axes):
            choice.chosen.connect(partial(self._choose_vector, axis))
        self.degree = NumberControl(
            "Degree", "1 is a linear map; higher degrees bend.", (1, min(8, MAX_DEGREE)), whole=True
        )
        self.bind("degree", self.degree)
        self.add_controls(self.dimensions, *self._axis_rows, self.degree, None)
        self._build_options()

    def _build_options(self) -> None:
        self.colour = Choice(
            "Colour by",
            "What the embedded points are coloured by.",
            {"cluster": "Cluster", "label": "Label", "x": "x axis"},
        )
        self.colour.chosen.connect(self.redraw)
        self.show_edges = Button(
            "Edges", "Draw the graph's edges between the embedded nodes.", checkable=True
        )
        self.show_edges.setChecked(True)
        self.show_edges.toggled.connect(self.redraw)
        self.apart = Button(
            "Components apart",
            "Embed each component of a disconnected graph on its own, side by side.",
            checkable=True,
        )
        self.apart.toggled.connect(self._ask)
        self.add_options("Colour", self.colour, self.show_edges, self.apart, None)

    @property
    def _shown_dimensions(self) -> int:
        return min(self.document.settings.dimensions, 3)

    def start_over(self) -> None:
        self.vectors = [1, 2, 3]

    def _choose_dimensions(self, dimensions: int) -> None:
        self.bench.set(dimensions=dimensions)

    def _choose_vector(self, axis: int, vector: int) -> None:
        self.vectors[axis] = vector
        self._ask()

    def show_document(self) -> None:
        super().show_document()
        eigenmap = self.document.settings.embedding == "eigenmap"
        self.dimensions.set_value(self._shown_dimensions)
        for axis, line in enumerate(self._axis_rows):
            line.setVisible(eigenmap and axis < self._shown_dimensions)
        self.degree.setVisible(not eigenmap)
        self.apart.setEnabled(eigenmap)
        self._ask_apart()

    def _ask(self) -> None:
        self._ask_apart()
        self.redraw()

    def _ask_apart(self) -> None:
        if self.apart.isChecked() and self.apart.isEnabled():
            vectors = tuple(self.vectors[: self._shown_dimensions])
            self.live.ask(ComponentsApart(self.document.settings.constraint, vectors))
        else:
            self.live.withdraw(ComponentsApart)

    def _is_apart(self, snapshot: Snapshot) -> bool:
        split = snapshot.graph is not None and len(snapshot.graph.component_sizes) > 1
        return split and self.apart.isChecked() and snapshot.settings.embedding == "eigenmap"

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        places = (
            snapshot.answer_to(ComponentsApart) if self._is_apart(snapshot) else snapshot.embedding
        )
        return places, snapshot.eigenpairs, snapshot.clustering, snapshot.label_colours

    def draw(self, snapshot: Snapshot) -> None:
        coordinates, names, about = self._coordinates(snapshot)
        colouring = self._colouring(snapshot, coordinates[:, 0], names[0])
        edges = snapshot.edges if self.show_edges.isChecked() else None
        self.plot.show_embedding(
            snapshot.data,
            coordinates,
            names,
            colouring,
            edges,
            glide=not snapshot.request.in_gesture,
        )
        self.legend.describe(colouring)
        hints = {
            1: "  ·  spread vertically to be seen",
            3: "  ·  drag to turn, Shift-drag to select",
        }
        self.caption.set_text(about + hints.get(len(names), ""))

    def _coordinates(self, snapshot: Snapshot) -> tuple[Floats, tuple[str, ...], str]:
        """The coordinates, their names, and what they are."""
        pairs, embedding = snapshot.eigenpairs, snapshot.embedding
        assert pairs
        assert embedding
        dimensions = min(snapshot.settings.dimensions, 3)
        if embedding.method != "eigenmap":
            names = tuple(subscripted("y", axis) for axis in range(dimensions))
            return (
                embedding.coordinates[:, :dimensions],
                names,
                "PCA" if embedding.method == "pca" else f"LPP of degree {snapshot.settings.degree}",
            )
        on_offer = {
            index: vector_name(pairs.constraint, index)
            for index in range(max(len(pairs.values), 4))
        }
        self.vectors = [
            index if index in on_offer else axis + 1 for axis, index in enumerate(self.vectors)
        ]
        for choice, index in zip(self.axes, self.vectors, strict=True):
            choice.set_options(on_offer)
            choice.set_value(index)
        if self._is_apart(snapshot) and (apart := snapshot.answer_to(ComponentsApart)) is not None:
            names = tuple(on_offer[index] for index in self.vectors[: apart.shape[1]])
            return apart, names, "Each component's own eigenmap"
        chosen = self.vectors[:dimensions]
        # A tiny graph has too few eigenvectors; the missing ones count as 0.
        columns = [
            pairs.vectors[:, index] if index < len(pairs.values) else np.zeros(len(snapshot.data))
            for index in chosen
        ]
        return (
            np.column_stack(columns),
            tuple(on_offer[index] for index in chosen),
            "Laplacian eigenmap",
        )

    def _colouring(self, snapshot: Snapshot, first: Floats, name: str) -> Colouring:
        if self.colour.value == "x":
            return diverging(first, name)
        if self.colour.value == "label" and snapshot.label_colours:
            return snapshot.label_colours
        return snapshot.colouring_by_cluster()
