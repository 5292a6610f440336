"""Pajek's .net. NetworkX's reader merges vertices that share a label, so it isn't used."""

import numpy as np

from lapviz.base.errors import InputError
from lapviz.base.wording import quoted
from lapviz.data.formats.delimited import lines_of, split_line
from lapviz.data.interpret.network import Network, check_size, simple_graph
from lapviz.data.table.table import Table, text_column
from lapviz.data.text.file_content import Source
from lapviz.data.text.header_detection import Row


def read_pajek(source: Source) -> Network:
    """The first network in the file."""
    reader = _Reader()
    for number, line in enumerate(lines_of(source.text), 1):
        if number % 4096 == 0:
            source.monitor.report("Reading rows")
        cells = split_line(line, " ", '"')
        if not cells or cells[0].startswith(("%", "#")):
            continue
        if reader.labels and cells[0].lower() in ("*network", "*vertices", "*partition", "*vector"):
            break
        try:
            reader.take(cells)
        except InputError:
            raise
        except (ValueError, IndexError):
            raise InputError(
                f"Line {number:,}, {quoted(line)}, isn't valid Pajek. Mend it."
            ) from None

    count = len(reader.labels)
    sources, targets, values = np.array(reader.edges, dtype=np.float64).reshape(-1, 3).T
    weights, notices = simple_graph(
        count, sources.astype(np.int64), targets.astype(np.int64), values, directed=reader.directed
    )
    columns = [text_column("node", map(str, range(1, count + 1)))]
    if any(reader.labels):
        columns.append(text_column("label", reader.labels))
    nodes = Table(tuple(columns), description="Pajek", notices=(*source.text_notices, *notices))
    return Network(kind="edges", nodes=nodes, weights=weights)


class _Reader:
    """Raises ValueError or IndexError on a line that makes no sense."""

    def __init__(self) -> None:
        self.section = ""
        self.labels: list[str] = []
        self.edges: list[tuple[int, int, float]] = []
        self.directed = False
        self.matrix_row = 0

    def take(self, cells: Row) -> None:
        if cells[0].startswith("*"):
            self._open_section(cells)
        elif self.section == "*vertices":
            self.labels[self._node(cells[0])] = cells[1] if len(cells) > 1 else ""
        elif self.section in ("*edges", "*arcs"):
            # A word in third place starts the drawing attributes.
            weight = 1.0 if len(cells) < 3 or cells[2].isalpha() else float(cells[2])
            self.edges.append((self._node(cells[0]), self._node(cells[1]), weight))
        elif self.section in ("*edgeslist", "*arcslist"):
            self.edges += [(self._node(cells[0]), self._node(cell), 1.0) for cell in cells[1:]]
        elif self.section == "*matrix" and len(cells) == len(self.labels) > self.matrix_row:
            row = enumerate(map(float, cells))
            self.edges += [(self.matrix_row, place, weight) for place, weight in row if weight]
            self.matrix_row += 1
        else:
            raise ValueError

    def _open_section(self, cells: Row) -> None:
        self.section, self.matrix_row = cells[0].lower(), 0
        self.directed |= self.section in ("*arcs", "*arcslist", "*matrix")
        if self.section == "*vertices":
            check_size(int(cells[1]), 0)
            self.labels = [""] * int(cells[1])

    def _node(self, cell: str) -> int:
        if not 1 <= int(cell) <= len(self.labels):
            raise IndexError
        return int(cell) - 1
