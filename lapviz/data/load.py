"""Opening a file or a paste as a Dataset."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.wording import counted, quoted
from lapviz.data.formats import FORMATS, find_format
from lapviz.data.interpret.edgelist import edge_list_hint, is_edge_list, network_from_edges
from lapviz.data.interpret.labelfile import attach_labels
from lapviz.data.interpret.matrix import (
    find_square,
    guess_matrix_kind,
    network_from_square,
    refuse_broken_square,
)
from lapviz.data.interpret.network import Network, network_dataset
from lapviz.data.interpret.points import Features, Label, points_from_table
from lapviz.data.media import MEDIA_PATTERNS, read_media
from lapviz.data.media.flattened import as_pictures
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.read_options import GUESS, KINDS, ReadOptions
from lapviz.data.table.table import Table
from lapviz.data.text.file_content import Source, read_file

FILE_PATTERNS = (
    *(f"*{suffix}" for known in FORMATS for suffix in known.suffixes),
    *("*.gz", "*.bz2", "*.xz", "*.zip"),
    *MEDIA_PATTERNS,
)


def load(
    path: str | os.PathLike[str],
    kind: str | None = None,
    label: Label = None,
    features: Features = None,
    **options: Any,
) -> Dataset:
    """Read a table, a graph or a square matrix. What is left as None is guessed.

    kind: "points", "edges", "similarity", "distance", "images", "image" or "text".
    label: the class column or node attribute, by header or by number from 1; "" for none.
    features: the columns to use, as a list or a comma-separated string. For an edge list:
        the source, the target and, if any, the weight.
    options: the fields of `ReadOptions`: separator, decimal, encoding, header, skip_rows,
        sheet, missing, label_file, names and picture_shape.

    The first of the result's `notices` states the guesses.
    """
    return read_dataset(
        path, kind=kind, label=label, features=features, options=ReadOptions(**options)
    )


def read_dataset(
    path: str | os.PathLike[str],
    *,
    kind: str | None = None,
    label: Label = None,
    features: Features = None,
    options: ReadOptions = GUESS,
    monitor: Monitor = UNWATCHED,
) -> Dataset:
    """`load`, with progress and cancelling. Safe on any thread."""
    if kind is not None and kind not in KINDS:
        raise InputError(f"There is no kind {quoted(kind)}. Choose from {', '.join(KINDS)}.")
    with _opening(path) as name:
        if (media := read_media(path, name, kind, label, features, options, monitor)) is not None:
            return media
        content, suffix = read_file(path, monitor)
        source = Source(content=content, suffix=suffix, kind=kind, options=options, monitor=monitor)
        return _read(source, name, label, features)


def read_pasted(
    text: str, *, options: ReadOptions = GUESS, monitor: Monitor = UNWATCHED
) -> Dataset:
    """Cells copied from a spreadsheet, or any text that a file could hold."""
    content = text.encode("utf-8", "replace")
    source = Source(content=content, options=replace(options, encoding="utf-8"), monitor=monitor)
    try:
        return _read(source, "pasted", None, None)
    except InputError as error:
        raise InputError(f"Can't read the pasted text. {error}") from None


@contextmanager
def _opening(path: str | os.PathLike[str], role: str = "") -> Iterator[str]:
    """Gives the file's name, and puts it in front of any error."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the path of a file, not a {type(path).__name__}.")
    name = os.path.basename(os.path.normpath(path))
    try:
        yield name
    except InputError as error:
        raise InputError(f"Can't use {role}{quoted(name, 80)}. {error}") from None
    except MemoryError:
        raise InputError(f"{quoted(name, 80)} doesn't fit in memory. Take a sample.") from None


def _read(source: Source, name: str, label: Label, features: Features) -> Dataset:
    source, found = parse_source(source)
    return build_dataset(found, source, name, label, features)


def parse_source(source: Source) -> tuple[Source, Table | Network]:
    """The source with any kind that its format implies, and what it holds."""
    known = find_format(source)
    if source.kind is None and known.kind is not None:
        source = replace(source, kind=known.kind)
    return source, known.read(source)


def build_dataset(
    found: Table | Network, source: Source, name: str, label: Label, features: Features
) -> Dataset:
    if isinstance(found, Table):
        found = _interpret(found, source, features)
    elif features is not None or source.kind not in (None, "edges", "similarity", found.kind):
        raise InputError("It holds a graph, which has no features. Leave out kind and features.")
    names = source.options.names
    table = with_labels(found.nodes if isinstance(found, Network) else found, source)
    if names not in (None, ""):
        # Marked in the table, so that the choice outlasts a later choice of columns.
        naming = table.column(str(names))
        columns = (replace(c, role="name") if c is naming else c for c in table.columns)
        table = replace(table, columns=tuple(columns))
    if isinstance(found, Network):
        return network_dataset(replace(found, nodes=table), name, label, names)
    table = replace(table, fill=source.options.missing == "fill")
    data = points_from_table(
        table, name, features=features, label=label, names=names, monitor=source.monitor
    )
    if features is None and (scale := find_format(source).scale):
        data = replace(data, preset={**data.preset, "scale": scale})
    return as_pictures(data, source, features_given=features is not None)


def _interpret(table: Table, source: Source, features: Features) -> Table | Network:
    """The table itself if it holds points, or else the graph or matrix that it spells."""
    kind = source.kind
    if kind in ("points", "images") or source.options.picture_shape is not None:
        return table
    if kind == "edges":
        return network_from_edges(table, features, source.monitor)
    if kind is None and features is not None:
        edges = is_edge_list(table) and any(c.numbers is None for c in table.select(features))
        return network_from_edges(table, features, source.monitor) if edges else table
    square = find_square(table)
    if kind is not None:
        if square is None:
            raise InputError(
                f"A {kind} matrix is square, but this has {counted(len(table), 'row')} and "
                f"{counted(len(table.numeric_headers), 'numeric column')}. Set header or kind."
            )
        if features is not None:
            raise InputError("A matrix has no features to choose. Leave out features.")
        return network_from_square(square, table, kind, guessed=False)
    if is_edge_list(table) and not (square and square.marked):
        return network_from_edges(table, None, source.monitor, guessed=True)
    if square and (kind := guess_matrix_kind(square)):
        return network_from_square(square, table, kind, guessed=True)
    refuse_broken_square(table)
    return replace(table, notices=(*table.notices, *edge_list_hint(table)))


def with_labels(table: Table, source: Source) -> Table:
    path = source.options.label_file
    if path is None:
        return table
    with _opening(path, "the label file "):
        content, _ = read_file(path, source.monitor)
        # The two files needn't share an encoding, but a stated one is the best guess there is.
        return attach_labels(table, Source(content=content, options=source.options))
