"""Thick-restart Lanczos, run again on what is left until no eigenvalue is missing.

One Krylov space holds only one vector of each eigenspace, so a single run can skip the copies of
a repeated eigenvalue without any sign of it in the residuals.
"""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from math import ceil, log10, sqrt
from typing import NamedTuple

import numpy as np

from lapviz.base.arrays import Floats
from lapviz.base.monitor import Monitor
from lapviz.spectral.solvers.eigen.transforms import Transform, chebyshev_filter, reflection
from lapviz.spectral.solvers.linalg.cholesky import Operator
from lapviz.spectral.solvers.linalg.sparse_chunks import product
from lapviz.spectral.solvers.linalg.symmetric_form import (
    RESOLUTION,
    Matrix,
    Pairs,
    Solution,
    rayleigh_ritz,
    tolerance,
)

MISS_PROBABILITY = 1e-6
SURVEY_STEPS = 14


class OutOfSteps(Exception):
    """The solver has used up its allowance without converging."""


class Krylov(NamedTuple):
    """Where a run of Lanczos has ended: f(A)yᵢ = θᵢyᵢ + errorᵢ·following for each Ritz pair."""

    rows: Floats  # an orthonormal basis of the Ritz vectors and of those locked before the run
    images: Floats  # θ, descending
    errors: Floats
    converged: int  # how many of them were taken as eigenpairs
    following: Floats


def lanczos(
    matrix: Matrix, null: Floats, wanted: int, transform: Transform, steps: int, monitor: Monitor
) -> Solution:
    """The lowest pairs orthogonal to the unit vector `null`, within `steps` products or solves."""
    generator = np.random.default_rng(0)
    allowance = iter(range(steps // transform.degree))

    def apply(vector: Floats) -> Floats:
        monitor.check()
        if next(allowance, None) is None:
            raise OutOfSteps
        return transform.apply(vector)

    found, bar = Pairs(np.empty(0), np.empty((len(null), 0))), -np.inf
    for _ in range(2 * wanted + 2):
        locked = np.vstack([null, found.vectors.T])
        count = wanted - len(found.values) or wanted
        size = basis_size(matrix, len(locked), count)
        new, krylov = thick_restart(apply, transform.slack, locked, count, bar, size, generator)
        new -= np.outer(new @ null, null)
        span = np.vstack([locked[1:], new]).T.copy()
        found, errors = rayleigh_ritz(matrix, span, monitor)
        accepted = errors <= tolerance(found.values) / 2
        found = found.lowest(int(np.cumprod(accepted[:wanted]).sum()))
        if len(found.values) < wanted:
            bar = -np.inf
        elif misses_a_copy(apply, transform.image, found.values, krylov, generator):
            bar = float(transform.image(found.values)[-1])
        else:
            return Solution(found, errors[:wanted])
    raise OutOfSteps


def basis_size(matrix: Matrix, locked: int, count: int) -> int:
    """A long basis saves products. It pays while it fits in the cache, or when those are dear."""
    n = int(matrix.shape[0])
    size = max((4 if n < 3000 else 2) * count + 24, min(240, int(matrix.size) // (2 * n)))
    return min(size, n - locked - 1)


def thick_restart(
    apply: Operator,
    slack: Operator,
    locked: Floats,
    count: int,
    bar: float,
    size: int,
    generator: np.random.Generator,
) -> tuple[Floats, Krylov]:
    """Eigenvectors as rows, orthogonal to `locked`: the top `count`, or those above `bar`."""
    fixed, n = locked.shape
    rows = np.empty((fixed + size + 1, n))
    rows[:fixed], basis = locked, rows[fixed:]
    basis[0] = random_direction(locked, generator)
    projected = np.zeros((size, size))
    length, target = 0, min(size, 2 * count + 8 if bar == -np.inf else 8)
    while True:
        for step in range(length, target):
            known = rows[: fixed + step + 1]
            basis[step + 1] = apply(basis[step])
            parts, coupling = orthonormalize(basis[step + 1], known)
            projected[step, : step + 1] = parts[fixed:]
            if coupling == 0:
                basis[step + 1] = random_direction(known, generator)
        length = target
        images, rotation = np.linalg.eigh(projected[:length, :length])
        images, rotation = images[::-1], rotation[:, ::-1]
        top = min(count, max(1, int((images > bar).sum())))
        errors = coupling * rotation[-1]
        excess = float((np.abs(errors[:top]) / slack(images[:top])).max())
        if excess <= 1:
            # One more step of the power method, for free: f(A)y = θy + error·(the next vector).
            polish = np.divide(errors, images, out=np.zeros(length), where=images > 0)
            vectors = np.vstack([rotation, polish])[:, :top].T @ basis[: length + 1]
            return vectors, Krylov(rows[: fixed + length], images, errors, top, basis[length])
        if length == size:
            length = count + (size - count) // 3
            basis[:length] = np.ascontiguousarray(rotation[:, :length].T) @ basis[:size]
            basis[length] = basis[size]
            projected[:length, :length] = np.diag(images[:length])
        # Towards the end each step gains about a digit.
        stride = min(ceil(log10(min(1e99, excess))), max(8 if n < 3000 else 3, length // 8))
        target = min(size, length + stride)


def orthonormalize(vector: Floats, rows: Floats) -> tuple[Floats, float]:
    """Gram–Schmidt in place. Returns the parts taken off and the length left, 0 if only noise."""
    parts = np.zeros(len(rows))
    # Nearly all of a Lanczos vector lies along the last two, so one full pass is usually enough.
    parts[-2:] = rows[-2:] @ vector
    vector -= parts[-2:] @ rows[-2:]
    for _ in range(3):
        overlaps = rows @ vector
        vector -= overlaps @ rows
        parts += overlaps
        length = sqrt(vector @ vector)
        if length**2 > overlaps @ overlaps:
            vector /= length
            return parts, length
    return parts, 0.0


def random_direction(rows: Floats, generator: np.random.Generator) -> Floats:
    vector = generator.standard_normal(int(rows.shape[1]))
    orthonormalize(vector, rows)
    return vector


def recurrence(
    apply: Operator, locked: Floats, generator: np.random.Generator
) -> Iterator[tuple[float, float]]:
    """The α and β of the three-term Lanczos recurrence from a random start. It keeps no basis."""
    current = random_direction(locked, generator)
    previous, beta = current, 0.0
    while True:
        following = apply(current) - beta * previous
        alpha = float(current @ following)
        following -= alpha * current
        following -= (locked @ following) @ locked
        beta = sqrt(following @ following)
        yield alpha, beta
        if beta <= 1e-14 * abs(alpha):
            return
        previous, current = current, following / beta


def quadrature(
    apply: Operator, locked: Floats, steps: int, generator: np.random.Generator
) -> tuple[Floats, Floats, float]:
    """Nodes and weights that stand for the spectrum, and a likely bound on it from above."""
    alphas, betas = np.transpose(list(islice(recurrence(apply, locked, generator), steps)))
    nodes, vectors = np.linalg.eigh(np.diag(alphas) + np.diag(betas[:-1], -1))
    return nodes, vectors[0] ** 2, nodes[-1] + abs(betas[-1] * vectors[-1, -1])


def misses_a_copy(
    apply: Operator, image: Operator, values: Floats, krylov: Krylov, generator: np.random.Generator
) -> bool:
    """Whether a value below the last one occurs more often than it has been found.

    The search leaves out the whole Krylov space, which holds the next few eigenvectors too and so
    widens the gap. By Sylvester's law of inertia it loses nothing if it uses the Schur complement
    at the bar, which differs from f(A) only along the following Lanczos vector.

    The k-th Lanczos vector is pₖ(f(A)) times the start, and has length 1. While pₖ has no root
    above the bar, the start's part along any eigenvector above it is therefore at most 1/pₖ(bar);
    and a random start is very unlikely to have a part far smaller than 1/√n.
    """
    margin = 1e-6 * values[-1] + 2 * RESOLUTION
    lower = values[values < values[-1] - 2 * margin]
    if len(lower) == 0:
        return False
    bar = image(lower + margin)[-1]
    below = krylov.images < bar
    if not below[krylov.converged :].all():
        return True
    lift = (krylov.errors[below] ** 2 / (bar - krylov.images[below])).sum() * krylov.following

    def complement(vector: Floats) -> Floats:
        return np.asarray(apply(vector) + (krylov.following @ vector) * lift)

    previous, current, last_beta = 0.0, 1.0, 0.0
    for alpha, beta in recurrence(complement, krylov.rows, generator):
        following = (bar - alpha) * current - last_beta * previous
        if following <= 0:
            return True
        if following * MISS_PROBABILITY > beta * sqrt(len(lift)):
            break
        previous, current, last_beta = current, following / beta, beta
    return False


def polynomial_transform(matrix: Matrix, null: Floats, wanted: int, monitor: Monitor) -> Transform:
    """A Chebyshev filter placed by Lanczos quadrature, which tells where the eigenvalues lie."""
    n = len(null)
    # There a product costs more than an orthogonalisation.
    if isinstance(matrix, np.ndarray) or matrix.size > 100 * n:
        return reflection(matrix, monitor)
    multiply = partial(product, matrix, monitor=monitor)
    nodes, weights, top = quadrature(multiply, null[None], SURVEY_STEPS, np.random.default_rng(1))
    # At least the weight of the earlier nodes lies below each node (Chebyshev–Markov–Stieltjes).
    beyond = int(np.searchsorted(n * np.cumsum(weights), 3 * wanted + 20)) + 1
    if beyond >= len(nodes) or not 0 < nodes[beyond] < 0.7 * top:
        return reflection(matrix, monitor)
    return chebyshev_filter(matrix, nodes[beyond], top, monitor)
