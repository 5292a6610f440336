"""Points from a table's columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lapviz.base.arrays import Bools, Floats, precision_for
from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_NODES
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.notice import Notice
from lapviz.base.parallel import parallel_map
from lapviz.base.wording import choices, counted, listed, quoted
from lapviz.data.interpret.column_roles import (
    guess_categories,
    guess_features,
    guess_label,
    guess_names,
)
from lapviz.data.interpret.feature_notices import (
    doubt_notices,
    gap_notices,
    label_notices,
    skew_notices,
    value_notices,
)
from lapviz.data.model.dataset import Dataset
from lapviz.data.table.features import Feature, categories, select_features
from lapviz.data.table.packed_text import BLOCK_ROWS
from lapviz.data.table.table import LONG_ROWS, Column, Table, lookalikes
from lapviz.data.text.rows import too_many_rows

Features = str | Sequence[str | int] | None
Label = str | int | None

_SUMMARIES = frozenset({"total", "totals", "grand total", "sum", "mean", "average"})


@dataclass(frozen=True)
class Roles:
    chosen: list[Feature]
    label: Column | None
    names: Column | None
    aside: dict[Column, str]  # why other numeric columns wouldn't be guessed to be features

    @property
    def features(self) -> list[Column]:
        """The columns that the features are made from."""
        return list(dict.fromkeys(feature.column for feature in self.chosen))


def point_roles(
    table: Table, features: Features, label: Label, names: Label, monitor: Monitor = UNWATCHED
) -> Roles:
    """None means "guess"; a `label` or `names` of "" means none."""
    classes = None if label in (None, "") else table.column(str(label))
    if len(table) >= LONG_ROWS:
        unmarked = (column for column in table.columns if column.role != "other")
        texts_first = sorted(unmarked, key=lambda column: column.numbers is not None)
        list(parallel_map(Column.survey, texts_first, monitor))
    guessed, aside = guess_features(table, classes)
    coded = [column for column, reason in aside.items() if reason == "class"]
    if features is not None:
        if not (chosen := select_features(table, features)):
            raise InputError(f"Choose at least one feature from {choices(table.headers)}.")
    elif guessed:
        chosen = [Feature(column) for column in guessed]
    elif not (chosen := [f for c in guess_categories(table, classes) for f in categories(c)]):
        raise InputError(_no_features(table, classes, aside))
    used = [feature.column for feature in chosen]
    monitor.check()
    if label is None:
        classes = guess_label(table, used, coded)
    monitor.check()
    if names is None:
        naming = guess_names(table, [*used, *([classes] if classes else [])], aside, points=True)
    else:
        naming = None if names == "" else table.column(names)
    if naming is not None and naming.role == "name":
        aside.pop(naming, None)
    return Roles(chosen, classes, naming, aside)


def points_from_table(
    table: Table,
    name: str,
    *,
    features: Features,
    label: Label,
    names: Label = None,
    monitor: Monitor = UNWATCHED,
) -> Dataset:
    if len(table) > MAX_NODES:
        raise InputError(too_many_rows(len(table)))
    monitor.report("Choosing columns")
    roles = point_roles(table, features, label, names, monitor)
    chosen, classes, naming, aside = roles.chosen, roles.label, roles.names, roles.aside
    monitor.report("Gathering points")
    gaps = np.zeros((len(chosen), len(table)), dtype=bool)
    for feature, gap in zip(chosen, gaps, strict=True):
        if not feature.is_plain or feature.column.count < len(table):
            np.isnan(feature.values, out=gap)
    summary = _summary_row(table)
    # A row without a single feature is a note, not a point to be filled in.
    kept: Bools = np.asarray(~(gaps.all(axis=0) if table.fill else gaps.any(axis=0)))
    if summary:
        kept[-1] = False
    if not kept.any():
        emptiest = chosen[gaps.sum(axis=1).argmax()]
        raise InputError(
            f"Every row lacks a feature, most often {quoted(emptiest.column.header)}. "
            "Choose other features, or set “missing” to “fill”."
        )

    data = Dataset(
        name=name,
        ids=np.arange(len(kept)) if kept.all() else np.flatnonzero(kept),
        points=_stacked(chosen, kept, table.fill, monitor),
        features=tuple(feature.name for feature in chosen),
        label=classes.header if classes else None,
        labels=classes.classes().take(_rows(classes.coded[1], kept)) if classes else None,
        names=_rows(naming.as_names(), kept) if naming else None,
        table=table,
        dropped_rows=int(np.count_nonzero(~kept)),
    )
    monitor.check()
    used = {*roles.features, classes, naming if naming not in aside else None}
    unused = {c: aside.get(c, "text" if c.numbers is None else "marked") for c in table.columns}
    numeric = list(dict.fromkeys(f.column for f in chosen if f.category is None))
    unused = {} if features is not None else {c: why for c, why in unused.items() if c not in used}
    notices = [
        _read_as(data, table, naming if naming not in aside else None, unused),
        *table.notices,
        *gap_notices(chosen, gaps, kept, summary),
        *value_notices(numeric, unused),
        *(doubt_notices(numeric, table) if features is None else ()),
        *label_notices(chosen, classes),
        *lookalikes(_class_names(classes, kept), "classes"),
        *skew_notices(chosen, table, data.ids),
    ]
    return replace(data, notices=tuple(notices))


def _stacked(features: list[Feature], kept: Bools, fill: bool, monitor: Monitor) -> Floats:
    """The kept rows. They are copied a few at a time, which keeps the work in the cache."""
    values = []
    for feature in features:
        monitor.check()
        values.append(feature.filled() if fill else feature.values)
    kinds = {column.dtype for column in values}
    points = np.empty((np.count_nonzero(kept), len(features)), np.result_type(*kinds))

    def copy(piece: tuple[int, int]) -> None:
        first, done = piece
        for start in range(first, min(first + step, len(kept)), BLOCK_ROWS):
            rows = slice(start, start + BLOCK_ROWS)
            block = _rows(np.array([column[rows] for column in values]).T, kept[rows])
            points[done : done + len(block)] = block
            done += len(block)

    step = BLOCK_ROWS * max(1, 160 // len(features))
    starts = range(0, len(kept), step)
    places = accumulate((int(np.count_nonzero(kept[at : at + step])) for at in starts), initial=0)
    list(parallel_map(copy, zip(starts, places, strict=False), monitor, threaded=len(starts) > 1))
    return points.astype(precision_for(points), copy=False)


def _rows(values: NDArray[Any], kept: Bools) -> NDArray[Any]:
    return values if kept.all() else values.compress(kept, axis=0)


def _class_names(classes: Column | None, kept: Bools) -> list[str]:
    if classes is None:
        return []
    used = np.flatnonzero(np.bincount(_rows(classes.coded[1], kept)))
    return sorted(set(classes.classes()[used].tolist()))


def _no_features(table: Table, label: Column | None, aside: dict[Column, str]) -> str:
    if table.numeric_headers:
        whys = {c.header: aside.get(c, "class") for c in table.columns if c.numbers is not None}
        ruled_out = listed([f"{quoted(header)} ({why})" for header, why in whys.items()])
        return (
            f"There is no numeric column besides {ruled_out}. "
            "Add measurements, or name the columns to use in features."
        )
    start = quoted(", ".join(column.cell(0) for column in table.columns[:10]))
    if len(table) == 1 and label is None:
        return f"It has a header, {start}, but no rows of numbers. Add rows of numbers."
    if len(table.columns) == 1:
        advice = "Set separator if that is several cells, or set kind to text if it is prose."
    elif any(re.search(r"\d[.,]\d", column.cell(0)) for column in table.columns[:10]):
        advice = "Set separator or decimal, or name categories in features."
    else:
        advice = "Set kind to edges if rows are pairs of nodes, or name categories in features."
    return f"There is no numeric column: the first row is {start}. {advice}"


def _summary_row(table: Table) -> str | None:
    """The word that marks the last row as a total rather than a point."""
    for column in table.columns[:2]:
        word = column.cell(len(table) - 1).strip()
        if len(table) > 2 and word.lower().rstrip(":") in _SUMMARIES:
            return word if sum(cell.strip() == word for cell in column) == 1 else None
    return None


def _read_as(
    data: Dataset, table: Table, names: Column | None, unused: dict[Column, str]
) -> Notice:
    coded = {f.column.header: None for f in data.sources if f.category is not None}
    count = data.feature_count
    line = f"Read as {counted(len(data), 'point')} with {counted(count, 'feature')}"
    if coded:
        line += f", counting the categories of {choices(list(coded), 2)}"
    if data.label:
        line += f", label {quoted(data.label)}"
    if names:
        line += f", names from {quoted(names.header)}"
    if table.description:
        line += f" ({table.description})"
    if unused:
        # Numeric columns first: those are the guesses that change the result.
        order = sorted(unused, key=lambda column: column.numbers is None)
        whys = {c: unused[c] if c.has_variety_over(0) else "empty" for c in order[:4]}
        reasons = [f"{quoted(column.header)} ({why})" for column, why in whys.items()]
        line += f". Not used: {listed(reasons + [''] * (len(order) - len(reasons)))}"
    return Notice("read-as", line + ".")
