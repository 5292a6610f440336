"""Points from a table's columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lapviz.base.arrays import Bools, Floats
from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_NODES
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.notice import Notice
from lapviz.base.parallel import parallel_map
from lapviz.base.wording import choices, counted, listed, quoted
from lapviz.data.interpret.column_roles import (
    guess_features,
    guess_label,
    guess_names,
    may_be_dates,
)
from lapviz.data.model.dataset import Dataset
from lapviz.data.table.packed_text import BLOCK_ROWS
from lapviz.data.table.table import LONG_ROWS, Column, Table, lookalikes
from lapviz.data.text.rows import too_many_rows

Features = str | Sequence[str | int] | None
Label = str | int | None

_SUMMARIES = frozenset({"total", "totals", "grand total", "sum", "mean", "average"})
_SENTINELS = (-99, -999, -9999, -99999, -999.9, -99.9)


@dataclass(frozen=True)
class Roles:
    features: list[Column]
    label: Column | None
    names: Column | None
    aside: dict[Column, str]  # why other numeric columns wouldn't be guessed to be features


def point_roles(
    table: Table, features: Features, label: Label, names: Label, monitor: Monitor = UNWATCHED
) -> Roles:
    """None means "guess"; a `label` or `names` of "" means none."""
    classes = None if label in (None, "") else table.column(str(label))
    if len(table) >= LONG_ROWS:
        texts_first = sorted(table.columns, key=lambda column: column.numbers is not None)
        list(parallel_map(Column.survey, texts_first, monitor))
    chosen, aside = guess_features(table, classes)
    coded = [column for column, reason in aside.items() if reason == "class"]
    if features is not None:
        chosen = _named_features(table, features)
    elif not chosen:
        raise InputError(_no_features(table, classes))
    monitor.check()
    if label is None:
        classes = guess_label(table, chosen, coded)
    monitor.check()
    if names is None:
        naming = guess_names(table, [*chosen, *([classes] if classes else [])], aside)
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
    chosen, classes, naming, aside = roles.features, roles.label, roles.names, roles.aside
    monitor.report("Gathering points")
    gaps = np.zeros((len(chosen), len(table)), dtype=bool)
    for column, gap in zip(chosen, gaps, strict=True):
        if column.count < len(table):
            np.isnan(column.values, out=gap)
    summary = _summary_row(table)
    # A row without a single feature is a note, not a point to be filled in.
    kept: Bools = np.asarray(~(gaps.all(axis=0) if table.fill else gaps.any(axis=0)))
    if summary:
        kept[-1] = False
    if not kept.any():
        emptiest = chosen[gaps.sum(axis=1).argmax()]
        raise InputError(
            f"Every row lacks a feature, most often {quoted(emptiest.header)}. "
            "Choose other features, or set “missing” to “fill”."
        )

    data = Dataset(
        name=name,
        ids=np.arange(len(kept)) if kept.all() else np.flatnonzero(kept),
        points=_stacked(chosen, kept, table.fill, monitor),
        features=tuple(column.header for column in chosen),
        label=classes.header if classes else None,
        labels=classes.classes().take(_rows(classes.coded[1], kept)) if classes else None,
        names=_rows(naming.as_names(), kept) if naming else None,
        table=table,
        dropped_rows=int(np.count_nonzero(~kept)),
    )
    monitor.check()
    used = {*chosen, classes, naming if naming not in aside else None}
    unused = {c: aside.get(c, "text") for c in table.columns}
    unused = {} if features is not None else {c: why for c, why in unused.items() if c not in used}
    notices = [
        _read_as(data, table, naming if naming not in aside else None, unused),
        *table.notices,
        *_gap_notices(chosen, gaps, kept, summary),
        *_column_notices(chosen, unused),
        *lookalikes(_class_names(classes, kept), "classes"),
    ]
    return replace(data, notices=tuple(notices))


def _stacked(columns: list[Column], kept: Bools, fill: bool, monitor: Monitor) -> Floats:
    """The kept rows. They are copied a few at a time, which keeps the work in the cache."""
    values = []
    for column in columns:
        monitor.check()
        values.append(column.filled() if fill else column.values)
    points = np.empty((np.count_nonzero(kept), len(columns)))

    def copy(piece: tuple[int, int]) -> None:
        first, done = piece
        for start in range(first, min(first + step, len(kept)), BLOCK_ROWS):
            rows = slice(start, start + BLOCK_ROWS)
            block = _rows(np.array([column[rows] for column in values]).T, kept[rows])
            points[done : done + len(block)] = block
            done += len(block)

    step = BLOCK_ROWS * max(1, 160 // len(columns))
    starts = range(0, len(kept), step)
    places = accumulate((int(np.count_nonzero(kept[at : at + step])) for at in starts), initial=0)
    list(parallel_map(copy, zip(starts, places, strict=False), monitor, threaded=len(starts) > 1))
    return points


def _rows(values: NDArray[Any], kept: Bools) -> NDArray[Any]:
    return values if kept.all() else values.compress(kept, axis=0)


def _class_names(classes: Column | None, kept: Bools) -> list[str]:
    if classes is None:
        return []
    used = np.flatnonzero(np.bincount(_rows(classes.coded[1], kept)))
    return sorted(set(classes.classes()[used].tolist()))


def _named_features(table: Table, features: str | Sequence[str | int]) -> list[Column]:
    chosen = table.select(features)
    for column in chosen:
        if column.numbers is None:
            raise InputError(
                f"Column {quoted(column.header)} isn't numeric. "
                f"The numeric ones are: {choices(table.numeric_headers) or 'none'}."
            )
    if not chosen:
        raise InputError(f"Choose at least one feature from {choices(table.numeric_headers)}.")
    return chosen


def _no_features(table: Table, label: Column | None) -> str:
    if table.numeric_headers:
        return (
            f"There is no numeric column besides the class, {choices(table.numeric_headers, 3)}. "
            "Add measurements, or name it in features."
        )
    start = quoted(", ".join(column.cell(0) for column in table.columns[:10]))
    if len(table) == 1 and label is None:
        return f"It has a header, {start}, but no rows of numbers. Add rows of numbers."
    return (
        f"There is no numeric column: the first row is {start}. "
        "Set separator or decimal, or set kind to edges if the rows are pairs of nodes."
    )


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
    line = f"Read as {counted(len(data), 'point')} with {counted(len(data.features), 'feature')}"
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


def _gap_notices(
    chosen: list[Column], gaps: Bools, kept: Bools, summary: str | None
) -> Iterator[Notice]:
    if dropped := np.count_nonzero(~kept) - bool(summary):
        lacking = [c.header for c, gap in zip(chosen, gaps, strict=True) if (gap & ~kept).any()]
        partial = (~gaps.all(axis=0) & gaps.any(axis=0) & ~kept).any()
        yield Notice(
            "rows-dropped",
            f"Left out {counted(int(dropped), 'row')} with no number in {choices(lacking, 2)}."
            + (" To keep such rows, set “missing” to “fill”." if partial else ""),
        )
    if filled := sum(np.count_nonzero(gap & kept) for gap in gaps if gap.any()):
        message = f"Filled {counted(int(filled), 'missing value')} with the column's median."
        yield Notice("values-filled", message)
    if summary:
        yield Notice("summary-row", f"Left out the last row, {quoted(summary)}, as a summary.")


def _column_notices(chosen: list[Column], unused: dict[Column, str]) -> Iterator[Notice]:
    if worded := [column for column in chosen if len(column.strays)]:
        column, row = worded[0], int(worded[0].strays[0])
        yield Notice(
            "stray-text",
            f"Took {counted(sum(len(c.strays) for c in worded), 'cell')} of text among numbers as "
            f"missing, such as {quoted(column.cell(row))} in row {row + 1:,} of "
            f"{quoted(column.header)}.",
        )
    if spoiled := [c.header for c, why in unused.items() if why in ("partly text", "mostly empty")]:
        yield Notice(
            "columns-skipped",
            f"Left out {choices(spoiled)}, where too many cells hold no number. "
            "Choose the features yourself to overrule that.",
        )
    # Prices and salaries in that range are mostly round.
    dated = [c.header for c in chosen if may_be_dates(c) and c.whole and (c.present % 10).any()]
    if 0 < len(dated) <= 2 and len(dated) < len(chosen):
        yield Notice(
            "suspect-feature",
            f"The numbers in {choices(dated)} could be a spreadsheet's dates. "
            "If they are, choose the features without them.",
        )
    for column in chosen:
        lowest = column.span[0]
        if lowest in _SENTINELS and not (column.values[column.values > lowest] < lowest / 2).any():
            yield Notice(
                "suspect-value",
                f"{quoted(column.header)} holds {lowest:g}, which was read as a number. "
                "If it means missing, empty those cells.",
            )
            break
