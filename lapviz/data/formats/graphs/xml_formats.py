"""GraphML and GEXF, parsed by ElementTree.

NetworkX's readers of them lose nested graphs and shared defaults, and refuse mixed directions.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element, XMLParser

from lapviz.base.errors import InputError
from lapviz.base.notice import Notice
from lapviz.base.wording import counted
from lapviz.data.formats.common import pick_graph, refusing_damage
from lapviz.data.formats.graphs.records import GraphRecords
from lapviz.data.interpret.network import Network, check_size
from lapviz.data.text.decoding import PIECE_BYTES
from lapviz.data.text.file_content import Source

_FED_AT_ONCE = 1 << 16  # the parser lets go of the GIL only between pieces
_NUMERIC = ("int", "integer", "long", "float", "double")


def read_graphml(source: Source) -> Network:
    return _read(source, "GraphML", _graphml)


def read_gexf(source: Source) -> Network:
    return _read(source, "GEXF", _gexf)


def _read(
    source: Source, name: str, gather: Callable[[Element, Element, Source], GraphRecords]
) -> Network:
    # Editors save a file anew without mending its declaration, so one of Unicode is only a hint.
    declared = re.match(rb"\s*<\?xml[^>]*encoding=.(?!(?i:utf))([\w-]+)", source.content[:200])
    if declared and source.options.encoding is None:
        source = replace(source, options=replace(source.options, encoding=declared[1].decode()))
    with refusing_damage(f"It isn't valid {name}: {{cause}}. Export the graph again."):
        root = _parse(source)
        graphs = root.findall("graph")
        if not graphs:
            raise ValueError("there is no graph in it")
        place, notices = pick_graph([graph.get("id", "") for graph in graphs], source)
        records = gather(root, graphs[place], source)
    return records.network(name, [*source.text_notices, *notices])


def _parse(source: Source) -> Element:
    """The root, with no namespaces in the tags: every version of the formats has its own."""
    parser, nodes, before = XMLParser(), 0, ""
    for place, part in enumerate(source.pieces.parts()):
        source.monitor.report("Reading rows", place * PIECE_BYTES / len(source.content))
        text = part if place else part.lstrip()
        if "<!ENTITY" in before[-8:] + text:
            raise InputError("It defines XML entities, which a graph has no need of. Remove them.")
        nodes, before = nodes + text.count("<node "), text
        check_size(max(1, nodes), 0)
        for start in range(0, len(text), _FED_AT_ONCE):
            parser.feed(text[start : start + _FED_AT_ONCE])
    root: Element = parser.close()
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _watched(graph: Element, tag: str, source: Source) -> Iterator[Element]:
    """At any depth, since a node may hold a graph of its own."""
    for number, element in enumerate(graph.iter(tag)):
        if number % 512 == 0:
            source.monitor.report("Joining nodes")
        yield element


def _typed(text: str, kind: str | None) -> Any:
    """Whole numbers stay whole, since they may be classes."""
    text = text.strip()
    if kind in _NUMERIC and re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text):
        return int(text) if text.lstrip("+-").isdigit() else float(text)
    return text or None


def _graphml(root: Element, graph: Element, source: Source) -> GraphRecords:
    keys = {key.get("id"): key for key in root.findall("key")}

    def value(key: Element, data: Element) -> dict[str, Any]:
        if len(data):  # yEd's drawing, which holds the label
            label = data.findtext(".//NodeLabel", "").strip()
            return {"label": label} if label else {}
        name = key.get("attr.name") or key.attrib["id"]
        return {name: _typed(data.text or "", key.get("attr.type"))}

    defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
    for key in keys.values():
        for tag, known in defaults.items():
            if key.get("for", "all") in (tag, "all") and (given := key.find("default")) is not None:
                known |= value(key, given)

    def attributes(element: Element) -> dict[str, Any]:
        found = dict(defaults[element.tag])
        for data in element.findall("data"):
            found |= value(keys.get(name := data.attrib["key"], Element("key", id=name)), data)
        return found

    records = GraphRecords()
    for node in _watched(graph, "node", source):
        records.add_node(node.attrib["id"], attributes(node))
    directed = {
        e: part.get("edgedefault") == "directed" for part in graph.iter("graph") for e in part
    }
    for edge in _watched(graph, "edge", source):
        stated = edge.get("directed")
        one_way = directed.get(edge, False) if stated is None else stated in ("true", "1")
        ends = edge.attrib["source"], edge.attrib["target"]
        records.add_edge(*ends, attributes(edge), directed=one_way)
    if hyperedges := len(graph.findall(".//hyperedge")):
        message = f"Left out {counted(hyperedges, 'hyperedge')}: an edge joins two nodes."
        records.notices.append(Notice("parts-skipped", message))
    records.notices += _nesting(graph, "graph")
    return records


def _gexf(root: Element, graph: Element, source: Source) -> GraphRecords:
    declared: dict[str, dict[str | None, Element]] = {"node": {}, "edge": {}}
    for group in graph.findall("attributes"):
        declared[group.get("class", "node")] |= {each.get("id"): each for each in group}

    def value(about: Element, text: str) -> dict[str, Any]:
        return {about.get("title") or about.attrib["id"]: _typed(text, about.get("type"))}

    def attributes(element: Element, own: str) -> dict[str, Any]:
        known = declared[element.tag]
        found = {own: element.attrib[own]} if own in element.attrib else {}
        for about in known.values():
            if default := about.findtext("default"):
                found = value(about, default) | found
        for each in element.findall("attvalues/attvalue"):
            name = each.get("for") or each.attrib["id"]
            found |= value(known.get(name, Element("attribute", id=name)), each.get("value", ""))
        return found

    records = GraphRecords()
    for node in _watched(graph, "node", source):
        records.add_node(node.attrib["id"], attributes(node, "label"))
    for edge in _watched(graph, "edge", source):
        directed = edge.get("type", graph.get("defaultedgetype")) == "directed"
        ends = edge.attrib["source"], edge.attrib["target"]
        records.add_edge(*ends, attributes(edge, "weight"), directed=directed)
    if graph.get("mode") == "dynamic":
        message = "Times were ignored: all nodes and edges count, each with its last values."
        records.notices.append(Notice("parts-skipped", message))
    records.notices += _nesting(graph, "nodes")
    return records


def _nesting(graph: Element, tag: str) -> list[Notice]:
    groups = sum(node.find(tag) is not None for node in graph.iter("node"))
    message = f"The graphs nested in {counted(groups, 'node')} were joined to the outer graph."
    return [Notice("nested-graphs", message)] if groups else []
