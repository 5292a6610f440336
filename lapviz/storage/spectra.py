"""Eigenvalues and eigenvectors as CSV, at full precision."""

import csv
import os

from lapviz.analysis.model.result import Result
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.data.table.packed_text import BLOCK_ROWS
from lapviz.storage.atomic import replacing
from lapviz.storage.results import as_text


def write_eigenvalues(
    path: str | os.PathLike[str], result: Result, monitor: Monitor = UNWATCHED
) -> None:
    with replacing(path) as stream:
        writer = csv.writer(stream)
        writer.writerow(["index", "eigenvalue"])
        writer.writerows(enumerate(result.eigenvalues.tolist(), 1))
        monitor.check()


def write_eigenvectors(
    path: str | os.PathLike[str], result: Result, monitor: Monitor = UNWATCHED
) -> None:
    """A row for each node. Its number is that of its row in the input, from 1."""
    data, vectors = result.data, result.eigenvectors
    names = [] if data.names is None else [[as_text(str(name)) for name in data.names]]
    headers = [f"eigenvector_{index + 1}" for index in range(vectors.shape[1])]
    with replacing(path, encoding=csv_encoding(*names)) as stream:
        writer = csv.writer(stream)
        writer.writerow(["node", *["name"] * len(names), *headers])
        # Small steps: each holds the interpreter's lock, which the window needs too.
        step = max(1, BLOCK_ROWS // len(headers))
        for start in range(0, len(data), step):
            monitor.report("Writing eigenvectors", start / len(data))
            rows = slice(start, start + step)
            columns = (data.ids[rows] + 1).tolist(), *(each[rows] for each in names)
            writer.writerows(zip(*columns, *vectors[rows].T.tolist(), strict=True))


def csv_encoding(*columns: list[str]) -> str:
    """Excel needs the mark to see UTF-8; other readers are happier without it."""
    return "utf-8" if all(cell.isascii() for cells in columns for cell in cells) else "utf-8-sig"
