"""The map that stands in for a squeezed eigenmap on the screen. It changes no result."""

import math
from dataclasses import dataclass
from typing import Any

from lapviz.analysis.model.embeddings import map_of
from lapviz.analysis.model.result import Result
from lapviz.base.arrays import Floats
from lapviz.base.monitor import Monitor
from lapviz.spectral.component_eigenmaps import set_apart
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.bulk import bulk_limits
from lapviz.ui.panel.panel import Panel
from lapviz.ui.views.embedding.squeezing import is_squeezed, largest_component
from lapviz.ui.widgets.controls import Button

_SPREADS = (0.5, 0.75, 1.0)
# Nodes. Beyond this a new map takes too long to be made unasked after each change of the graph.
_MOST_UNASKED = 10_000


@dataclass(frozen=True)
class RoomyMap(Query[Floats]):
    """At the least spread that gives the nodes room, so that it stays near the eigenmap."""

    seed: int

    def is_needed(self, snapshot: Snapshot) -> bool:
        return not snapshot.request.holding

    def longest_delay(self) -> float:
        return math.inf

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Floats:
        graph = result.graph
        for spread in _SPREADS:
            places = map_of(graph, 2, self.seed).at(spread, None, monitor)
            if not is_squeezed(largest_component(places, graph)):
                break
        if len(graph.component_sizes) > 1:
            return set_apart(places, graph.component, bulk_limits)
        return places


class SpreadOutButton(Button):
    """Until it is clicked, the user's own data is spread out and an example is left as it is."""

    def __init__(self, panel: Panel) -> None:
        super().__init__(
            "Spread out",
            "The graph's bottlenecks squeeze most of the eigenmap onto a line or a few spots. "
            "Add repulsion, as the map does, to give each node room. It changes no result.",
            checkable=True,
        )
        self._panel = panel
        self.choice: bool | None = None
        self.squeezed = False  # whether the eigenmap last drawn was
        self.hide()
        self.clicked.connect(self._choose)
        panel.remember_value("spread_out", lambda: self.choice, self._choose)

    @property
    def is_on(self) -> bool:
        if self.choice is not None:
            return self.squeezed and self.choice
        state = self._panel.document.state
        return self.squeezed and state.example_spec is None and len(state.data) <= _MOST_UNASKED

    def offer(self, squeezed: bool) -> None:
        self.squeezed = squeezed
        self.setVisible(squeezed)
        self.setChecked(self.is_on)

    def _choose(self, choice: Any) -> None:
        self.choice = None if choice is None else choice is True
        self._panel.redraw()
