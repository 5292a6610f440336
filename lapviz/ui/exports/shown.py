"""The result as it is on the screen, which is what every export writes."""

from dataclasses import dataclass, replace

import numpy as np

from lapviz.analysis.model.result import Result
from lapviz.base.arrays import Floats, Ints
from lapviz.storage.results import Added, result_columns
from lapviz.ui.compute.clusters_shown import clusters_shown
from lapviz.ui.compute.snapshot import Snapshot
from lapviz.ui.shell.panel_grid import PanelGrid
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.views.embedding.panel import EmbeddingPanel


@dataclass(frozen=True, eq=False)
class Shown:
    result: Result  # with the clusters on the screen, and the window's signs
    by_kmeans: bool
    colours: Ints  # a colour number for each cluster
    names: dict[int, str]  # as typed, for some clusters
    coordinates: Floats  # (n, dimensions)
    whole_size: int | None  # while only some nodes are kept, how many there are in all

    @property
    def method(self) -> str:
        return "k-means" if self.by_kmeans else "spectral"

    def columns(self) -> Added:
        """Those added to the input's rows."""
        added = result_columns(self.result.labels, self.coordinates, self.names)
        if not self.by_kmeans:
            return added
        return {**added, "cluster_method": np.full(len(self.coordinates), self.method, object)}


def shown_now(window_state: WindowState, panel_grid: PanelGrid) -> Shown | None:
    """None until there is a result to show. GUI thread only."""
    live, whole = window_state.live, window_state.document.state.whole
    snapshot, result = live.snapshot, live.result
    if result is None or (clusters := clusters_shown(snapshot, live.request)) is None:
        return None
    assert snapshot.eigenpairs
    return Shown(
        replace(result, clustering=clusters.clustering, eigenpairs=snapshot.eigenpairs),
        by_kmeans=clusters.clustering is not snapshot.clustering,
        colours=clusters.colours,
        names=window_state.cluster_names.of(result.data, clusters.clustering),
        coordinates=_coordinates(snapshot, panel_grid),
        whole_size=len(whole.data) if whole else None,
    )


def _coordinates(snapshot: Snapshot, panel_grid: PanelGrid) -> Floats:
    """The axes that are plotted, then any further dimensions."""
    assert snapshot.embedding
    computed = snapshot.embedding.coordinates
    for panel in panel_grid.panels:
        if isinstance(panel, EmbeddingPanel) and panel.drawn is snapshot:
            plotted = panel.plot.coordinates
            return np.hstack([plotted, computed[:, plotted.shape[1] :]])
    return computed
