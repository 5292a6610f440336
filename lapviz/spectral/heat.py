"""Heat on a graph: Cḣ = −Lh, where the capacities C are ones or the degrees."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lapviz.spectral.arrays import Floats, Sparse
from lapviz.spectral.eigenpairs import solve_spectrum
from lapviz.spectral.errors import InputError
from lapviz.spectral.laplacian import check_weights, components, degrees, masses
from lapviz.spectral.monitor import UNWATCHED, Monitor

CONSTRAINTS = {"unit": "ordinary", "degree": "generalized"}


@dataclass(frozen=True, eq=False)
class Diffusion:
    capacities: Floats
    equilibrium: Floats
    time_range: tuple[float, float]
    _rates: Floats
    _modes: Floats

    def at(self, t: float) -> Floats:
        return self.equilibrium + self.deviation(t)

    def deviation(self, t: float) -> Floats:
        return self._modes @ np.exp(-self._rates * t)

    def total(self, t: float) -> float:
        return float(self.capacities @ self.at(t))


def diffuse(weights: Any, initial: Any, capacity: str = "unit") -> Diffusion:
    weights = check_weights(weights)
    initial = np.array(initial, dtype=np.float64)
    if capacity not in CONSTRAINTS:
        raise InputError(f"Unknown capacity {capacity!r}: use 'unit' or 'degree'.")
    if initial.shape != weights.shape[:1] or not np.isfinite(initial).all():
        raise InputError("The temperatures don't fit the graph: give one finite number per node.")
    return solve_heat(weights, initial, capacity)


def solve_heat(
    weights: Sparse, initial: Floats, capacity: str, *, monitor: Monitor = UNWATCHED
) -> Diffusion:
    capacities = masses(degrees(weights), CONSTRAINTS[capacity])
    zeros = len(components(weights)[1])
    pairs = solve_spectrum(weights, len(initial), CONSTRAINTS[capacity], monitor=monitor)
    modes = pairs.vectors * ((capacities * initial) @ pairs.vectors)
    rates = np.maximum(pairs.values[zeros:], 1e-16 * pairs.values[-1])
    span = (0.05 / rates[-1], min(8 / rates[0], 1e9 / rates[-1])) if len(rates) else (0.01, 10.0)
    return Diffusion(capacities, modes[:, :zeros].sum(axis=1), span, rates, modes[:, zeros:])
