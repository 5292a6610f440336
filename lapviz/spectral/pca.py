"""Principal components, for drawing data with many features and for comparison."""

from collections.abc import Callable

import numpy as np

from lapviz.base.arrays import Floats, Sparse, is_sparse
from lapviz.base.blas_threads import threads_for
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.signs import peak_signs

# Beyond this many rows and columns, a few axes are found sooner by iteration.
_MOST_DENSE = 400


def principal_components(
    points: Floats, count: int, monitor: Monitor = UNWATCHED
) -> tuple[Floats, Floats, Floats]:
    """Coordinates (n, count), axes (count, d) and the fraction of the variance along each.

    An axis's entry of largest magnitude is positive. Axes the data doesn't have are zero.
    """
    if is_sparse(points):
        return _sparse_components(points, count, monitor)
    with threads_for(points.size):
        return _components(points.astype(np.float64, copy=False), count, monitor)


def _components(points: Floats, count: int, monitor: Monitor) -> tuple[Floats, Floats, Floats]:
    nodes, features = points.shape
    axes, explained = np.zeros((count, features)), np.zeros(count)
    if not (points != points[:1]).any():
        return np.zeros((nodes, count)), axes, explained
    centred = points - points[0]
    centred -= centred.mean(axis=0)
    unit = centred / np.abs(centred).max()
    # Whichever of XᵀX and XXᵀ is smaller; they have the same non-zero eigenvalues.
    variances, vectors = _largest_eigenpairs(unit if features <= nodes else unit.T, count, monitor)
    found = min(count, int(np.sum(variances > 1e-13 * variances[-1])))
    leading = vectors[:, ::-1][:, :found]
    if features > nodes:
        leading = unit.T @ leading
        leading /= np.linalg.norm(leading, axis=0)
    axes[:found] = (leading * peak_signs(leading)).T
    explained[:found] = variances[::-1][:found] / np.einsum("ij,ij->", unit, unit)
    return centred @ axes.T, axes, explained


def _sparse_components(
    points: Sparse, count: int, monitor: Monitor
) -> tuple[Floats, Floats, Floats]:
    """From products with XᵀX − n μμᵀ, since centring would fill in the zeros."""
    nodes, features = points.shape
    axes, explained = np.zeros((count, features)), np.zeros(count)
    unit = points / (np.abs(points.data).max(initial=0) or 1.0)
    mean = unit.mean(axis=0)
    squares = float(unit.data @ unit.data)
    if (total := squares - nodes * float(mean @ mean)) <= 1e-13 * squares:
        return np.zeros((nodes, count)), axes, explained

    def scatter(vectors: Floats) -> Floats:
        monitor.check()
        return np.asarray(unit.T @ (unit @ vectors - mean @ vectors))

    if features <= max(_MOST_DENSE, 20 * count):
        values, vectors = np.linalg.eigh((unit.T @ unit).toarray() - nodes * np.outer(mean, mean))
    else:
        values, vectors = _by_iteration(scatter, features, count)
    found = min(count, int(np.sum(values > 1e-13 * squares)))
    leading = vectors[:, ::-1][:, :found]
    axes[:found] = (leading * peak_signs(leading)).T
    explained[:found] = values[::-1][:found] / total
    return points @ axes.T - points.mean(axis=0) @ axes.T, axes, explained


def _largest_eigenpairs(tall: Floats, count: int, monitor: Monitor) -> tuple[Floats, Floats]:
    """Of tallᵀ tall, ascending: at least `count`, where there are so many."""
    side = tall.shape[1]
    if side <= max(_MOST_DENSE, 20 * count):
        values, vectors = np.linalg.eigh(tall.T @ tall)
        return values, vectors

    def times(vector: Floats) -> Floats:
        monitor.check()
        return np.asarray(tall.T @ (tall @ vector))

    return _by_iteration(times, side, count)


def _by_iteration(
    times: Callable[[Floats], Floats], side: int, count: int
) -> tuple[Floats, Floats]:
    from scipy.sparse.linalg import LinearOperator, eigsh

    start = np.random.default_rng(0).standard_normal(side)
    operator = LinearOperator((side, side), times, dtype=float)
    # A few spare ones, so that a repeated variance is found each time it occurs.
    values, vectors = eigsh(operator, count + 4, v0=start)
    return values, vectors
