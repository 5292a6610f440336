"""Nodes and edges with attributes, as graph files list them, gathered into a Network."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_EDGES, MAX_NODES
from lapviz.base.notice import Notice
from lapviz.base.wording import choices, quoted
from lapviz.data.formats.common import array_column, unread
from lapviz.data.interpret.network import Network, check_size, simple_graph
from lapviz.data.table.header_words import WEIGHT_WORDS
from lapviz.data.table.numerals import parse_number
from lapviz.data.table.table import Column, Table, text_column

Attributes = Mapping[str, Any]

# How a node is drawn says nothing about its class. As numbers, its place and size aren't taken
# for one.
_STYLE = {"r", "g", "b", "graphics", "LabelGraphics", "viz"}
_GEOMETRY = {"x", "y", "z", "size"}
_SCALAR = str | int | float | np.generic


class GraphRecords:
    def __init__(self) -> None:
        self.notices: list[Notice] = []
        self._places: dict[Hashable, int] = {}
        self._nodes: list[Attributes] = []
        self._ends: list[tuple[int, int]] = []
        self._edges: list[Attributes] = []
        self._directed = False

    def add_node(self, node: Hashable, attributes: Attributes | None = None) -> int:
        """Its index. A node that is added again gains the attributes."""
        place = self._places.setdefault(node, len(self._nodes))
        if place == len(self._nodes):
            self._nodes.append({})
        if attributes:
            self._nodes[place] = {**self._nodes[place], **attributes}
        if place >= MAX_NODES or len(self._ends) > 2 * MAX_EDGES:
            check_size(place + 1, len(self._ends) // 2)
        return place

    def add_edge(
        self,
        source: Hashable,
        target: Hashable,
        attributes: Attributes,
        *,
        directed: bool,
        both_ways: bool = False,
    ) -> None:
        """If the file may list an edge `both_ways`, b–a is no repeat of a–b."""
        one, other = self.add_node(source), self.add_node(target)
        self._ends.append((one, other) if directed or both_ways or one < other else (other, one))
        self._edges.append(attributes)
        self._directed |= directed

    def network(self, description: str, notices: Sequence[Notice] = ()) -> Network:
        key, values, unused = _weights(self._edges)
        sources, targets = np.array(self._ends, dtype=np.int64).reshape(-1, 2).T
        count = len(self._nodes)
        weights, rules = simple_graph(count, sources, targets, values, directed=self._directed)
        found = {name: v for node in self._nodes for name, v in node.items() if v is not None}
        names = [name for name in found if name not in _STYLE]
        plain = [name for name in names if isinstance(found[name], _SCALAR)]
        skipped = unread([name for name in names if name not in plain], "no number or text")
        columns = (text_column("node", map(str, self._places)), *map(self._attribute, plain))
        how = f"weights from {quoted(key)}" if key else "unweighted"
        notices = (*notices, *self.notices, *skipped, *unused, *rules)
        return Network(
            kind="edges", nodes=Table(columns, f"{description}, {how}", notices), weights=weights
        )

    def _attribute(self, name: str) -> Column:
        cells = ["" if (value := node.get(name)) is None else str(value) for node in self._nodes]
        if name in _GEOMETRY and None not in (numbers := list(map(parse_number, cells))):
            return array_column(name, np.array(numbers))
        return text_column(str(name), cells)


def _weights(edges: list[Attributes]) -> tuple[str | None, Floats, list[Notice]]:
    found = {key: value for edge in edges for key, value in edge.items()}
    named = [key for key in found if str(key).lower() in WEIGHT_WORDS]
    if not named:
        unused = [key for key, v in found.items() if type(v) in (int, float) and key != "id"]
        message = f"Every edge has weight 1. To use {choices(unused)}, rename it to weight."
        return None, np.ones(len(edges)), [Notice("weights-unused", message)] if unused else []
    key = min(named, key=lambda key: key.lower() != "weight")
    try:
        values = [1 if (value := edge.get(key)) is None else float(value) for edge in edges]
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"An edge's {quoted(key)} isn't a number. Mend or remove it.") from None
    return key, np.array(values, dtype=np.float64), []
