"""Rows and profiles as tab-separated text, in which a spreadsheet finds no formula."""

import csv
import io
from collections.abc import Iterable, Sequence

from lapviz.analysis.diagnostics.node_table import NodeTable
from lapviz.analysis.profiles.effects import Feature
from lapviz.base.arrays import Ints
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.storage.results import as_text

_MOST_CELLS = 2_000_000


def rows_text(table: NodeTable, nodes: Ints, monitor: Monitor) -> str:
    if len(nodes) * len(table.headers) > _MOST_CELLS:
        raise InputError(
            f"{len(nodes):,} rows are too many for the clipboard. Export them instead."
        )
    columns, places = [], nodes.tolist()
    for place, header in enumerate(table.headers):
        monitor.report("Copying", place / len(table.headers))
        columns.append([header, *(table.cell(header, node) for node in places)])
    return _tabbed(zip(*columns, strict=True))


def profile_text(features: Sequence[Feature]) -> str:
    rows = [
        [each.name, each.category or "", *map(repr, (each.value, each.overall, each.effect))]
        for each in features
    ]
    return _tabbed([["column", "category", "value", "overall", "effect"], *rows])


def _tabbed(rows: Iterable[Iterable[str]]) -> str:
    text = io.StringIO()
    # A bare carriage return in a cell must be quoted too, so it has to be part of the line end.
    writer = csv.writer(text, delimiter="\t", lineterminator="\r\n")
    for cells in rows:
        writer.writerow(map(as_text, cells))
    return text.getvalue().replace("\r\n", "\n")
