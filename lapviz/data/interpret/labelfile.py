"""Labels and names from a second file, such as Embedding Projector's metadata."""

import csv
from dataclasses import replace

from lapviz.base.errors import InputError
from lapviz.base.notice import Notice
from lapviz.base.wording import counted, quoted
from lapviz.data.table.table import Column, Table, text_column
from lapviz.data.text.file_content import Source
from lapviz.data.text.header_detection import Row


def attach_labels(table: Table, source: Source) -> Table:
    """The table with the file's columns added: matched by name if it has names, else by order."""
    lines = source.text.removesuffix("\n").split("\n")
    keys = [cell.strip() for cell in table.columns[0]]
    rows = _split(lines, set(keys))
    notices = list(source.text_notices)
    if (place := _key_place(rows, keys, table.columns[0])) is not None:
        headers, rows = _by_key(rows, keys, place)
        if unknown := sum(not any(row) for row in rows):
            message = f"The label file says nothing about {counted(unknown, 'node')}."
            notices.append(Notice("labels-missing", message))
    else:
        headers, rows = _by_order(rows, len(table))
    columns = [
        text_column(header, (row[place] for row in rows), "attached")
        for place, header in enumerate(headers)
    ]
    return replace(table, columns=(*table.columns, *columns), notices=(*table.notices, *notices))


def _split(lines: list[str], keys: set[str]) -> list[Row]:
    """A separator counts only if it splits every line alike: one column may hold any text."""
    content = [line for line in lines if line.strip() and not line.startswith("# ")]
    for separator in "\t;, ":
        try:
            rows = [_cells(line, separator) for line in content]
        except csv.Error:
            continue
        if len({len(row) for row in rows}) != 1 or len(rows[0]) < 2:
            continue
        if separator != " " or sum(row[0] in keys for row in rows) > len(rows) / 2:
            return rows
    if sum("\t" in line for line in content) > len(content) / 2:
        rows = [_cells(line, "\t") for line in content]
        width = max(map(len, rows))
        return [row + [""] * (width - len(row)) for row in rows]
    return [[_unquoted(line)] for line in lines]


def _cells(line: str, separator: str) -> Row:
    if separator == "\t":
        return [_unquoted(cell) for cell in line.split("\t")]
    cells = next(csv.reader([line.strip()], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _unquoted(cell: str) -> str:
    cell = cell.strip()
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _key_place(rows: list[Row], keys: list[str], column: Column) -> int | None:
    known = set(keys)
    measured = column.numbers is not None and not column.whole
    if len(rows[0]) < 2 or measured or len(known) < len(keys):
        return None
    for place in range(len(rows[0])):
        found = {row[place] for row in rows}
        matches = len(found & known)
        if len(found) > 0.9 * len(rows) and matches >= min(len(known), len(found)) / 2:
            return place
    return None


def _by_key(rows: list[Row], keys: list[str], place: int) -> tuple[Row, list[Row]]:
    rest = [row[:place] + row[place + 1 :] for row in rows]
    first = rows[0][place]
    headed = first not in set(keys) and not first.isdigit()
    found: dict[str, Row] = {}
    for row, cells in zip(rows, rest, strict=True):
        if found.setdefault(row[place], cells) != cells:
            raise InputError(f"It lists {quoted(row[place])} twice, differently. Keep one line.")
    absent = [""] * len(rest[0])
    headers = rest[0] if headed else _plain_headers(len(absent))
    return headers, [found.get(key, absent) for key in keys]


def _by_order(rows: list[Row], count: int) -> tuple[Row, list[Row]]:
    while len(rows) > count and not any(rows[-1]):
        rows = rows[:-1]
    if len(rows) == count:
        return _plain_headers(len(rows[0])), rows
    if len(rows) == count + 1:
        pajek = rows[0][0].lower().startswith("*vertices")
        header = rows[0][0]
        if not header.isdigit() and all(row[0] != header for row in rows[1:]):
            return (["label"] if pajek else rows[0]), rows[1:]
    raise InputError(
        f"It has {counted(len(rows), 'line')} for {counted(count, 'node')}. "
        "Give one line for each, or start each line with the node's name."
    )


def _plain_headers(count: int) -> Row:
    return ["label"] if count == 1 else [f"label {place + 1}" for place in range(count)]
