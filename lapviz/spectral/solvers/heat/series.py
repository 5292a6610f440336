"""exp(−tC⁻¹L)h as a fixed set of vectors with weights that depend on t, over one span of time."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from lapviz.base.arrays import Floats, Ints
from lapviz.spectral.solvers.linalg.cholesky import Operator

# The Poisson series serves times up to EARLY; each window after it is WINDOW times as long.
EARLY = 32.0
WINDOW = 150.0
# A window's resolvent has this shift, in units of the inverse of the time at which it starts.
SHIFT = 0.75
POISSON_TERMS = 84
CHEBYSHEV_TERMS = 128
TRUNCATION = 1e-10
STEPS, STEP_SHIFT, ORDER = 64, 6.0, 12


@dataclass(frozen=True)
class Series:
    coefficients: Callable[[float], Floats]
    vectors: Floats  # (terms, n)
    # The nodes last asked for and their columns, which cost more to gather than to multiply.
    _gathered: list[tuple[Ints, Floats]] = field(default_factory=list, init=False, repr=False)

    def __call__(self, time: float, nodes: Ints | None = None) -> Floats:
        if nodes is None:
            return self.coefficients(time) @ self.vectors
        if not self._gathered or self._gathered[0][0] is not nodes:
            self._gathered[:] = [(nodes, self.vectors.take(nodes, axis=1))]
        return self.coefficients(time) @ self._gathered[0][1]


def poisson_series(cooling: Operator, start: Floats) -> Series:
    """Σ e⁻ᵗ tᵏ/k! Pᵏh for t ≤ EARLY. P = I − C⁻¹L only averages, so no error can grow."""
    vectors = np.empty((POISSON_TERMS, len(start)))
    vectors[0] = start
    for term in range(1, POISSON_TERMS):
        vectors[term] = vectors[term - 1] - cooling(vectors[term - 1])
    counts = np.arange(1, POISSON_TERMS)

    def poisson(time: float) -> Floats:
        return np.cumprod(np.append(np.exp(-time), time / counts), dtype=np.float64)

    return Series(poisson, vectors)


def chebyshev_series(resolvent: Operator, start: Floats) -> Series | None:
    """Σ cₖ(t) Tₖ(2R − I)h for 1 ≤ t ≤ WINDOW, where R is the resolvent with shift SHIFT.

    R's spectrum lies in (0, 1] however stiff the graph, so one expansion serves them all. But along
    a chain of ever smaller capacities heat drifts like a wave and the terms grow: None if too fast.
    """
    sizes = coefficient_sizes()
    vectors = [start, 2 * resolvent(start) - start]
    while sizes[len(vectors)] * max(1, np.abs(vectors[-1]).max()) >= TRUNCATION:
        if len(vectors) + 1 == CHEBYSHEV_TERMS:
            return None
        vectors.append(4 * resolvent(vectors[-1]) - 2 * vectors[-1] - vectors[-2])
    terms = len(vectors)
    return Series(lambda time: chebyshev_coefficients(time)[:terms], np.array(vectors))


def stepped_series(resolvent: Operator, start: Floats) -> Series:
    """Interpolation between short time steps for 1 ≤ t ≤ 2; R has the shift STEP_SHIFT × STEPS.

    Far dearer than a Chebyshev window, but drift does it no harm.
    """
    states = [start]
    for _ in range(2 * STEPS + ORDER):
        states.append(laguerre_step(resolvent, states[-1]))
    skipped = STEPS - ORDER
    offsets = np.arange(ORDER)

    def lagrange(time: float) -> Floats:
        first = int(time * STEPS) - ORDER // 2 + 1
        coefficients = np.zeros(2 * STEPS + ORDER + 1 - skipped)
        for node in offsets:
            others = offsets[offsets != node]
            ratios = (time * STEPS - first - others) / (node - others)
            coefficients[first + node - skipped] = ratios.prod()
        return coefficients

    return Series(lagrange, np.array(states[skipped:]))


def laguerre_step(resolvent: Operator, state: Floats) -> Floats:
    """exp(−Δ·C⁻¹L) = Σ Lₖ(σΔ) (I − R)ᵏR, from the generating function of Laguerre polynomials."""
    term = resolvent(state)
    total, previous, current = term.copy(), 0.0, 1.0
    for k in range(1, ORDER):
        previous, current = current, ((2 * k - 1 - STEP_SHIFT) * current - (k - 1) * previous) / k
        term = term - resolvent(term)
        total += current * term
    return total


def chebyshev_coefficients(time: float) -> Floats:
    rates, transform = chebyshev_nodes()
    return np.asarray(transform @ np.exp(-time * rates))


@cache
def chebyshev_nodes() -> tuple[Floats, Floats]:
    """The rates at which 2R − I takes the Chebyshev points, and the cosine transform on those."""
    angles = np.pi * (np.arange(CHEBYSHEV_TERMS) + 0.5) / CHEBYSHEV_TERMS
    transform = np.cos(np.outer(np.arange(CHEBYSHEV_TERMS), angles)) * (2 / CHEBYSHEV_TERMS)
    transform[0] /= 2
    return SHIFT * np.tan(angles / 2) ** 2, transform


@cache
def coefficient_sizes() -> Floats:
    """For each k, the largest that cₖ or any later coefficient gets within a window."""
    sizes = np.abs([chebyshev_coefficients(time) for time in np.geomspace(1, WINDOW, 12)])
    return np.asarray(np.maximum.accumulate(sizes.max(axis=0)[::-1])[::-1])
