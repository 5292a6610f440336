"""Step 4 as a checklist: twelve properties of the Laplacian, measured on the present graph."""

from lapviz.analysis.diagnostics.properties import Properties
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.panel.panel import Panel
from lapviz.ui.state.view_options import checked
from lapviz.ui.views.spectrum.property_cards import CardPlot
from lapviz.ui.views.spectrum.property_texts import cards_for
from lapviz.ui.views.spectrum.queries import MeasuredProperties
from lapviz.ui.widgets.controls import Button


class PropertiesPanel(Panel):
    def build(self) -> None:
        self.found: Properties | None = None
        self.plot: CardPlot = CardPlot("Properties of the Laplacian")
        self.add_picture(self.plot, legend=False)
        self.indicators = Button(
            "Indicators", "Open the spectrum with each component's indicator on the data."
        )
        self.indicators.clicked.connect(self._show_indicators)
        self.errors = Button(
            "Errors",
            "In place of each reason, show how closely the property holds on this graph: its "
            "rounding errors.",
            checkable=True,
        )
        self.errors.toggled.connect(self.redraw)
        self.remember("errors", self.errors)
        self.add_to_header(self.indicators, self.errors)
        self.indicators.hide()
        self.landmarks["indicators"] = self.indicators
        self.remember_value(
            "first",
            lambda: int(self.plot.first) + 1,
            lambda first: self.plot.scroll_to(checked(first, 1, 12) - 1),
        )

    def queries(self) -> tuple[Query[Properties], ...]:
        return (MeasuredProperties(),)

    def parts(self, snapshot: Snapshot) -> tuple[object, ...]:
        return (snapshot.answer_to(MeasuredProperties),)

    def draw(self, snapshot: Snapshot) -> None:
        found = self.found = snapshot.answer_to(MeasuredProperties)
        assert found
        self.plot.show_cards(cards_for(found, self.errors.isChecked()))
        self.indicators.setVisible(len(found.component_sizes) > 1)
        failed = [str(place + 1) for place, each in enumerate(found.findings) if not each.holds]
        text = "All 12 hold here."
        if self.errors.isChecked():
            text += " A number like 10⁻¹⁵ is 0 but for rounding."
        if failed:
            text = f"Not confirmed: {', '.join(failed)}. The eigenvectors are too inexact."
        if found.isolated:
            text += " In D, an isolated node has the mean degree."
        self.caption.set_text(text)

    def clear(self) -> None:
        super().clear()
        self.found = None
        self.indicators.hide()
        self.plot.show_cards(())

    def _show_indicators(self) -> None:
        self.window_state.view_wanted.emit("spectrum")
        self.window_state.view_options.apply({"spectrum.indicators": True, "spectrum.chosen": 1})
