"""The nodes to analyse, with whatever is known about them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lapviz.base.arrays import Floats, Ints, Sparse, dense, is_sparse
from lapviz.base.errors import InputError
from lapviz.base.notice import Notice
from lapviz.base.wording import choices, quoted
from lapviz.data.model.node_columns import attribute_numbers, mask, node_column, of_nodes
from lapviz.data.table.features import Feature, features_named
from lapviz.data.table.table import Table

NARROW = 3  # points with so few features are drawn and edited as they are, so never sparse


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
    # (n, d), finite. Features that were given as a sparse matrix stay `Sparse`.
    points: Floats | None = None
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
    # (n,) columns that are in no table; see `with_columns`.
    extra_columns: Mapping[str, NDArray[Any]] = field(default_factory=dict)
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

    @cached_property
    def sources(self) -> tuple[Feature, ...]:
        """How each feature is made from the table. Empty if the points didn't come from one."""
        if self.table is None or self.kind != "points":
            return ()
        return tuple(features_named(self.table, self.features))

    @property
    def used_columns(self) -> frozenset[str]:
        """Those that the features are made from: Income, if the feature is log(Income)."""
        headers = (feature.column.header for feature in self.sources)
        return frozenset(headers if self.sources else self.features)

    @property
    def category_groups(self) -> tuple[tuple[int, ...], ...]:
        """For each category column among the features, the places of its categories."""
        groups: dict[str, list[int]] = {}
        for place, feature in enumerate(self.sources):
            if feature.category is not None:
                groups.setdefault(feature.column.header, []).append(place)
        return tuple(map(tuple, groups.values()))

    @property
    def feature_count(self) -> int:
        """With a category column counted once."""
        return len(self.features) - sum(len(group) - 1 for group in self.category_groups)

    @cached_property
    def column_names(self) -> tuple[str, ...]:
        """Every column or node attribute, used or not."""
        read = self.features if self.table is None else self.table.headers
        label = [self.label] if self.label and self.labels is not None else []
        return tuple(dict.fromkeys([*read, *label, *self.extra_columns]))

    @cached_property
    def _feature_places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.features)}

    @cached_property
    def _by_feature(self) -> Sparse:
        """The points, in a form from which a column is quickly taken."""
        points: Sparse = self.points
        return points.tocsc() if is_sparse(points) else points

    def _has_column(self, name: str) -> bool:
        if name in self._feature_places or name in self.extra_columns:
            return True
        is_label = name == self.label and self.labels is not None
        return is_label or (self.table is not None and self.table.has(name))

    def column(self, name: str) -> NDArray[Any]:
        """(n,) values in the file's units: floats with NaN for gaps, or else text with ""."""
        if not self._has_column(name):
            known = f"Choose from {choices(self.column_names)}."
            raise InputError(
                f"There is no column {quoted(name)}. "
                + (known if self.column_names else "This data has none.")
            )
        read = self.table.column(name) if self.table and self.table.has(name) else None
        if name in self._feature_places and self.points is not None:
            place = self._feature_places[name]
            values = dense(self._by_feature[:, [place]]).ravel().astype(np.float64)
            # A value that was filled in is still a gap in the file.
            if read is not None and read.count < len(read):
                values[np.isin(self.ids, np.flatnonzero(np.isnan(read.stored)))] = np.nan
            return values
        if read is None:
            return np.array(self.extra_columns.get(name, self.labels))
        # A graph's first column holds the nodes' own names, which are text even if numerals.
        attribute = self.kind != "points" and name != self.column_names[0]
        numbers = attribute_numbers(read) if attribute else read.numbers
        if numbers is None:
            return of_nodes(read.as_labels(), self.ids)
        return of_nodes(numbers, self.ids).astype(np.float64, copy=False)

    def with_columns(self, columns: Mapping[str, ArrayLike]) -> Dataset:
        """With more columns to look at, each of one value a node. They change no result."""
        if taken := [name for name in columns if self._has_column(name)]:
            raise InputError(f"There is already a column {choices(taken)}. Choose another name.")
        added = {str(name): node_column(name, v, len(self)) for name, v in columns.items()}
        return replace(self, extra_columns={**self.extra_columns, **added})

    def subset(self, rows: ArrayLike) -> Dataset:
        """The nodes at these indices, or where a mask is true: each once, in their present order.

        They keep their ids, their columns and the edges among them.
        """
        kept = mask(rows, len(self))
        by_node = ("ids", "points", "labels", "names", "layout", "pictures")
        return replace(
            self,
            **{name: v[kept] for name in by_node if (v := getattr(self, name)) is not None},
            unused_id=self.next_id,
            weights=None if self.weights is None else self.weights[kept][:, kept],
            distances=None if self.distances is None else self.distances[np.ix_(kept, kept)],
            extra_columns={name: values[kept] for name, values in self.extra_columns.items()},
        )

    def largest_component(self) -> Dataset:
        """The largest connected part of a given graph; of equals, that with the earliest node."""
        from scipy.sparse.csgraph import connected_components

        if self.weights is None:
            raise InputError(
                "Only a given graph has a largest component: this data's graph depends on the "
                "settings. Open an edge list, a graph file or a similarity matrix."
            )
        count, components = connected_components(self.weights, directed=False)
        return self if count < 2 else self.subset(components == np.bincount(components).argmax())
