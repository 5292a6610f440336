"""Small graphs whose spectra can be worked out by hand."""

from collections.abc import Mapping, Sequence
from itertools import pairwise, product

import numpy as np
from scipy import sparse

from lapviz.data.model.dataset import Dataset

_SEVEN = "ABCDEFG"
_SEVEN_PLACES = ((0, 1.5), (1.1, 2.7), (2.7, 2.9), (4, 1.9), (3.5, 0.3), (2.2, 1.3), (1, 0))


def _graph(
    places: Sequence[tuple[float, float]],
    edges: Mapping[tuple[int, int], float],
    names: Sequence[str] | None = None,
) -> Dataset:
    count = len(places)
    sources, targets = np.array(list(edges)).T
    half = sparse.csr_array((list(edges.values()), (sources, targets)), shape=(count, count))
    return Dataset(
        name="graph",
        kind="edges",
        ids=np.arange(count),
        weights=sparse.csr_array(half + half.T),
        layout=np.array(places, dtype=np.float64),
        names=None if names is None else np.array(list(names)),
    )


def _along(*paths: str) -> dict[tuple[int, int], float]:
    return {pair: 1.0 for path in paths for pair in pairwise(map(_SEVEN.index, path))}


def three_nodes() -> Dataset:
    return _graph(((0, 0), (1, 1), (2, 0)), {(0, 1): 0.2, (1, 2): 0.8}, ("v₁", "v₂", "v₃"))


def chain() -> Dataset:
    return _graph(_SEVEN_PLACES, _along("CAEBGDF"), _SEVEN)


def two_groups() -> Dataset:
    return _graph(_SEVEN_PLACES, _along("ACEGA", "BDFB"), _SEVEN)


def grid() -> Dataset:
    """Four neighbours each, and the diagonals too within the last four columns."""
    cells = list(product(range(7), range(7)))
    edges = {
        (first, second): 1.0
        for (first, (x, y)), (second, (u, v)) in product(enumerate(cells), repeat=2)
        if first < second
        and max(abs(x - u), abs(y - v)) == 1
        and (x == u or y == v or min(x, u) >= 3)
    }
    return _graph(cells, edges)
