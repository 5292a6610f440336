"""A file of named arrays, such as .npz or .mat: one holds the data and others may describe it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lapviz.base.errors import InputError
from lapviz.base.notice import Notice
from lapviz.base.wording import choices, quoted
from lapviz.data.formats.common import array_column, as_texts, check_table, other_parts, pick_part
from lapviz.data.formats.matrix_market import from_sparse
from lapviz.data.interpret.network import Network
from lapviz.data.table.table import Column, Role, Table, text_column
from lapviz.data.text.file_content import Source

POINTS_NAMES = ("x", "data", "points", "features", "embeddings", "vectors", "fea")
LABEL_NAMES = ("y", "label", "labels", "target", "targets", "class", "classes", "gnd", "gt")


def from_named_arrays(
    arrays: dict[str, Any], source: Source, noun: str, notices: list[Notice]
) -> Table | Network:
    """Dense or sparse. Those with one entry for each point become labels or names."""
    if not arrays:
        raise InputError("It holds no array of numbers. Save the data as a plain matrix.")
    lengths = {name: array.size for name, array in arrays.items() if _is_vector(array)}
    usual, wanted = _main_array(arrays), source.options.sheet
    if wanted is None and len(lengths) == len(arrays) > 1 and len(set(lengths.values())) == 1:
        check_table(lengths[usual], len(arrays), source, list(arrays))
        columns = (array_column(name, array.ravel()) for name, array in arrays.items())
        return Table(
            tuple(columns), description=f"a column for each {noun}", notices=tuple(notices)
        )

    name = pick_part(list(arrays), usual, noun, source)
    main = arrays[name]
    lengths.pop(name, None)
    description = f"{noun} {quoted(name)}"
    labelled = {size for other, size in lengths.items() if _last_name(other) in LABEL_NAMES}
    if main.ndim == 2 and main.shape[0] not in labelled and main.shape[1] in labelled - {1}:
        main, description = main.T, f"{description}, a point in each column"
    if sparse.issparse(main):
        found = from_sparse(sparse.coo_array(main), source, description)
    else:
        found = Table(tuple(array_columns(main, source)), description=description)
    table = found if isinstance(found, Table) else found.nodes
    beside = [other for other, size in lengths.items() if size == len(table)]
    others = [other for other in arrays if other not in (name, *beside) and wanted is None]
    table = replace(
        table,
        columns=(*table.columns, *(_describing(other, arrays[other]) for other in beside)),
        notices=(*table.notices, *other_parts(name, others, noun), *notices),
    )
    return table if isinstance(found, Table) else replace(found, nodes=table)


def _last_name(name: str) -> str:
    """That of the field, for a variable inside a struct."""
    return name.lower().rpartition(".")[2]


def _is_vector(array: Any) -> bool:
    plain = not sparse.issparse(array) and array.dtype.kind != "V"
    return plain and array.ndim in (1, 2) and array.size == max(array.shape) > 0


def _main_array(arrays: dict[str, Any]) -> str:
    """A matrix with a usual name, or else the largest."""

    def rank(name: str) -> tuple[bool, bool, bool, int]:
        array = arrays[name]
        usual = _last_name(name) in POINTS_NAMES
        matrix = array.ndim > 1 and not _is_vector(array)
        return array.dtype.kind not in "OUS", matrix, usual, math.prod(array.shape)

    best = max(arrays, key=rank)
    if rank(best)[1] and len(tied := [name for name in arrays if rank(name) == rank(best)]) > 1:
        raise InputError(f"It holds the arrays {choices(tied)}. Set sheet to the one to read.")
    return best


def _describing(name: str, array: NDArray[Any]) -> Column:
    role: Role = "label" if _last_name(name) in LABEL_NAMES else "other"
    values = array.ravel()
    measured = values.dtype.kind == "f" and (values != np.floor(values))[values == values].any()
    if measured:
        return array_column(name, values, "other")
    return text_column(name, as_texts(values), role)


def array_columns(array: NDArray[Any], source: Source) -> list[Column]:
    if array.ndim not in (1, 2) or not array.size:
        raise InputError(f"The array has shape {array.shape}. Save n points by d features.")
    if array.dtype.names and array.ndim == 1:
        check_table(len(array), len(array.dtype.names), source, array.dtype.names)
        return [array_column(name, array[name]) for name in array.dtype.names]
    values = array.reshape(len(array), -1)
    check_table(*values.shape, source)
    return [array_column("", column, "feature") for column in values.T]
