"""Opening HDF5, which .h5ad and MATLAB's version 7.3 are made of."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lapviz.base.errors import InputError
from lapviz.data.formats.common import as_text, check_cells, library, refusing_damage
from lapviz.data.interpret.network import check_size
from lapviz.data.text.file_content import Source, check_bytes

SIGNATURE = rb"\x89HDF\r\n\x1a\n"


@contextmanager
def opened(source: Source, name: str) -> Iterator[Any]:
    h5py = library("h5py", name)
    with (
        refusing_damage(f"It is damaged, or isn't {name}: {{cause}}. Get a new copy."),
        h5py.File(io.BytesIO(source.content)) as file,
    ):
        yield file


def members(group: Any) -> dict[str, Any]:
    """Without links, which may lead to other files."""
    own = (name for name in group if not hasattr(group.get(name, getlink=True), "path"))
    return {name: group[name] for name in own}


def is_group(node: Any) -> bool:
    return not hasattr(node, "shape")


def attribute(node: Any, name: str) -> str:
    return as_text(node.attrs.get(name))


def values_of(dataset: Any) -> NDArray[Any]:
    if dataset.external or dataset.is_virtual:
        raise InputError("Its numbers are kept in other files. Save them all in one.")
    check_cells(dataset.shape)
    check_bytes(dataset.size * dataset.dtype.itemsize)
    return np.asarray(dataset[()])


def sparse_matrix(parts: list[Any], shape: tuple[int, int], *, by_rows: bool) -> Any:
    """From the datasets of its values, indices and pointers."""
    check_size(max(shape), 0)
    values, indices, pointers = map(values_of, parts)
    arrays = values, indices.astype(np.int64), pointers.astype(np.int64)
    matrix = (sparse.csr_array if by_rows else sparse.csc_array)(arrays, shape=shape)
    matrix.check_format(full_check=True)
    return matrix
