"""The first stage for a photograph: nearby pixels are joined, the more strongly the more alike."""

from dataclasses import replace

import numpy as np

from lapviz.analysis.model.outputs import Features, Graph, Ranges
from lapviz.analysis.stages.graph import given_graph
from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_EDGES
from lapviz.base.monitor import Monitor
from lapviz.base.notice import Notice
from lapviz.data.media.photograph import node_grid
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.graph.pixels import colour_steps, most_edges, pixel_graph
from lapviz.spectral.neighbours.metrics import PointSpace

NOTHING_TO_SEARCH = (
    "A photograph always joins nearby pixels, so there are no kinds of graph to try. "
    "Set the colour width σ and the reach ε."
)
_REACH = 2.5  # 20 neighbours
_REACHES = (1.1, 6.0)


class PixelDistances:
    """What the graphs of one photograph share."""

    def __init__(self, data: Dataset, features: Features, monitor: Monitor) -> None:
        assert features.points is not None
        self._features, self._colours = features, features.points
        self._grid = node_grid(data)
        # With the places, so that two pixels of one colour don't count as copies of a point.
        both = np.column_stack([np.argwhere(self._grid >= 0), self._colours])
        self._space = PointSpace(both, "euclidean", None, monitor)
        steps = colour_steps(self._grid, self._colours)
        # In a drawing most steps are 0, so the spread of the colours sets a lower bound.
        spread = float(np.linalg.norm(self._colours.std(axis=0)))
        typical = max(float(np.median(steps)) if len(steps) else 0.0, spread / 10)
        self._sigma = float(f"{typical:.3g}") or 1.0

    def graph(self, epsilon: float | None, sigma: float | None, monitor: Monitor) -> Graph:
        epsilon, sigma = epsilon or _REACH, sigma or self._sigma
        if (edges := most_edges(epsilon, self._grid.shape)) > MAX_EDGES:
            raise InputError(
                f"A reach of {epsilon:g} pixels gives {edges:,} edges, and the limit is "
                f"{MAX_EDGES:,}. Lower ε."
            )
        monitor.report("Building the graph")
        weights = pixel_graph(self._grid, self._colours, epsilon, sigma, monitor)
        graph = given_graph(weights, self._features)
        return replace(
            graph,
            kind="epsilon",
            kernel="gaussian",
            epsilon=epsilon,
            sigma=sigma,
            ranges=Ranges(k=(1, 1), epsilon=_REACHES, sigma=(self._sigma / 8, self._sigma * 12)),
            space=self._space,
            notices=tuple(_with_remedy(notice, epsilon) for notice in graph.notices),
        )


def _with_remedy(notice: Notice, epsilon: float) -> Notice:
    if notice.code not in ("no-edges", "disconnected") or "single node" in notice.message:
        return notice
    return replace(
        notice,
        message=f"{notice.message} Raise ε to join them.",
        setting="epsilon",
        value=_REACH if epsilon <= 1 else None,
    )
