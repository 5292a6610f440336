"""Adjacency lists: each line names a node and then its neighbours, however many."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from lapviz.base.errors import InputError
from lapviz.data.formats.delimited import lines_of, read_delimited, split_line
from lapviz.data.formats.graphs.records import GraphRecords
from lapviz.data.interpret.edgelist import adjacency_notice
from lapviz.data.interpret.network import Network
from lapviz.data.table.header_words import edge_ends
from lapviz.data.table.numerals import is_number
from lapviz.data.table.table import Table
from lapviz.data.text.file_content import Source
from lapviz.data.text.header_detection import Row, is_marked
from lapviz.data.text.rows import HEAD_ROWS


def read_adjacency(source: Source) -> Network:
    rows = list(_rows(source))
    if not rows:
        raise InputError("It holds no rows. Choose a file with data, or skip fewer rows.")
    records = GraphRecords()
    for node, *neighbours in rows:
        source.monitor.check()
        records.add_node(node)
        for neighbour in neighbours:
            records.add_edge(node, neighbour, {}, directed=False, both_ways=True)
    guessed = [] if source.suffix == ".adjlist" else [adjacency_notice("header to false")]
    return records.network("adjacency list", [*source.text_notices, *guessed])


def read_text(source: Source) -> Table | Network:
    """A table, unless its rows differ in length and go on naming the same nodes."""
    if source.kind in (None, "edges") and source.options.header is None:
        start = list(islice(_rows(source), HEAD_ROWS))
        if _may_list_neighbours(start) and _names_recur(_rows(source)):
            return read_adjacency(source)
    return read_delimited(source)


def _rows(source: Source) -> Iterator[Row]:
    lines = islice(lines_of(source.pieces), source.options.skip_rows, None)
    separator = source.options.delimiter
    for line in lines:
        if not line.strip() or is_marked([line]):
            continue
        line = re.sub(r"^([^\s:]+) ?:(?=\s)", r"\1" + (separator or " "), line)  # "a: b c"
        mark = separator or next((mark for mark in "\t;," if mark in line), " ")
        if cells := [cell.strip() for cell in split_line(line, mark, '"') if cell.strip()]:
            yield cells


def _may_list_neighbours(rows: list[Row]) -> bool:
    """Titles and gaps make a table's rows differ too, but its cells are measurements."""
    lengths = {len(row) for row in rows}
    if len(lengths) < 2 or max(lengths) < 3 or edge_ends(rows[0]):
        return False
    cells = [cell for row in rows for cell in row[:50]]
    named = not any(map(is_number, cells))
    numbered = all(map(str.isdecimal, cells)) and len(lengths) > 2
    distinct = len({row[0] for row in rows}) == len(rows)
    return (named or numbered) and distinct and all(len(set(row)) == len(row) for row in rows)


def _names_recur(rows: Iterable[Row]) -> bool:
    firsts, others = set(), set()
    for first, *rest in rows:
        firsts.add(first)
        others.update(rest)
    return 2 * len(firsts & others) >= min(len(firsts), len(others)) > 1
