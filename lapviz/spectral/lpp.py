"""Locality preserving projections: the eigenmap, restricted to polynomials of the features.

1. Expand each point into its monomials up to the degree, and centre them. The results are the
   columns of X.
2. Change to a basis in which X D Xᵀ = I, dropping the directions in which X is null.
3. Solve for the lowest eigenvectors z of

       X L Xᵀ z = λ X D Xᵀ z    (X Xᵀ on the right, under the ordinary constraint)

4. Any point x, seen before or not, gets the coordinates zᵀx.

Take a rectangle whose corners are joined along its two long sides only. The height is the same at
both ends of each edge, so it comes first, with λ = 0, although the length varies more:

>>> from scipy.sparse import csr_array
>>> corners = np.array([[-3.0, 1.0], [3.0, 1.0], [-3.0, -1.0], [3.0, -1.0]])
>>> sides = csr_array([[0.0, 1, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]])
>>> projection = locality_preserving_projection(corners, sides, count=2)
>>> print(projection.values.round(6), projection(corners)[:, 0].round(6))
[0. 2.] [ 0.5  0.5 -0.5 -0.5]
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from lapviz.base.arrays import Floats, Sparse
from lapviz.base.blas_threads import threads_for
from lapviz.base.cancellable import run_cancellable
from lapviz.base.errors import InputError
from lapviz.base.errstate import usual_errstate
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.graph.laplacian import degrees, laplacian, masses
from lapviz.spectral.neighbours.search import blocks
from lapviz.spectral.signs import peak_signs

# The expanded features are held a few times over, and their smaller side is diagonalised.
MAX_EXPANDED_ENTRIES = 50_000_000
MAX_RANK = 4000
# A direction of X D Xᵀ is null when its eigenvalue is below this fraction of the largest.
_NULL = 1e-12
_LONG = 500_000  # expanded entries, from which one dense step may outlast a Cancel


def locality_preserving_projection(
    points: Floats,
    weights: Sparse,
    count: int,
    degree: int = 1,
    constraint: str = "generalized",
    monitor: Monitor = UNWATCHED,
) -> Projection:
    """The `count` polynomials that vary least along the edges. `terms` is Xᵀ."""
    mass = masses(degrees(weights), constraint)
    centre, spread = _centre_and_spread(points)
    terms = expand((points - centre) / spread, degree)
    mean = (mass / mass.sum()) @ terms
    terms -= mean
    basis = _whiten(terms * np.sqrt(mass)[:, None], monitor)
    functions, dropped = terms @ basis, basis.shape[0] - basis.shape[1]
    values, mixtures = np.linalg.eigh(functions.T @ (laplacian(weights) @ functions))
    values, mixtures = _lowest(values, mixtures, functions, count)
    return Projection(centre, spread, degree, mean, basis @ mixtures, values, dropped)


@dataclass(frozen=True, eq=False)
class Projection:
    """x ↦ (expand((x − centre) / spread, degree) − mean) · directions"""

    centre: Floats  # (d,)
    spread: Floats  # (d,)
    degree: int
    mean: Floats  # (terms,)
    directions: Floats  # (terms, count); zero beyond the len(values) that the features span
    values: Floats  # ascending
    dropped: int = 0  # null directions: how many of the terms follow from the others

    @usual_errstate
    def __call__(self, points: Floats) -> Floats:
        """(len(points), count) coordinates, of points seen before or not."""
        coordinates = np.empty((len(points), self.directions.shape[1]))
        for rows in blocks(np.arange(len(points)), len(self.mean)):
            terms = expand((points[rows] - self.centre) / self.spread, self.degree)
            with threads_for(0):  # or the last digits would depend on what else is running
                coordinates[rows] = (terms - self.mean) @ self.directions
        return coordinates

    def coefficients(self) -> Floats:
        """(count, terms): the weight of each monomial of x − centre, in the features' own units."""
        return self.directions.T / expand(self.spread[None], self.degree)

    def standard_weights(self, points: Floats) -> Floats:
        """(count, terms): each weight times the standard deviation of its term over `points`."""
        sums, squares = np.zeros((2, len(self.mean)))
        for rows in blocks(np.arange(len(points)), len(self.mean)):
            terms = expand((points[rows] - self.centre) / self.spread, self.degree) - self.mean
            sums += terms.sum(axis=0)
            squares += np.einsum("ij,ij->j", terms, terms)
        variances = np.maximum(squares / len(points) - (sums / len(points)) ** 2, 0)
        return self.directions.T * np.sqrt(variances)


def monomial(term: int, features: int) -> list[int]:
    """The features, ascending, whose product is column `term` of `expand`."""
    degree = 1
    while term >= (count := math.comb(features + degree - 1, degree)):
        term, degree = term - count, degree + 1
    factors, feature = [], 0
    for further in reversed(range(degree)):
        while term >= (count := math.comb(features - feature + further - 1, further)):
            term, feature = term - count, feature + 1
        factors.append(feature)
    return factors


def expand(points: Floats, degree: int) -> Floats:
    """All monomials of degree 1 to `degree`: x, y, x², xy, y², … for two features."""
    # ending[j] holds the monomials of the present degree whose lowest feature is j.
    ending = [points[:, [j]] for j in range(points.shape[1])] if degree > 1 else []
    terms = [points]
    for _ in range(degree - 1):
        ending = [points[:, [j]] * np.hstack(ending[j:]) for j in range(len(ending))]
        terms += ending
    return np.hstack(terms)


def check_expansion(nodes: int, features: int, degree: int) -> None:
    terms = math.comb(features + degree, degree) - 1
    if nodes * terms > MAX_EXPANDED_ENTRIES or min(nodes, terms) > MAX_RANK:
        size = f"{terms:,}" if terms < 10**15 else "countless"
        remedy = "Lower the degree or use" if degree > 1 else "Use the eigenmap or"
        raise InputError(
            f"LPP of degree {degree} on {features:,} features has {size} terms, too many for "
            f"{nodes:,} points. {remedy} fewer features."
        )


def fit_projection(
    points: Floats, weights: Sparse, count: int, degree: int, constraint: str, monitor: Monitor
) -> Projection:
    """`locality_preserving_projection`, refused if it is too large, and open to Cancel."""
    check_expansion(len(points), points.shape[1], degree)
    entries = len(points) * math.comb(points.shape[1] + degree, degree)
    fit = partial(locality_preserving_projection, points, weights, count, degree, constraint)
    with threads_for(entries):
        return run_cancellable(fit, monitor, when=entries > _LONG)


def _centre_and_spread(points: Floats) -> tuple[Floats, Floats]:
    """Shifting and scaling leave the space of polynomials as it is, and keep powers in range."""
    low, high = points.min(axis=0).astype(float), points.max(axis=0).astype(float)
    return np.median(points, axis=0).astype(float), np.where(high > low, high - low, 1.0)


def _lowest(
    values: Floats, mixtures: Floats, functions: Floats, count: int
) -> tuple[Floats, Floats]:
    """The first `count` eigenpairs, signed by convention. Vectors that are lacking are 0."""
    values, mixtures = np.maximum(values[:count], 0.0), mixtures[:, :count]
    signed = mixtures * peak_signs(functions @ mixtures)
    return values, np.pad(signed, ((0, 0), (0, count - len(values))))


def _whiten(terms: Floats, monitor: Monitor) -> Floats:
    """B with (terms B)ᵀ(terms B) = I, spanning all directions but the null ones."""
    monitor.check()
    lengths = np.linalg.norm(terms, axis=0)
    lengths[lengths == 0] = 1.0
    unit = terms / lengths
    tall = unit.shape[0] >= unit.shape[1]
    values, vectors = np.linalg.eigh(unit.T @ unit if tall else unit @ unit.T)
    monitor.check()
    kept = values > _NULL * values[-1]
    values, vectors = values[kept], vectors[:, kept]
    basis = vectors / np.sqrt(values) if tall else unit.T @ (vectors / values)
    # Forming the product squared the rounding error; a second pass removes what that left.
    white = unit @ basis
    monitor.check()
    values, vectors = np.linalg.eigh(white.T @ white)
    whitening: Floats = basis @ (vectors / np.sqrt(values)) / lengths[:, None]
    monitor.check()
    return whitening
