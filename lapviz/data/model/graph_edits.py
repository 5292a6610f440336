"""Edits to a graph that is given by its edges. Nodes are named by position in the dataset."""

import math
from dataclasses import replace
from itertools import count
from string import ascii_uppercase

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.errors import InputError
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.edits import blank, with_new_nodes
from lapviz.data.table.table import Column, Table, text_array

# An edit copies the weights, and must not hold up the hand.
MOST_EDITED_EDGES = 500_000
_HEAVIEST = 1e150
_PLACE_HEADERS = ("layout x", "layout y")


def blank_graph() -> Dataset:
    return as_graph(blank(), sparse.csr_array((0, 0)), np.empty((0, 2)))


def as_graph(data: Dataset, weights: Sparse, layout: Floats) -> Dataset:
    """The same nodes, with these edges in place of their features or distances."""
    if weights.nnz // 2 > MOST_EDITED_EDGES:
        raise InputError(
            f"Up to {MOST_EDITED_EDGES:,} edges can be edited by hand, and this graph has "
            f"{weights.nnz // 2:,}. Make it sparser first."
        )
    bare = replace(data, points=None, features=(), distances=None, photograph=None, pictures=None)
    return replace(bare, kind="edges", weights=weights, layout=layout, notices=(), preset={})


def as_points(data: Dataset, layout: Floats) -> Dataset:
    """The same nodes as points in the plane, without their edges."""
    table = _table_with_places(data, layout)
    return replace(
        blank() if table is None else replace(blank(), table=table, features=_PLACE_HEADERS),
        name=data.name,
        ids=data.ids,
        unused_id=data.next_id,
        points=layout,
        label=data.label,
        labels=data.labels,
        names=data.names,
        extra_columns=data.extra_columns,
        dropped_rows=data.dropped_rows,
        lineage=data.lineage,
    )


def _table_with_places(data: Dataset, layout: Floats) -> Table | None:
    """Features must be columns, and without the table the results would lose the input's rows."""
    if data.table is None or not (read := int(np.searchsorted(data.ids, len(data.table)))):
        return None
    places = np.full((2, len(data.table)), np.nan)
    places[:, data.ids[:read]] = layout[:read].T
    kept = (column for column in data.table.columns if column.header not in _PLACE_HEADERS)
    added = (Column(header=h, numbers=v) for h, v in zip(_PLACE_HEADERS, places, strict=True))
    return replace(data.table, columns=(*kept, *added))


def add_node(data: Dataset, place: Floats) -> Dataset:
    """It is named by the first free letter, unless the other nodes have no names."""
    assert data.weights is not None
    assert data.layout is not None
    weights = data.weights.copy()
    weights.resize((len(data) + 1, len(data) + 1))
    grown = replace(
        with_new_nodes(data, 1), weights=weights, layout=np.vstack([data.layout, place])
    )
    if data.names is None and len(data):
        return grown
    taken = set(() if data.names is None else data.names.tolist())
    letters = (
        f"{letter}{lap if lap > 1 else ''}" for lap in count(1) for letter in ascii_uppercase
    )
    return rename(grown, len(data), next(name for name in letters if name not in taken))


def move_nodes(data: Dataset, indices: Ints, places: Floats) -> Dataset:
    assert data.layout is not None
    layout = data.layout.copy()
    layout[indices] = places
    return replace(data, layout=layout)


def rename(data: Dataset, index: int, name: str) -> Dataset:
    names = [""] * len(data) if data.names is None else data.names.tolist()
    if names[index] == name:
        return data
    names[index] = name
    return replace(data, names=text_array(names))


def set_weight(data: Dataset, pairs: Ints, weight: float) -> Dataset:
    """For each of the (m, 2) distinct `pairs` of nodes. A weight of 0 removes the edge."""
    assert data.weights is not None
    if not (math.isfinite(weight) and 0 <= weight < _HEAVIEST):
        raise InputError(f"A weight must be 0 (no edge) or more, and finite, not {weight:g}.")
    if (pairs[:, 0] == pairs[:, 1]).any():
        raise InputError("An edge joins two different nodes.")
    ends = np.vstack([pairs, pairs[:, ::-1]]).T
    chosen = sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), shape=data.weights.shape)
    weights = sparse.csr_array(data.weights - data.weights.multiply(chosen) + weight * chosen)
    weights.eliminate_zeros()
    weights.sort_indices()
    return data if not (weights != data.weights).nnz else replace(data, weights=weights)
