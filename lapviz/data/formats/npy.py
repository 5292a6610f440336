"""NumPy's .npy and .npz, and SciPy's sparse .npz. Pickles are never loaded."""

import io
import math
import zipfile
from dataclasses import replace
from tokenize import TokenError
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_NODES
from lapviz.base.wording import choices, quoted
from lapviz.data.formats.matrix_market import from_sparse
from lapviz.data.formats.workbook import choose_part
from lapviz.data.interpret.in_memory import real_array
from lapviz.data.interpret.network import Network, check_size
from lapviz.data.table.table import Column, Role, Table, text_column
from lapviz.data.text.file_content import DAMAGE, Source, read_bounded
from lapviz.data.text.rows import MAX_COLUMNS, too_many_rows

_DAMAGED = "It is damaged or isn't a NumPy file. Save it again with numpy.save."
POINTS_NAMES = ("x", "data", "points", "features", "embeddings", "vectors")


def read_npy(source: Source) -> Table:
    return Table(tuple(_columns(parse_array(source.content))), description="NumPy array")


def read_npz(source: Source) -> Table | Network:
    """One array holds the points. Others with one entry for each point are labels or names."""
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            members = {
                name.removesuffix(".npy"): _member(archive, name, source)
                for name in archive.namelist()
            }
    except InputError:
        raise
    except DAMAGE:
        raise InputError(_DAMAGED) from None
    arrays = {name: parse_array(content) for name, content in members.items()}
    if {"format", "shape", "data"} <= set(arrays):
        return from_sparse(_sparse_matrix(source, arrays["shape"]), source, "SciPy matrix")
    source.settled.update(sheets=list(arrays), sheet=None)
    name = source.settled["sheet"] = _main_array(arrays, source.options.sheet)
    columns = _columns(arrays.pop(name))
    for other, array in arrays.items():
        if array.shape in ((len(columns[0]),), (len(columns[0]), 1)) and array.dtype.kind != "V":
            role: Role = "label" if other.lower() == "y" else "other"
            columns.append(text_column(other, as_texts(array.ravel()), role))
    return Table(tuple(columns), description=f"array {quoted(name)}")


def _member(archive: zipfile.ZipFile, name: str, source: Source) -> bytes:
    with archive.open(name) as stream:
        return read_bounded(stream, source.monitor)


def _main_array(arrays: dict[str, NDArray[Any]], wanted: str | None) -> str:
    if wanted is not None:
        return choose_part(list(arrays), wanted, "array")
    tables = [name for name, array in arrays.items() if array.ndim == 2 and array.shape[1] > 1]
    usual = [name for name in tables if name.lower() in POINTS_NAMES]
    for found in (list(arrays), tables, usual):
        if len(found) == 1:
            return found[0]
    raise InputError(f"It holds the arrays {choices(list(arrays))}. Set sheet to the one to read.")


def read_header(stream: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """The shape, whether it is in Fortran's order, and the type."""
    first = np.lib.format.read_magic(stream) == (1, 0)
    read = np.lib.format.read_array_header_1_0 if first else np.lib.format.read_array_header_2_0
    return read(stream)


def parse_array(content: bytes) -> NDArray[Any]:
    """Unlike numpy.load, this allocates nothing on the word of a damaged header."""
    stream = io.BytesIO(content)
    try:
        shape, fortran, dtype = read_header(stream)
        if not dtype.hasobject and min(shape, default=0) >= 0:
            flat = np.frombuffer(content, dtype, math.prod(shape), stream.tell())
            return flat.reshape(shape, order="F" if fortran else "C")
    except (ValueError, TypeError, SyntaxError, OverflowError, TokenError, Warning):
        raise InputError(_DAMAGED) from None
    raise InputError("It holds Python objects, which aren't safe to load. Save plain numbers.")


def _sparse_matrix(source: Source, shape: NDArray[Any]) -> Any:
    try:
        check_size(int(shape.max()), 0)
        matrix = sparse.load_npz(io.BytesIO(source.content))
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
        return sparse.coo_array(matrix)
    except InputError:
        raise
    except (*DAMAGE, KeyError, TypeError, AttributeError, OverflowError):
        raise InputError(_DAMAGED) from None


def _columns(array: NDArray[Any]) -> list[Column]:
    if array.ndim not in (1, 2) or not array.size:
        raise InputError(f"The array has shape {array.shape}. Save n points by d features.")
    if len(array) > MAX_NODES:
        raise InputError(too_many_rows(len(array)))
    if array.dtype.names and array.ndim == 1:
        return [_column(name, array[name]) for name in array.dtype.names]
    values = array.reshape(len(array), -1)
    if values.shape[1] > MAX_COLUMNS:
        raise InputError(f"It has over {MAX_COLUMNS:,} columns. Put one point in each row.")
    return [replace(_column("", column), role="feature") for column in values.T]


def _column(header: str, values: NDArray[Any]) -> Column:
    if values.ndim != 1:
        raise InputError(f"The field {quoted(header)} is itself an array. Save it on its own.")
    if values.dtype.kind not in "biufc":
        return text_column(header, as_texts(values))
    numbers = real_array(values)
    if np.isnan(numbers).all():
        return text_column(header, [""] * len(numbers))
    return Column(header=header, numbers=numbers)


def as_texts(values: NDArray[Any]) -> list[str]:
    if (
        values.dtype.kind == "U"
        and (np.ascontiguousarray(values).view(f"{values.dtype.str[0]}u4") > 0x10FFFF).any()
    ):
        raise InputError(_DAMAGED)
    items = values.tolist()
    return [v.decode("utf-8", "replace") if isinstance(v, bytes) else str(v) for v in items]
