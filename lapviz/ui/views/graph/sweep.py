"""The strip under the graph that shows what other values of k, ε or σ would give."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QWidget

from lapviz.analysis.model.graph_types import GRAPH_TYPES
from lapviz.analysis.model.symbols import SYMBOLS
from lapviz.data.media.photograph import is_photograph
from lapviz.ui.compute.queries import ParameterSweep
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.views.graph.sweep_plot import SweepPlot
from lapviz.ui.widgets.controls import Choice, IconButton, explain

_TIP = "Show the eigengap and the number of components over the range of k, ε or σ."


class SweepStrip(QWidget):
    def __init__(self, window_state: WindowState) -> None:
        super().__init__()
        self._window_state = window_state
        self._lineage: object = None
        self.button = IconButton("sweep", "Sweep", _TIP, checkable=True)
        self.plot = SweepPlot()
        explain(
            self.plot,
            "Sweep",
            "The line is the eigengap 1 − λ(C)/λ(C+1) for C clusters; near 1 they are clear. "
            "Above it is the number of components. Click to take a value. Large data is sampled.",
        )
        self.parameter = Choice("Setting to sweep", "The setting along the horizontal axis.")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.plot, 1)
        layout.addWidget(self.parameter)
        self.setFixedHeight(6 * self.fontMetrics().height())
        self.hide()
        self.button.toggled.connect(self.show_document)
        self.parameter.chosen.connect(self.show_document)
        self.plot.picked.connect(self._take)

    def show_document(self) -> None:
        document, live = self._window_state.document, self._window_state.live
        settings = document.settings
        varied = [
            GRAPH_TYPES[settings.graph].parameter,
            "sigma" if settings.effective_kernel == "gaussian" else None,
        ]
        self.parameter.set_options({name: SYMBOLS[name] for name in varied if name})
        reason = ""
        if is_photograph(document.data):
            reason = "A sweep works on a sample of the nodes, and a photograph needs every pixel."
        elif document.data.weights is not None or not self.parameter.count():
            reason = "This graph has no k, ε or σ to vary."
        self.button.setEnabled(not reason)
        explain(self.button, "Sweep", reason or _TIP)
        self.setVisible(self.button.isChecked() and self.button.isEnabled())
        if self.isHidden():
            live.withdraw(ParameterSweep)
            return
        # Without the swept value, so that dragging its slider only moves the marker.
        changes: dict[str, Any] = {self.parameter.value: None}
        if self.parameter.value == "sigma":
            changes["kernel"] = "gaussian"
        live.ask(ParameterSweep(replace(settings, **changes), self.parameter.value))

    def refresh(self) -> None:
        snapshot = self._window_state.live.snapshot
        sweep = snapshot.answer_to(ParameterSweep)
        if sweep is not None:
            self._lineage = snapshot.data.lineage
        elif self._lineage is snapshot.data.lineage:
            sweep = self.plot.sweep
        if sweep is not None and sweep.parameter != self.parameter.value:
            sweep = None
        present = (
            getattr(snapshot.graph, sweep.parameter)
            if sweep and snapshot.graph
            else self.plot.present
        )
        self.plot.show_sweep(sweep, present)
        waiting = (
            "Working…"
            if self._window_state.live.busy
            else snapshot.refusals.get(ParameterSweep, " ")
        )
        self.plot.set_message("" if sweep else waiting)

    def _take(self, value: float, gesture: object) -> None:
        self._window_state.set(gesture, **{self.parameter.value: value})
