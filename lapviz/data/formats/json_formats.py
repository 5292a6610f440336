"""JSON and JSON Lines: records, columns or rows of a table, or a graph's nodes and links."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from lapviz.base.cancellable import run_cancellable
from lapviz.base.errors import InputError
from lapviz.base.notice import Notice
from lapviz.data.formats.common import (
    array_column,
    as_text,
    check_table,
    other_parts,
    pick_part,
    refusing_damage,
    unread,
)
from lapviz.data.formats.graphs.records import GraphRecords
from lapviz.data.interpret.network import Network
from lapviz.data.table.column_types import parse_columns
from lapviz.data.table.packed_text import Cells
from lapviz.data.table.table import Column, Table, text_column
from lapviz.data.text.file_content import Source

Record = dict[str, Any]

_SPACE = re.compile(r"(?:\s+|(?://|#|```).*)*")  # between documents, comments too
_ENDS = (("source", "target"), ("from", "to"))
_NO_DATA = "It is JSON, but holds no table or graph. Save a list with one record for each point."


def read_json(source: Source) -> Table | Network:
    with refusing_damage("It isn't valid JSON: {cause}. Mend it, or export it again."):
        values = run_cancellable(lambda _: list(_documents(source)), source.monitor)
    with refusing_damage(_NO_DATA):
        if (graph := _graph_in(values[0])) is not None and len(values) == 1:
            return _network(graph, source)
        may_be_graph = len(values) == 1 and source.kind in (None, "edges")
        if may_be_graph and (graph := _neighbours_by_node(values[0])) is not None:
            return _network(graph, source)
        parts = dict(_tables(values[0] if len(values) == 1 else values, ""))
        largest = max(parts, key=lambda name: len(parts[name]))
        name = pick_part(list(parts), largest, "list", source)
        others = other_parts(name, list(parts), "list") if source.options.sheet is None else []
        return _table(parts[name], source, [*source.text_notices, *others])


def _documents(source: Source) -> Iterator[Any]:
    """One after another, as in JSON Lines."""

    def watch(record: Record) -> Record:
        source.monitor.check()  # and lets other threads have the GIL
        return record

    text, decoder, place = source.text, json.JSONDecoder(object_hook=watch), 0
    while (gap := _SPACE.match(text, place)) and gap.end() < len(text):
        value, place = decoder.raw_decode(text, gap.end())
        yield value


def _tables(value: Any, name: str) -> Iterator[tuple[str, list[Any]]]:
    """The lists of rows anywhere in `value`, by their keys. pandas' layouts become such lists."""
    if isinstance(value, list):
        if value:
            yield name or "rows", value
        return
    if not isinstance(value, dict) or not value:
        return
    parts = list(value.values())
    if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
        rows = [dict(zip(map(str, value["columns"]), row, strict=True)) for row in value["data"]]
        index = value.get("index") or [None] * len(rows)
        yield name or "rows", [{"index": key, **row} for key, row in zip(index, rows, strict=True)]
    elif "schema" in value and isinstance(value.get("data"), list):
        yield name or "rows", value["data"]
    elif (columns := _are_columns(parts)) and len(parts) > 1:
        cells = zip(*parts, strict=True)
        yield name or "rows", [dict(zip(value, row, strict=True)) for row in cells]
    elif not columns and len(parts) > 1 and all(map(_is_flat_record, parts)):
        yield name or "rows", _keyed_rows(value)
    else:
        for key, inner in value.items():
            yield from _tables(inner, f"{name}.{key}" if name else key)


def _are_columns(parts: list[Any]) -> bool:
    lists = all(isinstance(part, list) and part and not isinstance(part[0], dict) for part in parts)
    return lists and len(set(map(len, parts))) == 1


def _is_flat_record(value: Any) -> bool:
    return isinstance(value, dict) and not any(isinstance(v, list | dict) for v in value.values())


def _keyed_rows(outer: dict[str, Record]) -> list[Record]:
    """{row: {column: cell}}, or pandas' usual {column: {row: cell}}."""
    inner = dict.fromkeys(key for record in outer.values() for key in record)

    def mixes_types(records: Iterator[Any]) -> bool:
        return any(len({type(v) is str for v in each if v is not None}) > 1 for each in records)

    # A column has one type. Failing that, rows are the numbered or the more numerous ones.
    by_row = mixes_types(record.values() for record in outer.values())
    by_column = mixes_types([record.get(key) for record in outer.values()] for key in inner)
    if by_row == by_column:
        numbered = [all(map(str.isdecimal, keys)) for keys in (outer, inner)]
        by_row = (numbered[0], len(outer)) > (numbered[1], len(inner))
    if by_row:
        return [{"index": key, **record} for key, record in outer.items()]
    return [{"index": key, **{name: c.get(key) for name, c in outer.items()}} for key in inner]


def _flat(value: Any, header: str = "") -> Iterator[tuple[str, Any]]:
    """A record's cells. An inner record's keys join its own."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _flat(inner, f"{header}.{key}" if header else key)
    else:
        yield header, value


def _table(rows: list[Any], source: Source, notices: list[Notice]) -> Table:
    first = rows[0]
    worded = [isinstance(row, list) and all(type(cell) is str for cell in row) for row in rows[:2]]
    headed = source.options.header
    if isinstance(first, list) and (worded == [True, False] if headed is None else headed):
        rows = [dict(zip(map(as_text, first), row, strict=True)) for row in rows[1:]]
    check_table(len(rows), 1, source, list(rows[0]) if isinstance(rows[0], dict) else ())
    records = []
    for row in rows:
        source.monitor.check()
        records.append(dict(_flat(row)))
    headers = list(dict.fromkeys(header for record in records for header in record))
    check_table(len(rows), len(headers), source, headers)
    columns: list[Column] = []
    skipped = []
    for header in headers:
        source.monitor.report("Reading numbers")
        cells = [record.get(header) for record in records]
        lengths = {len(c) if isinstance(c, list) else -1 for c in cells if c is not None}
        if lengths <= {-1}:
            columns += [_column(header, cells)] if lengths or header != "index" else []
        elif len(lengths) == 1 and not any(
            isinstance(v, list | dict) for c in cells for v in c or ()
        ):
            width = lengths.pop()
            check_table(len(rows), len(columns) + width, source, headers)
            for place in range(width):
                inner = [None if cell is None else cell[place] for cell in cells]
                columns.append(_column(header and f"{header} {place + 1}", inner))
        elif not header:
            raise InputError("Its rows differ in length or hold lists. Give each the same cells.")
        else:
            skipped.append(header)
    if not columns:
        raise InputError(_NO_DATA)
    notices += unread(skipped, "no number or text, nor lists of one length")
    return Table(tuple(columns), description="JSON", notices=tuple(notices))


def _column(header: str, cells: list[Any]) -> Column:
    """Many programs put numbers in quotes, so text is read as it would be in a CSV file."""
    if all(cell is None or type(cell) is float for cell in cells):
        return array_column(header, np.array(cells, dtype=np.float64))
    texts = Cells.of(map(as_text, cells))
    if any(type(cell) is bool for cell in cells):
        return text_column(header, texts)
    return parse_columns([header], [texts], decimal=".")[0][0]


def _graph_in(value: Any) -> Record | None:
    """NetworkX's, D3's and vis.js's layout, also inside Cytoscape's or JSON Graph's wrapper."""
    if not isinstance(value, dict):
        return None
    if "nodes" in value and any(
        isinstance(value.get(k), list) for k in ("links", "edges", "adjacency")
    ):
        return value
    inner = _graph_in(value.get("elements")) or _graph_in(value.get("graph"))
    return inner and {"directed": value.get("directed"), **inner}


def _neighbours_by_node(value: Any) -> Record | None:
    """{node: [neighbour, …]} or {node: {neighbour: attributes}}, in the node-link layout."""
    if not isinstance(value, dict):
        return None
    links = []
    for node, listed in value.items():
        if isinstance(listed, list) and all(type(each) in (str, int) for each in listed):
            neighbours: Record = {str(each): {} for each in listed}
        elif isinstance(listed, dict) and all(map(_is_flat_record, listed.values())):
            neighbours = listed
        else:
            return None
        if len(neighbours) < len(listed) or not neighbours.keys() <= value.keys():
            return None
        links += [{**edge, "source": node, "target": other} for other, edge in neighbours.items()]
    return {"nodes": list(value), "links": links} if links else None


def _network(graph: Record, source: Source) -> Network:
    def fields(item: Any) -> Record:
        record = item if isinstance(item, dict) else {"id": item}
        for wrapper in ("data", "attributes", "metadata"):
            if isinstance(record.get(wrapper), dict):
                record |= record.pop(wrapper)
        return record

    listed, records, names = graph["nodes"], GraphRecords(), []
    if isinstance(listed, dict):
        listed = [{"id": name, **node} for name, node in listed.items()]
    nodes = [fields(node) for node in listed]
    naming = (key for key in ("id", "key", "name") if all(key in node for node in nodes))
    key = next((k for k in naming if len({as_text(n[k]) for n in nodes}) == len(nodes)), "id")
    for place, node in enumerate(nodes):
        names.append(as_text(node.pop(key, place)))
        records.add_node(names[-1], node)

    links = [*graph.get("links", ()), *graph.get("edges", ())]
    for name, neighbours in zip(names, graph.get("adjacency", ()), strict=False):
        links += [{"source": name, "target": each.pop("id"), **each} for each in neighbours]
    edges = [
        dict(zip(("source", "target", "weight"), link, strict=False))
        if isinstance(link, list)
        else fields(link)
        for link in links
    ]
    ends = [[edge.pop(end) for end in _ENDS["source" not in edge]] for edge in edges]
    flat = [end["id"] if isinstance(end, dict) else end for pair in ends for end in pair]
    # D3's older files give the nodes' places in the list.
    by_place = not set(map(as_text, flat)) <= set(names)
    by_place = by_place and all(type(end) is int and 0 <= end < len(names) for end in flat)
    known = [names[end] if by_place else as_text(end) for end in flat]
    directed = bool(graph.get("directed"))
    both_ways = "adjacency" in graph or graph.get("directed") is None
    for one, other, edge in zip(known[::2], known[1::2], edges, strict=True):
        source.monitor.check()
        edge.pop("key", None)
        records.add_edge(one, other, edge, directed=directed, both_ways=both_ways)
    return records.network("JSON", source.text_notices)
