"""Panel 6: the spectral clusters, with plain k-means for comparison."""

from lapviz.data.wording import counted
from lapviz.ui.panels.panel import Panel
from lapviz.ui.plots.colouring import by_group
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.plots.node_plot import MANY_NAMES
from lapviz.ui.queries import PlainKMeans
from lapviz.ui.snapshot import Snapshot
from lapviz.ui.widgets.controls import Segments
from lapviz.ui.widgets.sliders import NumberControl


class ClustersPanel(Panel):
    def build(self) -> None:
        self._baseline_ari: float | None = None
        self.plot: DataPlot = DataPlot("Clusters", self.bench.focus)
        self.plot.most_named = MANY_NAMES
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
        self.count = NumberControl(
            "Count",
            "How many clusters to find.",
            (1, 20),
            whole=True,
            automatic="Use the number of eigenvalues before the largest gap.",
        )
        self.bind("clusters", self.count)
        self.add_controls(self.count)
        self.seed = NumberControl("Seed", "Sets the random starts of k-means.", (0, 20), whole=True)
        self.bind("seed", self.seed)
        self.add_options(self.seed)

    def _choose_method(self) -> None:
        self.show_document()
        self.redraw()

    def show_document(self) -> None:
        super().show_document()
        data = self.document.data
        self.method.buttons["kmeans"].setEnabled(data.points is not None)
        if data.points is None:
            self.method.set_value("spectral")
        if data.points is not None and (data.labels is not None or self.method.value == "kmeans"):
            self.live.ask(PlainKMeans(drawn=self.method.value == "kmeans"))
        else:
            self.live.withdraw(PlainKMeans)

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        shown = (
            snapshot.answer_to(PlainKMeans)
            if self.method.value == "kmeans"
            else snapshot.clustering
        )
        return snapshot.plane, shown

    def refusal(self, snapshot: Snapshot) -> str:
        return snapshot.refusals.get(PlainKMeans, "")

    def draw(self, snapshot: Snapshot) -> None:
        assert snapshot.plane
        if self.method.value == "kmeans" and (baseline := snapshot.answer_to(PlainKMeans)):
            colouring = by_group(
                baseline[0].labels, baseline[0].sizes, baseline[1], "k-means\nsizes"
            )
        else:
            colouring = snapshot.colouring_by_cluster()
        self.plot.show_data(snapshot.data, snapshot.plane, colouring)
        self.legend.describe(colouring)

    def refresh(self) -> None:
        super().refresh()
        snapshot = self.live.snapshot
        if snapshot.clustering is None:
            return
        count, ari = len(snapshot.clustering.sizes), snapshot.clustering.ari
        if self.document.settings.clusters is None:
            self.count.show_value(count)
        if baseline := snapshot.answer_to(PlainKMeans):
            self._baseline_ari = baseline[0].ari
        elif not (self.live.busy and snapshot.request.in_gesture):
            # During a drag it is renewed a few times a second, and must not blink in between.
            self._baseline_ari = None
        text = counted(count, "cluster")
        if self.method.value == "kmeans":
            text += " by plain k-means" + _scores(self._baseline_ari, "spectral", ari)
        else:
            text += " by the eigengap" if snapshot.settings.clusters is None else ""
            text += _scores(ari, "plain k-means", self._baseline_ari)
        self.caption.set_text(text)


def _scores(shown: float | None, other_name: str, other: float | None) -> str:
    if shown is None:
        return ""
    return f", ARI {_score(shown)}" + ("" if other is None else f" ({other_name} {_score(other)})")


def _score(ari: float) -> str:
    return f"{round(ari, 2) + 0.0:.2f}".replace("-", "−")
