"""The formats that NetworkX reads for us: GML and its own edge lists."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from lapviz.base.cancellable import run_cancellable
from lapviz.base.notice import Notice
from lapviz.data.formats.common import pick_graph, refusing_damage
from lapviz.data.formats.delimited import lines_of
from lapviz.data.formats.graphs.records import GraphRecords
from lapviz.data.interpret.network import Network, check_size
from lapviz.data.text.file_content import Source

_GML_PARTS = r'"[^"]*"|#.*|(?P<opening>\bgraph\s*\[)|(?<![\w.])(?P<digits>\d+)(?=[eE][-+]?\d)'
_NUMPY_SCALAR = re.compile(r"\b(?:np|numpy)\.(?:\w+\(([^()]*)\)|(True|False)_)")


def read_gml(source: Source) -> Network:
    import networkx

    # NetworkX refuses repeated edges outside a multigraph, and takes 1e-05 for 1 and a key "e".
    def mend(match: re.Match[str]) -> str:
        if match["opening"]:
            return "\0graph [ multigraph 1 "  # NUL, which no text holds, parts the graphs
        return f"{match['digits']}.0" if match["digits"] else match[0]

    def split(_: object) -> list[str]:
        return re.sub(_GML_PARTS, mend, source.text).split("\0")[1:] or [source.text]

    texts = run_cancellable(split, source.monitor)
    place, notices = pick_graph([""] * len(texts), source)

    def parse() -> Any:
        return networkx.parse_gml(_watched(texts[place], source), label="id")

    return _network(parse, source, "GML", notices)


def read_networkx_edges(source: Source) -> Network:
    """Lines such as `0 1 {'weight': 4}`, where NumPy 2 writes `np.int64(4)`."""
    import networkx

    def parse() -> Any:
        lines = (_NUMPY_SCALAR.sub(r"\1\2", line) for line in _watched(source.text, source))
        return networkx.parse_edgelist(lines, create_using=networkx.MultiGraph)

    return _network(parse, source, "NetworkX edge list")


def _watched(text: str, source: Source) -> Iterator[str]:
    done = 0
    for number, line in enumerate(lines_of(text)):
        if number % 512 == 0:
            source.monitor.report("Reading rows", done / len(text))
        done += len(line)
        yield line[:-1]


def _network(
    parse: Callable[[], Any], source: Source, description: str, notices: Sequence[Notice] = ()
) -> Network:
    def read(_: object) -> Network:
        source.monitor.report("Reading rows")
        with refusing_damage(f"It isn't valid {description}: {{cause}}. Export the graph again."):
            graph = parse()
        source.monitor.check()
        return network_from_networkx(graph, description, [*source.text_notices, *notices])

    # Parts of NetworkX's work have no place to ask whether to go on.
    return run_cancellable(read, source.monitor)


def network_from_networkx(graph: Any, description: str, notices: Sequence[Notice] = ()) -> Network:
    check_size(len(graph), graph.number_of_edges())
    records = GraphRecords()
    for node, attributes in graph.nodes(data=True):
        records.add_node(node, attributes)
    for source, target, attributes in graph.edges(data=True):
        records.add_edge(source, target, attributes, directed=graph.is_directed())
    return records.network(description, notices)
