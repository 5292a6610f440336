"""What the analysis adds to the data's own columns, as the panels show it."""

from dataclasses import dataclass

import numpy as np

from lapviz.analysis.diagnostics.node_table import DataColumns, NodeTable
from lapviz.analysis.model.outputs import Graph
from lapviz.analysis.profiles.variables import Categories, Variable
from lapviz.base.arrays import Floats
from lapviz.ui.compute.clusters_shown import ClustersShown, clusters_shown
from lapviz.ui.state.window_state import WindowState


@dataclass(frozen=True, eq=False)
class Findings:
    graph: Graph
    coordinates: Floats
    clusters: ClustersShown
    names: dict[int, str]  # of the clusters that have one


def findings(window_state: WindowState) -> Findings | None:
    """For the present data and settings; None until there are any."""
    live, data = window_state.live, window_state.data
    snapshot = live.snapshot
    clusters = clusters_shown(snapshot, live.request)
    if not (live.is_current and snapshot.data is data):
        return None
    if not (clusters and snapshot.graph and snapshot.embedding):
        return None
    names = window_state.cluster_names.of(data, clusters.clustering)
    return Findings(snapshot.graph, window_state.coordinates(snapshot.embedding), clusters, names)


def node_table(columns: DataColumns, found: Findings | None) -> NodeTable:
    if found is None:
        return NodeTable(columns, {}, {})
    clustering = found.clusters.clustering
    before: dict[str, Variable] = {"cluster": clustering.labels.astype(np.float64)}
    if found.names:
        texts = sorted(set(found.names.values()))
        codes = np.full(len(clustering.sizes), -1)
        codes[list(found.names)] = [texts.index(name) for name in found.names.values()]
        before["cluster_name"] = Categories(texts, codes[clustering.labels])
    axes = {f"embedding_{axis}": values for axis, values in enumerate(found.coordinates.T, 1)}
    return NodeTable(columns, before, {"degree": found.graph.degrees, **axes})
