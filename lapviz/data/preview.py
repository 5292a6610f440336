"""What opening a file would give, laid out so that each guess can be seen and changed."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np

from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.data.formats.delimited import lines_of
from lapviz.data.interpret.edgelist import edge_columns
from lapviz.data.interpret.network import Network, node_roles
from lapviz.data.interpret.points import point_roles
from lapviz.data.load import build_dataset, parse_source, with_labels
from lapviz.data.media import read_media
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.read_options import ReadOptions
from lapviz.data.table.table import Column, Table
from lapviz.data.text.file_content import ZIP_SIGNATURE, Source, read_file

SHOWN_ROWS = 50
_FIRST_COLUMNS, _LAST_COLUMNS = 32, 8  # a class is often last
_LONGEST_CELL, _LONGEST_LINE = 80, 400
_ENDS = ("source", "target")

Arguments = Mapping[str, Any]  # those of `load`


@dataclass(frozen=True)
class ShownColumn:
    header: str
    number: int  # from 1
    cells: list[str]
    numbers: list[float] | None
    role: str  # feature, label, name, source, target, weight or ignored
    offered: tuple[str, ...]  # the roles it may be given; none if it has no choice


@dataclass(frozen=True)
class Grid:
    """The first rows of a table of "points", "edges" or "nodes", or of a "matrix"."""

    holds: str
    columns: list[ShownColumn]
    headers: tuple[str, ...]  # of all columns, shown or not
    roles: dict[str, str]  # of all that aren't ignored
    rows: int
    left_out: frozenset[int] = frozenset()  # among the rows shown

    def with_role(self, header: str, role: str) -> "Grid":
        """With `roles` changed. `columns` follow when the file is previewed again."""
        roles, before = dict(self.roles), self.roles.get(header, "ignored")
        if role not in ("feature", "ignored"):
            # An edge needs both ends, so they change places.
            heir = before if before in _ENDS else "ignored"
            roles = {name: heir if had == role else had for name, had in roles.items()}
        return replace(self, roles=roles | {header: role})

    def arguments(self) -> dict[str, Any]:
        """Those of `load` that give every column its role."""
        roles = self.roles
        holder = {had: name for name, had in roles.items()}
        if self.holds == "edges":
            chosen = [holder[part] for part in (*_ENDS, "weight") if part in holder]
            return {"kind": "edges", "features": chosen}
        arguments: dict[str, Any] = {
            "label": holder.get("label", ""),
            "names": holder.get("name", ""),
        }
        if self.holds == "points":
            features = [name for name in self.headers if roles.get(name) == "feature"]
            arguments |= {"kind": "points", "features": features}
        return arguments


@dataclass
class Preview:
    kind: str | None = None
    summary: str = ""
    notices: list[str] = field(default_factory=list)
    error: str = ""
    settled: dict[str, Any] = field(default_factory=dict)  # as in `Source`
    rows: Grid | None = None
    nodes: Grid | None = None
    lines: list[str] = field(default_factory=list)  # the start of a text file, as it is

    def describe(self, data: Dataset) -> None:
        messages = [notice.message for notice in data.notices] or [f"{len(data):,} nodes."]
        self.kind, self.summary, self.notices = data.kind, messages[0], messages[1:]


class Previewer:
    """Reads the whole file, so that the guesses are the real ones. For one thread at a time."""

    def __init__(self, path: str) -> None:
        self._path, self._name = path, os.path.basename(os.path.normpath(path))
        # Kept so that a change of roles needn't parse the file again.
        self._parsed: tuple[object, Source, Table | Network] | None = None

    def preview(self, arguments: Arguments, monitor: Monitor = UNWATCHED) -> Preview:
        """A file that can't be read gives a preview with an `error`."""
        preview = Preview()
        try:
            self._fill(preview, dict(arguments), monitor)
        except InputError as error:
            preview.error = str(error)
        except MemoryError:
            preview.error = "It doesn't fit in memory. Take a sample."
        return preview

    def _fill(self, preview: Preview, arguments: dict[str, Any], monitor: Monitor) -> None:
        kind, label, features = (arguments.pop(key, None) for key in ("kind", "label", "features"))
        options = ReadOptions(**arguments)
        media = read_media(self._path, self._name, kind, label, features, options, monitor)
        if media is not None:
            preview.describe(media)
            return
        source, found = self._parse(preview, kind, options, monitor)
        data = None
        try:
            data = build_dataset(found, source, self._name, label, features)
            preview.describe(data)
        finally:
            monitor.check()
            _add_grids(preview, found, source, data, label, features)

    def _parse(
        self, preview: Preview, kind: str | None, options: ReadOptions, monitor: Monitor
    ) -> tuple[Source, Table | Network]:
        key = (
            self._stamp(),
            kind,
            replace(options, missing=None, label_file=None, names=None, picture_shape=None),
        )
        if self._parsed is None or self._parsed[0] != key:
            self._parsed = None
            content, suffix = read_file(self._path, monitor)
            source = Source(
                content=content, suffix=suffix, kind=kind, options=options, monitor=monitor
            )
            preview.settled, preview.lines = source.settled, _first_lines(source)
            self._parsed = (key, *parse_source(source))
        _, source, found = self._parsed
        source = replace(source, options=options, monitor=monitor, settled=dict(source.settled))
        preview.settled, preview.lines = source.settled, preview.lines or _first_lines(source)
        return source, found

    def _stamp(self) -> object:
        with suppress(OSError, ValueError):
            status = os.stat(os.path.expanduser(self._path))
            return status.st_mtime_ns, status.st_size
        return object()


def _first_lines(source: Source) -> list[str]:
    if source.content.startswith((ZIP_SIGNATURE, b"\x93NUMPY", b"MATLAB", b"PAR1", b"$FL")):
        return []
    start = source.content[: 1 << 18]
    # The start may end inside a character, and the stated encoding may be the fault.
    for options in (source.options, ReadOptions()):
        for end in range(len(start), max(0, len(start) - 4), -1):
            with suppress(InputError):
                lines = lines_of(Source(content=start[:end], options=options).text)
                return [line[:-1][:_LONGEST_LINE] for line in islice(lines, SHOWN_ROWS)]
    return []


def _add_grids(
    preview: Preview,
    found: Table | Network,
    source: Source,
    data: Dataset | None,
    label: Any,
    features: Any,
) -> None:
    """After an error too, since a change of roles may be what mends it."""
    kind, names = preview.kind or source.kind or "points", source.options.names
    if data is not None and data.table is not None and kind != "points":
        classes, naming = node_roles(data.table, label, names)
        preview.nodes = _grid("nodes", data.table, {naming: "name", classes: "label"})
    if not isinstance(found, Table):
        return
    roles: dict[Column | None, str] = {}
    if kind == "edges":
        with suppress(InputError):
            roles = dict(zip(edge_columns(found, features), (*_ENDS, "weight"), strict=True))
        preview.rows = _grid("edges", found, roles or dict(zip(found.columns, _ENDS, strict=False)))
    elif kind != "points":
        preview.rows = _grid("matrix", found, {})
    elif data is not None and data.table is not None:
        used = point_roles(data.table, features, label, names)
        roles = {used.names: "name", used.label: "label", **dict.fromkeys(used.features, "feature")}
        left_out = np.setdiff1d(np.arange(SHOWN_ROWS), data.ids[:SHOWN_ROWS])
        grid = _grid("points", data.table, roles)
        preview.rows = replace(grid, left_out=frozenset(left_out.tolist()))
    else:
        with suppress(InputError):
            found = with_labels(found, source)
        for role, chosen in (("name", names), ("label", label), ("feature", features)):
            with suppress(InputError):
                roles |= dict.fromkeys(found.select(chosen or ()), role)
        if features is None:
            roles = {c: "feature" for c in found.columns if c.numbers is not None} | roles
        preview.rows = _grid("points", found, roles)


def _grid(holds: str, table: Table, roles: Mapping[Column | None, str]) -> Grid:
    places = range(len(table.columns))
    columns = []
    for place in sorted({*places[:_FIRST_COLUMNS], *places[-_LAST_COLUMNS:]}):
        column = table.columns[place]
        role = roles.get(column, "ignored")
        cells = [cell.strip()[:_LONGEST_CELL] for cell in islice(column, SHOWN_ROWS)]
        numbers = None if column.numbers is None else column.numbers[:SHOWN_ROWS].tolist()
        offered = _offered(holds, role, numbers is not None)
        columns.append(ShownColumn(column.header, place + 1, cells, numbers, role, offered))
    by_header = {column.header: role for column, role in roles.items() if column is not None}
    return Grid(holds, columns, table.headers, by_header, len(table))


def _offered(holds: str, role: str, numeric: bool) -> tuple[str, ...]:
    if holds == "matrix":
        return ()
    if holds == "edges" and role in _ENDS:
        return _ENDS
    if holds == "edges":
        return (*_ENDS, *(("weight",) if numeric or role == "weight" else ()), "ignored")
    measured = ("feature",) if holds == "points" else ()  # text is used as categories
    return (*measured, "label", "name", "ignored")
