"""The heat flow that all the heat views show. GUI thread only."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from lapviz.analysis.model.memo import Memo
from lapviz.base.arrays import Floats
from lapviz.spectral.heat import CONSTRAINTS, Diffusion
from lapviz.ui.compute.queries import MOST_HEATED_AHEAD, Heat, answer_if_asked
from lapviz.ui.compute.snapshot import Snapshot
from lapviz.ui.state.document import Document
from lapviz.ui.state.heat_clock import HeatClock, Player
from lapviz.ui.state.live_analysis import LiveAnalysis
from lapviz.ui.state.view_options import ViewOptions, checked

STARTS = {"random": "Random", "node": "One node", "painted": "Painted"}
SPEEDS = {0.25: "¼×", 0.5: "½×", 1.0: "1×", 2.0: "2×", 4.0: "4×"}


class HeatState(QObject):
    """It asks for the flow itself, since several views may need it at once."""

    changed = Signal()  # the start, the capacity or the speed
    restarted = Signal()  # from other temperatures, by the user

    def __init__(
        self, document: Document, live: LiveAnalysis, view_options: ViewOptions, parent: QObject
    ) -> None:
        super().__init__(parent)
        self._document, self._live = document, live
        self.clock = clock = HeatClock(self)
        self.start = "random"
        self.hot: frozenset[int] = frozenset()  # by id; a random start ignores them
        self.seed = 0
        self.capacity = "unit"
        self.query = Heat()
        self._viewers: dict[str, bool] = {}  # and whether each needs the flow even at t = 0
        self._under_way = False
        self._deputy: Player | None = None
        self._deviations: Memo[Floats] = Memo()
        clock.moved.connect(self._ask)
        clock.playing_changed.connect(self._ask)
        live.updated.connect(self._follow_analysis)
        view_options.keep("heat.start", lambda: self.start, self._put_start)
        view_options.keep("heat.hot", lambda: sorted(self.hot), self._put_hot)
        view_options.keep("heat.seed", lambda: self.seed, self._put_seed)
        view_options.keep("heat.capacity", lambda: self.capacity, self.set_capacity)
        view_options.keep("heat.speed", lambda: clock.speed, self.set_speed)
        view_options.keep(
            "heat.time", lambda: clock.wanted_time, lambda t: clock.stop_at(checked(t, 0))
        )

    def diffusion(self, snapshot: Snapshot) -> Diffusion | None:
        """The snapshot's flow, if it is from the present start."""
        return answer_if_asked(snapshot, self.query)

    def deviation(self, diffusion: Diffusion) -> Floats:
        """At the clock's time, worked out once for all views."""
        time = min(self.clock.time, diffusion.time_range[1])
        return self._deviations.get((diffusion,), time, lambda: diffusion.deviation(time))

    def watch(self, view: str, watching: bool, at_all_times: bool = False) -> None:
        if watching:
            self._viewers[view] = at_all_times
        else:
            self._viewers.pop(view, None)
        self.stand_in(self._deputy)
        self._ask()
        self._follow_analysis()

    def stand_in(self, deputy: Player | None) -> None:
        """Who gets the clock's commands while no view shows the continuous flow."""
        self._deputy = deputy
        self.clock.deputy = None if self._viewers else deputy

    def begin(self, start: str) -> None:
        """Other random temperatures, another node, or a clean slate for painting."""
        self.seed += 1
        ids = self._document.data.ids
        one = start == "node" and len(ids)
        self._restart(start, [int(np.random.default_rng(self.seed).choice(ids))] if one else [])

    def heat_node(self, node: int) -> None:
        self._restart("node", [node])

    def paint(self, nodes: Iterable[int]) -> None:
        self._restart("painted", self.hot.union(nodes))

    def set_capacity(self, capacity: str) -> None:
        self.capacity = _one_of(CONSTRAINTS, capacity)
        self._renew()

    def set_speed(self, speed: float) -> None:
        self.clock.speed = _one_of(SPEEDS, checked(speed))
        self.changed.emit()

    def start_over(self) -> None:
        """Other data has been opened."""
        self.seed = 0
        self._restart("random", [])

    def _restart(self, start: str, hot: Iterable[int]) -> None:
        self.start, self.hot = start, frozenset(hot)
        self.clock.stop_at(0.0)
        self.restarted.emit()
        self._renew()

    def _renew(self) -> None:
        hot = None if self.start == "random" else self.hot
        self.query = Heat(hot, self.seed if hot is None else 0, self.capacity)
        self._ask()
        self._follow_analysis()
        self.changed.emit()

    def _ask(self) -> None:
        if self._viewers:
            under_way = self.clock.time > 0 or self.clock.playing or any(self._viewers.values())
            begins, self._under_way = under_way and not self._under_way, under_way
            live = self._live
            live.ask(replace(self.query, under_way=under_way))
            if begins and len(live.request.data) > MOST_HEATED_AHEAD and not live.failure:
                live.republish()
        else:
            self._live.withdraw(Heat)

    def _follow_analysis(self) -> None:
        clock, diffusion = self.clock, self.diffusion(self._live.snapshot)
        clock.waiting = diffusion is None
        if clock.playing and not (self._viewers and (diffusion or self._live.busy)):
            clock.pause()
        if diffusion and diffusion.time_range != clock.span:
            clock.span = diffusion.time_range
            clock.moved.emit()

    def _put_start(self, start: Any) -> None:
        self.start = _one_of(STARTS, start)
        self._renew()

    def _put_hot(self, nodes: Any) -> None:
        self.hot = frozenset(_whole(node) for node in nodes)
        self._renew()

    def _put_seed(self, seed: Any) -> None:
        self.seed = _whole(seed)
        self._renew()


def _one_of(options: Iterable[Any], value: Any) -> Any:
    if value not in list(options):
        raise ValueError(value)
    return value


def _whole(value: Any) -> int:
    if checked(value, 0, 2**53) % 1:
        raise ValueError(value)
    return int(value)
