"""Panel 6: the spectral clusters, with plain k-means for comparison."""

from typing import Any

from lapviz.base.wording import counted
from lapviz.ui.compute.queries import PlainKMeans
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.colouring import by_group
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.plots.node_plot import MANY_NAMES
from lapviz.ui.style.number_format import score
from lapviz.ui.views.clusters.base import ClusterView
from lapviz.ui.widgets.controls import Segments

_EVIDENCE = {
    "gap": " by the eigengap",
    "components": ", one for each component",
    "modularity": " by modularity",
    "": ", cut arbitrarily",
}


class ClustersPanel(ClusterView):
    shows_samples = True

    def build(self) -> None:
        self._baseline_ari: float | None = None
        self.plot: DataPlot = DataPlot("Clusters", self.window_state.selection)
        self.add_picture(self.plot)
        self.method = Segments(
            {
                "spectral": ("Spectral", "k-means on the eigenvectors: follows the graph."),
                "kmeans": (
                    "k-means",
                    "Plain k-means on the features: cuts only along straight lines.",
                ),
            }
        )
        self.method.chosen.connect(self._choose_method)
        self.add_to_header(self.method)
        self.remember("method", self.method)
        self.build_count()

    def show_document(self) -> None:
        super().show_document()
        self.method.buttons["kmeans"].setEnabled(self.document.data.points is not None)
        if self.document.data.points is None:
            self.method.set_value("spectral")

    def _choose_method(self) -> None:
        self.show_document()
        self.redraw()

    def queries(self) -> tuple[Query[Any], ...]:
        data, drawn = self.document.data, self.method.value == "kmeans"
        wanted = data.points is not None and (drawn or data.labels is not None)
        return (PlainKMeans(drawn),) if wanted else ()

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        shown = (
            snapshot.answer_to(PlainKMeans)
            if self.method.value == "kmeans"
            else snapshot.clustering
        )
        return snapshot.node_positions, shown

    def draw(self, snapshot: Snapshot) -> None:
        assert snapshot.node_positions
        if self.method.value == "kmeans" and (baseline := snapshot.answer_to(PlainKMeans)):
            colouring = by_group(baseline[0].labels, baseline[0].sizes, baseline[1], "k-means")
        else:
            colouring = snapshot.colouring_by_cluster()
        # Without its edges, a small given graph is only dots in arbitrary places.
        few = snapshot.data.weights is not None and len(snapshot.data) <= MANY_NAMES
        self.plot.show_data(
            snapshot.data, snapshot.node_positions, colouring, snapshot.edges if few else None
        )
        self.legend.describe(colouring)

    def refresh(self) -> None:
        super().refresh()
        snapshot = self.snapshot
        if snapshot.clustering is None:
            return
        count, ari = len(snapshot.clustering.sizes), snapshot.clustering.ari
        if baseline := snapshot.answer_to(PlainKMeans):
            self._baseline_ari = baseline[0].ari
        elif not (self.live.busy and snapshot.request.in_gesture):
            # During a drag it is renewed a few times a second, and must not blink in between.
            self._baseline_ari = None
        text = counted(count, "cluster")
        if self.method.value == "kmeans":
            text += " by plain k-means" + _scores(self._baseline_ari, "spectral", ari)
        else:
            if snapshot.settings.clusters is None and snapshot.count:
                text += _EVIDENCE[snapshot.count.evidence] if count > 1 else ""
            text += _scores(ari, "plain k-means", self._baseline_ari)
        self.caption.set_text(text)


def _scores(shown: float | None, other_name: str, other: float | None) -> str:
    if shown is None:
        return ""
    aside = "" if other is None else f" ({other_name} {score(other)})"
    return f", ARI {score(shown)}{aside}"
