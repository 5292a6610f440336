"""Panel 4: the low eigenvalues, and one eigenvector on the data."""

from typing import Any

import numpy as np

from lapviz.analysis.model.outputs import Eigenpairs
from lapviz.analysis.model.symbols import subscripted, value_name, vector_name
from lapviz.base.arrays import Floats
from lapviz.base.wording import counted
from lapviz.spectral.graph.laplacian import masses
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.panel.panel import Panel
from lapviz.ui.plots.eigenvalue_plot import EigenvaluePlot
from lapviz.ui.plots.legend import Legend
from lapviz.ui.state.view_options import checked
from lapviz.ui.style.number_format import number
from lapviz.ui.views.spectrum.gaps import describe_gap, gaps_in
from lapviz.ui.views.spectrum.queries import PastTheZeros
from lapviz.ui.views.spectrum.vector_plot import VectorPlot, entries
from lapviz.ui.widgets.controls import Button, Choice, Segments, row

# Entries that fit in the caption.
_MOST_LISTED, _MOST_INDICATED = 4, 10


class SpectrumPanel(Panel):
    shows_samples = True

    def build(self) -> None:
        self.chosen = 1
        self.values = EigenvaluePlot()
        self.values.picked.connect(self.choose)
        self.values.count_picked.connect(lambda count: self.window_state.set(clusters=count))
        self._about_vector = ""
        self.plot: VectorPlot = VectorPlot("Eigenvector on the data", self.window_state.selection)
        self.hat_plot = VectorPlot(
            "Eigenvector of the normalized Laplacian", self.window_state.selection
        )
        self.hat_legend = Legend()
        self.add_picture(self.values, stretch=2, legend=False)
        pictures = row(self.plot, self.legend, self.hat_plot, self.hat_legend)
        self.add_picture(pictures, stretch=3, legend=False)
        self._show_hat(False)
        self.scale = Segments(
            {
                "log": ("Log", "Tells tiny eigenvalues apart. Zeros lie on the floor."),
                "linear": ("Linear", "Eigenvalues in proportion."),
            }
        )
        self.scale.chosen.connect(self.redraw)
        self.add_to_header(self.scale)
        self.count = Choice(
            "Eigenvalues to show",
            "More eigenvalues give the embedding more eigenvectors to choose from.",
            {0: "As needed", 20: "20", 40: "40", 80: "80"},
        )
        self.count.chosen.connect(self.live.want_eigenpairs)
        self.hat = Button(
            "ŵ beside w",
            "Also show ŵ = √D w, the eigenvector of L̂ with the same eigenvalue. "
            "For the generalized constraint.",
            checkable=True,
        )
        self.indicators = Button(
            "Indicators",
            "For each eigenvalue 0 of a disconnected graph, show the vector that is 1 on one "
            "component and 0 elsewhere. Nothing else changes.",
            checkable=True,
        )
        self.add_options("Eigenvalues", self.count, None, self.hat, self.indicators)
        self.fold = Button(
            "Fold the zeros",
            "Where there are very many components, show their eigenvalues 0 as one mark.",
            checkable=True,
        )
        self.fold.setChecked(True)
        self._fold_row = self.add_options(self.fold, None)
        self._fold_row.hide()
        for key, button in (
            ("hat", self.hat),
            ("indicators", self.indicators),
            ("fold", self.fold),
        ):
            button.toggled.connect(self.redraw)
            self.remember(key, button)
        self.remember("scale", self.scale)
        self.remember("count", self.count)
        self.remember_value("chosen", lambda: self.chosen + 1, self._put_chosen)
        self.landmarks.update(values=self.values, hat_plot=self.hat_plot)

    def _put_chosen(self, chosen: Any) -> None:
        self.choose(int(checked(chosen, 1, 1e7)) - 1)

    def _show_hat(self, shown: bool) -> None:
        self.hat_plot.setVisible(shown)
        self.hat_legend.setVisible(shown)

    def choose(self, index: int) -> None:
        self.chosen = index
        self.redraw()

    def start_over(self) -> None:
        self.chosen = 1

    def queries(self) -> tuple[Query[Any], ...]:
        return (PastTheZeros(),) if self.fold.isChecked() else ()

    def _folds(self, snapshot: Snapshot) -> bool:
        return self.fold.isChecked() and PastTheZeros().is_needed(snapshot)

    def _pairs(self, snapshot: Snapshot) -> Eigenpairs | None:
        return snapshot.answer_to(PastTheZeros) if self._folds(snapshot) else snapshot.eigenpairs

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.node_positions, self._pairs(snapshot)

    def _stem_and_index(self, stems: int, folded: int) -> tuple[int, int]:
        """Of the chosen eigenvalue. A folded zero has only its indicator to show."""
        if 0 < self.chosen <= folded and self.indicators.isChecked():
            return 0, self.chosen
        stem = min(self.chosen and max(self.chosen - folded, 1), stems - 1)
        return stem, stem and stem + folded

    def draw(self, snapshot: Snapshot) -> None:
        pairs = self._pairs(snapshot)
        assert pairs
        assert snapshot.graph
        graph, generalized = snapshot.graph, pairs.constraint == "generalized"
        components = len(graph.component_sizes)
        folded = components - 1 if self._folds(snapshot) else 0
        stem, index = self._stem_and_index(len(pairs.values), folded)
        self.values.show_values(pairs, stem, self.scale.value == "log", folded)
        self._fold_row.setVisible(PastTheZeros().is_needed(snapshot))
        self.hat.setEnabled(generalized)
        self.indicators.setEnabled(components > 1)
        indicating = self.indicators.isChecked() and max(index, 1) < components
        vector: Floats = pairs.vectors[:, stem]
        name, hat_name = vector_name(pairs.constraint, index), subscripted("ŵ", index)
        if indicating:
            vector, name = (graph.component == index).astype(np.float64), subscripted("𝟏", index)
            hat_name = f"√D {name}"
        self.legend.describe(self.plot.show_vector(snapshot, vector, name))
        self._show_hat(generalized and self.hat.isChecked())
        if generalized and self.hat.isChecked():
            hat = np.sqrt(masses(graph.degrees, pairs.constraint)) * vector
            self.hat_legend.describe(self.hat_plot.show_vector(snapshot, hat, hat_name))
        text = f"{value_name(pairs.constraint, index)} = {number(pairs.values[stem], 4)}"
        if len(vector) <= (_MOST_INDICATED if indicating else _MOST_LISTED):
            text += f", {name} = ({', '.join(entries(vector))})"
        elif indicating:
            text += f", {name} marks a component of {counted(int(vector.sum()), 'node')}"
        self._about_vector = text
        self._show_gaps()

    def refresh(self) -> None:
        super().refresh()
        self._show_gaps()

    def _show_gaps(self) -> None:
        """Where the count was given, the suggested one arrives after the spectrum."""
        snapshot = self.snapshot
        if (pairs := self.values.pairs) is None or pairs is not self._pairs(snapshot):
            return
        count, folded = snapshot.count, self.values.folded
        self.values.show_gaps(gaps := gaps_in(pairs, count, folded))
        about = filter(None, (self._about_vector, describe_gap(pairs, gaps, count, folded)))
        self.caption.set_text(", ".join(about) + "  ·  click an eigenvalue")

    def clear(self) -> None:
        super().clear()
        self.values.show_values(None)
        self.hat_legend.describe(None)
