"""The result as it is on the screen, which is what every export writes."""

from dataclasses import dataclass, replace

import numpy as np

from lapviz.analysis.model.result import Result
from lapviz.base.arrays import Floats, Ints
from lapviz.storage.results import Added, result_columns
from lapviz.ui.compute.clusters_shown import clusters_shown
from lapviz.ui.state.window_state import WindowState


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


def shown_now(window_state: WindowState) -> Shown | None:
    """None until there is a result to show. GUI thread only."""
    live, whole = window_state.live, window_state.document.state.whole
    snapshot, result = live.snapshot, live.result
    if result is None or (clusters := clusters_shown(snapshot, live.request)) is None:
        return None
    assert snapshot.eigenpairs
    assert snapshot.embedding
    return Shown(
        replace(result, clustering=clusters.clustering, eigenpairs=snapshot.eigenpairs),
        by_kmeans=clusters.clustering is not snapshot.clustering,
        colours=clusters.colours,
        names=window_state.cluster_names.of(result.data, clusters.clustering),
        coordinates=window_state.coordinates(snapshot.embedding),
        whole_size=len(whole.data) if whole else None,
    )
