"""The formats that NetworkX reads for us: GML, GraphML and its own edge lists."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from lapviz.base.arrays import Floats
from lapviz.base.cancellable import run_cancellable
from lapviz.base.errors import InputError
from lapviz.base.monitor import Cancelled
from lapviz.base.notice import Notice
from lapviz.base.wording import choices, quoted
from lapviz.data.formats.delimited import lines_of
from lapviz.data.interpret.network import Network, check_size, simple_graph
from lapviz.data.table.header_words import WEIGHT_WORDS
from lapviz.data.table.table import Column, Table, text_column
from lapviz.data.text.file_content import Source

# How a node is drawn says nothing about its class.
_DRAWING = {"x", "y", "z", "r", "g", "b", "size", "shape_type"}
_GRAPHML_START = b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'


def read_gml(source: Source) -> Network:
    import networkx

    # NetworkX refuses repeated edges outside a multigraph, and takes 1e-05 for 1 and a key "e".
    def mend(match: re.Match[str]) -> str:
        if match["opening"]:
            return "graph [ multigraph 1 "
        return f"{match['digits']}.0" if match["digits"] else match[0]

    pattern = r'"[^"]*"|#.*|(?P<opening>\bgraph\s*\[)|(?<![\w.])(?P<digits>\d+)(?=[eE][-+]?\d)'

    def parse() -> Any:
        text = re.sub(pattern, mend, source.text)
        return networkx.parse_gml(_watched(text, source), label="id")

    return _network(parse, source, "GML")


def read_graphml(source: Source) -> Network:
    from networkx.readwrite.graphml import GraphMLReader

    class Reader(GraphMLReader):  # type: ignore[misc]
        def add_node(self, *arguments: Any) -> None:
            source.monitor.check()
            super().add_node(*arguments)

        def add_edge(self, graph: Any, element: Any, keys: Any) -> None:
            source.monitor.report("Joining nodes")
            element.attrib.pop("id", None)  # two edges with the same id would become one
            super().add_edge(graph, element, keys)

    def parse() -> Any:
        graphs = Reader(force_multigraph=True)(path=_XmlStream(source))
        if (graph := next(graphs, None)) is None:
            raise ValueError("there is no graph in it")
        return graph

    return _network(parse, source, "GraphML")


class _XmlStream:
    """GraphML as NetworkX needs it. The XML parser lets go of the GIL only between reads."""

    def __init__(self, source: Source) -> None:
        self._source, self._place, self._nodes = source, 0, 0

    def read(self, size: int) -> bytes:
        content, start = self._source.content, self._place
        self._source.monitor.report("Reading rows", start / len(content))
        self._place += size
        piece = content[start : self._place]
        if b"<!ENTITY" in content[start : self._place + 32].replace(b"\0", b""):
            raise InputError("It defines XML entities, which GraphML has no need of. Remove them.")
        self._nodes += piece.count(b"<node ")
        check_size(max(1, self._nodes), 0)
        if start == 0 and b"graphml.graphdrawing.org/xmlns" not in piece:
            piece = re.sub(rb"<graphml\b[^>]*>", _GRAPHML_START, piece, count=1)
        return piece if start else piece.lstrip()


def read_networkx_edges(source: Source) -> Network:
    """Lines such as `0 1 {'weight': 4}`."""
    import networkx

    def parse() -> Any:
        return networkx.parse_edgelist(
            _watched(source.text, source), create_using=networkx.MultiGraph
        )

    return _network(parse, source, "NetworkX edge list")


def _watched(text: str, source: Source) -> Iterator[str]:
    done = 0
    for number, line in enumerate(lines_of(text)):
        if number % 512 == 0:
            source.monitor.report("Reading rows", done / len(text))
        done += len(line)
        yield line[:-1]


def _network(parse: Callable[[], Any], source: Source, description: str) -> Network:
    # Parts of NetworkX's work have no place to ask whether to go on.
    return run_cancellable(lambda _: _parsed_network(parse, source, description), source.monitor)


def _parsed_network(parse: Callable[[], Any], source: Source, description: str) -> Network:
    source.monitor.report("Reading rows")
    try:
        graph = parse()
    except (Cancelled, MemoryError, InputError):
        raise
    except Exception as error:  # NetworkX meets damage with errors of every type
        raise InputError(
            f"It isn't valid {description}: {quoted(error, 100)}. Export the graph again."
        ) from None
    source.monitor.check()
    check_size(len(graph), graph.number_of_edges())
    index = {node: place for place, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    default = graph.graph.get("edge_default")
    key, values, notices = _weights(edges, default if isinstance(default, dict) else {})
    sources, targets = (np.array([index[e[end]] for e in edges], dtype=np.int64) for end in (0, 1))
    weights, rules = simple_graph(
        len(graph), sources, targets, values, directed=graph.is_directed()
    )
    if description != "GraphML":  # XML declares its own encoding
        notices += source.text_notices
    how = f"weights from {quoted(key)}" if key else "unweighted"
    nodes = Table(_attributes(graph), f"{description}, {how}", (*notices, *rules))
    return Network(kind="edges", nodes=nodes, weights=weights)


def _weights(edges: list[Any], defaults: dict[str, Any]) -> tuple[str | None, Floats, list[Notice]]:
    found = {str(key): value for _, _, data in edges for key, value in data.items()} | defaults
    named = sorted(
        (key for key in found if key.lower() in WEIGHT_WORDS),
        key=lambda key: key.lower() != "weight",
    )
    if not named:
        unused = [
            key for key, value in found.items() if type(value) in (int, float) and key != "id"
        ]
        message = f"Every edge has weight 1. To use {choices(unused)}, rename it to weight."
        return None, np.ones(len(edges)), [Notice("weights-unused", message)] if unused else []
    key = named[0]
    try:
        values = [float(data.get(key, defaults.get(key, 1))) for _, _, data in edges]
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"An edge's {quoted(key)} isn't a number. Mend or remove it.") from None
    return key, np.array(values), []


def _attributes(graph: Any) -> tuple[Column, ...]:
    default = graph.graph.get("node_default")
    defaults = default if isinstance(default, dict) else {}
    records = [defaults | data for _, data in graph.nodes(data=True)]
    keys = dict.fromkeys(
        key
        for record in records
        for key, value in record.items()
        if isinstance(value, str | int | float) and key not in _DRAWING
    )
    columns = [text_column(str(key), (str(r.get(key, "")) for r in records)) for key in keys]
    return text_column("node", map(str, graph)), *columns
