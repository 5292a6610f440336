"""Weight matrices for the solver tests, and slow but plain answers to check against."""

import numpy as np
import scipy.linalg
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from lapviz.base.blas_threads import threads_for
from lapviz.base.monitor import Cancelled, Monitor

CONSTRAINTS = ("ordinary", "generalized")
# The nodes A to G in the order in which the chain visits them.
CHAIN_ORDER = [3, 0, 5, 2, 6, 1, 4]


def from_edges(n, first, second, weights=1.0):
    weights = np.broadcast_to(np.asarray(weights, dtype=float), len(first))
    one_way = sparse.csr_array((weights, (first, second)), shape=(n, n))
    return one_way.maximum(one_way.T)


def path(weights):
    nodes = np.arange(len(weights) + 1)
    return from_edges(len(nodes), nodes[:-1], nodes[1:], weights)


def chain():
    return from_edges(7, CHAIN_ORDER[:-1], CHAIN_ORDER[1:])


def ring(n):
    return from_edges(n, np.arange(n), (np.arange(n) + 1) % n)


def star(leaves):
    return from_edges(leaves + 1, np.zeros(leaves, dtype=int), np.arange(1, leaves + 1))


def product(*factors):
    """The Cartesian product, whose ordinary eigenvalues are sums of one from each factor."""
    result = factors[0]
    for factor in factors[1:]:
        result = sparse.kronsum(result, factor)
    result = sparse.csr_array(result)
    result.eliminate_zeros()
    return result


def union(*graphs):
    return sparse.csr_array(sparse.block_diag(graphs))


def with_edges(weights, n, first, second, strengths):
    """The graph grown to n nodes, with these edges added."""
    grown = weights.copy()
    grown.resize((n, n))
    return grown + from_edges(n, first, second, strengths)


def cloud(n, dimensions=2, seed=0):
    return np.random.default_rng(seed).standard_normal((n, dimensions))


def neighbour_graph(points, k=10, sigma=None):
    distances, nearest = (part[:, 1:] for part in cKDTree(points).query(points, k + 1))
    weights = np.exp(-0.5 * (distances / (sigma or distances[:, -1:])) ** 2)
    graph = from_edges(len(points), np.repeat(range(len(points)), k), nearest.flat, weights.flat)
    graph.eliminate_zeros()
    return graph


def full_graph(points, sigma):
    weights = np.exp(-cdist(points, points, "sqeuclidean") / (2 * sigma**2))
    np.fill_diagonal(weights, 0)
    return sparse.csr_array(weights)


@st.composite
def random_graphs(draw, sizes, decades=(0, 3)):
    """From no edges to complete, with weights that span one of these numbers of decades."""
    n = draw(sizes)
    generator = np.random.default_rng(draw(st.integers(0, 2**32)))
    neighbours = draw(st.sampled_from([5, 1, 2, 12, n, 0]))
    first, second = np.nonzero(np.triu(generator.random((n, n)) < neighbours / n, 1))
    exponents = generator.uniform(-draw(st.sampled_from(decades)), 0, len(first))
    return from_edges(n, first, second, 10**exponents)


def mass_of(weights, constraint):
    degree = weights.sum(axis=1)
    if constraint == "ordinary" or not degree.any():
        return np.ones(len(degree))
    return np.where(degree > 0, degree, degree[degree > 0].mean())


def dense_laplacian(weights):
    return np.diag(weights.sum(axis=1)) - weights.toarray()


def dense_eigenpairs(weights, constraint):
    with threads_for(weights.nnz):
        return scipy.linalg.eigh(dense_laplacian(weights), np.diag(mass_of(weights, constraint)))


def doubling_heat(weights, capacities, initial, doublings):
    """(t, h) at times that double. Nothing is subtracted, so the least weight keeps its digits."""
    rates = weights.toarray() / capacities[:, None]
    fastest = float(rates.sum(axis=1).max())
    walk = rates / fastest + np.diag(np.maximum(0, 1 - rates.sum(axis=1) / fastest))
    time = 2.0**-12
    step = term = np.eye(len(walk))
    for order in range(1, 6):
        term = term @ walk * (time / order)
        step = step + term
    for _ in range(doublings):
        step /= step.sum(axis=1, keepdims=True)
        yield time / fastest, step @ initial
        step, time = step @ step, 2 * time


class CancelAfter(Monitor):
    def __init__(self, checks=np.inf):
        self.allowed, self.checks = checks, 0

    def check(self):
        self.checks += 1
        if self.checks > self.allowed:
            raise Cancelled
