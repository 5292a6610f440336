"""Adjacency lists: each line names a node and then its neighbours, however many."""

import ast
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from lapviz.base.errors import InputError
from lapviz.base.wording import quoted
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

# NetworkX's multiline list: "node count", then a line "neighbour {attributes}" for each edge.
_COUNTED, _NEIGHBOUR = re.compile(r"(.+)[ \t,;]\d+"), re.compile(r"([^{]+)[ \t,;](\{.*\})")


def read_adjacency(source: Source) -> Network:
    if _is_multiline(source):
        return _read_multiline(source)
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
        if _is_multiline(source):
            return _read_multiline(source)
        start = list(islice(_rows(source), HEAD_ROWS))
        if _may_list_neighbours(start) and _names_recur(_rows(source)):
            return read_adjacency(source)
    return read_delimited(source)


def _is_multiline(source: Source) -> bool:
    start = list(islice(_lines(source), HEAD_ROWS))
    others = [line for line in start if not _COUNTED.fullmatch(line.strip())]
    if not others or others[0] is start[0]:
        return False
    return all(_NEIGHBOUR.fullmatch(line.strip()) for line in others)


def _read_multiline(source: Source) -> Network:
    records, node = GraphRecords(), ""
    for line in map(str.strip, _lines(source)):
        source.monitor.check()
        if opening := _COUNTED.fullmatch(line):
            records.add_node(node := opening[1])
            continue
        edge = _NEIGHBOUR.fullmatch(line)
        try:  # NumPy writes its numbers as np.float64(0.5)
            attributes = edge and ast.literal_eval(re.sub(r"np\.\w+\(", "(", edge[2]))
        except (ValueError, TypeError, SyntaxError, RecursionError):
            attributes = None
        if edge is None or not isinstance(attributes, dict):
            raise InputError(f"The line {quoted(line)} is damaged. Mend or remove it.")
        records.add_edge(node, edge[1], attributes, directed=False, both_ways=True)
    return records.network("multiline adjacency list", [*source.text_notices])


def _lines(source: Source) -> Iterator[str]:
    lines = islice(lines_of(source.pieces), source.options.skip_rows, None)
    return (line for line in lines if line.strip() and not is_marked([line]))


def _rows(source: Source) -> Iterator[Row]:
    separator = source.options.delimiter
    for line in _lines(source):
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
