"""The steady temperatures of a graph's free nodes, when others are held at 0 or 1.

The held nodes act as one, the ground. The system is written in the basis of `implicit_steps`, so
that a group which hangs on by edges of weight 1e-200 still takes its temperature from them.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg

from lapviz.base.arrays import Floats, Sparse
from lapviz.base.blas_threads import threads_for
from lapviz.base.monitor import Monitor
from lapviz.base.parallel import parallel_map
from lapviz.spectral.graph.laplacian import components, degrees
from lapviz.spectral.solvers.heat.implicit_steps import graded_system
from lapviz.spectral.solvers.linalg.cholesky import AFFORDABLE, factorize, structure
from lapviz.spectral.solvers.linalg.symmetric_form import symmetric_laplacian

# Conjugate gradients take about this many steps for each edge between the graph's two ends.
_STEPS_PER_DEPTH = 20
_MOST_STEPS = 20_000
_RELATIVE_RESIDUAL = 1e-11
_SETTLED = 1e-9  # how far a temperature may be from the mean of its neighbours'
_MOST_ROUNDS = 40
_FEW_NODES = 100
_DENSE_SHARE = 0.2


class SteadyState:
    def __init__(self, among_free: Sparse, to_classes: Sparse, monitor: Monitor) -> None:
        """`to_classes` is (free nodes, classes): the weight to each class's held nodes.

        A path must lead from every free node to a held one.
        """
        self.size, self._classes = to_classes.shape
        self._monitor = monitor
        to_ground = sparse.csr_array(to_classes.sum(axis=1)[:, None])
        grounded = sparse.block_array([[among_free, to_ground], [to_ground.T, None]], format="csr")
        # As the largest cluster of every merger, the ground is 0 in all columns but its own.
        graded = graded_system(grounded, np.append(np.ones(self.size), self.size + 1))
        stiffness = graded.stiffness[:-1, :-1]
        self._scales = 1 / np.sqrt(stiffness.diagonal())
        unit = sparse.diags_array(self._scales)
        self._matrix = sparse.csr_array(unit @ stiffness @ unit)
        self._basis = graded.basis[:-1, :-1] @ unit
        self._inflows = sparse.csc_array(self._basis.T @ to_classes)
        self._factorizing = _factorizing_pays(among_free, self._classes, monitor)

    def temperatures(self) -> Iterator[Floats]:
        """For each class in turn."""
        monitor = self._monitor
        inflows = (self._inflows[:, [code]].toarray().ravel() for code in range(self._classes))
        with threads_for(0):
            if self._factorizing:
                dense = self._matrix.nnz > _DENSE_SHARE * self.size**2
                solve = factorize(self._matrix, 0.0, dense=dense, monitor=monitor)
            else:
                solve = self._iterate
            for solution in parallel_map(solve, inflows, monitor, threaded=not self._factorizing):
                yield self._basis @ solution

    def _iterate(self, inflow: Floats) -> Floats:
        """Conjugate gradients hardly see nodes on very weak edges. Later rounds are for those."""
        solution = np.zeros(self.size)
        for _ in range(_MOST_ROUNDS):
            residual = inflow - self._matrix @ solution
            residual[np.abs(residual) * self._scales < _SETTLED] = 0
            if not (peak := np.abs(residual).max()):
                break
            change, _ = cg(
                self._matrix,
                residual / peak,  # or its squares could underflow
                rtol=_RELATIVE_RESIDUAL,
                maxiter=_MOST_STEPS,
                callback=lambda _: self._monitor.check(),
            )
            solution += peak * change
        return solution


def _factorizing_pays(weights: Sparse, solves: int, monitor: Monitor) -> bool:
    """Judged by the largest component."""
    component, sizes = components(weights, monitor)
    if sizes[0] < _FEW_NODES:
        return True
    if len(sizes) > 1:
        weights = weights[component == 0][:, component == 0]
    degree = degrees(weights)
    costs = structure(symmetric_laplacian(weights, degree, degree, monitor), monitor)
    by_steps = solves * _STEPS_PER_DEPTH * costs.depth * costs.multiply
    return costs.factorize + solves * costs.solve < min(by_steps, AFFORDABLE)
