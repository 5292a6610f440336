"""A short Python script that reproduces a result.

The user's text enters it only through `repr`, and never in a comment, so it can't become code.
"""

import os
from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from scipy import sparse

from lapviz.analysis.model.settings import Settings, settings_for
from lapviz.base.arrays import is_sparse
from lapviz.base.errors import InputError
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.provenance import ExampleSpec, Origin
from lapviz.spectral.graph.laplacian import components

_MOST_WRITTEN_OUT = 12_000  # numbers
_WIDTH = 100
_SAVE_FIRST = "Save it as a workspace (File → Save workspace), then copy again."


def python_script(
    data: Dataset,
    settings: Settings,
    source: ExampleSpec | Origin | None,
    whole: Dataset | None = None,
) -> str:
    """`source` must give exactly `data`, preset included, or the `whole` that it is part of.

    Without a source, the data is written out.
    """
    imports = ["import lapviz"]
    if isinstance(source, ExampleSpec):
        shape = {"size": source.size, "noise": source.noise, "seed": source.seed or None}
        making = [_call("data = lapviz.example", repr(source.name), _given(shape))]
    elif isinstance(source, Origin):
        options = _given(source.options)
        if "label_file" in options:
            options["label_file"] = _absolute(options["label_file"])
        making = [_call("data = lapviz.load", repr(_absolute(source.path)), options)]
    else:
        data, making = replace(data, preset={}), _written_out(data)
        if data.points is None:
            imports.append("from scipy import sparse")
    if source is not None and whole is not None:
        making.append(_taking(data, whole))
    analysis = _call("result = lapviz.analyze", "data", _departures(data, settings))
    report = ['print("eigenvalues:", result.eigenvalues)', 'print("clusters:", result.labels)']
    return "\n".join([*imports, "", *making, analysis, *report, ""])


def _taking(part: Dataset, whole: Dataset) -> str:
    rows = np.searchsorted(whole.ids, part.ids)
    if whole.weights is not None:
        component, _ = components(whole.weights)
        if np.array_equal(rows, np.flatnonzero(component == 0)):
            return "data = data.largest_component()"
    if len(rows) > _MOST_WRITTEN_OUT:
        raise InputError(f"A script can't list so many kept rows. {_SAVE_FIRST}")
    return _wrapped("data = data.subset([", map(str, rows.tolist()), "])")


def _absolute(path: str) -> str:
    return os.path.abspath(os.path.expanduser(path))


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _departures(data: Dataset, settings: Settings) -> dict[str, Any]:
    usual = asdict(settings_for(data))
    given = {name: value for name, value in asdict(settings).items() if value != usual[name]}
    if settings_for(data, **given) != settings:
        given["kernel"] = settings.kernel  # σ alone would have chosen its own
    return given


def _call(start: str, first: str, options: dict[str, Any]) -> str:
    arguments = [first, *(f"{name}={value!r}" for name, value in options.items())]
    line = f"{start}({', '.join(arguments)})"
    return line if len(line) <= _WIDTH else _wrapped(f"{start}(", arguments, ")")


def _wrapped(opening: str, items: Iterable[str], closing: str) -> str:
    lines = [opening]
    for item in items:
        if len(lines) == 1 or len(lines[-1]) + len(item) + 2 > _WIDTH:
            lines.append("   ")
        lines[-1] += f" {item},"
    return "\n".join([*lines, closing])


def _written_out(data: Dataset) -> list[str]:
    # A list of rows would be scaled otherwise than categories or sparse features are.
    plain = data.kind == "points" and not data.category_groups and not is_sparse(data.points)
    if plain and data.points is not None and data.points.size <= _MOST_WRITTEN_OUT:
        return [_wrapped("data = [", map(repr, data.points.tolist()), "]")]
    if data.weights is not None and 3 * data.weights.nnz // 2 <= _MOST_WRITTEN_OUT:
        half = sparse.triu(data.weights, format="coo")
        edges = zip(half.row.tolist(), half.col.tolist(), half.data.tolist(), strict=True)
        return [
            _wrapped("edges = [", map(repr, edges), "]"),
            f"data = sparse.dok_array({data.weights.shape!r})",
            "for i, j, weight in edges:",
            "    data[i, j] = data[j, i] = weight",
            "",
        ]
    raise InputError(
        "This data is in no file, and a script can hold only a few points or edges. " + _SAVE_FIRST
    )
