"""The six panels in their grid, any of which can take the whole of it."""

from functools import partial

from PySide6.QtWidgets import QGridLayout, QWidget

from lapviz.data.notice import Notice
from lapviz.ui.panels.clusters import ClustersPanel
from lapviz.ui.panels.data import DataPanel
from lapviz.ui.panels.embedding import EmbeddingPanel
from lapviz.ui.panels.graph import GraphPanel
from lapviz.ui.panels.heat import HeatPanel
from lapviz.ui.panels.panel import Panel
from lapviz.ui.panels.spectrum import SpectrumPanel
from lapviz.ui.workbench import Workbench

_COLUMNS = 3


class Board(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.data = DataPanel(bench, 1)
        self.graph = GraphPanel(bench, 2)
        self.heat = HeatPanel(bench, 3)
        self.spectrum = SpectrumPanel(bench, 4)
        self.embedding = EmbeddingPanel(bench, 5)
        self.clusters = ClustersPanel(bench, 6)
        self.panels = (
            self.data,
            self.graph,
            self.heat,
            self.spectrum,
            self.embedding,
            self.clusters,
        )
        self.enlarged: Panel | None = None
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(6)
        for place, panel in enumerate(self.panels):
            self._grid.addWidget(panel, *divmod(place, _COLUMNS))
            panel.enlarge_toggled.connect(partial(self.toggle, panel))

    def enlarge(self, panel: Panel | None) -> None:
        self.enlarged = panel
        for each in self.panels:
            each.setVisible(panel in (None, each))
            each.enlarge_button.set_icon("shrink" if each is panel else "enlarge")

    def toggle(self, panel: Panel) -> None:
        self.enlarge(None if self.enlarged is panel else panel)

    def refresh(self) -> None:
        for panel in self.panels:
            panel.refresh()

    def mend(self, notice: Notice) -> None:
        """Apply a notice's remedy, or else lead to the control that holds it."""
        if notice.code == "components-collapse":
            self.embedding.apart.setChecked(True)
            self.embedding.options_button.setChecked(True)
        elif notice.code in ("outliers", "isolated-nodes"):
            snapshot = self._bench.live.snapshot
            if graph := snapshot.graph:
                nodes = graph.outliers if notice.code == "outliers" else graph.degrees == 0
                self._bench.focus.select(snapshot.data.ids[nodes])
            return
        elif notice.setting and notice.value is not None:
            self._bench.set(**{notice.setting: notice.value})
        for panel in self.panels:
            if notice.setting in panel.controls:
                if panel.isHidden():
                    self.enlarge(None)
                panel.reveal(notice.setting)
