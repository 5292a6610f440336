"""A dataset as JSON and plain arrays. Saved files depend on this form: see docs/saving.md."""

from collections.abc import Mapping
from dataclasses import asdict
from itertools import pairwise
from types import NoneType
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lapviz.analysis.model.settings import settings_for
from lapviz.base.arrays import Sparse, is_sparse, precision_for
from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_EDGES, MAX_NODES
from lapviz.base.notice import ColumnChange, ColumnNotice, Notice
from lapviz.data.model.dataset import NARROW, Dataset, Photograph
from lapviz.data.model.read_options import KINDS
from lapviz.data.table.packed_text import BLOCK_ROWS
from lapviz.data.table.serialised import pack_table, unpack_table
from lapviz.data.table.table import Table, text_array
from lapviz.storage.archive import Arrays, damaged

_PLAIN = ("points", "distances", "layout", "pictures")
_TEXTS = ("labels", "names")
_GREATEST_ID = 2**53
_NOTICE_FIELDS = {
    "code": (str,),
    "message": (str,),
    "setting": (str, NoneType),
    "value": (int, float, str, NoneType),
}


def pack_dataset(data: Dataset, prefix: str = "") -> tuple[dict[str, Any], Arrays]:
    """Each array's name begins with `prefix`, so that one archive can hold several datasets."""
    arrays: Arrays = {"ids": data.ids.astype(np.int64, copy=False)}
    arrays |= {name: array for name in _PLAIN if (array := getattr(data, name)) is not None}
    for name in _TEXTS:
        if (texts := getattr(data, name)) is not None:
            arrays[f"{name}.text"], arrays[f"{name}.lengths"] = _pack_texts(texts)
    for place, values in enumerate(data.extra_columns.values()):
        name = f"extra.{place}"
        if values.dtype.kind == "f":
            arrays[name] = values
        else:
            arrays[f"{name}.text"], arrays[f"{name}.lengths"] = _pack_texts(values)
    if data.weights is not None:
        arrays |= _pack_sparse("weights", data.weights)
    if is_sparse(data.points):
        arrays |= _pack_sparse("points", arrays.pop("points"))
    grid = table = None
    if data.photograph is not None:
        arrays["photograph"] = data.photograph.full
        grid = {"rows": int(data.photograph.rows), "columns": int(data.photograph.columns)}
    if data.table is not None:
        table, parts = pack_table(data.table)
        arrays |= {f"table.{name}": array for name, array in parts.items()}
    description = {
        "name": data.name,
        "kind": data.kind,
        "unused_id": int(data.unused_id),
        "features": list(data.features),
        "label": data.label,
        "dropped_rows": int(data.dropped_rows),
        "notices": [asdict(notice) for notice in data.notices],
        "preset": dict(data.preset),
        "photograph": grid,
        "table": table,
        "extra_columns": list(data.extra_columns),
        "prefix": prefix,
        "arrays": list(arrays),
    }
    return description, {prefix + name: array for name, array in arrays.items()}


def unpack_dataset(description: Any, arrays: Mapping[str, np.ndarray]) -> Dataset:
    """Raises `InputError`, and nothing else, unless the parts make a sound dataset."""
    parts = _Parts(description, arrays)
    ids = parts.array("ids", "i", None).astype(np.int64, copy=False)
    count = len(ids)
    if count > MAX_NODES:
        raise InputError(f"It has {count:,} nodes; the limit is {MAX_NODES:,}.")
    require(((ids >= 0) & (ids < _GREATEST_ID)).all() and (np.diff(ids) > 0).all(), "ids")
    features = _texts(description, "features")
    data = Dataset(
        name=field(description, "name", str),
        kind=field(description, "kind", str),
        ids=ids,
        unused_id=field(description, "unused_id", int),
        points=_points(parts, count, len(features)),
        features=features,
        weights=_weights(parts, count) if "weights.data" in parts.listed else None,
        distances=parts.floats("distances", count, count),
        label=field(description, "label", str, NoneType),
        labels=_unpack_texts(parts, "labels", count),
        names=_unpack_texts(parts, "names", count),
        layout=parts.floats("layout", count, 2),
        pictures=parts.pixels("pictures", count, None, None, None),
        photograph=_photograph(field(description, "photograph", dict, NoneType), parts),
        table=_table(field(description, "table", dict, NoneType), parts),
        dropped_rows=field(description, "dropped_rows", int),
        extra_columns=_extra_columns(description, parts, count),
        notices=tuple(map(_notice, field(description, "notices", list))),
        preset=field(description, "preset", dict),
    )
    _check_whole(data)
    return data


def require(sound: object, part: str) -> None:
    if not sound:
        raise damaged(part)


def field(record: Any, key: str, *types: type) -> Any:
    """A value from a manifest, if it is there and of exactly one of these types."""
    require(isinstance(record, dict) and key in record and type(record[key]) in types, key)
    return record[key]


class _Parts:
    """A dataset's own arrays. They are listed, so that a lost one can't pass for an absent one."""

    def __init__(self, description: Any, arrays: Mapping[str, np.ndarray]) -> None:
        prefix, names = field(description, "prefix", str), field(description, "arrays", list)
        require(all(type(name) is str and prefix + name in arrays for name in names), "arrays")
        self.listed: Arrays = {name: arrays[prefix + name] for name in names}

    def array(self, name: str, kind: str, *shape: int | None) -> np.ndarray:
        """`kind` is how the dtype's code begins ("i", "f8"); None in `shape` is any length."""
        require(name in self.listed, name)
        array = self.listed[name]
        require(array.dtype.str[1:].startswith(kind) and array.ndim == len(shape), name)
        sides = zip(shape, array.shape, strict=True)
        require(all(wanted in (None, found) for wanted, found in sides), name)
        return array

    def floats(self, name: str, *shape: int) -> np.ndarray | None:
        if name not in self.listed:
            return None
        array = self.array(name, "f", *shape)
        require(array.itemsize <= 8 and np.isfinite(array).all(), name)
        return array.astype(precision_for(array) if name == "points" else np.float64, copy=False)

    def pixels(self, name: str, *shape: int | None) -> np.ndarray | None:
        if name not in self.listed:
            return None
        array = self.array(name, "u1", *shape)
        require(array.shape[-1] in (1, 3) and all(array.shape[-3:]), name)
        return array


def _pack_texts(texts: NDArray[Any]) -> tuple[np.ndarray, np.ndarray]:
    content, lengths = bytearray(), np.empty(len(texts), dtype=np.int32)
    for start in range(0, len(texts), BLOCK_ROWS):
        block = texts[start : start + BLOCK_ROWS].tolist()
        encoded = [str(text).encode("utf-8", "surrogatepass") for text in block]
        lengths[start : start + BLOCK_ROWS] = list(map(len, encoded))
        content += b"".join(encoded)
    return np.frombuffer(content, dtype=np.uint8), lengths


def _unpack_texts(parts: _Parts, name: str, count: int) -> NDArray[Any] | None:
    if f"{name}.text" not in parts.listed:
        return None
    content = parts.array(f"{name}.text", "u1", None).tobytes()
    lengths = parts.array(f"{name}.lengths", "i4", count)
    require((lengths >= 0).all() and lengths.sum(dtype=np.int64) == len(content), name)
    bounds = pairwise(map(int, np.append(0, np.cumsum(lengths))))
    try:
        return text_array(
            content[low:high].decode("utf-8", "surrogatepass") for low, high in bounds
        )
    except UnicodeDecodeError:
        raise damaged(name) from None


def _texts(record: Any, key: str) -> tuple[str, ...]:
    texts = tuple(field(record, key, list, tuple))
    require(all(type(text) is str for text in texts), key)
    return texts


def _extra_columns(description: Any, parts: _Parts, count: int) -> dict[str, NDArray[Any]]:
    columns = {}
    headers = _texts(description, "extra_columns") if "extra_columns" in description else ()
    for place, header in enumerate(headers):
        texts = _unpack_texts(parts, f"extra.{place}", count)
        columns[header] = parts.array(f"extra.{place}", "f8", count) if texts is None else texts
    return columns


def _notice(entry: Any) -> Notice:
    said = {key: field(entry, key, *types) for key, types in _NOTICE_FIELDS.items()}
    if "changes" not in entry:
        return Notice(**said)
    changes = (
        ColumnChange(
            field(change, "text", str),
            _texts(change, "leave_out"),
            _texts(change, "logarithms"),
            field(change, "fill", bool),
        )
        for change in field(entry, "changes", list, tuple)
    )
    return ColumnNotice(**said, changes=tuple(changes))


def _pack_sparse(name: str, matrix: Sparse) -> Arrays:
    rows = sparse.csr_array(matrix, dtype=np.float64)
    return {f"{name}.{part}": getattr(rows, part) for part in ("indptr", "indices", "data")}


def _unpack_sparse(parts: _Parts, name: str, count: int, width: int) -> Sparse:
    values = parts.array(f"{name}.data", "f8", None)
    indices = parts.array(f"{name}.indices", "i", len(values))
    starts = parts.array(f"{name}.indptr", "i", count + 1)
    # SciPy trusts these, and would read outside the arrays.
    rising = (starts[1:] >= starts[:-1]).all()
    require(starts[0] == 0 and starts[-1] == len(values) and rising, name)
    require(((indices >= 0) & (indices < width)).all(), name)
    require((np.isfinite(values) & (values != 0)).all(), name)
    matrix = sparse.csr_array((values, indices, starts), shape=(count, width))
    if not matrix.has_canonical_format:
        merged = matrix.copy()
        merged.sum_duplicates()
        require(merged.nnz == matrix.nnz, name)
    return matrix


def _points(parts: _Parts, count: int, width: int) -> Any:
    if "points.data" not in parts.listed:
        return parts.floats("points", count, width)
    require(width > NARROW, "points")
    return _unpack_sparse(parts, "points", count, width).sorted_indices()


def _weights(parts: _Parts, count: int) -> Sparse:
    if (entries := len(parts.array("weights.data", "f8", None))) > 2 * MAX_EDGES:
        raise InputError(f"It has {entries // 2:,} edges; the limit is {MAX_EDGES:,}.")
    weights = _unpack_sparse(parts, "weights", count, count)
    require((weights.data > 0).all(), "weights")
    require(not weights.diagonal().any() and not (weights != weights.T).nnz, "weights")
    return weights


def _photograph(grid: dict[str, Any] | None, parts: _Parts) -> Photograph | None:
    if grid is None:
        return None
    full = parts.pixels("photograph", None, None, 3)
    rows, columns = field(grid, "rows", int), field(grid, "columns", int)
    if full is None or min(rows, columns) < 1 or rows * columns > MAX_NODES:
        raise damaged("photograph")
    return Photograph(full, rows, columns)


def _table(description: dict[str, Any] | None, parts: _Parts) -> Table | None:
    if description is None:
        return None
    own = {name[6:]: array for name, array in parts.listed.items() if name.startswith("table.")}
    return unpack_table(description, own)


def _check_whole(data: Dataset) -> None:
    """What ties one field to another."""
    require(data.kind in KINDS, "kind")
    require(sum(x is not None for x in (data.points, data.weights, data.distances)) == 1, "kind")
    require((data.distances is not None) == (data.kind == "distance"), "kind")
    require(data.kind != "points" or data.points is not None, "kind")
    require(data.kind not in ("edges", "similarity") or data.weights is not None, "kind")
    require(data.points is None or data.features, "features")
    require(0 <= data.unused_id <= _GREATEST_ID, "unused_id")
    require(0 <= data.dropped_rows <= _GREATEST_ID, "dropped_rows")
    if (distances := data.distances) is not None:
        sound = (distances >= 0).all() and not distances.diagonal().any()
        require(sound and np.array_equal(distances, distances.T), "distances")
    if (photograph := data.photograph) is not None:
        require((data.ids < photograph.rows * photograph.columns).all(), "photograph")
    require(data.kind != "image" or photograph is not None, "photograph")
    if data.table is not None and data.kind == "points":
        try:
            sound = tuple(feature.name for feature in data.sources) == data.features
        except InputError:
            sound = False
        require(sound, "features")
    try:
        settings_for(data)
    except InputError:
        raise damaged("preset") from None
