"""The edges between the clusters, and the normalized cut."""

from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy

from lapviz.analysis.diagnostics.cut import Cut
from lapviz.analysis.model.symbols import subscripted
from lapviz.base.wording import counted
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.plots.rescale import magnify_width
from lapviz.ui.style.formulas import typeset
from lapviz.ui.style.number_format import number
from lapviz.ui.views.clusters.base import ClusterView
from lapviz.ui.views.clusters.cut_plot import MOST_DRAWN, CutPlot, CutTable
from lapviz.ui.views.clusters.queries import CutEdges
from lapviz.ui.widgets.controls import explain, row

_ABOUT = (
    "The normalized cut. A cluster's cut is the weight of the edges that leave it, and its volume "
    "the sum of its nodes' degrees. No split into C clusters gets below the sum of the first C "
    "eigenvalues λ of the generalized constraint."
)


class CutPanel(ClusterView):
    def build(self) -> None:
        self.cut: Cut | None = None
        self.build_count()
        self.plot: CutPlot = CutPlot("The edges between clusters", self.window_state.selection)
        self.table = CutTable()
        self.add_picture(row(self.plot, self.table), legend=False)
        self.table.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        self.formula = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.formula.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        explain(self.formula, "Normalized cut", _ABOUT)
        self.add_picture(self.formula, stretch=0, legend=False)
        self.landmarks.update(table=self.table, formula=self.formula)

    def queries(self) -> tuple[Query[Any], ...]:
        return (CutEdges(),)

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.node_positions, snapshot.answer_to(CutEdges)

    def clear(self) -> None:
        super().clear()
        self.cut = None
        self.table.show_cut(None, np.empty(0, dtype=np.int64))
        self.formula.clear()

    def draw(self, snapshot: Snapshot) -> None:
        answer, colours = snapshot.answer_to(CutEdges), snapshot.cluster_colours
        assert answer
        assert snapshot.node_positions
        assert colours is not None
        self.cut, edges = cut, _ = answer
        colouring = snapshot.colouring_by_cluster()
        self.plot.show_data(snapshot.data, snapshot.node_positions, colouring, snapshot.edges)
        self.plot.show_cut(edges)
        self.table.show_cut(cut, colours)
        magnify_width(self.table)
        self.formula.setText(typeset(_formula(cut)))
        if not cut.edge_count:
            self.caption.set_text("No edge joins two clusters, so nothing is cut")
            return
        some = ", a sample drawn" if cut.edge_count > MOST_DRAWN or not edges.complete else ""
        self.caption.set_text(
            f"{counted(cut.edge_count, 'edge')} cut (red{some}), of weight {number(cut.weight)}"
        )


def _formula(cut: Cut) -> str:
    text = f'$"Ncut" = Σ "cut/vol" = "{number(cut.normalized)}"$'
    if cut.bound is None:
        return text
    count = len(cut.cuts)
    last = subscripted("λ", count - 1)
    terms = {1: last, 2: f"λ₁ + {last}"}.get(count, f"λ₁ + … + {last}")
    return f'{text} $ ≥ {terms} = "{number(cut.bound)}"$'
