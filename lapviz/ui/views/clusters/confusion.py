"""The confusion table: known labels against clusters."""

from typing import Any

from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.style.number_format import score
from lapviz.ui.views.clusters.base import ClusterView
from lapviz.ui.views.clusters.confusion_plot import ConfusionPlot
from lapviz.ui.views.clusters.queries import ConfusionTable


class ConfusionPanel(ClusterView):
    def build(self) -> None:
        self.build_count()
        self.plot: ConfusionPlot = ConfusionPlot(self.window_state.selection)
        self.add_picture(self.plot, legend=False)

    def queries(self) -> tuple[Query[Any], ...]:
        return (ConfusionTable(),)

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        return (snapshot.answer_to(ConfusionTable),)

    def clear(self) -> None:
        super().clear()
        self.plot.clear_table()

    def draw(self, snapshot: Snapshot) -> None:
        table, data = snapshot.answer_to(ConfusionTable), snapshot.data
        assert table
        assert snapshot.clustering
        assert snapshot.cluster_colours is not None
        self.plot.show_table(table, data.ids, snapshot.cluster_colours, data.label or "label")
        ari = snapshot.clustering.ari
        scored = "" if ari is None else f", ARI {score(ari)}"
        self.caption.set_text(
            f"{table.matched:,} of {table.labelled:,} on the diagonal{scored}  ·  click to select"
        )
