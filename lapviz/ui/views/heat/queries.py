"""The work behind the heat's modes, curves and steps. `answer` runs on the worker thread."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lapviz.analysis.diagnostics.heat_modes import HeatModes, heat_modes
from lapviz.analysis.model.result import Result
from lapviz.base.arrays import Floats, Ints
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.spectral.graph.laplacian import masses
from lapviz.spectral.heat import CONSTRAINTS, Diffusion
from lapviz.spectral.heat_steps import Rates, fading_rates, heat_steps
from lapviz.ui.compute.queries import TURN_SECONDS, Heat, answer_if_asked
from lapviz.ui.compute.snapshot import Answer, Query, Snapshot
from lapviz.ui.state.heat_clock import Span, time_at

MOST_STEPS = 200
_MOST_TIMES = 160
_MOST_ENTRIES = 10_000_000  # temperatures kept
_MOST_WORK = 1_000_000_000  # steps × weights
_AUTOMATIC = 0.4  # of the limit, so that nothing oscillates
_LONGEST = 1000  # times the limit


def _sample_times(span: Span, nodes: int) -> Floats:
    count = min(max(_MOST_ENTRIES // nodes, 20), _MOST_TIMES)
    return np.array([time_at(position, span) for position in np.linspace(0, 1, count).tolist()])


@dataclass(frozen=True)
class _OfFlow(Query[Answer]):
    heat: Heat

    def longest_delay(self) -> float:
        # The more urgent query is answered first, and this one builds on the flow.
        return TURN_SECONDS * 1.01

    def flow(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Diffusion:
        return answer_if_asked(snapshot, self.heat) or self.heat.answer(snapshot, result, monitor)


@dataclass(frozen=True, eq=False)
class ModeHistory:
    diffusion: Diffusion
    expansion: HeatModes
    times: Floats
    rest: Floats
    likeness: Floats


@dataclass(frozen=True)
class Modes(_OfFlow[ModeHistory]):
    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> ModeHistory:
        if len(result.data) < 2:
            raise InputError("A single node has no mode that could fade. Add another.")
        diffusion = self.flow(snapshot, result, monitor)
        modes = heat_modes(result.graph, diffusion, self.heat.capacity, result.eigenpairs, monitor)
        times = _sample_times(diffusion.time_range, len(result.data))
        rest, likeness = np.empty((2, len(times)))
        for place, t in enumerate(times.tolist()):
            monitor.check()
            rest[place] = modes.rest_at(t, diffusion.deviation(t))
            likeness[place] = modes.likeness(t, rest[place])
        return ModeHistory(diffusion, modes, times, rest, likeness)


@dataclass(frozen=True, eq=False)
class History:
    """Every node's temperatures, so that selecting and hovering cost nothing more."""

    diffusion: Diffusion
    times: Floats
    temperatures: NDArray[np.float32]  # (times, n)
    telling: Ints  # the indices of a few nodes whose curves differ


@dataclass(frozen=True)
class Curves(_OfFlow[History]):
    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> History:
        diffusion = self.flow(snapshot, result, monitor)
        times = _sample_times(diffusion.time_range, len(result.data))
        table = np.empty((len(times), len(result.data)), dtype=np.float32)
        for place, t in enumerate(times.tolist()):
            monitor.report("Following the temperatures", place / len(times))
            table[place] = diffusion.at(t)
        first, late = table[0], table[len(times) * 3 // 4]
        rise = table.max(axis=0) - first
        telling = [first.argmax(), first.argmin(), rise.argmax(), late.argmax(), late.argmin()]
        return History(diffusion, times, table, np.unique(telling))


def _capacities(result: Result, capacity: str) -> Floats:
    return masses(result.graph.degrees, CONSTRAINTS[capacity])


@dataclass(frozen=True)
class StepRates(Query[Rates]):
    capacity: str

    def longest_delay(self) -> float:
        return TURN_SECONDS

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Rates:
        if not result.graph.edge_count:
            raise InputError("Without edges no heat flows, whatever the step.")
        monitor.report("Finding the fastest mode")
        rates = fading_rates(result.graph.weights, _capacities(result, self.capacity), monitor)
        if rates.largest < 1e-290:
            raise InputError("The weights are too small for any step to move heat. Raise them.")
        return rates


@dataclass(frozen=True, eq=False)
class Run:
    rates: Rates
    capacities: Floats
    dt: float
    temperatures: Floats  # (steps + 1, n)
    cut_short: bool  # because they blew up


@dataclass(frozen=True)
class Steps(Query[Run]):
    heat: Heat
    dt: float | None

    def longest_delay(self) -> float:
        return TURN_SECONDS * 1.01  # after the rates

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Run:
        asked = StepRates(self.heat.capacity)
        rates = answer_if_asked(snapshot, asked) or asked.answer(snapshot, result, monitor)
        automatic = float(f"{_AUTOMATIC * rates.limit:.2g}")
        dt = min(self.dt or automatic, _LONGEST * rates.limit)
        weights, capacities = result.graph.weights, _capacities(result, self.heat.capacity)
        count = max(
            min(MOST_STEPS, _MOST_ENTRIES // len(capacities), _MOST_WORK // weights.nnz), 10
        )
        monitor.report("Stepping the heat")
        initial = self.heat.initial(result.data.ids)
        history = heat_steps(weights, capacities, initial, dt, count, monitor)
        return Run(rates, capacities, dt, history, len(history) <= count)
