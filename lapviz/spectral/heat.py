"""Heat on a graph: Cḣ = −Lh, where the capacities C are ones or the degrees."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from math import inf
from numbers import Real
from typing import Any

import numpy as np

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.cancellable import detached
from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.threads import threads_for
from lapviz.spectral.graph.laplacian import check_weights, components, degrees, masses
from lapviz.spectral.solvers.eigen.weak_edge_split import positive_pairs
from lapviz.spectral.solvers.heat.krylov import HORIZON
from lapviz.spectral.solvers.heat.method_choice import Schedule
from lapviz.spectral.solvers.heat.operators import Flow, capacity_shares

CONSTRAINTS = {"unit": "ordinary", "degree": "generalized"}
# The time range runs from FIRST over the fastest rate to LAST over the slowest.
FIRST, LAST = 0.02, 8.0
RANGE_WITHOUT_EDGES = (0.01, 10.0)
# With more nodes than this, one step could keep Cancel waiting.
DETACHED_NODES = 1500


@dataclass(frozen=True, eq=False)
class Diffusion:
    """The temperatures at any time. Each is computed afresh, so seeking equals playing.

    Within `time_range` a call is one small matrix product. Long after it, on a nearly
    disconnected graph, a call may have to factorise a matrix first.
    """

    initial: Floats  # (n,)
    capacities: Floats  # (n,)
    equilibrium: Floats  # (n,) the limit: each component at its mean temperature
    time_range: tuple[float, float]  # from before anything has moved to when little is left to
    _fading: Callable[[float], Floats] | None = field(repr=False)  # None if nothing moves

    def at(self, t: float) -> Floats:
        """The (n,) temperatures at a time from 0 to infinity."""
        deviation = self.deviation(t)
        return self.initial.copy() if t == 0 else self.equilibrium + deviation

    def deviation(self, t: float) -> Floats:
        """`at(t) − equilibrium`, which keeps its digits when that difference would not."""
        if not isinstance(t, Real) and not (np.ndim(t) == 0 and np.asarray(t).dtype.kind in "iuf"):
            raise InputError(f"The time is a {type(t).__name__}: give one number, of 0 or more.")
        if not t >= 0:
            raise InputError(f"Heat can't be followed to t = {t}: give a time of 0 or more.")
        if t == inf or self._fading is None:
            return np.zeros(len(self.initial))
        return self.initial - self.equilibrium if t == 0 else self._fading(float(t))

    def total(self, t: float) -> float:
        """Σ capacity × temperature, added up from `at(t)`."""
        return float(self.capacities @ self.at(t))


def diffuse(weights: Any, initial: Any, capacity: str = "unit") -> Diffusion:
    """Solve ḣ = −Lh, or Dḣ = −Lh if `capacity` is "degree", from these temperatures.

    >>> diffuse([[0, 1], [1, 0]], [1, 0]).at(1).round(6)  # (1 ± e⁻²)/2
    array([0.567668, 0.432332])
    """
    if not isinstance(capacity, str) or capacity not in CONSTRAINTS:
        raise InputError(f"Unknown capacity {capacity!r}: use 'unit' or 'degree'.")
    weights = check_weights(weights)
    return solve_heat(weights, check_temperatures(initial, weights.shape[0]), capacity)


def check_temperatures(initial: Any, n: int) -> Floats:
    remedy = f"give one real number for each of the {n:,} nodes"
    try:
        if np.iscomplexobj(initial):
            raise TypeError
        temperatures = np.asarray(initial, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The initial temperatures are not real numbers: {remedy}.") from error
    if temperatures.shape != (n,):
        raise InputError(f"The initial temperatures have shape {temperatures.shape}: {remedy}.")
    usable = np.abs(temperatures) <= 1e300
    if not usable.all():
        node = int(usable.argmin())
        raise InputError(
            f"The initial temperature at [{node}] is {temperatures[node]:g}: "
            "give finite ones, within ±1e300."
        )
    return temperatures


def solve_heat(
    weights: Sparse, initial: Floats, capacity: str, *, monitor: Monitor = UNWATCHED
) -> Diffusion:
    """`diffuse` for input already checked."""
    work = partial(expand, weights, np.array(initial, dtype=np.float64), capacity)
    return detached(work, monitor, when=weights.shape[0] > DETACHED_NODES)


def expand(weights: Sparse, initial: Floats, capacity: str, monitor: Monitor) -> Diffusion:
    capacities = masses(degrees(weights), CONSTRAINTS[capacity])
    component, _ = components(weights, monitor)
    equilibrium = component_means(initial, capacities, component)
    if weights.nnz == 0:
        return Diffusion(initial, capacities, equilibrium, RANGE_WITHOUT_EDGES, None)
    flow = Flow(weights, capacities, component, monitor)
    with threads_for(weights.nnz):
        rates, _ = positive_pairs(weights, capacities, component, 1, monitor)
    slowest = float(rates[0]) / flow.fastest
    last = LAST / max(slowest, LAST / HORIZON)
    start = flow.centered(initial - equilibrium)
    size = float(np.abs(start).max())
    if size == 0:
        return Diffusion(initial, capacities, equilibrium, time_range(flow, last), None)
    with threads_for(weights.nnz):
        schedule = Schedule(flow, start / size, slowest)
    span = time_range(flow, min(last, schedule.ready_until))

    def fading(t: float) -> Floats:
        with threads_for(weights.nnz):  # a frame must not wait for a core that the window is on
            return size * schedule(t)

    return Diffusion(initial, capacities, equilibrium, span, fading)


def component_means(temperatures: Floats, capacities: Floats, component: Ints) -> Floats:
    """Measured from each component's coldest node, so that an even temperature stays exact."""
    coldest = np.full(component.max() + 1, inf)
    np.minimum.at(coldest, component, temperatures)
    excess = capacity_shares(capacities, component) * (temperatures - coldest[component])
    return np.asarray((coldest + np.bincount(component, excess))[component])


def time_range(flow: Flow, last: float) -> tuple[float, float]:
    unit = 1 / max(flow.fastest, 1e-290)
    # Just short of the horizon, so that rounding never starts a solve in the middle of a frame.
    return FIRST * unit, min(last, 0.99 * HORIZON) * unit
