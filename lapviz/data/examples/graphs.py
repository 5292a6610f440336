"""Small graphs whose spectra can be worked out by hand."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, pairwise, product
from string import ascii_uppercase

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
    return _grid(diagonals_from=3)


def even_grid() -> Dataset:
    return _grid(diagonals_from=7)


def _grid(diagonals_from: int) -> Dataset:
    cells = list(product(range(7), range(7)))
    edges = {
        (first, second): 1.0
        for (first, (x, y)), (second, (u, v)) in product(enumerate(cells), repeat=2)
        if first < second
        and max(abs(x - u), abs(y - v)) == 1
        and (x == u or y == v or min(x, u) >= diagonals_from)
    }
    return _graph(cells, edges)


def cycle() -> Dataset:
    return _lettered(_ring(12), pairwise([*range(12), 0]))


def star() -> Dataset:
    return _lettered([(0, 0), *_ring(7)], product([0], range(1, 8)))


def complete() -> Dataset:
    return _lettered(_ring(6), combinations(range(6), 2))


def barbell() -> Dataset:
    """Two complete graphs of five nodes, and one edge between them."""
    return _lettered(*_barbell())


def pendant() -> Dataset:
    """The barbell, with one more node that hangs from it by a weak edge."""
    places, pairs = _barbell()
    edges = {**dict.fromkeys(pairs, 1.0), (9, 10): 0.1}
    return _graph([*places, (-0.6, -1.6)], edges, ascii_uppercase[:11])


def _barbell() -> tuple[list[tuple[float, float]], list[tuple[int, int]]]:
    left = _ring(5, centre=-2)[::-1]
    pairs = [*combinations(range(5), 2), (4, 5), *combinations(range(5, 10), 2)]
    return left + [(-x, y) for x, y in left[::-1]], pairs


def _ring(count: int, centre: float = 0) -> list[tuple[float, float]]:
    angles = 2 * np.pi * np.arange(count) / count
    return list(zip((centre + np.cos(angles)).tolist(), np.sin(angles).tolist(), strict=True))


def _lettered(places: Sequence[tuple[float, float]], pairs: Iterable[tuple[int, int]]) -> Dataset:
    return _graph(places, dict.fromkeys(pairs, 1.0), ascii_uppercase[: len(places)])
