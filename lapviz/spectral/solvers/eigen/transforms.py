"""Functions of A that turn its lowest eigenvalues into the largest, and spread them out."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats
from lapviz.base.monitor import Monitor
from lapviz.spectral.solvers.linalg.cholesky import Operator
from lapviz.spectral.solvers.linalg.sparse_chunks import adder, product, product_runs
from lapviz.spectral.solvers.linalg.symmetric_form import Matrix, aim

MAX_DEGREE = 21


@dataclass(frozen=True)
class Transform:
    apply: Operator  # y ↦ f(A)y
    image: Operator  # λ ↦ f(λ), decreasing
    slack: Operator  # θ = f(λ) ↦ the residual in f(A) at which the residual in A is good enough
    degree: int = 1  # products or solves in one application


def shift_invert(solve: Operator, shift: float) -> Transform:
    """f(λ) = 1/(λ + shift), which must be positive at every positive eigenvalue."""

    def slack(images: Floats) -> Floats:
        images = np.maximum(images, 0.25)
        return images**2 * aim(1 / images - shift)

    return Transform(solve, lambda values: 1 / (values + shift), slack)


def reflection(matrix: Matrix, monitor: Monitor) -> Transform:
    """f(λ) = −λ: plain Lanczos."""
    return Transform(lambda vector: -product(matrix, vector, monitor), np.negative, aim)


def chebyshev_filter(matrix: Matrix, cut: float, top: float, monitor: Monitor) -> Transform:
    """The polynomial that stays within ±1 on [cut, top] and grows fastest below it.

    It trades products with A, which are cheap on a sparse graph, for orthogonalisations.
    """
    centre, radius = (top + cut) / 2, (top - cut) / 2
    # Steeper filters drown the higher of the wanted pairs in the rounding errors of the lower.
    # An odd degree sends anything above `top` to the unwanted, negative side.
    degree = min(MAX_DEGREE, int(4.5 / np.arccosh(centre / radius)) | 1)
    data = matrix.data * (-2 / radius)
    data[matrix.indptr[:-1]] += 2 * centre / radius
    doubled = sparse.csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)
    add = adder(doubled, product_runs(doubled, data), monitor)

    def apply(vector: Floats) -> Floats:
        previous, current = vector.copy(), np.zeros(len(vector))
        add(0.5 * vector, current)
        for _ in range(degree - 1):
            add(current, np.negative(previous, out=previous))
            previous, current = current, previous
        return current

    def image(values: Floats) -> Floats:
        return np.asarray(np.cosh(degree * np.arccosh(np.maximum((centre - values) / radius, 1))))

    def slack(images: Floats) -> Floats:
        images = np.maximum(images, 1)
        # The filter's slope, or for a far eigenvector the final power step, gains this much more.
        gain = np.minimum(images, degree)
        return gain * images * aim(centre - radius * np.cosh(np.arccosh(images) / degree))

    return Transform(apply, image, slack, degree)
