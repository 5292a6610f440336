"""The spectra of the standard graphs, from their formulas and with no eigensolver."""

from dataclasses import dataclass

import numpy as np

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.spectral.graph.laplacian import components

_MOST_NODES = 2_000


@dataclass(frozen=True, eq=False)
class ClosedForm:
    graph: str  # such as "a cycle of 12 nodes"
    formula: str
    values: Floats  # all n, ascending


def closed_form(weights: Sparse, constraint: str) -> ClosedForm | None:
    """If the graph is a chain, cycle, star, complete graph or barbell, with equal weights.

    >>> from scipy import sparse
    >>> closed_form(sparse.csr_array(1 - np.eye(4)), "ordinary").values.tolist()
    [0.0, 4.0, 4.0, 4.0]
    """
    n = weights.shape[0]
    if not 2 < n <= _MOST_NODES or len(components(weights)[1]) > 1 or np.ptp(weights.data):
        return None
    kind, ordinary = _kind(weights), constraint == "ordinary"
    if kind is None:
        return None
    formula, values = (_ordinary if ordinary else _generalized)(kind, n)
    weight = float(weights.data[0]) if ordinary else 1.0
    formula += "" if weight == 1 else f", all times the weight {weight:.3g}"
    return ClosedForm(f"a {kind} of {n:,} nodes", formula, weight * np.sort(values))


def _kind(weights: Sparse) -> str | None:
    """A connected graph of these kinds is known by how many neighbours its nodes have."""
    neighbours: Ints = np.diff(weights.indptr)
    n, edges, half = len(neighbours), weights.nnz // 2, len(neighbours) // 2
    if neighbours.min() == n - 1:
        return "complete graph"
    if neighbours.max() == 2:
        return "cycle" if edges == n else "chain"
    if neighbours.max() == edges:
        return "star"
    if n % 2 or sorted(neighbours) != [half - 1] * (n - 2) + [half] * 2:
        return None
    first, second = np.flatnonzero(neighbours == half)
    cut = weights.tolil()
    cut[first, second] = cut[second, first] = 0
    return "barbell" if len(components(cut.tocsr())[1]) == 2 else None


def _ordinary(kind: str, n: int) -> tuple[str, Floats]:
    k, m = np.arange(n), n // 2
    match kind:
        case "chain":
            return f"γ = 2 − 2 cos(πk/{n}) for k = 0 … {n - 1}", 2 - 2 * np.cos(np.pi * k / n)
        case "cycle":
            return f"γ = 2 − 2 cos(2πk/{n}) for k = 0 … {n - 1}", 2 - 2 * np.cos(2 * np.pi * k / n)
        case "star":
            return f"γ = 0, 1 ({n - 2} times) and {n}", np.array([0, *[1.0] * (n - 2), n])
        case "complete graph":
            return f"γ = 0 and {n} ({n - 1} times)", np.array([0.0, *[n] * (n - 1)])
    formula = f"γ = 0, {m} ({n - 3} times) and ({m + 2} ± √{(m + 2) ** 2 - 8})/2"
    return formula, np.array([0, *[m] * (n - 3), *_roots(m + 2, 2)])


def _generalized(kind: str, n: int) -> tuple[str, Floats]:
    k, m = np.arange(n), n // 2
    match kind:
        case "chain":
            return f"λ = 1 − cos(πk/{n - 1}) for k = 0 … {n - 1}", 1 - np.cos(np.pi * k / (n - 1))
        case "cycle":
            return f"λ = 1 − cos(2πk/{n}) for k = 0 … {n - 1}", 1 - np.cos(2 * np.pi * k / n)
        case "star":
            return f"λ = 0, 1 ({n - 2} times) and 2", np.array([0, *[1.0] * (n - 2), 2])
        case "complete graph":
            values = np.array([0, *[n / (n - 1)] * (n - 1)])
            return f"λ = 0 and {n}/{n - 1} ({n - 1} times)", values
    # A vector that is even or odd across the bridge, and equal on the other nodes of each half,
    # leaves a 2 × 2 problem.
    whole, even, odd = m * (m - 1), m * m - m + 1, m * m + m - 1
    formula = (
        f"λ = 0, {even}/{whole}, {m}/{m - 1} ({n - 4} times) and "
        f"({odd} ± √{odd**2 - 8 * whole})/{2 * whole}"
    )
    values = np.array([0, even / whole, *[m / (m - 1)] * (n - 4), *_roots(odd / whole, 2 / whole)])
    return formula, values


def _roots(total: float, product: float) -> tuple[float, float]:
    larger = (total + (total**2 - 4 * product) ** 0.5) / 2
    return product / larger, larger
