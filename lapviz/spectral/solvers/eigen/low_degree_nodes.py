"""Eigenvector entries on nodes of almost no mass.

The solvers find y = M^(1/2)x to within some noise. On a far outlier, whose degree may be 1e-200,
dividing by M^(1/2) would turn that noise into the largest entry of x.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.monitor import Monitor
from lapviz.spectral.graph.laplacian import edge_sources
from lapviz.spectral.solvers.linalg.symmetric_form import Pairs

LIGHT = 1e-5
DAMPING = 1e-10
BATCH_ENTRIES = 50_000


def low_degree_nodes(mass: Floats) -> Ints:
    return np.flatnonzero(mass < LIGHT * mass.mean())


def unscaled_vectors(
    weights: Sparse, mass: Floats, scale: float, pairs: Pairs, errors: Floats, monitor: Monitor
) -> Floats:
    """x from y, with the entries that noise may have swamped solved for from their neighbours."""
    vectors = pairs.vectors / np.sqrt(mass)[:, None]
    light = low_degree_nodes(mass)
    if len(light) == 0:
        return vectors
    unknown = np.abs(pairs.vectors[light]) < np.clip(1e3 * errors, 1e-9, 1e-3)
    vectors[light] = np.where(unknown, 0, vectors[light])
    pull = weights[light]
    pull.data = pull.data / mass[light][edge_sources(pull)] / scale
    among, rate, sources = pull[:, light], pull @ np.ones(len(mass)), pull @ vectors
    batch = max(1, BATCH_ENTRIES // (among.nnz + len(light)))
    for first in range(0, len(pairs.values), batch):
        monitor.check()
        some = slice(first, first + batch)
        diagonals = rate[:, None] - pairs.values[some]
        vectors[light, some] += dirichlet_solve(
            among, diagonals, sources[:, some], np.flatnonzero(unknown[:, some].T)
        )
    return vectors


def dirichlet_solve(among: Sparse, diagonals: Floats, sources: Floats, unknown: Ints) -> Floats:
    """Solve (diagonal − among)x = source for each column, on its unknown entries; 0 elsewhere.

    An imaginary shift damps the directions in which the system is singular, and lets it go
    without pivoting, which would mix rows of very different size.
    """
    solution = np.zeros(sources.size)
    if len(unknown):
        copies = sparse.kron(sparse.eye_array(sources.shape[1]), among, format="csr")
        system = sparse.diags_array(diagonals.T.ravel() + DAMPING * 1j, format="csr") - copies
        factor = splu(
            system[unknown][:, unknown].tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
        solution[unknown] = factor.solve(sources.T.ravel()[unknown].astype(complex)).real
    return solution.reshape(sources.shape[::-1]).T
