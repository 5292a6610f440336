"""Opening a file."""

import csv
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from lapviz.data.dataset import Dataset
from lapviz.data.options import GUESS, ReadOptions
from lapviz.data.table import Column, Table
from lapviz.spectral.arrays import Floats
from lapviz.spectral.errors import InputError
from lapviz.spectral.monitor import UNWATCHED, Monitor

FILE_PATTERNS = ("*.csv", "*.data")

Features = str | Sequence[str | int] | None


def load(
    path: str | os.PathLike[str],
    kind: str | None = None,
    label: str | int | None = None,
    features: Features = None,
    **options: Any,
) -> Dataset:
    return read_dataset(
        path, kind=kind, label=label, features=features, options=ReadOptions(**options)
    )


def read_dataset(
    path: str | os.PathLike[str],
    *,
    kind: str | None = None,
    label: str | int | None = None,
    features: Features = None,
    options: ReadOptions = GUESS,
    monitor: Monitor = UNWATCHED,
) -> Dataset:
    monitor.report("Reading")
    try:
        text = Path(path).read_text(encoding="utf-8-sig")
    except (OSError, ValueError) as error:
        raise InputError(f"Can't read {path}: {error}. Choose a CSV file.") from None
    return choose_columns(_rows(text, Path(path).name), features=features, label=label)


def read_pasted(text: str) -> Dataset:
    return choose_columns(_rows(text.replace("\t", ","), "pasted"), features=None, label=None)


def _numbers(cells: Sequence[str]) -> Floats | None:
    try:
        return np.array([np.nan if cell in ("", "NA") else float(cell) for cell in cells])
    except ValueError:
        return None


def _rows(text: str, name: str) -> Dataset:
    rows = [row for row in csv.reader(text.splitlines()) if row]
    if len(rows) < 2 or len({len(row) for row in rows}) != 1:
        raise InputError(f"{name} holds no table. Choose a CSV file.")
    headers = [f"column {index + 1}" for index in range(len(rows[0]))]
    if _numbers(rows[0][:1]) is None:
        headers = rows.pop(0)
    columns = [
        Column(header=header, cells=np.array(cells), numbers=_numbers(cells))
        for header, cells in zip(headers, zip(*rows, strict=True), strict=True)
    ]
    return Dataset(name=name, ids=np.arange(len(rows)), table=Table(tuple(columns)))


def choose_columns(data: Dataset, *, features: Features, label: str | int | None) -> Dataset:
    table = data.table
    if table is None:
        raise InputError("This data has no table to choose columns from.")
    columns = {column.header: column for column in table.columns}
    if label is None:
        label = next((h for h, c in columns.items() if c.numbers is None or h == "label"), "")
    if features is None:
        features = [header for header in table.numeric_headers if header != label]
    chosen = features.split(",") if isinstance(features, str) else [str(f) for f in features]
    if not chosen or set(chosen) - set(table.numeric_headers) or label not in ("", *columns):
        raise InputError(f"Choose numeric features and a label from {', '.join(columns)}.")
    points = np.array([columns[header].numbers for header in chosen]).T
    ids = np.flatnonzero(np.isfinite(points).all(axis=1))
    return replace(
        data,
        ids=ids,
        points=points[ids],
        features=tuple(chosen),
        label=str(label) or None,
        labels=columns[str(label)].cells[ids] if label else None,
        dropped_rows=len(table) - len(ids),
    )
