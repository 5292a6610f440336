"""Panel 4: the low eigenvalues, and one eigenvector on the data."""

from lapviz.analysis.wording import value_name, vector_name
from lapviz.ui.notation import number
from lapviz.ui.panels.panel import Panel
from lapviz.ui.plots.colouring import diverging
from lapviz.ui.plots.data_plot import DataPlot
from lapviz.ui.plots.eigenvalue_plot import EigenvaluePlot, has_gap
from lapviz.ui.snapshot import Snapshot
from lapviz.ui.widgets.controls import Choice, Segments


class SpectrumPanel(Panel):
    def build(self) -> None:
        self.chosen = 1
        self.values = EigenvaluePlot()
        self.values.picked.connect(self.choose)
        self.plot: DataPlot = DataPlot("Eigenvector on the data", self.bench.focus)
        self.add_picture(self.values, stretch=2, legend=False)
        self.add_picture(self.plot, stretch=3)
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
        self.add_options("Eigenvalues to show", self.count, None)

    def choose(self, index: int) -> None:
        self.chosen = index
        self.redraw()

    def start_over(self) -> None:
        self.chosen = 1

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.plane, snapshot.eigenpairs

    def draw(self, snapshot: Snapshot) -> None:
        pairs = snapshot.eigenpairs
        assert pairs
        assert snapshot.plane
        index = min(self.chosen, len(pairs.values) - 1)
        self.values.show_values(pairs, index, self.scale.value == "log")
        colouring = diverging(pairs.vectors[:, index], vector_name(pairs.constraint, index))
        self.plot.show_data(snapshot.data, snapshot.plane, colouring)
        self.legend.describe(colouring)
        text = f"{value_name(pairs.constraint, index)} = {number(pairs.values[index], 4)}"
        if has_gap(pairs):
            text += f", largest gap after {value_name(pairs.constraint, pairs.gap_after - 1)}"
        self.caption.set_text(text + "  ·  click an eigenvalue")

    def clear(self) -> None:
        super().clear()
        self.values.show_values(None)
