"""SPSS's .sav and Stata's .dta, read by ReadStat."""

import io
from typing import Any

import numpy as np

from lapviz.base.limits import MAX_NODES
from lapviz.data.formats.common import (
    MAX_CELLS,
    array_column,
    as_text,
    check_table,
    library,
    refusing_damage,
)
from lapviz.data.table.table import Column, Table, text_column
from lapviz.data.text.file_content import Source


def read_spss(source: Source) -> Table:
    return _read(library("pyreadstat", "SPSS files").read_sav, "SPSS", source)


def read_stata(source: Source) -> Table:
    return _read(library("pyreadstat", "Stata files").read_dta, "Stata", source)


def _read(reader: Any, name: str, source: Source) -> Table:
    """Values that the file declares missing are gaps."""

    def read(**limits: Any) -> Any:
        stream, encoding = io.BytesIO(source.content), source.options.encoding
        return reader(stream, output_format="dict", encoding=encoding, **limits)

    source.settled["encoding"] = None
    advice = "Get a new copy, or set encoding if its text is at fault."
    with refusing_damage(f"It is damaged, or isn't from {name}: {{cause}}. {advice}"):
        about = read(metadataonly=True)[1]
        headers, stated = about.column_names, about.number_rows
        check_table(stated or 1, len(headers), source, headers)
        # Some programs leave the number of rows out.
        most = stated or min(MAX_NODES, MAX_CELLS // len(headers)) + 1
        cells, about = read(row_limit=most)
        check_table(len(cells[headers[0]]), len(headers), source, headers)
        columns = tuple(_column(header, list(cells[header]), about) for header in headers)
    return Table(columns, description=name)


def _column(header: str, cells: list[Any], about: Any) -> Column:
    """Codes that all have a label are categories, unless the file calls them a scale or ranks."""
    labels = about.variable_value_labels.get(header, {})
    present = {cell for cell in cells if cell is not None and cell == cell}
    measure = about.variable_measure.get(header)
    coded = labels and (measure == "nominal" or (present <= set(labels) and measure == "unknown"))
    if coded or not all(isinstance(cell, int | float | np.number) for cell in present):
        return text_column(header, (as_text(labels.get(cell, cell)) for cell in cells))
    return array_column(header, np.array(cells, dtype=np.float64))
