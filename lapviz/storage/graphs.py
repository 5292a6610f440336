"""The similarity graph as an edge list, GraphML or Matrix Market, at full precision.

Each is streamed: networkx would first copy the graph into a gigabyte of dictionaries.
"""

import csv
import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from xml.sax.saxutils import escape

import numpy as np

from lapviz.analysis.model.result import Result
from lapviz.base.arrays import Sparse
from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.data.model.dataset import Dataset
from lapviz.data.table.numerals import UNKNOWN
from lapviz.data.table.packed_text import BLOCK_ROWS
from lapviz.data.table.table import tidy
from lapviz.storage.atomic import replacing
from lapviz.storage.results import as_text
from lapviz.storage.spectra import csv_encoding

Target = str | os.PathLike[str]

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_graph(path: Target, result: Result, monitor: Monitor = UNWATCHED) -> None:
    graph_writer(path)(path, result, monitor)


def graph_writer(path: Target) -> Callable[[Target, Result, Monitor], None]:
    writers = {".csv": _write_edge_list, ".graphml": _write_graphml, ".mtx": _write_market}
    if (suffix := Path(path).suffix.lower()) not in writers:
        raise InputError(
            "End the graph's name in .csv (edge list), .graphml or .mtx (Matrix Market), "
            f"not {Path(path).name!r}."
        )
    return writers[suffix]


def _edges(weights: Sparse, monitor: Monitor) -> Iterator[tuple[int, int, float]]:
    """Each edge once, the lower node first."""
    for start in range(0, weights.nnz, BLOCK_ROWS):
        monitor.report("Writing the graph", start / weights.nnz)
        entries = np.arange(start, min(start + BLOCK_ROWS, weights.nnz), dtype=weights.indptr.dtype)
        rows = np.searchsorted(weights.indptr, entries, side="right") - 1
        once = rows < weights.indices[entries]
        parts = rows[once], weights.indices[entries[once]], weights.data[entries[once]]
        yield from zip(*(part.tolist() for part in parts), strict=True)


def _identifiers(data: Dataset) -> list[str]:
    """The names, if a reader could tell every node from the others by them; or else numbers."""
    if data.names is not None:
        names = [as_text(str(name)) for name in data.names]
        distinct = {tidy(name) for name in names} - UNKNOWN
        if len(distinct) == len(names) and not any(name.startswith(("#", "%")) for name in names):
            return names
    return [str(node + 1) for node in data.ids.tolist()]


def _write_edge_list(path: Target, result: Result, monitor: Monitor) -> None:
    nodes = _identifiers(result.data)
    with replacing(path, encoding=csv_encoding(nodes)) as stream:
        writer = csv.writer(stream)
        writer.writerow(["source", "target", "weight"])
        writer.writerows(
            (nodes[i], nodes[j], w) for i, j, w in _edges(result.graph.weights, monitor)
        )


def _write_market(path: Target, result: Result, monitor: Monitor) -> None:
    count, graph = len(result.data), result.graph
    with replacing(path) as stream:
        stream.write("%%MatrixMarket matrix coordinate real symmetric\n")
        stream.write(f"{count} {count} {graph.edge_count}\n")
        stream.writelines(f"{j + 1} {i + 1} {w!r}\n" for i, j, w in _edges(graph.weights, monitor))


def _write_graphml(path: Target, result: Result, monitor: Monitor) -> None:
    data = result.data
    nodes = (data.ids + 1).tolist()
    known = {"name": data.names, "class": data.labels, "cluster": result.labels}
    attributes = {key: values for key, values in known.items() if values is not None}
    with replacing(path) as stream:
        stream.write('<?xml version="1.0" encoding="UTF-8"?>\n')
        stream.write('<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
        for key in attributes:
            kind = "int" if key == "cluster" else "string"
            stream.write(f'<key id="{key}" for="node" attr.name="{key}" attr.type="{kind}"/>\n')
        stream.write('<key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n')
        stream.write('<graph edgedefault="undirected">\n')
        for place, node in enumerate(nodes):
            monitor.check()
            facts = (f'<data key="{k}">{_xml(v[place])}</data>' for k, v in attributes.items())
            stream.write(f'<node id="{node}">{"".join(facts)}</node>\n')
        for i, j, weight in _edges(result.graph.weights, monitor):
            ends = f'source="{nodes[i]}" target="{nodes[j]}"'
            stream.write(f'<edge {ends}><data key="weight">{weight!r}</data></edge>\n')
        stream.write("</graph>\n</graphml>\n")


def _xml(value: object) -> str:
    return escape(NOT_XML.sub("\ufffd", str(value)), {"\r": "&#13;"})
