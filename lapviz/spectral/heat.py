"""Heat on a graph. It flows along each edge in proportion to the weight and to the difference in
temperature, so ḣᵢ = Σⱼ Wᵢⱼ (hⱼ − hᵢ), which is ḣ = −Lh.

1. Write h(0) as a sum of L's eigenvectors. Each fades at the rate of its eigenvalue:

       h(t) = Σₐ (uₐᵀh(0)) exp(−γₐt) uₐ = exp(−tL) h(0)

2. The terms with γ = 0 never fade. They are the equilibrium: each component at its mean.
3. The rest is exp(−tL)(h(0) − equilibrium). `solvers/heat` sums it without finding every uₐ.

With each node's degree as its heat capacity, the equation is Dḣ = −Lh, and the generalized
eigenvectors take the place of the uₐ. Two joined nodes have γ = 0, 2, so h(t) = (1 ± e⁻²ᵗ)/2:

>>> from scipy.sparse import csr_array
>>> heat = heat_flow(csr_array([[0.0, 1.0], [1.0, 0.0]]), np.array([1.0, 0.0]))
>>> print(heat.equilibrium, heat.at(np.log(2) / 2).round(6))
[0.5 0.5] [0.75 0.25]
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial
from math import inf
from numbers import Real
from typing import Any

import numpy as np

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.cancellable import run_cancellable
from lapviz.base.errors import InputError
from lapviz.base.errstate import usual_errstate
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.graph.laplacian import check_weights, components, degrees, masses
from lapviz.spectral.solvers.heat.fading import Fading, fading_part
from lapviz.spectral.solvers.heat.operators import capacity_shares

CONSTRAINTS = {"unit": "ordinary", "degree": "generalized"}
# With more nodes than this, one step could keep Cancel waiting.
CANCELLABLE_NODES = 1500


def heat_flow(
    weights: Sparse, initial: Floats, capacity: str = "unit", monitor: Monitor = UNWATCHED
) -> Diffusion:
    """The solution from these temperatures: h(t) = equilibrium + fading(t)."""
    capacities = masses(degrees(weights), CONSTRAINTS[capacity])
    component, _ = components(weights, monitor)
    equilibrium = component_means(initial, capacities, component)
    fading, times = fading_part(weights, capacities, component, initial - equilibrium, monitor)
    return Diffusion(initial, capacities, equilibrium, times, fading)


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
    _fading: Fading | None = field(repr=False)  # None if nothing moves

    def at(self, t: float) -> Floats:
        """The (n,) temperatures at a time from 0 to infinity."""
        deviation = self.deviation(t)
        return self.initial.copy() if t == 0 else self.equilibrium + deviation

    @usual_errstate
    def deviation(self, t: float) -> Floats:
        """`at(t) − equilibrium`, which keeps its digits when that difference would not."""
        if not isinstance(t, Real) and not (np.ndim(t) == 0 and np.asarray(t).dtype.kind in "iuf"):
            raise InputError(f"The time is a {type(t).__name__}: give one number, of 0 or more.")
        if not t >= 0:
            raise InputError(f"Heat can't be followed to t = {t}: give a time of 0 or more.")
        if t == inf or self._fading is None:
            return np.zeros(len(self.initial))
        return self.initial - self.equilibrium if t == 0 else self._fading(float(t), None)

    @usual_errstate
    def deviation_of(self, nodes: Ints, t: float) -> Floats:
        """Of some nodes, for 0 < t < ∞. Quick while `nodes` stays the same array."""
        return np.zeros(len(nodes)) if self._fading is None else self._fading(t, nodes)

    def total(self, t: float) -> float:
        """Σ capacity × temperature, added up from `at(t)`."""
        return float(self.capacities @ self.at(t))


@usual_errstate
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
    work = partial(heat_flow, weights, np.array(initial, dtype=np.float64), capacity)
    return run_cancellable(work, monitor, when=weights.shape[0] > CANCELLABLE_NODES)


def component_means(temperatures: Floats, capacities: Floats, component: Ints) -> Floats:
    """Measured from each component's coldest node, so that an even temperature stays exact."""
    coldest = np.full(component.max() + 1, inf)
    np.minimum.at(coldest, component, temperatures)
    excess = capacity_shares(capacities, component) * (temperatures - coldest[component])
    return np.asarray((coldest + np.bincount(component, excess))[component])
