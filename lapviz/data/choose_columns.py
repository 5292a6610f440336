"""Choosing other features or another label from a table that has already been read."""

from dataclasses import replace

import numpy as np

from lapviz.base.errors import InputError
from lapviz.base.notice import ColumnChange, ColumnNotice, Notice
from lapviz.base.wording import counted, quoted
from lapviz.data.interpret.column_roles import guess_features
from lapviz.data.interpret.network import Network, network_dataset
from lapviz.data.interpret.points import Features, Label, points_from_table
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.node_columns import of_nodes
from lapviz.data.table.features import logarithm
from lapviz.data.table.table import Table


def choose_columns(
    data: Dataset, *, features: Features, label: Label, fill: bool | None = None
) -> Dataset:
    """Pick again from `data.table`, with `load`'s meanings for the arguments.

    Edits, and the `points` array itself, are kept unless the features or `fill` change.
    """
    table = _table_of(data)
    if fill is not None and fill != table.fill:
        table = replace(table, fill=fill)
    if data.kind == "points":
        names = "" if data.names is None else None
        fresh = points_from_table(table, data.name, features=features, label=label, names=names)
    else:
        nodes = Network(kind=data.kind, nodes=table, weights=data.weights)
        fresh = network_dataset(nodes, data.name, label)
    notices = (*fresh.notices, *_standing_doubts(data, fresh))
    if fresh.features != data.features or table is not data.table:
        places = np.where(np.isin(fresh.ids, data.ids), data.ids.searchsorted(fresh.ids), len(data))
        return replace(
            fresh,
            lineage=data.lineage,
            preset=data.preset,
            unused_id=data.next_id,
            extra_columns={name: of_nodes(v, places) for name, v in data.extra_columns.items()},
            notices=notices,
        )
    labels = of_nodes(table.column(fresh.label).as_labels(), data.ids) if fresh.label else None
    return replace(data, label=fresh.label, labels=labels, notices=notices)


def choose_label(data: Dataset, label: str) -> Dataset:
    """The features stay, except that a column which only being the label kept out returns."""
    table, former = _table_of(data), data.label
    if data.kind != "points" or former is None or not table.has(former):
        return choose_columns(data, features=data.features, label=label)
    column = table.column(former)
    without, free = (
        [c.header for c in guess_features(table, given)[0]] for given in (column, None)
    )
    if tuple(without) != data.features or former not in free:
        return choose_columns(data, features=data.features, label=label)
    features = [header for header in table.headers if header in {*without, former}]
    chosen = choose_columns(data, features=features, label=label)
    message = f"{quoted(former)} is no longer the label, so it is a feature again."
    if (lost := len(data) - len(chosen)) > 0:
        message += f" Its gaps cost {counted(lost, 'row')}."
    return replace(chosen, notices=(*chosen.notices, Notice("label-returned", message)))


def change_columns(data: Dataset, change: ColumnChange) -> Dataset:
    """Carry out a notice's remedy."""
    features = []
    for feature in data.sources:
        header = feature.column.header
        if header not in change.leave_out:
            log = logarithm(feature.column) if header in change.logarithms else None
            features.append((log or feature).name)
    return choose_columns(data, features=features, label=data.label or "", fill=change.fill or None)


def same_nodes(chosen: Dataset, part: Dataset) -> Dataset:
    """The nodes of `chosen` that are in `part`."""
    if not (kept := np.isin(chosen.ids, part.ids)).any():
        raise InputError("Every kept row lacks one of those features. Fill gaps, or choose others.")
    return chosen.subset(kept)


def _table_of(data: Dataset) -> Table:
    if data.table is None:
        raise InputError("This data has no columns to choose from. Open a file that has.")
    return data.table


def _standing_doubts(data: Dataset, fresh: Dataset) -> list[Notice]:
    """Features that are given raise no doubts, but one about a column still in use is not met."""
    return [
        notice
        for notice in data.notices
        if notice.code == "suspect-feature"
        and notice not in fresh.notices
        and isinstance(notice, ColumnNotice)
        and all(set(change.leave_out) < set(fresh.features) for change in notice.changes)
    ]
