"""Noticing an eigenmap that shows little, because most nodes lie on a line or in a few spots."""

import numpy as np

from lapviz.analysis.model.outputs import Graph
from lapviz.base.arrays import Floats
from lapviz.data.model.dataset import Dataset
from lapviz.ui.painting.bulk import bulk_bounds

_MOST_CELLS, _SAMPLE = 24, 2_000
_NODES_PER_CELL = 4  # of a line, on the coarser grid by which a few nodes are judged
# A smaller network is taken for a textbook graph, whose eigenvectors are the point.
_FEWEST_NODES, _FEWEST_ROWS = 100, 20
# The middle 90% of a vector's entries span about 3 standard deviations. With less than this, it
# only tells a few nodes from all the rest.
_LEAST_SPAN = 1.0


def needs_embedding(data: Dataset) -> bool:
    """Whether the eigenmap is a way to see the data. In the plane, collapsing is its lesson."""
    flat = data.layout is not None or (data.points is not None and len(data.features) <= 2)
    return len(data) >= (_FEWEST_NODES if data.points is None else _FEWEST_ROWS) and not flat


def is_squeezed(coordinates: Floats) -> bool:
    """Whether 90% of the (n, 2) places lie in as few cells as a line crosses."""
    sample = _sample(coordinates)
    across = min(_MOST_CELLS, len(sample) // _NODES_PER_CELL)
    if across < _NODES_PER_CELL:
        return False
    left, right, bottom, top = bulk_bounds(sample)
    cells = np.floor((sample - (left, bottom)) * (across / max(right - left, top - bottom)))
    counts = np.unique(cells @ (1, 1j), return_counts=True)[1]
    return bool(np.sort(counts)[-across:].sum() >= 0.9 * len(sample))


def largest_component(places: Floats, graph: Graph) -> Floats:
    """Its places alone: small components laid out in rows would hide that it is squeezed."""
    return places if len(graph.component_sizes) == 1 else places[graph.component == 0]


def widespread_vectors(vectors: Floats) -> list[int]:
    """Which of the eigenvectors after the first vary among the bulk of the nodes."""
    sample = _sample(vectors)[:, 1:]
    spans = np.subtract(*np.quantile(sample, (0.95, 0.05), axis=0))
    return [int(index) + 1 for index in np.flatnonzero(spans >= _LEAST_SPAN * sample.std(axis=0))]


def _sample(rows: Floats) -> Floats:
    return rows[:: len(rows) // _SAMPLE + 1]
