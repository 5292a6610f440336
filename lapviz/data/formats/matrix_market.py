"""Matrix Market files, and sparse matrices in general.

SciPy's `mmread` stops at the first character it doesn't expect and keeps what it has, so "1,5"
would be read as 1. NumPy's parser is strict.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.data.formats.common import check_cells, check_table
from lapviz.data.formats.delimited import lines_of, read_delimited
from lapviz.data.interpret.edgelist import network_from_edges
from lapviz.data.interpret.in_memory import real_array
from lapviz.data.interpret.network import Network, check_size, simple_graph
from lapviz.data.table.packed_text import batches
from lapviz.data.table.table import Column, Table, text_column
from lapviz.data.text.file_content import Source

_BANNER = re.compile(
    r"\s*%%?matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|[\w-]*integer|pattern)"
    r"\s+(general|symmetric|skew-symmetric|hermitian)\s",
    re.I,
)


def read_matrix_market(source: Source) -> Table | Network:
    banner = _BANNER.match(source.text)
    if banner is None and re.match(r"(?i)\s*%+matrixmarket", source.text):
        raise InputError(
            "Its first line doesn't announce a Matrix Market matrix of real numbers. "
            "Save real numbers, such as the magnitudes of complex ones."
        )
    if banner is None and not _starts_with_size(_lines(source)):
        table = read_delimited(source)  # collections of networks give edge lists this suffix
        return table if source.kind else network_from_edges(table, None, source.monitor)
    words = banner.groups() if banner else ("coordinate", "real", "general")
    storage, _, symmetry = (word.lower() for word in words)
    lines = _lines(source)
    sizes = next(lines, "").split()
    if len(sizes) != (2 if storage == "array" else 3) or not re.fullmatch(
        r"\d{1,15}( \d{1,15})+", " ".join(sizes)
    ):
        raise InputError("The line that gives its size is damaged. Get a new copy.")
    height, width, *stated = map(int, sizes)
    check_size(max(height, width), stated[0] // 2 if stated else 0)
    if not height * width or (symmetry != "general" and height != width):
        raise InputError(f"Its size, {height} by {width}, is impossible. Get a new copy.")
    cells = height * width if symmetry == "general" else height * (height + 1) // 2
    cells -= height * (symmetry == "skew-symmetric")
    # Banners are often wrong about whether the entries have values.
    second = next(islice(_lines(source), 1, None), "").partition("%")[0].split()
    count, each = (stated[0], 2 if len(second) == 2 else 3) if stated else (cells, 1)

    parts = [np.empty((0, each))]
    try:
        for batch in batches(lines, 20_000):
            source.monitor.report("Reading rows", min(1, 20_000 * (len(parts) - 1) / max(count, 1)))
            parts.append(np.loadtxt(batch, comments="%", ndmin=2))
        entries = np.concatenate(parts)
    except ValueError:
        raise InputError(f"Not every entry is a line of {each} numbers. Get a new copy.") from None
    if len(entries) != count:
        raise InputError(
            f"It announces {count:,} entries but has {len(entries):,}. Get a new copy."
        )
    if storage == "array":
        return _dense_table(_unfolded(entries[:, 0], height, width, symmetry), "Matrix Market")
    return from_sparse(_coordinates(entries, height, width, symmetry), source, "Matrix Market")


def _lines(source: Source) -> Iterator[str]:
    return (line for line in lines_of(source.text) if line.strip()[:1] not in ("", "%"))


def _starts_with_size(lines: Iterator[str]) -> bool:
    size = re.fullmatch(r"\s*(\d+)\s+\1\s+(\d{1,15})\s*", next(lines, ""))
    return size is not None and int(size[2]) == sum(1 for _ in lines)


def _unfolded(values: Floats, height: int, width: int, symmetry: str) -> Floats:
    """Arrays are stored by column, symmetric ones from the diagonal down."""
    if symmetry == "general":
        return values.reshape(width, height).T
    skew, matrix = symmetry == "skew-symmetric", np.zeros((height, height))
    columns, rows = np.triu_indices(height, int(skew))
    matrix[rows, columns], matrix[columns, rows] = values, -values if skew else values
    return matrix


def _coordinates(entries: Floats, height: int, width: int, symmetry: str) -> Any:
    places = entries[:, :2]
    if not ((places >= 1) & (places <= (height, width)) & (places == np.floor(places))).all():
        raise InputError(f"An entry lies outside its {height:,} by {width:,} matrix. Mend it.")
    rows, columns = places.T.astype(np.int64) - 1
    values = entries[:, 2] if entries.shape[1] == 3 else np.ones(len(entries))
    if symmetry != "general":
        off = rows != columns
        rows, columns = np.append(rows, columns[off]), np.append(columns, rows[off])
        values = np.append(values, -values[off] if symmetry == "skew-symmetric" else values[off])
    return sparse.coo_array((values, (rows, columns)), shape=(height, width))


def from_sparse(matrix: Any, source: Source, description: str) -> Table | Network:
    """A square COO matrix is a graph's weights. Any other holds a point in each row."""
    if matrix.ndim != 2 or 0 in matrix.shape:
        raise InputError(f"The matrix has shape {matrix.shape}. Save one with rows and columns.")
    height, width = matrix.shape
    if height != width or source.kind in ("points", "distance"):
        check_cells(matrix.shape)
        check_table(height, width, source)
        return _dense_table(matrix.toarray(), description)
    check_size(height, matrix.nnz // 2)
    values = real_array(matrix.data)
    weights, notices = simple_graph(
        height, matrix.row, matrix.col, values, directed=True, matrix=True
    )
    names = text_column("node", map(str, range(1, height + 1)))
    nodes = Table((names,), description=description, notices=tuple(notices))
    return Network(kind=source.kind or "similarity", nodes=nodes, weights=weights)


def _dense_table(matrix: Any, description: str) -> Table:
    values = real_array(matrix)
    if np.isnan(values).all(axis=0).any():
        raise InputError("A column of the matrix has no finite number. Remove it.")
    columns = (Column(header="", numbers=column, role="feature") for column in values.T)
    return Table(tuple(columns), description=description)
