"""Points to be mapped by a projection that was learned without them."""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.wording import choices, counted, quoted
from lapviz.data.choose_columns import choose_columns
from lapviz.data.interpret.points import points_from_table
from lapviz.data.load import parse_source, read_dataset
from lapviz.data.model.dataset import Dataset
from lapviz.data.table.header_words import is_unnamed
from lapviz.data.table.table import Table
from lapviz.data.text.file_content import Source, read_file

# They are saved with the view, as text.
MAX_VALUES = 2_000_000
# Such as 0 to 1 against 0 to 255.
_UNLIKE_SCALES = 50


@dataclass(frozen=True, eq=False)
class NewPoints:
    features: tuple[str, ...]
    points: Floats  # (m, len(features))
    names: tuple[str, ...]  # "" for a point placed by hand

    def __post_init__(self) -> None:
        if self.points.size > MAX_VALUES:
            most = MAX_VALUES // len(self.features)
            raise InputError(
                f"The window maps up to {most:,} new points with these features. Take a sample, "
                "or use lapviz.LocalityPreservingProjection."
            )

    def __len__(self) -> int:
        return len(self.points)

    def name_of(self, index: int) -> str:
        return self.names[index] or f"new point {index + 1:,}"

    def after(self, earlier: "NewPoints | None") -> "NewPoints":
        """`earlier` and then these, if they have the same features."""
        if earlier is None or earlier.features != self.features:
            return self
        points = np.vstack([earlier.points, self.points])
        return NewPoints(self.features, points, earlier.names + self.names)

    @cached_property
    def plain(self) -> dict[str, Any]:
        """In types that JSON can hold."""
        rows = self.points.tolist()
        return {"features": list(self.features), "rows": rows, "names": list(self.names)}

    @classmethod
    def from_plain(cls, plain: Any, features: tuple[str, ...]) -> "NewPoints":
        """Only "rows" is needed: `features` are assumed if none are named."""
        points = np.array(plain["rows"], dtype=np.float64)
        features = tuple(plain.get("features", features))
        names = tuple(plain.get("names", [""] * len(points)))
        fits = points.size and points.shape == (len(names), len(features))
        texts = all(isinstance(text, str) for text in features + names)
        if not (fits and texts and np.isfinite(points).all()):
            raise ValueError("These are not new points.")
        return cls(features, points, names)


def read_new_points(
    path: str | os.PathLike[str], data: Dataset, monitor: Monitor = UNWATCHED
) -> tuple[NewPoints, str]:
    """A file's rows with the features of `data`, and a sentence on how they were matched."""
    kind = "images" if data.kind == "images" else "points"
    if not all(feature.is_plain for feature in data.sources):
        return _read_made_features(path, data, monitor)
    read = read_dataset(path, kind=kind, label="", monitor=monitor)
    try:
        if kind == "images" or read.table is None:
            how = _check_pictures(read, data)
        else:
            headers, how = _matching_headers(read.table, data.features, data)
            read = choose_columns(read, features=_numeric(read.table, headers), label="")
    except InputError as error:
        raise InputError(f"Can't map {quoted(read.name, 80)}. {error}") from None
    assert read.points is not None
    return _named(read, data.features, read.points, how)


def _read_made_features(
    path: str | os.PathLike[str], data: Dataset, monitor: Monitor
) -> tuple[NewPoints, str]:
    """Logarithms and categories are made from the file's columns as they were from the data's."""
    name = os.path.basename(path)
    try:
        content, suffix = read_file(path, monitor)
        source = Source(content=content, suffix=suffix, kind="points", monitor=monitor)
        if not isinstance(table := parse_source(source)[1], Table):
            raise InputError("It holds a graph, which has no features. Choose a table.")
        columns = tuple(dict.fromkeys(feature.column.header for feature in data.sources))
        headers, how = _matching_headers(table, columns, data)
        theirs = dict(zip(columns, map(table.column, headers), strict=True))
        made = [replace(feature, column=theirs[feature.column.header]) for feature in data.sources]
        coded = list(dict.fromkeys(f.column for f in made if f.category is not None))
        _numeric(table, [f.column.header for f in made if f.category is None])
        wanted = [f.name for f in made if f.category is None]
        wanted += [f"category({column.header})" for column in coded]
        read = points_from_table(table, name, features=wanted, label="", monitor=monitor)
    except InputError as error:
        raise InputError(f"Can't map {quoted(name, 80)}. {error}") from None
    known = {feature.name for feature in made}
    if unseen := [feature for feature in read.features if feature not in known]:
        how += f"; {choices(unseen, 2)} is not in the data, and counts as none of its categories"
    points = np.stack([feature.values[read.ids] for feature in made], axis=1, dtype=np.float64)
    return _named(read, data.features, points, how)


def _named(
    read: Dataset, features: tuple[str, ...], points: Floats, how: str
) -> tuple[NewPoints, str]:
    given = [""] * len(read) if read.names is None else read.names.tolist()
    rows = (read.ids + 1).tolist()
    names = (str(name) or f"{read.name} row {row}" for name, row in zip(given, rows, strict=True))
    report = f"Read {counted(len(read), 'new point')}, {how}."
    for notice in read.notices:
        if notice.code in ("rows-dropped", "summary-row", "suspect-value"):
            report += " " + notice.message.partition(" To keep")[0]
    return NewPoints(features, points, tuple(names)), report


def _numeric(table: Table, headers: list[str]) -> list[str]:
    """Text would be taken for categories, where the data has numbers."""
    if texts := [header for header in headers if table.column(header).numbers is None]:
        raise InputError(f"Column {quoted(texts[0])} isn't numeric, as it is in the data. Mend it.")
    return headers


def _check_pictures(read: Dataset, data: Dataset) -> str:
    if read.features != data.features:
        raise InputError(
            f"Its pictures end at {quoted(read.features[-1])} and the data's features at "
            f"{quoted(data.features[-1])}. Give pictures of that size and colour."
        )
    theirs, ours = (
        0.0 if each.points is None else float(np.abs(each.points).max(initial=0))
        for each in (read, data)
    )
    if theirs and ours and not 1 / _UNLIKE_SCALES < theirs / ours < _UNLIKE_SCALES:
        raise InputError(
            f"Its pixel values reach {theirs:g} and the data's {ours:g}. Put them on one scale."
        )
    return "matched pixel by pixel"


def _matching_headers(
    table: Table, features: tuple[str, ...], data: Dataset
) -> tuple[list[str], str]:
    """The table's column for each feature."""
    if all(map(is_unnamed, table.headers)):
        source = data.table.headers if data.table else ()
        if len(table.headers) == len(source) and set(features) <= set(source):
            headers = [table.headers[source.index(feature)] for feature in features]
            return headers, "with columns in the order of the data's file"
        if len(table.headers) == len(features):
            return list(table.headers), f"taking the columns as {choices(features, 3)}"
        raise InputError(
            f"It has no header and {counted(len(table.headers), 'column')}, but the data has "
            f"{counted(len(features), 'feature')}. Give just {choices(features, 5)}, in that order."
        )
    if all(map(is_unnamed, features)) and not set(features) <= set(table.headers):
        raise InputError(
            "It has a header and the data has none, so columns can't be matched by name. "
            "Remove the header to match them by position."
        )
    present, spellings = set(table.headers), dict[str, list[str]]()
    for header in set(table.headers) - set(features):
        spellings.setdefault(header.lower(), []).append(header)
    headers, missing = [], []
    for feature in features:
        found = [feature] if feature in present else spellings.pop(feature.lower(), [])
        if len(found) != 1:
            missing.append(feature)
        elif f"{found[0]} (2)" in present and f"{feature} (2)" not in _headers_of(data):
            raise InputError(f"It has two columns called {quoted(feature)}. Rename one.")
        headers += found
    if missing:
        raise InputError(
            f"It lacks {choices(missing, 5)}; its columns are {choices(table.headers, 5)}. "
            "Name them as in the data."
        )
    return headers, "with columns matched by name"


def _headers_of(data: Dataset) -> tuple[str, ...]:
    return data.table.headers if data.table else data.features
