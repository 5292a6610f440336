"""MATLAB's .mat: SciPy reads up to version 7, and h5py version 7.3."""

import io
import re
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from lapviz.base.errors import InputError
from lapviz.data.formats import hdf5
from lapviz.data.formats.common import check_cells, refusing_damage, unread
from lapviz.data.formats.delimited import read_delimited
from lapviz.data.formats.named_arrays import from_named_arrays
from lapviz.data.interpret.network import Network, check_size
from lapviz.data.table.table import Table
from lapviz.data.text.file_content import Source, check_bytes

_COMPRESSED = 15
_DEEPEST = 4

# Each variable's name, with its array or else None. A struct's fields are named as in "s.x".
Variables = Iterator[tuple[str, Any]]


def read_matlab(source: Source) -> Table | Network:
    if b"\0" not in source.content[:1000]:
        if source.content.startswith(b"# Created by Octave"):
            raise InputError("It is in Octave's text format. Save it with “save -v7”.")
        return read_delimited(source)  # as `save -ascii` writes it
    read = _version_73 if re.match(rb"(?s).{512}" + hdf5.SIGNATURE, source.content) else _classic
    found = dict(read(source))
    arrays = {name: array for name, array in found.items() if array is not None}
    shapes = {}
    for name, array in arrays.items():
        if array.ndim > 2:
            arrays[name], shapes[name] = _flattened(array, arrays)
    skipped = unread([name for name in found if name not in arrays], "not a matrix or a list")
    result = from_named_arrays(arrays, source, "variable", skipped)
    if shape := shapes.get(source.settled.get("sheet", "")):
        source.settled["picture_shape"] = shape
    return result


def _flattened(stack: Any, arrays: dict[str, Any]) -> tuple[Any, str | None]:
    """A row for each slice, and the slices' shape if they can be pictures."""
    lengths = {array.size for array in arrays.values() if array.size == max(array.shape)}
    # MATLAB's custom is to number the slices last.
    if stack.shape[0] not in lengths or stack.shape[-1] in lengths:
        stack = np.moveaxis(stack, -1, 0)
    count, height, width, *rest = stack.shape
    colour = {(): "", (1,): "", (3,): "x3"}.get(tuple(rest))
    return stack.reshape(count, -1), None if colour is None else f"{width}x{height}{colour},rows"


def _classic(source: Source) -> Variables:
    from scipy.io import loadmat, whosmat

    with refusing_damage("It is damaged, or isn't a MATLAB file: {cause}. Get a new copy."):
        _check_unpacked_size(source.content)
        for _, shape, kind in whosmat(io.BytesIO(source.content)):
            if kind == "sparse":
                check_size(max(1, *shape), 0)
            elif kind != "logical":  # which may be sparse too
                check_cells(shape)
        for name, value in loadmat(io.BytesIO(source.content)).items():
            if not name.startswith("__"):
                yield from _unwrapped(name, value)


def _check_unpacked_size(content: bytes) -> None:
    """After the header, each variable starts with its type and length, even when compressed."""
    if not content.startswith(b"MATLAB"):
        return  # version 4 has no compression
    tag = struct.Struct("<II" if content[126:128] == b"IM" else ">II")
    place, total = 128, 0
    while place + tag.size <= len(content):
        kind, length = tag.unpack_from(content, place)
        place += tag.size
        if kind == _COMPRESSED:
            start = zlib.decompressobj().decompress(content[place : place + 1024], tag.size)
            total += tag.unpack(start)[1]
        place += length
    check_bytes(total)


def _unwrapped(name: str, value: Any) -> Variables:
    if sparse.issparse(value):
        if hasattr(value, "check_format"):
            value.check_format(full_check=True)
        yield name, value
    elif not isinstance(value, np.ndarray) or not value.size:
        yield name, None
    elif value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _unwrapped(f"{name}.{field}", value[field].item())
    elif value.dtype.kind == "O":
        yield from _cells(name, [np.asarray(cell) for cell in value.flat])
    else:
        yield name, value if value.dtype.kind in "biufcU" else None


def _cells(name: str, cells: list[Any]) -> Variables:
    """A cell array is a list of names or numbers, or else holds several matrices."""
    if all(cell.size <= 1 and cell.dtype.kind in "biufU" for cell in cells):
        yield name, np.array([cell.item() if cell.size else None for cell in cells], dtype=object)
    else:
        for place, cell in enumerate(cells, 1):
            inner = cell.item() if cell.shape == () else cell
            yield from _unwrapped(f"{name}{{{place}}}", inner)


def _version_73(source: Source) -> Variables:
    with hdf5.opened(source, "a MATLAB 7.3 file") as file:
        for name, node in hdf5.members(file).items():
            if not name.startswith("#"):
                yield from _stored(name, node, _DEEPEST)


def _stored(name: str, node: Any, depth: int) -> Variables:
    """HDF5 lists the axes in the other order."""
    kind = hdf5.attribute(node, "MATLAB_class")
    if not depth or {"MATLAB_empty", "MATLAB_object_decode"} & set(node.attrs):
        yield name, None
    elif "MATLAB_sparse" in node.attrs:
        parts = hdf5.members(node)
        shape = int(node.attrs["MATLAB_sparse"]), len(parts["jc"]) - 1
        stored = [parts.get(key) for key in ("data", "ir", "jc")]
        yield name, hdf5.sparse_matrix(stored, shape, by_rows=False) if "ir" in parts else None
    elif hdf5.is_group(node):
        for field, member in hdf5.members(node).items():
            yield from _stored(f"{name}.{field}", member, depth - 1)
    elif kind == "cell":
        inner = (_stored("", node.file[link], depth - 1) for link in hdf5.values_of(node).flat)
        cells = (next(variables, ("", None))[1] for variables in inner)
        yield from _cells(name, [np.asarray([] if cell is None else cell) for cell in cells])
    elif kind == "char":
        yield name, np.array(["".join(map(chr, row)) for row in hdf5.values_of(node).T])
    else:
        yield name, hdf5.values_of(node).T if node.dtype.kind in "biuf" else None
