"""NumPy's .npy and .npz, and SciPy's sparse .npz. Pickles are never loaded."""

import io
import math
import zipfile
from tokenize import TokenError
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lapviz.base.errors import InputError
from lapviz.base.notice import Notice
from lapviz.data.formats.common import refusing_damage, unread
from lapviz.data.formats.matrix_market import from_sparse
from lapviz.data.formats.named_arrays import array_columns, from_named_arrays
from lapviz.data.interpret.network import Network, check_size
from lapviz.data.table.table import Table
from lapviz.data.text.file_content import DAMAGE, Source, read_bounded

_DAMAGED = "It is damaged or isn't a NumPy file. Save it again with numpy.save."
_PICKLED = "It holds Python objects, which aren't safe to load. Save plain numbers."


def read_npy(source: Source) -> Table:
    columns = array_columns(parse_array(source.content), source)
    return Table(tuple(columns), description="NumPy array")


def read_npz(source: Source) -> Table | Network:
    arrays, skipped = npz_arrays(source)
    if {"format", "shape", "data"} <= set(arrays):
        return from_sparse(_sparse_matrix(source, arrays["shape"]), source, "SciPy matrix")
    return from_named_arrays(arrays, source, "array", skipped)


def npz_arrays(source: Source) -> tuple[dict[str, NDArray[Any]], list[Notice]]:
    """All but the pickled ones, which the notice names."""
    arrays, pickled = {}, []
    with refusing_damage(_DAMAGED), zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        for member in archive.namelist():
            with archive.open(member) as stream:
                content = read_bounded(stream, source.monitor)
            if read_header(io.BytesIO(content))[2].hasobject:
                pickled.append(member.removesuffix(".npy"))
            else:
                arrays[member.removesuffix(".npy")] = parse_array(content)
    if not arrays:
        raise InputError(_PICKLED)
    return arrays, unread(pickled, "Python objects aren't safe to load")


def read_header(stream: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """The shape, whether it is in Fortran's order, and the type."""
    version = np.lib.format.read_magic(stream)
    if version == (1, 0):
        return np.lib.format.read_array_header_1_0(stream)
    if version == (3, 0):  # version 2 in UTF-8, for which NumPy has no public reader
        text = stream.read(min(int.from_bytes(stream.read(4), "little"), 1 << 16)).decode()
        header = text.encode("ascii", "backslashreplace")
        stream = io.BytesIO(len(header).to_bytes(4, "little") + header)
    return np.lib.format.read_array_header_2_0(stream)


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
    raise InputError(_PICKLED)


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
