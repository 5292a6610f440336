"""Where the nodes are drawn: on columns, on principal components, or by a layout."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from lapviz.analysis.model.outputs import Eigenpairs, Features, Graph
from lapviz.base.arrays import Floats, dense
from lapviz.base.monitor import Monitor
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.alignment import aligning_rotation, shared_nodes
from lapviz.spectral.component_eigenmaps import embed_components_apart
from lapviz.spectral.force_layout import classical_scaling, force_layout
from lapviz.spectral.pca import principal_components
from lapviz.ui.painting.bulk import bulk_limits

# The features on x and y, or another basis. None leaves the choice open; "data" leaves it open
# among the places that the data itself gives.
Columns = tuple[int, int] | Literal["data", "components", "map", "eigenmap"] | None
GRAPH_BASES = ("map", "eigenmap")

_MOST_FEATURES_SEEN = 3
# Nodes. Up to here springs draw a network more evenly, and beyond it they draw a tangle.
_MOST_ON_SPRINGS = 100


@dataclass(frozen=True, eq=False)
class NodePositions:
    positions: Floats  # (n, 2)
    basis: str  # "columns", "components", "layout", or one of GRAPH_BASES
    names: tuple[str | None, str | None]
    # Planes of equal identity share their coordinates, so a plot need not move between them.
    identity: tuple[object, ...]
    # How far along x and y one unit of the graph's distance reaches.
    units: tuple[float, float] = (1.0, 1.0)
    columns: tuple[int, int] | None = None
    scale: str = "none"  # of the features, as resolved
    solid: Floats | None = None  # (n, 3) in the graph's units, for plots to turn
    settling: bool = False  # a map that is still on its way


def graph_basis(data: Dataset, columns: Columns) -> str | None:
    """Which of GRAPH_BASES the nodes are to lie on, if any."""
    if len(data) and isinstance(columns, str) and columns in GRAPH_BASES:
        return columns
    if columns is not None or data.layout is not None or not len(data):
        return None
    if data.weights is not None:
        return "map" if len(data) > _MOST_ON_SPRINGS else None
    return "map" if data.points is not None and len(data.features) > _MOST_FEATURES_SEEN else None


def find_node_positions(
    data: Dataset,
    features: Features,
    columns: Columns,
    earlier: tuple[Dataset, NodePositions] | None,
    monitor: Monitor,
) -> NodePositions:
    """For the worker thread. `earlier` has positions of the same lineage to keep to."""
    if data.layout is not None:
        return NodePositions(data.layout, "layout", (None, None), (data.lineage,))
    if data.points is None or features.points is None:
        return _laid_out(data, earlier, monitor)
    width = data.points.shape[1]
    solid = width == 3 and columns in (None, "data") and len(data) > 0
    if width <= 2 or solid or not len(data):
        columns = (0, min(1, width - 1))
    if not isinstance(columns, tuple) or max(columns) >= width:
        return _on_components(data, features.points, features.scale, earlier, monitor)
    x, y = columns
    if width == 1:
        positions = np.column_stack([data.points[:, 0], np.zeros(len(data))])
    else:
        # The very array, when it can be: that is how the drawing tools know they may edit it.
        positions = data.points if width == 2 else dense(data.points[:, [x, y]])
    return NodePositions(
        positions,
        "columns",
        (data.features[x], data.features[y] if width > 1 else None),
        (data.lineage, data.features, columns, features.scale, solid),
        (float(features.divisors[x]), float(features.divisors[y])),
        columns,
        features.scale,
        features.points if solid else None,
    )


def components_apart(
    graph: Graph, pairs: Eigenpairs, vectors: tuple[int, ...], monitor: Monitor
) -> Floats:
    """Each component's own eigenmap, with its far points drawn at the edge of its room."""
    return embed_components_apart(
        graph.weights, pairs.constraint, vectors, monitor, limits=bulk_limits, known=pairs.vectors
    )


def _on_components(
    data: Dataset,
    points: Floats,
    scale: str,
    earlier: tuple[Dataset, NodePositions] | None,
    monitor: Monitor,
) -> NodePositions:
    positions, _, explained = principal_components(points, 2, monitor)
    if earlier:
        now, before = shared_nodes(data.ids, earlier[0].ids)
        each_alone = [np.array([0]), np.array([1])]
        positions = positions @ aligning_rotation(
            positions[now], earlier[1].positions[before], each_alone
        )
    x, y = f"principal component 1 ({explained[0]:.0%})", f"component 2 ({explained[1]:.0%})"
    return NodePositions(
        positions, "components", (x, y), (data.lineage, data.features, scale), scale=scale
    )


def _laid_out(
    data: Dataset, earlier: tuple[Dataset, NodePositions] | None, monitor: Monitor
) -> NodePositions:
    if earlier:
        now, before = shared_nodes(data.ids, earlier[0].ids)
        if len(now) == len(data):
            return replace(earlier[1], positions=earlier[1].positions[before])
    monitor.report("Laying out the graph")
    if not len(data):
        positions = np.empty((0, 2))
    elif data.distances is not None:
        positions = classical_scaling(data.distances, monitor=monitor)
    else:
        positions = force_layout(data.weights, monitor=monitor)
    return NodePositions(positions, "layout", (None, None), (data.lineage,))
