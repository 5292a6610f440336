"""Rough eigenpairs of a graph from those of a like one, for the pictures during a drag."""

import numpy as np

from lapviz.base.arrays import Floats, Sparse
from lapviz.base.blas_threads import threads_for
from lapviz.spectral.solvers.linalg.symmetric_form import Pairs, orthonormalizer

_SMOOTHING_STEPS = 3
_DAMPING = 0.9
_FILLING_STEPS = 30


def pairs_near(
    weights: Sparse, degree: Floats, mass: Floats, nulls: Floats, start: Floats
) -> Pairs:
    """The best pairs of Lx = λMx, outside the `nulls`, among mixtures of the smoothed `start`.

    A moved point or another k changes the low eigenvectors in two ways. Locally, nodes must follow
    their new neighbours, which a few averaging steps see to. At large, the vectors mix.
    The rows of `start` are NaN for new nodes. Each value found is at least the true one.
    """
    divisor = np.maximum(degree, np.finfo(float).tiny)[:, None]
    vectors = _filled(weights, divisor, start)
    with threads_for(0):
        for _ in range(_SMOOTHING_STEPS):
            means = weights @ vectors
            means *= _DAMPING / divisor
            vectors *= 1 - _DAMPING
            vectors += means
        whole = mass @ np.square(vectors)
        vectors -= nulls @ ((mass[:, None] * nulls).T @ vectors)
        gram = vectors.T @ (mass[:, None] * vectors)
        # What is left of a vector that lay in the null space is only rounding.
        kept = np.flatnonzero(gram.diagonal() > 1e-12 * whole)
        if not len(kept):
            return Pairs(np.empty(0), vectors[:, :0])
        basis = np.eye(len(gram))[:, kept] @ orthonormalizer(gram[np.ix_(kept, kept)])
        image = degree[:, None] * vectors - weights @ vectors
        values, rotation = np.linalg.eigh(basis.T @ (vectors.T @ image) @ basis)
        return Pairs(values, vectors @ (basis @ rotation))


def _filled(weights: Sparse, divisor: Floats, start: Floats) -> Floats:
    """A copy, in which each new node has about the mean of its neighbours."""
    vectors = np.array(start, order="C")
    if len(new := np.flatnonzero(np.isnan(vectors[:, 0]))):
        vectors[new], rows = 0.0, weights[new]
        for _ in range(_FILLING_STEPS):
            vectors[new] = rows @ vectors / divisor[new]
    return vectors
