"""What the user should know about the chosen features, with the changes that would mend it."""

from collections.abc import Iterator, Sequence

import numpy as np

from lapviz.base.arrays import Bools, Floats, Ints
from lapviz.base.notice import ColumnChange, ColumnNotice, Notice
from lapviz.base.wording import choices, counted, quoted
from lapviz.data.interpret.column_roles import is_axis, may_be_dates
from lapviz.data.interpret.identifiers import doubts
from lapviz.data.table.features import Feature, logarithm
from lapviz.data.table.table import Column, Table

_SENTINELS = (-99, -999, -9999, -99999, -999.9, -99.9)
# That of an exponential distribution. Beyond it, a few large values decide the distances.
_SKEWED = 2.0
_SAMPLED_ROWS = 5000
# Wider tables hold pixels, counts or spectra, whose columns are not treated one by one.
MOST_ADVISED = 60
_LEAVE_IT_OUT = "Leave it out"


def gap_notices(
    chosen: Sequence[Feature], gaps: Bools, kept: Bools, summary: str | None
) -> Iterator[Notice]:
    """`gaps` is (features, rows). `summary` is the word that marked the last row as a total."""
    by_column = {feature.column.header: gap for feature, gap in zip(chosen, gaps, strict=True)}
    if dropped := np.count_nonzero(~kept) - bool(summary):
        lost = {header: np.count_nonzero(gap & ~kept) for header, gap in by_column.items()}
        lacking = sorted(filter(lost.__getitem__, lost), key=lambda header: -lost[header])
        noun = "number" if all(feature.category is None for feature in chosen) else "value"
        said = f"Left out {counted(int(dropped), 'row')} with no {noun} in {choices(lacking, 2)}."
        changes = []
        if (~gaps.all(axis=0) & gaps.any(axis=0) & ~kept).any():
            said += " To keep such rows, set “missing” to “fill”."
            changes = [*_without_gappy(by_column), ColumnChange("Fill the gaps", fill=True)]
        yield ColumnNotice("rows-dropped", said, changes=tuple(changes))
    if filled := sum(np.count_nonzero(gap & kept) for gap in by_column.values() if gap.any()):
        usual = " or commonest category" * any(f.category is not None for f in chosen)
        message = f"Filled {counted(int(filled), 'missing value')} with the column's median{usual}."
        yield Notice("values-filled", message)
    if summary:
        yield Notice("summary-row", f"Left out the last row, {quoted(summary)}, as a summary.")


def _without_gappy(gaps: dict[str, Bools]) -> Iterator[ColumnChange]:
    """Leave out the emptiest columns, as many as keeps the most cells: rows × columns."""
    fullest_first = sorted(gaps, key=lambda header: np.count_nonzero(gaps[header]))
    complete, rows = ~gaps[fullest_first[0]], []
    for header in fullest_first:
        complete &= ~gaps[header]
        rows.append(int(np.count_nonzero(complete)))
    widths = range(len(gaps), (len(gaps) - 1) // 2, -1)  # at least half of the columns stay
    width = max(widths, key=lambda width: width * rows[width - 1])
    if gappy := fullest_first[width:][::-1]:
        what = quoted(gappy[0], 20) if len(gappy) == 1 else counted(len(gappy), "column")
        text = f"Leave out {what} instead ({counted(rows[width - 1] - rows[-1], 'row')} back)"
        yield ColumnChange(text, leave_out=tuple(gappy))


def value_notices(columns: Sequence[Column], unused: dict[Column, str]) -> Iterator[Notice]:
    """`columns` are the numeric ones in use."""
    if worded := [column for column in columns if len(column.strays)]:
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
    dated = [c.header for c in columns if may_be_dates(c) and c.whole and (c.present % 10).any()]
    if 0 < len(dated) <= 2 and len(dated) < len(columns):
        yield suspect_features(
            dated,
            f"The numbers in {choices(dated)} could be a spreadsheet's dates. "
            "If they are, choose the features without them.",
        )
    for column in columns:
        lowest = column.span[0]
        if lowest in _SENTINELS and not (column.values[column.values > lowest] < lowest / 2).any():
            yield Notice(
                "suspect-value",
                f"{quoted(column.header)} holds {lowest:g}, which was read as a number. "
                "If it means missing, empty those cells.",
            )
            break


def suspect_features(headers: Sequence[str], message: str) -> ColumnNotice:
    change = ColumnChange(_LEAVE_IT_OUT if len(headers) == 1 else "Leave them out", tuple(headers))
    return ColumnNotice("suspect-feature", message, changes=(change,))


def doubt_notices(columns: Sequence[Column], table: Table) -> Iterator[Notice]:
    """The close calls among features that were guessed."""
    for column, why in doubts(columns).items():
        if column.role != "feature" and not is_axis(column, table):
            message = f"{quoted(column.header)} {why}, so it may be an identifier or a code."
            notice = suspect_features([column.header], f"{message} It was kept as a feature.")
            yield notice if len(columns) > 1 else Notice(notice.code, notice.message)


def label_notices(chosen: Sequence[Feature], label: Column | None) -> Iterator[Notice]:
    columns = {feature.column for feature in chosen}
    if label is not None and label in columns:
        change = ColumnChange("Leave it out of the features", (label.header,))
        yield ColumnNotice(
            "label-is-feature",
            f"The label {quoted(label.header)} is also a feature, which flatters the score.",
            changes=(change,) if len(columns) > 1 else (),
        )


def skew_notices(chosen: Sequence[Feature], table: Table, rows: Ints) -> Iterator[Notice]:
    plain = [feature.column for feature in chosen if feature.is_plain]
    if len(plain) > MOST_ADVISED:
        return
    if skewed := [c.header for c in plain if not is_axis(c, table) and _needs_logarithm(c, rows)]:
        text = "Use its logarithm" if len(skewed) == 1 else "Use their logarithms"
        yield ColumnNotice(
            "skewed-columns",
            f"A few large values in {choices(skewed, 2)} squeeze the others together.",
            changes=(ColumnChange(text, logarithms=tuple(skewed)),),
        )


def _needs_logarithm(column: Column, rows: Ints) -> bool:
    plain, logged = skewnesses(column, rows)
    return plain > _SKEWED and abs(logged) < _SKEWED / 2


def skewnesses(column: Column, rows: Ints) -> tuple[float, float]:
    """Of the numbers in these rows and of their logarithm; 0 if there is none, or too few."""
    if (log := logarithm(column)) is None:
        return 0.0, 0.0
    rows = rows[:: 1 + len(rows) // _SAMPLED_ROWS]
    values = column.values_at(rows[rows < len(column)])  # a node drawn later has no row
    if len(values := values[~np.isnan(values)]) < 30:
        return 0.0, 0.0
    return _skewness(values), _skewness(np.log(values + (log.log_offset or 0)))


def _skewness(values: Floats) -> float:
    centred = values / (np.abs(values).max() or 1.0)
    centred -= centred.mean()
    variance = float(np.mean(centred**2))
    return float(np.mean(centred**3) / variance**1.5) if variance > 1e-24 else 0.0
