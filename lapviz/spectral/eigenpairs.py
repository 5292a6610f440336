"""The lowest eigenpairs of Lu = γu or Lw = λDw."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

from lapviz.spectral.arrays import Floats, Ints, Sparse
from lapviz.spectral.errors import InputError
from lapviz.spectral.laplacian import check_weights, components, degrees, laplacian, masses
from lapviz.spectral.monitor import UNWATCHED, Monitor


@dataclass(frozen=True, eq=False)
class Spectrum:
    values: Floats  # (count,) ascending from 0
    vectors: Floats  # (n, count)
    converged: bool
    residual: float


def spectrum(weights: Any, count: int, constraint: str = "generalized") -> Spectrum:
    """The `count` lowest eigenpairs of the graph with these weights."""
    weights = check_weights(weights)
    if constraint not in ("generalized", "ordinary"):
        raise InputError(f"Unknown constraint {constraint!r}: use 'generalized' or 'ordinary'.")
    if not 1 <= count <= weights.shape[0]:
        raise InputError(f"Can't find {count} eigenpairs: ask for 1 to {weights.shape[0]}.")
    result = solve_spectrum(weights, count, constraint)
    if not result.converged:
        raise ArithmeticError("The eigensolver did not converge.")
    return result


def solve_spectrum(
    weights: Sparse, count: int, constraint: str, *, monitor: Monitor = UNWATCHED
) -> Spectrum:
    mass = masses(degrees(weights), constraint)
    component, sizes = components(weights)
    zeros = min(count, len(sizes))
    values, vectors = np.zeros(count), np.zeros((len(mass), count))
    vectors[:, :zeros] = null_vectors(component, mass, zeros)
    scaling = sparse.diags_array(mass**-0.5)
    matrix = sparse.csr_array(scaling @ laplacian(weights) @ scaling)
    found = []
    for part in range(len(sizes) if count > zeros else 0):
        monitor.check()
        nodes = np.flatnonzero(component == part)
        block, wanted = matrix[nodes][:, nodes], min(count - zeros + 1, len(nodes))
        if len(nodes) <= max(300, 3 * wanted):
            rates, modes = np.linalg.eigh(block.toarray())
        else:
            start = np.random.default_rng(0).standard_normal(len(nodes))
            rates, modes = eigsh(block, wanted, sigma=-1e-8 * block.max(), v0=start)
        found += [(abs(rates[j]), nodes, modes[:, j]) for j in np.argsort(rates)[1:wanted]]
    found.sort(key=lambda pair: pair[0])
    for column, (value, nodes, mode) in zip(range(zeros, count), found, strict=False):
        values[column], vectors[nodes, column] = value, mode / np.sqrt(mass[nodes])
    unit = vectors * np.sqrt(mass)[:, None]
    residual = float(np.abs(matrix @ unit - unit * values).max() / (matrix.max() or 1))
    vectors *= np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(count)])
    return Spectrum(values, vectors, residual < 1e-8, residual)


def null_vectors(component: Ints, mass: Floats, count: int) -> Floats:
    """The constant, then each component against all the smaller ones."""
    vectors = np.ones((len(mass), count))
    for part in range(count - 1):
        own, rest = component == part, component > part
        vectors[:, part + 1] = own / mass[own].sum() - rest / mass[rest].sum()
    vectors /= np.abs(vectors).max(axis=0)
    vectors /= np.sqrt(mass @ vectors**2)
    return vectors
