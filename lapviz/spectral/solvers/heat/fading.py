"""The part of the temperatures that fades, and the times over which it does."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.blas_threads import threads_for
from lapviz.base.monitor import Monitor
from lapviz.spectral.solvers.eigen.weak_edge_split import positive_pairs
from lapviz.spectral.solvers.heat.krylov import HORIZON
from lapviz.spectral.solvers.heat.method_choice import Schedule
from lapviz.spectral.solvers.heat.operators import Flow

Fading: TypeAlias = Callable[[float, Ints | None], Floats]

# The time range runs from FIRST over the fastest rate to LAST over the slowest.
FIRST, LAST = 0.02, 8.0
RANGE_WITHOUT_EDGES = (0.01, 10.0)


def fading_part(
    weights: Sparse, capacities: Floats, component: Ints, deviation: Floats, monitor: Monitor
) -> tuple[Fading | None, tuple[float, float]]:
    """t ↦ exp(−tC⁻¹L) `deviation` for the capacities C, or None if nothing moves; and the times."""
    if weights.nnz == 0:
        return None, RANGE_WITHOUT_EDGES
    flow = Flow(weights, capacities, component, monitor)
    with threads_for(weights.nnz):
        rates, _ = positive_pairs(weights, capacities, component, 1, monitor)
    slowest = float(rates[0]) / flow.fastest
    last = LAST / max(slowest, LAST / HORIZON)
    start = flow.centered(deviation)
    size = float(np.abs(start).max())
    if size == 0:
        return None, time_range(flow, last)
    with threads_for(weights.nnz):
        schedule = Schedule(flow, start / size, slowest)

    def fading(t: float, nodes: Ints | None) -> Floats:
        with threads_for(weights.nnz):  # a frame must not wait for a core that the window is on
            return size * schedule(t, nodes)

    return fading, time_range(flow, min(last, schedule.ready_until))


def time_range(flow: Flow, last: float) -> tuple[float, float]:
    unit = 1 / max(flow.fastest, 1e-290)
    # Just short of the horizon, so that rounding never starts a solve in the middle of a frame.
    return FIRST * unit, min(last, 0.99 * HORIZON) * unit
