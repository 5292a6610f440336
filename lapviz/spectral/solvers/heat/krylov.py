"""Heat as a sum of fading modes, found by Lanczos from the initial state.

Each mode fades by its own exponential, so what is left at a late time keeps all its digits.
"""

from dataclasses import dataclass

import numpy as np

from lapviz.base.arrays import Floats
from lapviz.spectral.solvers.heat.operators import Flow
from lapviz.spectral.solvers.heat.series import EARLY, WINDOW, Series
from lapviz.spectral.solvers.linalg.cholesky import Operator

# Rounding moves a rate by about 1e-16, so after this time only a mode that has died is known.
HORIZON = EARLY * WINDOW**3
AIM, TOLERANCE = 1e-9, 3e-8
# Where the error is bounded. The last times show whether the modes hold for ever.
TIMES = np.concatenate([[0], EARLY * WINDOW ** (np.arange(-8, 33) / 8)])
RATES = np.concatenate([[0], np.geomspace(1e-12, 1e-2, 31), np.linspace(0.02, 2, 34)])
WITHIN_HORIZON = 34
# The inner product barely sees a node of tiny capacity, so the basis can grow there unchecked.
# Rounding errors grow with it.
PEAK = 1e6
REORTHOGONALIZE_ENTRIES = 2_000_000


@dataclass(frozen=True)
class Modes:
    series: Series
    since: float  # the series is accurate from this time
    until: float  # to this one

    def covers(self, first: float, last: float) -> bool:
        return self.since <= first and last <= self.until


@dataclass(frozen=True)
class Krylov:
    """A function of C⁻¹L to build the Krylov space with."""

    apply: Operator
    image: Operator  # rate ↦ eigenvalue of `apply`
    rate: Operator  # and back
    steps: int


def polynomial_krylov(flow: Flow, steps: int) -> Krylov:
    return Krylov(flow.cooling, np.positive, np.abs, steps)


def rational_krylov(resolvent: Operator, shift: float, steps: int) -> Krylov:
    def rate(images: Floats) -> Floats:
        return np.abs(shift / np.maximum(images, shift / 4) - shift)

    return Krylov(resolvent, lambda rates: shift / (shift + rates), rate, steps)


def fading_modes(flow: Flow, start: Floats, krylov: Krylov, since: float) -> Modes:
    """Lanczos in the inner product hᵀCh, until the modes hold from `since` on or steps run out."""
    mass, steps = flow.root**2, krylov.steps
    basis = np.empty((steps + 1, len(start)))
    size = weighted_length(start, flow.root)
    basis[0] = start / size
    alphas, betas = np.zeros(steps), np.zeros(steps)
    check, peak = 12, 1.0
    for step in range(steps):
        vector = krylov.apply(basis[step])
        alphas[step] = vector @ (mass * basis[step])
        vector -= alphas[step] * basis[step] + betas[step - 1] * basis[max(0, step - 1)]
        # Without this, copies of converged modes appear, which costs steps but no accuracy.
        if step < 100 or step * len(start) < REORTHOGONALIZE_ENTRIES:
            vector -= (basis[: step + 1] @ (mass * vector)) @ basis[: step + 1]
        vector = flow.centered(vector)
        betas[step] = weighted_length(vector, flow.root)
        height = size * float(np.abs(vector).max())
        exhausted = betas[step] < 1e-11 * abs(alphas[step]) + 1e-14
        last = exhausted or height > PEAK * betas[step] or step == steps - 1
        if last or step == check:
            check += max(8, step // 4)
            tridiagonal = np.diag(alphas[: step + 1]) + np.diag(betas[:step], -1)
            images, rotation = np.linalg.eigh(tridiagonal)
            errors = height * error_factors(krylov, images, rotation)
            if last or errors[np.searchsorted(TIMES, since) : WITHIN_HORIZON].max() <= AIM:
                break
        basis[step + 1] = vector / betas[step]
        peak = max(peak, height / betas[step])
    rates = krylov.rate(images)
    errors += 1e-16 * peak * (100 + TIMES * np.exp(-rates.min() * TIMES) / np.sqrt(len(start)))
    series = mode_series(rates, size * rotation * rotation[0], basis[: step + 1])
    return Modes(series, *valid_span(errors, series))


def weighted_length(vector: Floats, root: Floats) -> float:
    scaled = root * vector
    largest = float(np.abs(scaled).max())
    return largest * float(np.linalg.norm(scaled / largest)) if largest else 0.0


def error_factors(krylov: Krylov, images: Floats, rotation: Floats) -> Floats:
    """For each of TIMES, the largest |g| in: error = g(operator) × the next Lanczos vector.

    With f the exponential, θⱼ the Ritz values and s their vectors,
    g(z) = Σⱼ s₁ⱼ sₘⱼ (f(θⱼ) − f(z)) / (θⱼ − z).
    """
    gaps = images[:, None] - krylov.image(RATES)
    quotients = (rotation[0] * rotation[-1])[:, None] * gaps / (gaps**2 + 1e-26)
    at_modes = np.exp(-np.outer(TIMES, krylov.rate(images))) @ quotients
    at_rates = np.exp(-np.outer(TIMES, RATES)) * quotients.sum(axis=0)
    return np.asarray(np.abs(at_modes - at_rates).max(axis=1))


def valid_span(errors: Floats, series: Series) -> tuple[float, float]:
    """The longest run of TIMES with small errors. It never ends if the heat has evened out."""
    good = errors <= TOLERANCE
    if not (good[WITHIN_HORIZON - 1 :].all() and np.abs(series(TIMES[-1])).max() <= TOLERANCE):
        good[WITHIN_HORIZON:] = False
    starts, stops = np.flatnonzero(np.diff(good, prepend=False, append=False)).reshape(-1, 2).T
    if len(starts) == 0:
        return np.inf, 0.0
    run = np.argmax(stops - starts)
    until = np.inf if stops[run] == len(TIMES) else TIMES[stops[run] - 1]
    return float(TIMES[starts[run]]), float(until)


def mode_series(rates: Floats, amounts: Floats, basis: Floats) -> Series:
    """Σⱼ exp(−rateⱼ·t) × (amounts[:, j] @ basis), in as few vectors as all times together need."""
    rates = np.maximum(rates, 1e-300)

    def fading(time: float) -> Floats:
        return np.exp(-rates * min(time, 1e305))

    if basis.size < REORTHOGONALIZE_ENTRIES:
        return Series(fading, amounts.T @ basis)
    # Exponentials of nearby rates are nearly dependent. Each time's are scaled to start from 1,
    # so that the late ones keep their digits.
    samples = np.exp(-np.outer(rates - rates.min(), np.geomspace(1e-3, TIMES[-1], 200)))
    axes, spread, _ = np.linalg.svd(samples, full_matrices=False)
    axes = axes[:, spread > 1e-12]
    return Series(lambda time: fading(time) @ axes, (amounts @ axes).T @ basis)
