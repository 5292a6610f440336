"""Which columns of text are numbers, and with which decimal mark."""

from collections.abc import Sequence

import numpy as np

from lapviz.data.cells import Cells
from lapviz.data.notice import Notice
from lapviz.data.numerals import (
    decimal_votes,
    may_be_numeric,
    number_text,
    parse_cells,
    parse_number,
)
from lapviz.data.table import Column
from lapviz.data.wording import quoted
from lapviz.spectral.errors import InputError
from lapviz.spectral.monitor import UNWATCHED, Monitor


def parse_columns(
    headers: Sequence[str],
    texts: Sequence[Cells],
    *,
    decimal: str | None = None,
    separator: str | None = None,
    monitor: Monitor = UNWATCHED,
) -> tuple[list[Column], list[Notice]]:
    """`separator` is None where the cells didn't come from a text file."""
    polls = {}
    for place, cells in enumerate(texts):
        monitor.check()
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
        columns.append(_parsed(header, cells, mark, monitor))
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


def _parsed(header: str, cells: Cells, mark: str, monitor: Monitor) -> Column:
    numbers, words = parse_cells(cells, mark, monitor)
    count = np.count_nonzero(~np.isnan(numbers))
    if count == 0 or count < len(words):
        return Column(header=header, cells=cells)
    return Column(header=header, cells=cells, numbers=numbers, strays=words, decimal=mark)
