"""The nodes to analyse, with whatever is known about them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.notice import Notice

if TYPE_CHECKING:
    from lapviz.data.table.table import Table


@dataclass(frozen=True, eq=False)
class Photograph:
    """The picture whose pixels are the nodes: id = row × columns + column, rows from the top."""

    full: NDArray[np.uint8]  # (height, width, 3) as it is shown
    rows: int  # of nodes, after scaling down
    columns: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Dataset:
    """Never changed in place: an edit makes a new one, so caches can compare by identity.

    Exactly one of `points`, `weights` and `distances` is set, as `kind` says.
    """

    name: str
    kind: str = "points"
    # (n,) ascending. A node keeps its id through edits. Below len(table), it is the node's row.
    ids: Ints
    unused_id: int = 0  # new nodes get ids from here up, so an erased node's id isn't reused
    points: Floats | None = None  # (n, d), finite
    features: tuple[str, ...] = ()
    weights: Sparse | None = None  # (n, n), symmetric, positive, empty diagonal
    distances: Floats | None = None  # (n, n), symmetric, zero diagonal
    label: str | None = None  # the name of the column that `labels` came from
    labels: NDArray[Any] | None = None  # (n,) text; "" where unknown
    names: NDArray[Any] | None = None  # (n,) text
    layout: Floats | None = None  # (n, 2) where to draw the nodes; it changes no result
    pictures: NDArray[np.uint8] | None = None  # (n, height, width, 1 or 3) for the kind "images"
    photograph: Photograph | None = None  # for the kind "image"
    table: Table | None = None  # the rows as they were read, those left out included
    dropped_rows: int = 0
    notices: tuple[Notice, ...] = ()
    # Settings that suit this data; what the caller gives overrides them.
    preset: Mapping[str, Any] = field(default_factory=dict)
    # Shared by a dataset and its edits, whose ids therefore mean the same nodes.
    lineage: object = field(default_factory=object, repr=False)

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<Dataset {self.name!r}: {len(self)} nodes, kind {self.kind}>"

    @property
    def next_id(self) -> int:
        """The lowest id that no node or table row of this lineage has had."""
        rows = 0 if self.table is None else len(self.table)
        return max(self.unused_id, rows, int(self.ids[-1]) + 1 if len(self) else 0)

    @cached_property
    def classes(self) -> tuple[tuple[str, ...], Ints]:
        """The distinct labels, and each node's index into them (-1 where unknown)."""
        codes = np.full(len(self), -1, dtype=np.int64)
        if self.labels is None:
            return (), codes
        known = self.labels != ""
        distinct, codes[known] = np.unique(self.labels[known], return_inverse=True)
        return tuple(str(name) for name in distinct), codes
