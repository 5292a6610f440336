"""A graph's matrices A, W, D, L, L̂, L̂ʳʷ and P, read a part at a time and in any node order.

None is ever built whole: each is W with its rows and columns scaled, plus a diagonal.
"""

from dataclasses import dataclass

import numpy as np

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.graph.laplacian import degrees, edge_sources, masses

KINDS = ("adjacency", "weights", "degrees", "laplacian", "symmetric", "random-walk", "transition")
_ENTRIES_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Block:
    """Some rows and columns, in square bins of `step` a side. Both start at a multiple of it."""

    rows: range
    columns: range
    step: int = 1

    @property
    def shape(self) -> tuple[int, int]:
        return -(-len(self.rows) // self.step), -(-len(self.columns) // self.step)


@dataclass(frozen=True, eq=False)
class Tile:
    block: Block
    sums: Floats  # (2, *block.shape) of each bin's entries off the diagonal, and on it

    @property
    def values(self) -> Floats:
        """Each bin's sum, but the diagonal's alone where the rest would cancel it."""
        off, on = self.sums
        return np.asarray(np.where((on > 0) & (off < 0), on, on + off))

    def part(self, block: Block) -> "Tile":
        """For a block within this one, whose step is a multiple of this one's."""
        sums, own = self.sums, self.block
        spans = (1, block.rows, own.rows.start), (2, block.columns, own.columns.start)
        for axis, span, origin in spans:
            first, last = (span.start - origin) // own.step, -((origin - span.stop) // own.step)
            sums = sums[:, first:last] if axis == 1 else sums[:, :, first:last]
            sums = np.add.reduceat(sums, np.arange(0, last - first, block.step // own.step), axis)
        return Tile(block, sums)


class GraphMatrix:
    """Row and column i belong to node `order[i]`.

    Where D is inverted an isolated node gets the mean positive degree, so a walk stays on it.
    """

    def __init__(self, weights: Sparse, kind: str, order: Ints | None = None) -> None:
        self.weights, self.kind = weights, kind
        self.order: Ints = np.arange(weights.shape[0]) if order is None else order
        self.place: Ints = np.empty_like(self.order)
        self.place[self.order] = np.arange(len(self.order))
        degree = degrees(weights)
        self._mass = masses(degree, "generalized")
        self._root = np.sqrt(self._mass)
        joined = (degree > 0).astype(np.float64)
        self._diagonal: Floats = {
            "degrees": degree,
            "laplacian": degree,
            "symmetric": joined,
            "random-walk": joined,
            "transition": 1 - joined,
        }.get(kind, 0 * degree)
        self._before = np.concatenate([[0], np.cumsum(np.diff(weights.indptr)[self.order] + 1)])

    def __len__(self) -> int:
        return len(self.order)

    def work(self, rows: range) -> int:
        """How many entries must be read for these rows."""
        return int(self._before[rows.stop] - self._before[rows.start])

    def entries(self, rows: range, columns: range) -> tuple[Ints, Ints, Floats]:
        """The row, column and value of those that are not 0."""
        nodes = self.order[rows.start : rows.stop]
        part = self.weights[nodes]
        places = self.place.take(part.indices)
        inside = np.flatnonzero((places >= columns.start) & (places < columns.stop))
        lines = edge_sources(part).take(inside)
        values = self._scaled(part.data.take(inside), nodes.take(lines), part.indices.take(inside))
        both = np.arange(max(rows.start, columns.start), min(rows.stop, columns.stop))
        values = np.concatenate([values, self._diagonal[self.order[both]]])
        kept = values != 0
        return (
            np.concatenate([lines + rows.start, both])[kept],
            np.concatenate([places.take(inside), both])[kept],
            values[kept],
        )

    def entry(self, row: int, column: int) -> float:
        return float(self.entries(range(row, row + 1), range(column, column + 1))[2].sum())

    def row_sums(self, rows: range) -> Floats:
        """What cancels to within rounding is 0."""
        lines, _, values = self.entries(rows, range(len(self)))
        sums, sizes = (
            np.bincount(lines - rows.start, terms, len(rows)) for terms in (values, np.abs(values))
        )
        return np.where(np.abs(sums) <= 1e-13 * sizes, 0.0, sums)

    def tile(self, block: Block, monitor: Monitor = UNWATCHED) -> Tile:
        height, width = block.shape
        sums = np.zeros(2 * height * width)
        stride = max(1, len(block.rows) * _ENTRIES_AT_ONCE // max(self.work(block.rows), 1))
        for start in range(0, len(block.rows), stride):
            monitor.check()
            rows, columns, values = self.entries(block.rows[start : start + stride], block.columns)
            lines = (rows - block.rows.start) // block.step + (rows == columns) * height
            bins = lines * width + (columns - block.columns.start) // block.step
            sums += np.bincount(bins, values, len(sums))
        return Tile(block, sums.reshape(2, height, width))

    def _scaled(self, weights: Floats, sources: Ints, targets: Ints) -> Floats:
        match self.kind:
            case "adjacency":
                return np.ones(len(weights))
            case "weights":
                return weights
            case "degrees":
                return np.zeros(len(weights))
            case "laplacian":
                return -weights
            case "symmetric":
                return np.asarray(-weights / (self._root[sources] * self._root[targets]))
            case "random-walk":
                return -weights / self._mass[sources]
            case "transition":
                return weights / self._mass[sources]
        raise ValueError(self.kind)
