"""Twelve properties of the Laplacian, each measured on a graph and its lowest eigenpairs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lapviz.analysis.model.outputs import Eigenpairs, Graph
from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.eigenpairs import Spectrum, solve_spectrum
from lapviz.spectral.graph.laplacian import components, degrees, masses

PROBES = 20
# An error passes below this share of the size that its quantity could have: a few times
# the residual that the eigensolvers accept.
TOLERANCE = 1e-5
_MOST_INDICATORS = 10
_MOST_MIRRORED = 4_000_000  # entries compared with their mirror images

Pairs = Eigenpairs | Spectrum


@dataclass(frozen=True)
class Finding:
    holds: bool
    numbers: dict[str, float]


@dataclass(frozen=True, eq=False)
class Properties:
    findings: tuple[Finding, ...]
    gammas: Floats
    lambdas: Floats
    component: Ints
    component_sizes: Ints
    isolated: int  # nodes whose entry of D is stood in for


def measure_properties(graph: Graph, pairs: Eigenpairs, monitor: Monitor = UNWATCHED) -> Properties:
    """Solves for as many eigenpairs under the other constraint."""
    monitor.report("Solving under the other constraint")
    ordinary, generalized = (
        pairs
        if constraint == pairs.constraint
        else solve_spectrum(graph.weights, len(pairs.values), constraint, monitor=monitor)
        for constraint in ("ordinary", "generalized")
    )
    return check_properties(graph.weights, ordinary, generalized, monitor)


def check_properties(
    weights: Sparse, ordinary: Pairs, generalized: Pairs, monitor: Monitor = UNWATCHED
) -> Properties:
    """Takes nothing on trust: wrong eigenpairs or weights give findings that don't hold."""
    monitor.report("Measuring the properties")
    bench = _Measurements(weights, ordinary, generalized, monitor)
    return Properties(
        tuple(bench.findings()),
        ordinary.values,
        generalized.values,
        bench.component,
        bench.sizes,
        int(np.count_nonzero(bench.degree == 0)),
    )


def _largest(errors: Floats) -> float:
    return float(np.abs(errors).max(initial=0))


def _dots(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->j", first, second))


def _small(*errors: tuple[float, float]) -> bool:
    """Each is an error and the size that its quantity could have."""
    return all(error <= TOLERANCE * size for error, size in errors)


class _Measurements:
    def __init__(
        self, weights: Sparse, ordinary: Pairs, generalized: Pairs, monitor: Monitor
    ) -> None:
        self.weights, self.monitor = weights, monitor
        self.degree = degrees(weights)
        self.size = max(float(self.degree.max()), 1e-290)  # of L, as 1 is that of L̂
        self.mass = masses(self.degree, "generalized")[:, None]
        self.root = np.sqrt(self.mass)
        self.component, self.sizes = components(weights)
        self.u, self.gammas = ordinary.vectors, ordinary.values
        self.w, self.lambdas = generalized.vectors, generalized.values
        self.hat = self.root * self.w
        self.lu, self.lw = self.times_l(self.u), self.times_l(self.w)
        self.residual_u = _largest(self.lu - self.gammas * self.u)
        self.l_hat = self.times_l_hat(self.hat)
        self.residual_hat = _largest(self.l_hat - self.lambdas * self.hat)
        self.probes = np.random.default_rng(0).standard_normal((len(self.degree), PROBES))
        self.probes /= np.linalg.norm(self.probes, axis=0)
        self.probe_costs = _dots(self.probes, self.times_l(self.probes))

    def times_l(self, vectors: Floats) -> Floats:
        self.monitor.check()
        return np.asarray(self.degree[:, None] * vectors - self.weights @ vectors)

    def times_l_hat(self, vectors: Floats) -> Floats:
        return self.times_l(vectors / self.root) / self.root

    def findings(self) -> Iterator[Finding]:
        yield self.symmetry()
        yield self.orthogonality()
        yield self.semi_definiteness()
        yield self.no_negative_eigenvalues()
        yield Finding(_small((self.residual_hat, 1)), {"residual": self.residual_hat})
        yield self.weighted_orthogonality()
        yield self.constant_vector()
        yield self.root_degree_vector()
        yield self.indicators()
        yield self.zero_mean(self.u, np.ones_like(self.mass))
        yield self.zero_mean(self.w, self.mass)
        yield self.optimality()

    def symmetry(self) -> Finding:
        count = max(1, int(np.searchsorted(self.weights.indptr, _MOST_MIRRORED, "right")) - 1)
        plain = (sparse.diags_array(self.degree[:count]) - self.weights[:count, :count]).tocoo()
        hat = plain.copy()
        hat.data /= self.root[hat.row, 0] * self.root[hat.col, 0]
        first, second = (_largest((each - each.T).data) for each in (plain, hat))
        numbers = {"plain": first, "hat": second, "rows": count}
        return Finding(_small((first, self.size), (second, 1)), numbers)

    def orthogonality(self) -> Finding:
        plain, hat = (
            _largest(each.T @ each - np.eye(each.shape[1])) for each in (self.u, self.hat)
        )
        return Finding(_small((plain, 1), (hat, 1)), {"plain": plain, "hat": hat})

    def semi_definiteness(self) -> Finding:
        plain = float(self.probe_costs.min())
        hat = float(_dots(self.probes, self.times_l_hat(self.probes)).min())
        return Finding(_small((-plain, self.size), (-hat, 1)), {"plain": plain, "hat": hat})

    def no_negative_eigenvalues(self) -> Finding:
        genuine = _small((self.residual_u, self.size), (self.residual_hat, 1))
        holds = genuine and bool(min(self.gammas.min(), self.lambdas.min()) >= 0)
        return Finding(holds, {"residual": self.residual_u})

    def weighted_orthogonality(self) -> Finding:
        error = _largest(self.w.T @ (self.mass * self.w) - np.eye(len(self.lambdas)))
        least = float(self.lambdas.min())
        return Finding(_small((error, 1)) and least >= 0, {"error": error, "least": least})

    def constant_vector(self) -> Finding:
        residual = _largest(self.times_l(np.ones_like(self.mass)))
        u, w = len(self.mass) ** -0.5, float(self.mass.sum()) ** -0.5
        errors = (_largest(self.u[:, 0] - u), u), (_largest(self.w[:, 0] - w), w)
        numbers = {"residual": residual, "u": float(self.u[0, 0]), "w": float(self.w[0, 0])}
        return Finding(_small((residual, self.size), *errors), numbers)

    def root_degree_vector(self) -> Finding:
        unit = self.root / np.linalg.norm(self.root)
        residual, apart = _largest(self.times_l_hat(unit)), _largest(self.hat[:, :1] - unit)
        return Finding(_small((residual, 1), (apart, 1)), {"residual": residual, "apart": apart})

    def indicators(self) -> Finding:
        tried = min(len(self.sizes), _MOST_INDICATORS)
        indicators = (self.component[:, None] == np.arange(tried)).astype(np.float64)
        residual = _largest(self.times_l(indicators))
        zeros = int(np.count_nonzero(self.gammas == 0))
        holds = _small((residual, self.size)) and zeros == min(len(self.sizes), len(self.gammas))
        return Finding(holds, {"residual": residual, "zeros": zeros, "tried": tried})

    def zero_mean(self, vectors: Floats, mass: Floats) -> Finding:
        error = _largest(mass.T @ vectors[:, 1:])
        return Finding(_small((error, float(mass.sum()) ** 0.5)), {"error": error})

    def optimality(self) -> Finding:
        plain = _largest(_dots(self.u, self.lu) - self.gammas)
        costs = _dots(self.w, self.lw), _dots(self.hat, self.l_hat)
        weighted = _largest(np.array(costs) - self.lambdas)
        numbers = {"plain": plain, "weighted": weighted}
        errors = [(plain, self.size), (weighted, 1.0)]
        if len(self.gammas) > 1:
            for name, mass, second, size in (
                ("rival_u", np.ones_like(self.mass), self.gammas[1], self.size),
                ("rival_w", self.mass, self.lambdas[1], 1.0),
            ):
                # Taking out the mean changes a probe's norm but not its cost.
                centred = self.probes - (mass / mass.sum()).T @ self.probes
                numbers[name] = float((self.probe_costs / _dots(centred, mass * centred)).min())
                errors.append((second - numbers[name], size))
        return Finding(_small(*errors), numbers)
