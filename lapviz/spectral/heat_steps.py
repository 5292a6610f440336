"""Heat in discrete steps, h ← (I − Δt C⁻¹L)h, which multiply each mode by ξ = 1 − Δtγ."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from lapviz.base.arrays import Floats, Sparse
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.graph.laplacian import degrees

BLOWN_UP = 1e30
_MOST_DENSE = 500
_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Rates:
    values: Floats  # ascending: every eigenvalue of C⁻¹L, or only 0 and the largest

    @property
    def largest(self) -> float:
        return float(self.values[-1])

    @property
    def limit(self) -> float:
        """2/γmax: longer steps make the fastest mode grow."""
        return 2 / self.largest


def fading_rates(weights: Sparse, capacities: Floats, monitor: Monitor = UNWATCHED) -> Rates:
    """For a graph with edges. Beyond 500 nodes the largest is found to four digits or more."""
    nodes, inverse_roots = len(capacities), 1 / np.sqrt(capacities)
    diagonal = degrees(weights) / capacities
    if nodes <= _MOST_DENSE:
        matrix = np.diag(diagonal) - weights.toarray() * inverse_roots * inverse_roots[:, None]
        return Rates(np.maximum(np.linalg.eigvalsh(matrix), 0.0))
    scale = float(diagonal.max())

    def multiply(vector: Floats) -> Floats:
        monitor.check()
        flow = diagonal * vector - inverse_roots * (weights @ (inverse_roots * vector))
        return np.asarray(flow / scale)

    operator = LinearOperator((nodes, nodes), multiply, dtype=np.float64)
    start = np.random.default_rng(0).standard_normal(nodes)
    (largest,) = eigsh(operator, 1, which="LA", v0=start, tol=_TOLERANCE, return_eigenvectors=False)
    return Rates(np.array([0.0, largest * scale]))


def heat_steps(
    weights: Sparse,
    capacities: Floats,
    initial: Floats,
    dt: float,
    count: int,
    monitor: Monitor = UNWATCHED,
) -> Floats:
    """Row k is h after k steps, up to `count`. It ends before a temperature passes `BLOWN_UP`."""
    degree, history = degrees(weights), np.empty((count + 1, len(initial)))
    history[0] = initial
    for step, h in enumerate(history[:-1], 1):
        monitor.check()
        with np.errstate(over="ignore", invalid="ignore"):
            history[step] = h - dt * ((degree * h - weights @ h) / capacities)
        if not np.abs(history[step]).max() <= BLOWN_UP:
            return history[:step]
    return history
