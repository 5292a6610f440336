"""Which columns of text are numbers, and with which decimal mark."""

import re
from collections import Counter
from collections.abc import Sequence

from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.notice import Notice
from lapviz.base.wording import quoted
from lapviz.data.table.numerals import (
    Converted,
    decimal_votes,
    may_be_numeric,
    number_text,
    parse_cells,
    parse_number,
)
from lapviz.data.table.packed_text import Cells
from lapviz.data.table.table import Column

# Without a space only well-known units count, since "3A" and "4th" are codes. A multiplier is
# no unit: "5k" and "900" may share a column.
_MEASUREMENT = re.compile(
    r" *[-+−]?[\d.,]*\d"
    r"( ?°\w?|[kcmµn]?[mgs]|m[lL]|px| (?!(?i:[kmb]n?|[a-z]+illion|thousand|mio) *$)"
    r"[^\W\d_]{1,8}(?:/[^\W\d_]{1,3})?| m) *"
)


def parse_columns(
    headers: Sequence[str],
    texts: Sequence[Cells],
    *,
    decimal: str | None = None,
    separator: str | None = None,
    parsed: Sequence[Converted] = (),
    monitor: Monitor = UNWATCHED,
) -> tuple[list[Column], list[Notice]]:
    """`separator` is None where the cells didn't come from a text file.

    `parsed` holds, for each column, any numbers that were converted while it was read.
    """
    polls, bare = {}, []
    for place, text in enumerate(texts):
        monitor.check()
        bare.append(cells := _without_unit(text))
        if may_be_numeric(cells):
            polls[place] = ({decimal: 1}, None) if decimal else decimal_votes(cells)
    settled = {
        place: max(votes, key=votes.__getitem__)
        for place, (votes, _) in polls.items()
        if any(votes.values())
    }
    marks = set(settled.values())

    columns: list[Column] = []
    notices: list[Notice] = []
    for place, (header, cells) in enumerate(zip(headers, texts, strict=True)):
        monitor.report("Reading numbers", place / len(texts))
        if place not in polls:
            columns.append(Column(header=header, cells=cells))
            continue
        mark, doubtful = settled.get(place, "."), polls[place][1]
        if place not in settled and doubtful:
            mark, sure = _doubtful_mark(doubtful, marks, separator)
            if not sure and not notices:
                notices.append(_guess_notice(doubtful, mark))
        ready = parsed[place] if parsed and bare[place] is cells else Converted()
        numbers, words = parse_cells(bare[place], mark, monitor, ready)
        column = Column(header=header, cells=cells, numbers=numbers, strays=words, decimal=mark)
        numeric = column.count >= max(1, len(words))
        columns.append(column if numeric else Column(header=header, cells=cells))
    return columns, notices


def _doubtful_mark(cell: str, marks: set[str], separator: str | None) -> tuple[str, bool]:
    """The decimal mark of a column like "1,234", from the other columns or else the separator."""
    if "," not in cell:
        if separator is not None and marks == {","}:
            return ",", False
        return ".", separator != ";" or marks == {"."}
    if len(marks) == 1:
        return next(iter(marks)), marks == {","} or separator == ","
    if separator in (";", ","):
        return ("," if separator == ";" else "."), False
    raise InputError(
        f"{quoted(cell)} could have a decimal comma or a thousands mark. Set decimal to ',' or '.'."
    )


def _guess_notice(cell: str, mark: str) -> Notice:
    value = number_text(parse_number(cell, mark) or 0.0)
    return Notice(
        "decimal-guessed",
        f"{quoted(cell)} was read as {value}. If that is wrong, set decimal to "
        f"'{',' if mark == '.' else '.'}'.",
    )


def _without_unit(cells: Cells) -> Cells:
    """ "12 kg" becomes "12" if that is the column's usual unit. "900 g" then stays a word."""
    sample = [cell for cell in str(cells.blocks[0]).split("\n", 30)[:30] if cell.strip()]
    units = Counter(match[1] for cell in sample if (match := _MEASUREMENT.fullmatch(cell)))
    if units.total() <= len(sample) / 2:
        return cells
    unit = units.most_common(1)[0][0]
    ending = re.compile(rf"(?<=\d) ?{re.escape(unit.strip())} *$", re.M)
    return Cells(tuple(ending.sub("", block) for block in cells.texts()), len(cells))
