"""The operators that heat is expanded in: one step of the random walk, and the resolvent."""

from functools import cached_property

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.monitor import Monitor
from lapviz.spectral.graph.laplacian import degrees, totals
from lapviz.spectral.solvers.heat.implicit_steps import GradedSystem, graded_system
from lapviz.spectral.solvers.linalg.cholesky import (
    AFFORDABLE,
    DENSE_NODES,
    Operator,
    factorize,
    structure,
)
from lapviz.spectral.solvers.linalg.sparse_chunks import subgraph
from lapviz.spectral.solvers.linalg.symmetric_form import symmetric_laplacian

SLOW, SLOW_NODES = 2e9, 10_000
THIN = 200


class Flow:
    """Cḣ = −Lh on a graph with at least one edge.

    Rates are in units of `fastest`, the largest entry of C⁻¹D, and times in units of its inverse.
    Operators act on temperatures, where a node of almost no capacity counts like any other.
    """

    def __init__(
        self, weights: Sparse, capacities: Floats, component: Ints, monitor: Monitor
    ) -> None:
        self.weights, self.capacities, self.monitor = weights, capacities, monitor
        self.degree = degrees(weights)
        self.fastest = float((self.degree / capacities).max())
        self.component = component
        self.shares = capacity_shares(capacities, self.component)
        self.root = np.sqrt(capacities) / np.sqrt(capacities.max())
        self.matrix = symmetric_laplacian(weights, self.degree, capacities, monitor)
        largest = self.matrix
        if component.any() and sparse.issparse(largest):
            largest = subgraph(weights, np.flatnonzero(self.component == 0), monitor)
        self.shape = structure(largest, monitor)
        self.dense = self.shape.dense and len(capacities) <= DENSE_NODES
        self.can_factorize = self.dense or self.shape.factorize <= AFFORDABLE

    def should_factorize(self, *, far: bool) -> bool:
        """On a thick graph polynomials go a long way, so a slow factorisation waits until needed.

        Where heat must be followed too `far` for them, it need only be quick for the graph's size.
        """
        limit = SLOW * (max(1, len(self.root) / SLOW_NODES) if far else 1)
        cheap = self.shape.factorize <= limit or self.shape.depth >= THIN
        return self.dense or (self.can_factorize and cheap)

    def centered(self, temperatures: Floats) -> Floats:
        """The temperatures less their component's mean: what is left holds no heat."""
        means = np.bincount(self.component, self.shares * temperatures)
        return temperatures - means[self.component]

    def cooling(self, temperatures: Floats) -> Floats:
        """C⁻¹Lh."""
        self.monitor.check()
        return np.asarray(self.matrix @ (self.root * temperatures) / self.root)

    def resolvent(self, shift: float) -> Operator:
        """h ↦ σ(σC + L)⁻¹Ch: a backward Euler step of length 1/σ, which must be below 1e8."""
        solve = factorize(self.matrix, shift, dense=self.dense, monitor=self.monitor)
        outward = shift / self.root

        def apply(temperatures: Floats) -> Floats:
            self.monitor.check()
            return np.asarray(solve(self.root * temperatures) * outward)

        return apply

    @cached_property
    def graded(self) -> GradedSystem:
        return graded_system(self.weights, self.capacities)


def capacity_shares(capacities: Floats, component: Ints) -> Floats:
    """Each node's part of its component's capacity."""
    return capacities / totals(capacities, component)[component]
