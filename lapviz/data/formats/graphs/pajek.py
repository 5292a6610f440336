"""Pajek's .net and .paj. NetworkX's reader merges vertices that share a label, so isn't used."""

import re
from dataclasses import dataclass, field

import numpy as np

from lapviz.base.errors import InputError
from lapviz.base.wording import quoted
from lapviz.data.formats.common import pick_graph, unread
from lapviz.data.formats.delimited import lines_of, split_line
from lapviz.data.interpret.network import Network, check_size, simple_graph
from lapviz.data.table.table import Table, text_column
from lapviz.data.text.file_content import Source
from lapviz.data.text.header_detection import Row

_ATTRIBUTES = ("*partition", "*vector")
_PARTS = ("*network", *_ATTRIBUTES, "*permutation", "*cluster", "*hierarchy")


def read_pajek(source: Source) -> Network:
    """One network of a project. Partitions and vectors of its size become its attributes."""
    parts = _parts(source)
    networks = [part for part in parts if part.kind == "*network" and part.labels]
    check_size(len(networks), 0)
    place, others = pick_graph([part.name for part in networks], source)
    chosen = networks[place]
    count = len(chosen.labels)
    sources, targets, values = np.array(chosen.edges, dtype=np.float64).reshape(-1, 3).T
    weights, notices = simple_graph(
        count, sources.astype(np.int64), targets.astype(np.int64), values, directed=chosen.directed
    )
    columns = [text_column("node", map(str, range(1, count + 1)))]
    if any(chosen.labels):
        columns.append(text_column("label", chosen.labels))
    fitting = [part for part in parts if part.kind in _ATTRIBUTES and len(part.values) == count]
    columns += [text_column(part.title, part.values) for part in fitting]
    rest = [part.title for part in parts if part.kind != "*network" and part not in fitting]
    skipped = unread(rest, "not one value for each node")
    notices = [*source.text_notices, *others, *skipped, *notices]
    return Network(
        kind="edges", nodes=Table(tuple(columns), "Pajek", tuple(notices)), weights=weights
    )


def _parts(source: Source) -> list["_Part"]:
    parts = [_Part("*network", "")]
    for number, line in enumerate(lines_of(source.text), 1):
        if number % 4096 == 0:
            source.monitor.report("Reading rows")
        cells = split_line(line, " ", '"')
        if not cells or cells[0].startswith(("%", "#")):
            continue
        word = cells[0].lower()
        if word in _PARTS:
            parts.append(_Part(word, " ".join(cells[1:])))
            continue
        if word == "*vertices" and parts[-1].section:
            parts.append(_Part("*network", ""))
        try:
            parts[-1].take(cells)
        except InputError:
            raise
        except (ValueError, IndexError):
            raise InputError(
                f"Line {number:,}, {quoted(line)}, isn't valid Pajek. Mend it."
            ) from None
    return parts


@dataclass(eq=False)
class _Part:
    """A network, or a list of values. A senseless line raises ValueError or IndexError."""

    kind: str
    name: str
    section: str = ""
    labels: list[str] = field(default_factory=list)
    values: list[str] = field(default_factory=list)
    edges: list[tuple[int, int, float]] = field(default_factory=list)
    directed: bool = False
    first_mode: int = 0  # a two-mode network's matrix joins so many nodes to the rest
    entries: int = 0  # of the matrix so far, whose rows may take several lines

    @property
    def title(self) -> str:
        return self.name or self.kind[1:]

    def take(self, cells: Row) -> None:
        if cells[0].startswith("*"):
            self._open_section(cells)
        elif self.kind != "*network":
            self.values += cells
        elif self.section == "*vertices":
            self.labels[self._node(cells[0])] = cells[1] if len(cells) > 1 else ""
        elif self.section == "*matrix":
            self._add_entries(cells)
        else:
            # "2:" before an edge numbers its relation. All relations count.
            first, *rest = cells[1:] if re.fullmatch(r"\d+:", cells[0]) else cells
            if self.section in ("*edges", "*arcs"):
                # A word or a bracket in third place starts the drawing attributes or the times.
                plain = len(rest) < 2 or rest[1].isalpha() or rest[1].startswith("[")
                self._join(first, rest[0], None if plain else float(rest[1]))
            elif self.section in ("*edgeslist", "*arcslist"):
                for other in rest:
                    self._join(first, other, None)
            else:
                raise ValueError

    def _open_section(self, cells: Row) -> None:
        self.section, self.entries = cells[0].lower().partition(":")[0], 0
        if self.section == "*vertices" and self.kind == "*network":
            check_size(int(cells[1]), 0)
            self.labels = [""] * int(cells[1])
            self.first_mode = int(cells[2]) if cells[2:] and cells[2].isdecimal() else 0

    def _join(self, source: str, target: str, weight: float | None) -> None:
        one, other = self._node(source), self._node(target)
        directed = self.section.startswith("*arcs")
        self.directed |= directed
        # The weight of an edge b–a adds to that of a–b. With no weight, it only names it again.
        if not directed and weight is not None:
            one, other = sorted((one, other))
        self.edges.append((one, other, 1.0 if weight is None else weight))

    def _add_entries(self, cells: Row) -> None:
        count, first = len(self.labels), self.first_mode
        if first >= count or self.entries + len(cells) > (first or count) * (count - first):
            raise ValueError
        self.directed |= not first
        for place, weight in enumerate(map(float, cells), self.entries):
            if weight:
                row, column = divmod(place, count - first)
                self.edges.append((row, first + column, weight))
        self.entries += len(cells)

    def _node(self, cell: str) -> int:
        if not 1 <= int(cell) <= len(self.labels):
            raise IndexError
        return int(cell) - 1
