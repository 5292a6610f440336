"""Functions of A that turn its lowest eigenvalues into the largest, and spread them out."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lapviz.spectral.arrays import Floats
from lapviz.spectral.monitor import Monitor
from lapviz.spectral.solvers.cholesky import Operator, factorize
from lapviz.spectral.solvers.problem import Matrix, aim

MAX_DEGREE = 21


@dataclass(frozen=True)
class Transform:
    apply: Operator  # y ↦ f(A)y
    image: Operator  # λ ↦ f(λ), decreasing
    slack: Operator  # θ = f(λ) ↦ the residual in f(A) at which the residual in A is good enough
    degree: int = 1  # products or solves in one application


def shift_invert(matrix: Matrix, shift: float, *, dense: bool, monitor: Monitor) -> Transform:
    """f(λ) = 1/(λ + shift), which must be positive at every positive eigenvalue."""

    def slack(images: Floats) -> Floats:
        images = np.maximum(images, 0.25)
        return images**2 * aim(1 / images - shift)

    solve = factorize(matrix, shift, dense=dense, monitor=monitor)
    return Transform(solve, lambda values: 1 / (values + shift), slack)


def reflection(matrix: Matrix) -> Transform:
    """f(λ) = −λ: plain Lanczos."""
    return Transform(lambda vector: -(matrix @ vector), np.negative, aim)


def chebyshev_filter(matrix: Matrix, cut: float, top: float, monitor: Monitor) -> Transform:
    """The polynomial that stays within ±1 on [cut, top] and grows fastest below it.

    It trades products with A, which are cheap on a sparse graph, for orthogonalisations.
    """
    centre, radius = (top + cut) / 2, (top - cut) / 2
    # Steeper filters drown the higher of the wanted pairs in the rounding errors of the lower.
    # An odd degree sends anything above `top` to the unwanted, negative side.
    degree = min(MAX_DEGREE, int(6 / np.arccosh(centre / radius)) | 1)
    doubled = (centre * sparse.eye_array(matrix.shape[0], format="csr") - matrix) * (2 / radius)

    def apply(vector: Floats) -> Floats:
        previous, current = vector, 0.5 * (doubled @ vector)
        for _ in range(degree - 1):
            monitor.check()
            following = doubled @ current
            following -= previous
            previous, current = current, following
        return np.asarray(current)

    def image(values: Floats) -> Floats:
        return np.asarray(np.cosh(degree * np.arccosh(np.maximum((centre - values) / radius, 1))))

    def slack(images: Floats) -> Floats:
        images = np.maximum(images, 1)
        return images * aim(centre - radius * np.cosh(np.arccosh(images) / degree))

    return Transform(apply, image, slack, degree)
