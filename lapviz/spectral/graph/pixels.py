"""The graph of a photograph's pixels, and its segments at a finer scale than the nodes."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lapviz.base.arrays import Bools, Floats, Ints, Sparse
from lapviz.base.monitor import UNWATCHED, Monitor

# The least that colour can make of a weight. Without it, specks would take every segment.
COLOUR_FLOOR = 1e-4
# Of the votes in `finer_labels`: in nodes, and in steps of 0 to 255.
_VOTE_REACH, _VOTE_TINT = 0.9, 28.0


def offsets_within(reach: float, shape: tuple[int, ...]) -> Ints:
    """(m, 2) the steps (down, right) shorter than `reach`; one of each opposite pair."""
    rows, columns = (min(math.ceil(reach), side) for side in shape)
    down, right = np.mgrid[0:rows, 1 - columns : columns].reshape(2, -1)
    kept = ((down > 0) | (right > 0)) & (np.hypot(down, right) < reach)
    return np.column_stack([down[kept], right[kept]])


def most_edges(reach: float, shape: tuple[int, ...]) -> int:
    """How many there are if no pixel is missing."""
    return int((shape - np.abs(offsets_within(reach, shape))).prod(axis=1).sum())


def colour_steps(grid: Ints, colours: Floats) -> Floats:
    """The differences in colour between pixels that share a side."""
    steps = [_differences(colours, i, j) for i, j, _ in _pairs(grid, 1.1)]
    return np.concatenate([np.empty(0), *steps])


def pixel_graph(
    grid: Ints, colours: Floats, reach: float, sigma: float, monitor: Monitor = UNWATCHED
) -> Sparse:
    """exp(−Δ²/2σ²) · exp(−2d²/ε²) for pixels d < ε apart whose colours differ by Δ.

    `grid` holds each pixel's index into `colours`, or −1 where one is missing. ε is `reach`.
    """
    sources: list[Ints] = [np.arange(0)]
    targets, weights = sources.copy(), [np.empty(0)]
    for i, j, distance in _pairs(grid, reach):
        monitor.check()
        with np.errstate(over="ignore", under="ignore"):
            alike = np.exp(-0.5 * (_differences(colours, i, j) / sigma) ** 2)
        sources.append(i)
        targets.append(j)
        weights.append(np.maximum(alike, COLOUR_FLOOR) * math.exp(-2 * (distance / reach) ** 2))
    ends = np.concatenate(sources, dtype=np.int32), np.concatenate(targets, dtype=np.int32)
    half = sparse.csr_array((np.concatenate(weights), ends), shape=(len(colours),) * 2)
    return sparse.csr_array(half + half.T)


def _pairs(grid: Ints, reach: float) -> Iterator[tuple[Ints, Ints, float]]:
    rows, columns = grid.shape
    for down, right in offsets_within(reach, grid.shape).tolist():
        i = grid[: rows - down, max(-right, 0) : columns - max(right, 0)]
        j = grid[down:, max(right, 0) : columns - max(-right, 0)]
        both = (i >= 0) & (j >= 0)
        yield i[both], j[both], math.hypot(down, right)


def _differences(colours: Floats, i: Ints, j: Ints) -> Floats:
    steps = colours.take(i, axis=0) - colours.take(j, axis=0)
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", steps, steps)))


def borderland(labels: NDArray[np.uint8]) -> Bools:
    """The cells of a grid that touch one with another label, if only by a corner."""
    rows, columns = labels.shape
    padded = np.pad(labels, 1, mode="edge")
    mixed = np.zeros(labels.shape, dtype=bool)
    for down, right in product(range(3), repeat=2):
        mixed |= padded[down : down + rows, right : right + columns] != labels
    return mixed


def finer_labels(
    labels: NDArray[np.uint8],
    tints: NDArray[np.uint8],
    fine: NDArray[np.uint8],
    y: Floats,
    x: Floats,
) -> NDArray[np.uint8]:
    """A label for each pixel of `fine`, so that borders follow the edges in it.

    `labels` and `tints` are the coarse grid's labels and colours. `y` and `x` say where the rows
    and columns of `fine` lie on it, with cell i reaching from i to i + 1. Near a border the 16
    closest cells vote, weighted by nearness and likeness of colour (joint bilateral upsampling).
    """
    rows, columns = labels.shape
    cell_y, cell_x = np.clip(y.astype(int), 0, rows - 1), np.clip(x.astype(int), 0, columns - 1)
    result: NDArray[np.uint8] = labels[cell_y][:, cell_x]
    down, right = np.nonzero(borderland(labels)[cell_y][:, cell_x])
    distinct, codes = np.unique(labels.ravel(), return_inverse=True)
    own = np.ascontiguousarray(fine[down, right].T, dtype=np.float32)
    coarse = np.ascontiguousarray(tints.reshape(rows * columns, -1).T, dtype=np.float32)
    votes = np.zeros(len(down) * len(distinct), dtype=np.float32)
    ballots = np.arange(len(down)) * len(distinct)
    for (row, near_y), (column, near_x) in product(
        _voters(y, down, rows), list(_voters(x, right, columns))
    ):
        cells = row * columns + column
        apart = np.square(coarse.take(cells, axis=1) - own).sum(axis=0) / (2 * _VOTE_TINT**2)
        votes[ballots + codes.take(cells)] += near_y * near_x / np.square(1 + apart)
    result[down, right] = distinct[votes.reshape(-1, len(distinct)).argmax(axis=1)]
    return result


def _voters(places: Floats, chosen: Ints, size: int) -> Iterator[tuple[Ints, NDArray[np.float32]]]:
    """Along one axis: the four cells around each chosen place, and how near each is."""
    for step in range(-1, 3):
        cells = np.floor(places - 0.5).astype(np.int64) + step
        # Brought down to 0 at two cells, or a border would jump where the voters change.
        nearness = np.exp(-0.5 * ((cells + 0.5 - places) / _VOTE_REACH) ** 2)
        nearness -= math.exp(-2 / _VOTE_REACH**2)
        yield np.clip(cells, 0, size - 1)[chosen], nearness.astype(np.float32)[chosen]
