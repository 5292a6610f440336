"""Backward Euler steps of any length, on weights that span any range.

In the usual basis a bridge of weight 1e-200 is lost as soon as it is added to a degree. In a basis
of cluster indicators from the single-linkage tree, it is the whole diagonal entry of the cluster
that it joins on. No entry is then a difference, and σC + L is well conditioned, whatever σ, once
its diagonal is scaled to 1.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from lapviz.base.arrays import Floats, Sparse
from lapviz.base.monitor import UNWATCHED
from lapviz.spectral.graph.laplacian import totals
from lapviz.spectral.solvers.eigen.weak_edge_split import quotient
from lapviz.spectral.solvers.linalg.cholesky import Operator, factorize
from lapviz.spectral.solvers.linalg.sparse_chunks import edge_blocks

# Edges within this factor of the heaviest one left are contracted together.
GRADE = 100


@dataclass(frozen=True)
class GradedSystem:
    basis: Sparse  # B: column j is 1 on the largest cluster that node j stands for
    stiffness: Sparse  # BᵀLB
    content: Sparse  # BᵀC

    def resolvent(self, duration: float, *, dense: bool) -> Operator:
        """h ↦ (C + duration·L)⁻¹Ch."""
        mass, root = self.content @ self.basis, np.sqrt(duration)
        diagonal = np.hypot(np.sqrt(self.stiffness.diagonal()), np.sqrt(mass.diagonal()) / root)
        by_flow = sparse.diags_array(1 / diagonal)
        by_mass = sparse.diags_array(1 / diagonal / root)
        system = (by_flow @ self.stiffness) @ by_flow + (by_mass @ mass) @ by_mass
        solve = factorize(system.tocsr(), 0.0, dense=dense, monitor=UNWATCHED)
        inward, outward = by_mass @ self.content, self.basis @ by_mass
        return lambda temperatures: outward @ solve(inward @ temperatures)


def graded_system(weights: Sparse, capacities: Floats) -> GradedSystem:
    basis = cluster_basis(weights, capacities)
    stiffness = sparse.csr_array(weights.shape)
    for source, target, weight in edge_blocks(weights, UNWATCHED):
        once = source < target
        crossings = basis[source[once]] - basis[target[once]]
        stiffness += crossings.T @ (sparse.diags_array(weight[once]) @ crossings)
    return GradedSystem(basis, stiffness, basis.T @ sparse.diags_array(capacities))


def cluster_basis(weights: Sparse, capacities: Floats) -> Sparse:
    """Merge clusters from the heaviest edges down. All but the largest of a merger get a column."""
    n = len(capacities)
    cluster, speaker, mass = np.arange(n), np.arange(n), capacities
    rows, columns = [], []
    while weights.nnz:
        _, merged = connected_components(weights > weights.data.max() / GRADE, directed=False)
        by_mass = np.argsort(-mass, kind="stable")
        largest = by_mass[np.unique(merged[by_mass], return_index=True)[1]]
        absorbed = np.flatnonzero(largest[merged[cluster]] != cluster)
        rows.append(absorbed)
        columns.append(speaker[cluster[absorbed]])
        cluster, speaker, mass = merged[cluster], speaker[largest], totals(mass, merged)
        weights = quotient(weights, merged, UNWATCHED)
    entries = np.concatenate([*rows, np.arange(n)]), np.concatenate([*columns, speaker[cluster]])
    return sparse.csr_array((np.ones(len(entries[0])), entries), shape=(n, n))
