"""Parquet and Feather, read by Arrow."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lapviz.base.cancellable import run_cancellable
from lapviz.base.errors import InputError
from lapviz.data.formats.common import (
    array_column,
    as_text,
    check_table,
    library,
    refusing_damage,
    unread,
)
from lapviz.data.table.table import Column, Table, text_column
from lapviz.data.text.file_content import Source, check_bytes


def read_parquet(source: Source) -> Table:
    arrow, parquet = (library(name, "Parquet") for name in ("pyarrow", "pyarrow.parquet"))
    with refusing_damage("It is damaged, or isn't Parquet: {cause}. Get a new copy."):
        file = parquet.ParquetFile(arrow.BufferReader(source.content))
        about = file.metadata
        check_table(about.num_rows, about.num_columns, source, file.schema_arrow.names)
        check_bytes(sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups)))
        return _table(run_cancellable(lambda _: file.read(), source.monitor), "Parquet", source)


def read_feather(source: Source) -> Table:
    arrow, datasets = (library(name, "Feather") for name in ("pyarrow", "pyarrow.dataset"))
    if source.content.startswith(b"FEA1"):
        raise InputError("It is in Feather's first version. Save it again with a newer Arrow.")
    with refusing_damage("It is damaged, or isn't Feather: {cause}. Get a new copy."):
        if not source.content.startswith(b"ARROW1"):  # a stream, which doesn't state its size
            reader, batches = arrow.ipc.open_stream(source.content), []
            for batch in reader:
                batches.append(batch)
                check_bytes(sum(each.get_total_buffer_size() for each in batches))
            return _table(arrow.Table.from_batches(batches, reader.schema), "Arrow", source)
        file = datasets.IpcFileFormat().make_fragment(arrow.py_buffer(source.content))
        names = file.physical_schema.names
        check_table(file.count_rows(), len(names), source, names)
        return _table(run_cancellable(lambda _: file.to_table(), source.monitor), "Feather", source)


def _table(stored: Any, description: str, source: Source) -> Table:
    stored.validate(full=True)
    check_table(stored.num_rows, stored.num_columns, source, stored.column_names)
    columns: list[Column] = []
    skipped = []
    # pandas puts its index last, under this name if it had none.
    pairs = zip(stored.column_names, stored.columns, strict=True)
    for name, values in sorted(pairs, key=lambda pair: pair[0] != "__index_level_0__"):
        source.monitor.report("Reading numbers", len(columns) / (len(columns) + stored.num_columns))
        header = "" if name == "__index_level_0__" else name
        for column in _columns(header, values.combine_chunks(), source):
            if isinstance(column, str):
                skipped.append(column)
            else:
                columns.append(column)
    check_table(stored.num_rows, len(columns), source, stored.column_names)
    notices = unread(skipped, "no number or text, nor lists of one length")
    return Table(tuple(columns), description=description, notices=tuple(notices))


def _columns(header: str, values: Any, source: Source) -> Iterator[Column | str]:
    """Structs and lists of one length are spread out. What can't be used gives its header."""
    arrow, compute = library("pyarrow", "it"), library("pyarrow.compute", "it")
    kind, types = values.type, arrow.types
    if types.is_struct(kind):
        for field, inner in zip(kind, values.flatten(), strict=True):
            yield from _columns(f"{header}.{field.name}", inner, source)
    elif types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind):
        lengths = compute.list_value_length(values).drop_null().unique().to_pylist()
        if len(lengths) != 1 or not lengths[0]:
            yield header
            return
        check_table(len(values), lengths[0], source)
        for place in range(lengths[0]):
            inner = compute.list_element(values, place)
            yield from _columns(f"{header} {place + 1}", inner, source)
    elif types.is_nested(kind) or types.is_binary(kind) or types.is_large_binary(kind):
        yield header
    elif types.is_integer(kind) or types.is_floating(kind):
        yield array_column(header, values.to_numpy(zero_copy_only=False))
    elif types.is_decimal(kind):
        yield array_column(header, np.array(values.to_pylist(), dtype=np.float64))
    else:
        temporal = types.is_temporal(kind)  # Python's own types can't hold nanoseconds
        cells = (values.cast(arrow.string()) if temporal else values).to_pylist()
        yield text_column(header, map(as_text, cells))
