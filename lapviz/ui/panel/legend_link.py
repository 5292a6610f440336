"""Ties a panel's legend to the window's selection and to the clusters' typed names."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QObject

from lapviz.base.arrays import Bools
from lapviz.ui.compute.snapshot import Snapshot
from lapviz.ui.plots.legend import Legend
from lapviz.ui.plots.node_plot import NodePlot
from lapviz.ui.state.window_state import WindowState


class LegendLink(QObject):
    def __init__(
        self, legend: Legend, plots: Sequence[NodePlot], window_state: WindowState
    ) -> None:
        super().__init__(legend)
        self.legend, self._plots, self._window_state = legend, plots, window_state
        legend.picked.connect(self._select)

    def name_clusters(self, drawn: Snapshot | None) -> None:
        """If the legend is of the clusters of `drawn`."""
        colouring, names = self.legend.colouring, {}
        if drawn and drawn.clustering and colouring and colouring.codes is drawn.clustering.labels:
            names = self._window_state.cluster_names.of(drawn.data, drawn.clustering)
        self.legend.name_groups(names)

    def _select(self, nodes: Bools, adding: bool) -> None:
        """Picking the selection again drops it."""
        shown = (plot.data for plot in self._plots if plot.data is not None and not plot.sampled)
        data = next((each for each in shown if len(each) == len(nodes)), None)
        if data is None:
            return
        selection = self._window_state.selection
        if adding:
            nodes = nodes | selection.among(data.ids)
        elif np.array_equal(data.ids[nodes], selection.selected):
            nodes = np.zeros_like(nodes)
        selection.select(data.ids[nodes])
