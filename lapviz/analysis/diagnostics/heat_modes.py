"""The heat flow as a sum of eigenvectors, h(t) = Σ ωα exp(−γα t) uα.

Lengths and angles are weighted by the heat capacities, so that with degree capacity the same
holds of w and λ.
"""

import math
from dataclasses import dataclass

import numpy as np

from lapviz.analysis.model.outputs import Eigenpairs, Graph
from lapviz.base.arrays import Floats
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.alignment import repeated_groups
from lapviz.spectral.eigenpairs import solve_spectrum
from lapviz.spectral.heat import CONSTRAINTS, Diffusion

_MOST_FADING = 7  # modes listed one by one
_MOST_COMPONENTS = 30  # each costs a null vector before the first that fades
_MOST_SOLVED_FULLY = 500
# A smaller share of the start can't be told from an eigenvector's own error.
_NOISE = 1e-7


@dataclass(frozen=True)
class Mode:
    """All the eigenvectors of one eigenvalue, since no one of them is special."""

    first: int
    last: int
    rate: float
    amplitude: float  # |ω| at t = 0; for several eigenvectors, the length of their ωs

    def at(self, t: float) -> float:
        return self.amplitude * math.exp(-self.rate * t)


@dataclass(frozen=True, eq=False)
class HeatModes:
    modes: tuple[Mode, ...]  # the constant, then that of the second eigenvalue, and so on
    second_is_whole: bool  # false if that eigenvalue may have further eigenvectors
    rest: Mode | None  # all the others together; they fade at its rate or faster
    _roots: Floats  # (n,) of the capacities
    _vectors: Floats  # (n, m) the listed ones that fade
    _rates: Floats
    _weights: Floats  # their ωs

    def rest_at(self, t: float, deviation: Floats) -> float:
        """The amplitude of the rest, given the flow's `deviation(t)`."""
        if self.rest is None:
            return 0.0
        listed = self._vectors @ (self._weights * np.exp(-self._rates * t))
        # The bound takes over where only rounding is left to measure.
        return min(_length(self._roots * (deviation - listed)), self.rest.at(t))

    def likeness(self, t: float, rest: float) -> float:
        """The cosine between h − mean and the second mode; NaN if h is even."""
        amplitudes = [mode.at(t) for mode in self.modes[1:]]
        if length := math.hypot(rest, *amplitudes):
            return amplitudes[0] / length
        return 0.0 if any(mode.amplitude for mode in self.modes[1:]) else math.nan


def heat_modes(
    graph: Graph,
    diffusion: Diffusion,
    capacity: str,
    known: Eigenpairs | None = None,
    monitor: Monitor = UNWATCHED,
) -> HeatModes:
    """`known` eigenpairs save a solve if they go with the capacity."""
    monitor.report("Finding the heat's modes")
    nodes, zeros = len(graph.degrees), len(graph.component_sizes)
    values, vectors = _fading_pairs(graph, CONSTRAINTS[capacity], known, monitor)
    groups = _groups(values)
    # The last group may go on beyond the eigenvalues that were found.
    whole = len(groups) - (zeros + len(values) < nodes)
    groups = groups[: max(1, min(whole, _MOST_FADING))]
    listed = groups[-1][1] + 1 if groups else 0

    capacities, deviation = diffusion.capacities, diffusion.deviation(0)
    roots = np.sqrt(capacities)
    levels = diffusion.equilibrium - diffusion.equilibrium[0]
    offset = float(np.average(levels, weights=capacities))
    lasting = _length(roots * (levels - offset))
    noise = _NOISE * math.hypot(lasting, _length(roots * deviation))

    def mode(first: int, last: int, rate: float, amplitude: float) -> Mode:
        return Mode(first, last, float(rate), amplitude if amplitude > noise else 0.0)

    vectors = np.ascontiguousarray(vectors[:, :listed])
    weights = (capacities * deviation) @ vectors
    modes = [Mode(0, 0, 0.0, abs(float(diffusion.equilibrium[0]) + offset) * _length(roots))]
    if zeros > 1:
        modes.append(mode(1, zeros - 1, 0.0, lasting))
    modes += [
        mode(zeros + first, zeros + last, values[first], _length(weights[first : last + 1]))
        for first, last in groups
    ]
    rest = None
    if zeros + listed < nodes:
        rate = values[min(listed, len(values) - 1)] if len(values) else 0.0
        rest = mode(
            zeros + listed, nodes - 1, rate, _length(roots * (deviation - vectors @ weights))
        )
    is_whole = zeros > 1 or whole > 0
    return HeatModes(tuple(modes), is_whole, rest, roots, vectors, values[:listed], weights)


def _fading_pairs(
    graph: Graph, constraint: str, known: Eigenpairs | None, monitor: Monitor
) -> tuple[Floats, Floats]:
    """The lowest eigenpairs after the zeros."""
    nodes, zeros = len(graph.degrees), len(graph.component_sizes)
    if zeros > _MOST_COMPONENTS:
        return np.empty(0), np.empty((nodes, 0))

    def solve(count: int) -> tuple[Floats, Floats]:
        if known and known.constraint == constraint and len(known.values) >= count:
            return known.values[zeros:], known.vectors[:, zeros:]
        solved = solve_spectrum(graph.weights, count, constraint, monitor=monitor)
        return solved.values[zeros:], solved.vectors[:, zeros:]

    values, vectors = solve(min(nodes, zeros + _MOST_FADING + 1))
    if len(_groups(values)) == 1 and zeros + len(values) < nodes <= _MOST_SOLVED_FULLY:
        return solve(nodes)
    return values, vectors


def _groups(values: Floats) -> list[tuple[int, int]]:
    """The first and last place of each run of equal values."""
    runs = repeated_groups(np.append(0.0, values))[1:]
    return [(int(run[0]) - 1, int(run[-1]) - 1) for run in runs]


def _length(vector: Floats) -> float:
    peak = float(np.abs(vector).max(initial=0.0))
    return peak and peak * math.sqrt(float(np.square(vector / peak).sum()))
