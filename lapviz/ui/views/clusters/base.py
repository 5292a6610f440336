"""What the views of the clusters have in common: the count and the seed."""

from lapviz.ui.panel.panel import Panel
from lapviz.ui.panel.setting_controls import USUAL_MOST_CLUSTERS, count_control
from lapviz.ui.widgets.sliders import NumberControl


class ClusterView(Panel):
    def build_count(self) -> None:
        self.count = count_control("Count")
        self.bind("clusters", self.count)
        self.add_controls(self.count)
        self.seed = NumberControl("Seed", "Sets the random starts of k-means.", (0, 20), whole=True)
        self.bind("seed", self.seed)
        self.add_options(self.seed)

    def refresh(self) -> None:
        super().refresh()
        clustering, suggested = self.snapshot.clustering, self.snapshot.count
        if suggested:
            plausible = suggested.plausible
            highest = max(*plausible, self.document.settings.clusters or 0, 0)
            self.count.set_span((1, max(USUAL_MOST_CLUSTERS, min(highest + 5, 100))))
            self.count.set_marks(plausible)
        if clustering and self.document.settings.clusters is None:
            self.count.show_value(len(clustering.sizes))
