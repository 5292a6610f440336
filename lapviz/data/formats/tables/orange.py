"""Orange's tables: rows of types and roles under the header, or flags in it, as in `cD#kind`."""

import re
from dataclasses import replace
from itertools import islice

from lapviz.base.notice import Notice
from lapviz.base.wording import choices
from lapviz.data.formats.common import as_category
from lapviz.data.formats.delimited import lines_of, read_delimited, split_line
from lapviz.data.table.table import Column, Role, Table
from lapviz.data.text.file_content import Source
from lapviz.data.text.header_detection import Layout, Shape
from lapviz.data.text.rows import read_rows

_FLAGGED = re.compile(r"(?=[^#])([cmiw]?)([CDST]?)#(.+)")
_TYPES = {"c", "continuous", "d", "discrete", "s", "string", "text", "t", "time"}
_ROLES: dict[str, Role] = {
    **dict.fromkeys(("class", "c"), "label"),
    **dict.fromkeys(("meta", "m", "ignore", "i", "weight", "w"), "other"),
}


def read_orange(source: Source) -> Table:
    """Any other file is a plain table."""
    separator = "\t" if "\t" in next(lines_of(source.pieces), "") else ","
    rows = (split_line(line, separator, '"') for line in lines_of(source.pieces))
    top = [[cell.strip() for cell in row] for row in islice(rows, 3)]
    if len(top) < 3:
        return read_delimited(source)
    headers, types, flags = top
    # A type may also be the list of a column's values.
    typed = any(types) and all(kind in _TYPES or " " in kind or not kind for kind in types)
    flagged = all(word in _ROLES or "=" in word for flag in flags for word in flag.split())
    if not (typed and flagged):
        return _with_flags(read_delimited(source))

    headers = [header or f"column {place}" for place, header in enumerate(headers, 1)]
    table = read_rows(
        rows,
        replace(source, options=replace(source.options, header=True)),
        expected=source.pieces.lines - 3,
        separator=separator,
        description=["Orange"],
        first_line=4,
        layout=Layout(Shape(len(headers), len(headers), ()), headers, 0, []),
    )
    padding = [""] * len(headers)
    columns = tuple(
        _declared(column, kind, flag)
        for column, kind, flag in zip(table.columns, types + padding, flags + padding, strict=False)
    )
    notices = (*source.text_notices, *table.notices, *_coded_notices(columns, types))
    return replace(table, columns=columns, notices=notices)


def _with_flags(table: Table) -> Table:
    matches = [_FLAGGED.fullmatch(header) for header in table.headers]
    if sum(match is not None for match in matches) < 2:
        return table
    columns = tuple(
        _declared(replace(column, header=match[3]), match[2].lower(), match[1]) if match else column
        for column, match in zip(table.columns, matches, strict=True)
    )
    types = [match[2].lower() if match else "" for match in matches]
    notices = (*table.notices, *_coded_notices(columns, types))
    return replace(table, columns=columns, notices=notices)


def _coded_notices(columns: tuple[Column, ...], types: list[str]) -> list[Notice]:
    """Discrete numbers are often counts or grades. With two values, their order plays no part."""
    coded = [
        column.header
        for column, kind in zip(columns, types, strict=False)
        if (kind in ("d", "discrete") or " " in kind) and column.role == "feature"
        if column.numbers is not None and column.variety > 2
    ]
    if not coded:
        return []
    message = (
        f"The values of {choices(coded)} are declared discrete, but were read as numbers. "
        "If they are codes with no order, don't use them as features."
    )
    return [Notice("suspect-feature", message)]


def _declared(column: Column, kind: str, flag: str) -> Column:
    textual = kind in ("s", "string", "text", "t", "time")
    stated = (_ROLES[word] for word in flag.split() if word in _ROLES)
    column = replace(column, role=next(stated, "other" if textual else "feature"))
    return as_category(column) if textual else column
