"""The lowest eigenpairs of Lu = γu (ordinary) or Lw = λDw (generalized)."""

from dataclasses import dataclass
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.blas_threads import threads_for
from lapviz.base.cancellable import run_cancellable
from lapviz.base.errors import InputError
from lapviz.base.errstate import usual_errstate
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.parallel import parallel_map
from lapviz.spectral.graph.laplacian import check_weights, components, degrees, masses
from lapviz.spectral.signs import fix_signs
from lapviz.spectral.solvers.eigen.warm_start import pairs_near
from lapviz.spectral.solvers.eigen.weak_edge_split import positive_pairs
from lapviz.spectral.solvers.linalg.sparse_chunks import add_product, product_runs
from lapviz.spectral.solvers.linalg.symmetric_form import column_norms, tolerance

MAX_VECTOR_ENTRIES = 200_000_000
ORTHOGONALITY = 1e-6
# With more edges or eigenvector entries than this, one step could keep Cancel waiting.
CANCELLABLE_ENTRIES = 300_000


@dataclass(frozen=True, eq=False)
class Spectrum:
    values: Floats  # (count,) ascending; exactly 0 once per component, and positive after that
    vectors: Floats  # (n, count) orthonormal: uᵀu = 1, or wᵀDw = 1
    converged: bool  # whether every pair passed the residual and orthogonality checks
    residual: float  # the largest ‖M^(−1/2)(Lx − λMx)‖, over the largest entry of M⁻¹D


class NotConverged(ArithmeticError):
    """No method reached the tolerance. `spectrum` holds the best approximation found."""

    def __init__(self, spectrum: Spectrum) -> None:
        super().__init__(
            f"The eigenpairs did not converge (residual {spectrum.residual:.1e}): "
            "ask for fewer, or narrow the range of the weights."
        )
        self.spectrum = spectrum


@usual_errstate
def spectrum(weights: Any, count: int, constraint: str = "generalized") -> Spectrum:
    """The `count` lowest eigenpairs of the graph with this sparse or dense weight matrix.

    Raises `InputError` for unusable input, and `NotConverged` rather than return a wrong answer.

    >>> spectrum([[0, 0.2, 0], [0.2, 0, 0.8], [0, 0.8, 0]], 3).values.round(6)
    array([0., 1., 2.])
    """
    if constraint not in ("generalized", "ordinary"):
        raise InputError(f"Unknown constraint {constraint!r}: use 'generalized' or 'ordinary'.")
    weights = check_weights(weights)
    n = weights.shape[0]
    most = min(n, MAX_VECTOR_ENTRIES // n)
    if isinstance(count, bool) or not isinstance(count, Integral) or not 1 <= int(count) <= most:
        raise InputError(
            f"Can't find {count!r} eigenpairs of a graph of {n:,} nodes: "
            f"give a whole number from 1 to {most:,} as the count."
        )
    result = solve_spectrum(weights, int(count), constraint)
    if not result.converged:
        raise NotConverged(result)
    return result


def solve_spectrum(
    weights: Sparse,
    count: int,
    constraint: str,
    *,
    component: Ints | None = None,
    monitor: Monitor = UNWATCHED,
) -> Spectrum:
    """`spectrum` for weights already checked and 1 ≤ count ≤ n. The caller reads `converged`.

    Pass each node's `component` if it is known.
    """
    long = weights.nnz > CANCELLABLE_ENTRIES or weights.shape[0] * count > CANCELLABLE_ENTRIES
    return run_cancellable(
        partial(checked_pairs, weights, count, constraint, component), monitor, when=long
    )


def checked_pairs(
    weights: Sparse, count: int, constraint: str, component: Ints | None, monitor: Monitor
) -> Spectrum:
    degree = degrees(weights)
    mass = masses(degree, constraint)
    if component is None:
        component, _ = components(weights, monitor)
    zeros = min(count, int(component.max()) + 1)
    with threads_for(weights.nnz):
        positive = positive_pairs(weights, mass, component, count - zeros, monitor)
        # An eigenvalue that underflows must still not pass for another component.
        floor = np.finfo(float).smallest_subnormal
        values = np.concatenate([np.zeros(zeros), np.maximum(positive.values, floor)])
        vectors = np.hstack([null_vectors(component, mass, zeros), positive.vectors])
        converged, residual = verify(weights, degree, mass, values, vectors, monitor)
    fix_signs(vectors)
    return Spectrum(values, vectors, converged, residual)


def rough_spectrum(
    weights: Sparse, degree: Floats, component: Ints, count: int, constraint: str, start: Floats
) -> tuple[Floats, Floats] | None:
    """Values and vectors from `start`, the eigenvectors of a like graph; None if too few serve."""
    mass, zeros = masses(degree, constraint), min(count, int(component.max()) + 1)
    nulls = null_vectors(component, mass, zeros)
    positive = pairs_near(weights, degree, mass, nulls, start).lowest(count - zeros)
    if len(positive.values) < count - zeros:
        return None
    values = np.append(np.zeros(zeros), np.maximum(positive.values, np.finfo(float).tiny))
    return values, np.hstack([nulls, positive.vectors])


def null_vectors(component: Ints, mass: Floats, count: int) -> Floats:
    """The constant, then each component's indicator made orthogonal to the vectors before it.

    That leaves it positive on the component, negative on all later ones and 0 on earlier ones.
    """
    totals = np.bincount(component, mass)
    own, onward = np.sqrt(totals), np.sqrt(np.cumsum(totals[::-1])[::-1])
    levels = np.zeros((len(totals), count))
    levels[:, 0] = 1 / onward[0]
    for part in range(count - 1):
        later = onward[part + 1]
        levels[part, part + 1] = later / onward[part] / own[part]
        levels[part + 1 :, part + 1] = -own[part] / onward[part] / later
    return levels[component]


def verify(
    weights: Sparse, degree: Floats, mass: Floats, values: Floats, vectors: Floats, monitor: Monitor
) -> tuple[bool, float]:
    """Check the finished pairs against the graph as given, whatever the solvers made of it."""
    rate, root = degree / mass, np.sqrt(mass)[:, None]
    scale = max(float(rate.max()), 1e-290)  # smaller numbers have too few digits to check

    def measure(rows: slice) -> tuple[Floats, Floats]:
        unit = vectors[rows] * root[rows]
        defect = np.zeros(unit.shape)
        add_product(weights, vectors, rows, defect)
        defect /= root[rows]
        defect -= (rate[rows, None] - values) * unit
        defect /= scale
        return column_norms(defect) ** 2, unit.T @ unit

    parts = list(parallel_map(measure, product_runs(weights, vectors), monitor))
    errors = np.sqrt(sum(squares for squares, _ in parts))
    overlap = np.abs(sum(gram for _, gram in parts) - np.eye(len(values))).max()
    passed = (errors <= 2 * tolerance(values / scale)).all() and overlap <= ORTHOGONALITY
    return bool(passed), float(errors.max())
