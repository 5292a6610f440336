"""Distance matrices under a line that counts their rows: PHYLIP's, and Orange's .dst."""

import re
from collections.abc import Callable

import numpy as np

from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.data.formats.common import check_cells, pick_graph
from lapviz.data.formats.delimited import lines_of, read_delimited
from lapviz.data.interpret.matrix import Square, network_from_square
from lapviz.data.interpret.network import Network
from lapviz.data.table.numerals import is_number
from lapviz.data.table.table import Table, text_column
from lapviz.data.text.file_content import Source
from lapviz.data.text.header_detection import Row

SUFFIXES = (".phy", ".phylip", ".dst", ".dist")
_NAME_WIDTH = 10  # in strict PHYLIP, where a long name touches the first number
# The columns that row i of n gives: all, or a triangle with or without the diagonal.
_LAYOUTS: tuple[Callable[[int, int], range], ...] = (
    lambda i, n: range(n),
    lambda i, n: range(i + 1),
    lambda i, n: range(i, n),
    lambda i, n: range(i),
    lambda i, n: range(i + 1, n),
)


def read_distances(source: Source) -> Table | Network:
    """Any other file is a plain table."""
    first, *lines = (line[:-1] for line in lines_of(source.text) if line.strip())
    if re.fullmatch(r"\s*\d+\s+\d+\s*", first) and re.search(r"[A-Z-]{8}", "".join(lines[:1])):
        raise InputError("It is an alignment. Open the distances that dnadist or protdist gives.")
    stated = re.fullmatch(r"\s*(\d{1,9})((?:\s+[a-z_]+(?:=\d)?)*)\s*", first)
    if stated is None or source.kind in ("points", "edges"):
        return read_delimited(source)
    count = int(stated[1])
    if source.suffix in SUFFIXES:
        check_cells((count, count))
    blocks: list[list[str]] = [[]]
    for line in lines[("col_label" in stated[2]) :]:
        if line == first and len(blocks[-1]) >= count:
            blocks.append([])
        else:
            blocks[-1].append(line)
    place, notices = pick_graph([""] * len(blocks), source, "matrix")
    block = blocks[place]
    strict = [f"{line[:_NAME_WIDTH]} {line[_NAME_WIDTH:]}" for line in block]
    found = _matrix(_rows(block, count), count, source) or _matrix(
        _rows(strict, count), count, source
    )
    if found is None:
        if source.suffix not in SUFFIXES:
            return read_delimited(source)
        raise InputError(
            f"It announces {count:,} rows of distances, but they form no square or triangle. "
            "Give each row a name, then its numbers."
        )
    values, names = found
    table = Table((text_column("node", names),), "PHYLIP or .dst", (*source.text_notices, *notices))
    square = Square(values, names, True, [], [])
    return network_from_square(square, table, source.kind or "distance", guessed=False)


def _rows(lines: list[str], count: int) -> list[Row]:
    """A long row goes on in lines of numbers alone."""
    rows: list[Row] = [[]] if len(lines) == count - 1 else []  # a nameless triangle's empty row
    for line in lines:
        name, tab, rest = line.partition("\t")
        whole_name = tab and name.strip() and not is_number(name.split()[0])
        cells = [name.strip(), *rest.split()] if whole_name else line.split()
        numbered = bool(rows and rows[-1]) and is_number(rows[-1][0]) and not line[0].isspace()
        if rows and len(lines) > count and is_number(cells[0]) and not numbered:
            rows[-1] += cells
        else:
            rows.append(cells)
    return rows


def _matrix(rows: list[Row], count: int, source: Source) -> tuple[Floats, list[str]] | None:
    """The values, with NaN in an absent half, and the names."""
    if len(rows) != count or count < 2:
        return None
    for layout in _LAYOUTS:
        spare = [len(row) - len(layout(at, count)) for at, row in enumerate(rows)]
        if min(spare) < 0:
            continue
        check_cells((count, count))
        values = np.full((count, count), np.nan)
        try:
            for at, row in enumerate(rows):
                source.monitor.check()
                values[at, layout(at, count)] = np.array(row[spare[at] :], dtype=np.float64)
        except ValueError:
            continue
        names = [" ".join(row[:end]) for row, end in zip(rows, spare, strict=True)]
        # Under a wrong layout, distances end up in the names, or names on the diagonal.
        spilt = any(_ends_in_distances(row[1:end]) for row, end in zip(rows, spare, strict=True))
        hollow = layout is _LAYOUTS[0] or not np.nan_to_num(values.diagonal()).any()
        if hollow and not spilt and not np.isinf(values).any():
            return values, [name or str(at) for at, name in enumerate(names, 1)]
    return None


def _ends_in_distances(words: Row) -> bool:
    """The later words of a name may end in one whole number, as in "Plot 2"."""
    numbers = [word for word in words[-2:] if is_number(word)]
    return len(numbers) == 2 or (numbers == words[-1:] and "." in "".join(numbers))
