"""The clusters' profiles as CSV: a row for each cluster and column, most telling first."""

import csv
import os
from collections.abc import Mapping
from itertools import chain

from lapviz.analysis.model.result import Result
from lapviz.analysis.profiles.effects import cluster_profiles
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.storage.atomic import replacing
from lapviz.storage.results import as_text
from lapviz.storage.spectra import csv_encoding

_HEADERS = ["cluster", "size", "description", "name", "category", "value", "overall", "effect"]


def write_profiles(
    path: str | os.PathLike[str],
    result: Result,
    monitor: Monitor = UNWATCHED,
    names: Mapping[int, str] | None = None,
) -> None:
    """`names` are those of some clusters. A cluster with no columns to tell of has one row."""
    rows: list[list[object]] = []
    for cluster, profile in enumerate(cluster_profiles(result.data, result.labels, monitor)):
        monitor.check()
        named = [as_text(names.get(cluster, ""))] if names else []
        about = [cluster, profile.size, as_text(profile.description)]
        figures = [
            [as_text(f.name), as_text(f.category or ""), f.value, f.overall, f.effect]
            for f in profile.features
        ]
        rows += ([*about, *cells, *named] for cells in figures or [[""] * 5])
    texts = [cell for cell in chain(*rows) if isinstance(cell, str)]
    with replacing(path, encoding=csv_encoding(texts)) as stream:
        csv.writer(stream).writerows([_HEADERS + ["cluster_name"] * bool(names), *rows])
