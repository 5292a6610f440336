"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import IO, Any
from xml.parsers import expat

from lapviz.base.cancellable import run_cancellable
from lapviz.base.errors import InputError
from lapviz.base.notice import Notice
from lapviz.base.wording import choices, quoted
from lapviz.data.formats.common import choose_part, refusing_damage
from lapviz.data.formats.delimited import read_delimited
from lapviz.data.table.numerals import number_text
from lapviz.data.table.table import Table
from lapviz.data.text.file_content import ZIP_SIGNATURE, Source
from lapviz.data.text.rows import read_rows

_MAX_CELLS = 30_000_000  # Calamine takes 32 bytes for each, empty or not, and may hold two copies
_DAMAGED = "It is damaged, has a password, or isn't a workbook. Save it again as CSV."


def read_workbook(source: Source) -> Table:
    """The chosen sheet, or else the first visible one that holds a table of numbers."""
    if not source.content.startswith((ZIP_SIGNATURE, b"\xd0\xcf\x11\xe0")):
        return read_delimited(source)  # many programs name their text exports .xls
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with refusing_damage(_DAMAGED):
        _check_extent(source)
        stream = io.BytesIO(source.content)
        book = run_cancellable(lambda _: CalamineWorkbook.from_filelike(stream), source.monitor)
        sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    source.settled.update(sheets=names, sheet=None)
    if source.options.sheet is not None:
        return _read_cells(
            _sheet(book, choose_part(names, source.options.sheet, "sheet"), source), source
        )

    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    table = _first_table(book, visible or names, source)
    if len(visible) > 1:
        message = f"The workbook has the sheets {choices(visible, 5)}. Set sheet to read another."
        table = replace(table, notices=(*table.notices, Notice("other-sheets", message)))
    return table


def _first_table(book: Any, names: list[str], source: Source) -> Table:
    """Cover sheets and notes are passed over; a sheet of data with a fault in it is not."""
    tables, settled = [], {}
    for name in names:
        sheet = _sheet(book, name, source)
        if sheet.height < 2 and len(names) > 1:
            continue
        tables.append(_read_cells(sheet, source))
        settled[tables[-1]] = dict(source.settled)
        if tables[-1].numeric_headers and len(tables[-1]) > 3:
            return tables[-1]
    if not tables:
        raise InputError("No sheet holds a table. Choose a workbook with data in it.")
    best = max(tables, key=lambda table: (bool(table.numeric_headers), len(table)))
    source.settled.update(settled[best])
    return best


def _sheet(book: Any, name: str, source: Source) -> Any:
    source.monitor.report("Reading the sheet")
    with refusing_damage(_DAMAGED):
        return run_cancellable(lambda _: book.get_sheet_by_name(name), source.monitor)


def _read_cells(sheet: Any, source: Source) -> Table:
    source.settled["sheet"] = sheet.name
    if not sheet.height:
        raise InputError(f"The sheet {quoted(sheet.name)} is empty. Choose one with data in it.")
    decimal = source.options.decimal or "."

    def rows() -> Iterator[list[str]]:
        with refusing_damage(_DAMAGED):
            for row in sheet.iter_rows():
                yield [
                    number_text(cell).replace(".", decimal) if type(cell) is float else str(cell)
                    for cell in row
                ]

    description = [f"sheet {quoted(sheet.name)}"]
    return read_rows(rows(), source, expected=sheet.height, separator=None, description=description)


def _check_extent(source: Source) -> None:
    """Calamine allocates a sheet's whole rectangle, and aborts the process if it can't."""
    if not source.content.startswith(ZIP_SIGNATURE):
        return
    with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        for name in archive.namelist():
            if name == "content.xml":
                with archive.open(name) as stream:
                    _check_ods_extent(stream, source)
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                continue
            rows, columns, tail = 0, 0, b""
            with archive.open(name) as stream:
                while piece := stream.read(1 << 18):
                    source.monitor.report("Opening")
                    cells = re.findall(rb' r="([A-Z]{1,7})(\d{1,10})"[^<>]*(?<!/)>', tail + piece)
                    rows = max([rows, *(int(row) for _, row in cells)])
                    columns = max([columns, *map(_column_number, {c for c, _ in cells})])
                    tail = piece[-200:]
            _check_span(rows, columns)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _check_ods_extent(stream: IO[bytes], source: Source) -> None:
    """Rows and cells come with a count of and the empty ones at the end cost nothing."""
    row = column = rows = columns = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, rows, columns
        if tag == "table:table":
            row = rows = columns = 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                rows, columns = row, max(columns, column)
                _check_span(rows, columns)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    while piece := stream.read(1 << 18):
        source.monitor.report("Opening")
        parser.Parse(piece)


def _check_span(rows: int, columns: int) -> None:
    if rows * columns > _MAX_CELLS:
        raise InputError(
            f"A sheet spans {rows:,} rows by {columns:,} columns, which is too large. "
            "Delete any far-off cells, or save the table as CSV."
        )
