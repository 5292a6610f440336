"""Weka's ARFF. SciPy's reader refuses string attributes and sparse rows, and keeps no cell text."""

import re
from collections.abc import Iterator
from dataclasses import replace

from lapviz.base.errors import InputError
from lapviz.base.notice import Notice
from lapviz.base.wording import counted, quoted
from lapviz.data.formats.common import as_category
from lapviz.data.formats.delimited import lines_of
from lapviz.data.table.table import Column, Table
from lapviz.data.text.file_content import Source
from lapviz.data.text.header_detection import Layout, Row, Shape
from lapviz.data.text.rows import read_rows

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"^[ \t]*@attribute\s+({_QUOTED}|[^\s{{]+)[ \t]*(.*)", re.I | re.M)
_CELL = re.compile(rf"\s*((?:\d+\s+)?(?:{_QUOTED})|[^,]*)\s*,")


def read_arff(source: Source) -> Table:
    text = source.text
    start = re.search(r"^[ \t]*@data\b.*\n?", text, re.I | re.M)
    attributes = _ATTRIBUTE.findall(text, 0, start.start()) if start else []
    if start is None or not attributes:
        raise InputError("It lacks ARFF's @attribute or @data lines. Get a new copy.")
    headers = [_unquoted(name) for name, _ in attributes]
    types = [_uncommented(kind) for _, kind in attributes]
    if any(kind.lower().startswith("relational") for kind in types):
        raise InputError("It has relational attributes, which lapviz doesn't read. Flatten them.")
    numeric = [bool(re.match(r"(?i)numeric|real|integer", kind)) for kind in types]
    # What a sparse row means by leaving a cell out.
    zeros = [
        _unquoted(_split(kind[1:].rstrip("}"))[0]) if kind[:1] == "{" else "0" for kind in types
    ]

    places = tuple(place for place, number in enumerate(numeric) if number)
    weighted: list[str] = []
    table = read_rows(
        _rows(text[start.end() :], zeros, weighted),
        replace(source, options=replace(source.options, decimal=".", header=True)),
        expected=text.count("\n", start.end()),
        separator=",",
        description=["ARFF"],
        first_line=text.count("\n", 0, start.end()) + 1,
        layout=Layout(Shape(len(headers), len(headers), places), headers, 0, []),
    )
    nominal = [
        column for column, kind in zip(table.columns, types, strict=False) if kind[:1] == "{"
    ]
    columns = tuple(_declared(column, nominal, table) for column in table.columns)
    # A two-valued category written in numbers is as good a feature as its indicator would be.
    columns = tuple(
        column if number or (kind[:1] == "{" and column.variety <= 2) else as_category(column)
        for column, number, kind in zip(columns, numeric, types, strict=False)
    )
    message = f"Ignored the weights of {counted(len(weighted), 'row')}: every point counts once."
    ignored = [Notice("parts-skipped", message)] if weighted else []
    return replace(table, columns=columns, notices=(*source.text_notices, *table.notices, *ignored))


def _declared(column: Column, nominal: list[Column], table: Table) -> Column:
    """By Weka's custom the last attribute is the class, unless another is called so."""
    if column not in nominal:
        return column
    named = [other for other in nominal if other.header.lower() == "class"]
    if column is (named[0] if named else table.columns[-1]):
        return replace(column, role="label")
    return column


def _uncommented(line: str) -> str:
    """A % outside quotes starts a comment, unless it is part of a word."""
    if "%" in line:
        line = re.sub(rf"({_QUOTED})|(?<![^\s,}}])%.*", lambda match: match[1] or "", line)
    return line.strip()


def _rows(text: str, zeros: Row, weighted: list[str]) -> Iterator[Row]:
    """Rows may end in a weight, as in ", {5}". Those go into `weighted`."""
    for line in map(_uncommented, lines_of(text)):
        if line.endswith("}") and (weight := re.search(r",\s*\{\s*[-+\d.eE]+\s*\}$", line)):
            weighted.append(weight[0])
            line = line[: weight.start()].rstrip()
        if not line:
            yield []
        elif line.startswith("{"):
            yield _sparse_row(line, zeros)
        else:
            cells = _split(line)
            if len(cells) == 1 < len(zeros):
                cells = re.findall(rf"{_QUOTED}|\S+", line)
            yield [_unquoted(cell) for cell in cells]


def _sparse_row(line: str, zeros: Row) -> Row:
    row = zeros.copy()
    for entry in filter(str.strip, _split(line[1:].removesuffix("}"))):
        match = re.fullmatch(r"\s*(\d{1,9})\s+(.+)", entry)
        if match is None or int(match[1]) >= len(row) or not line.endswith("}"):
            raise InputError(f"The sparse row {quoted(line)} is damaged. Mend or remove it.")
        row[int(match[1])] = _unquoted(match[2])
    return row


def _split(line: str) -> Row:
    return _CELL.findall(line + ",") if "'" in line or '"' in line else line.split(",")


def _unquoted(cell: str) -> str:
    cell = cell.strip()
    if len(cell) > 1 and cell[0] == cell[-1] and cell[0] in "'\"":
        return re.sub(r"\\(['\"\\%])", r"\1", cell[1:-1])
    return cell
