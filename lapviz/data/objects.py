"""A Dataset from a Python program's objects. Other libraries are recognised, never imported."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from lapviz.base.arrays import dense
from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED
from lapviz.base.notice import Notice
from lapviz.base.wording import counted, quoted
from lapviz.data.formats.graphs.records import GraphRecords
from lapviz.data.formats.networkx_formats import network_from_networkx
from lapviz.data.formats.tables.h5ad import gene_components, kept_genes
from lapviz.data.interpret.column_roles import guess_label
from lapviz.data.interpret.in_memory import (
    frame_columns,
    from_array,
    from_frame,
    from_sparse,
    sparse_features,
)
from lapviz.data.interpret.network import check_size, network_dataset
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.node_columns import node_column
from lapviz.data.table.table import Table, text_array, unique_headers

_ARRAY_MARKS = ("__array__", "__array_interface__", "__array_struct__")


def as_dataset(data: Any) -> Dataset:
    """See docs/columns.md for what each kind of object means."""
    if isinstance(data, Dataset):
        return data
    if isinstance(data, str | bytes | os.PathLike):
        raise InputError("That is a name, not data. Open a file with lapviz.load first.")
    if sparse.issparse(data):
        return from_sparse(data)
    classes = {(each.__module__.partition(".")[0], each.__name__) for each in type(data).__mro__}
    if ("networkx", "Graph") in classes:
        return network_dataset(
            network_from_networkx(data, "NetworkX"), str(data.name or "graph"), None
        )
    if ("igraph", "Graph") in classes:
        return _from_igraph(data)
    if ("anndata", "AnnData") in classes:
        return _from_anndata(data)
    if ("polars", "LazyFrame") in classes:
        raise InputError("A polars LazyFrame holds no rows yet. Pass its collect().")
    if hasattr(data, "columns") and hasattr(data, "__getitem__"):
        return from_frame(data)
    if isinstance(data, Sequence) or any(hasattr(data, mark) for mark in _ARRAY_MARKS):
        return from_array(data)
    name = f"{type(data).__module__.partition('.')[0]}.{type(data).__name__}"
    raise InputError(
        f"Can't analyse an object of type {name.removeprefix('builtins.')}. Give an array of "
        "real numbers, a pandas, polars or Arrow table, a sparse matrix, a NetworkX or igraph "
        "graph, or AnnData."
    )


def _from_igraph(graph: Any) -> Dataset:
    check_size(graph.vcount(), graph.ecount())
    records = GraphRecords()
    for vertex in graph.vs:
        records.add_node(vertex.index, vertex.attributes())
    for edge in graph.es:
        records.add_edge(edge.source, edge.target, edge.attributes(), directed=graph.is_directed())
    names = "name" if "name" in graph.vs.attributes() else None
    return network_dataset(records.network("igraph"), "graph", None, names)


def _from_anndata(cells: Any) -> Dataset:
    """Principal components, as for an .h5ad file. `obs` and the genes are columns to look at."""
    genes: Any = _matrix(cells.X) if cells.n_vars else None
    if not cells.n_obs or (genes is None and "X_pca" not in cells.obsm):
        raise InputError("This AnnData has no cells in X or obsm['X_pca']. Give one that has.")
    kept, fewer = (np.arange(0), []) if genes is None else kept_genes(genes)
    if "X_pca" in cells.obsm:
        matrix, source = _matrix(cells.obsm["X_pca"]), "features from X_pca"
    elif np.isfinite(genes.data if sparse.issparse(genes) else genes).all():
        matrix, source = gene_components(genes, len(kept), UNWATCHED)
    else:
        raise InputError("X has gaps, so it has no principal components. Fill them, or pass X.")
    data = sparse_features(matrix) if sparse.issparse(matrix) else from_array(matrix)
    notices = [notice for notice in data.notices if notice.code == "rows-dropped"] + fewer
    obs = Table(tuple(frame_columns(cells.obs)))
    columns = [
        (column.header, column.as_labels() if column.numbers is None else column.numbers)
        for column in obs.columns
        if column.role != "name"
    ]
    if genes is not None:
        columns += zip(map(str, cells.var_names[kept]), dense(genes[:, kept]).T, strict=True)
    features = [f"PC{place + 1}" for place in range(matrix.shape[1])]
    headers = unique_headers([*(header for header, _ in columns), *features])
    label = guess_label(obs, (), ())
    line = f"Read as {counted(len(data), 'point')} with {counted(len(features), 'feature')}"
    line += f", label {quoted(label.header)}" if label else ""
    return replace(
        data,
        name="AnnData",
        table=None,
        features=tuple(headers[len(columns) :]),
        names=text_array(map(str, cells.obs_names))[data.ids],
        label=label.header if label else None,
        labels=label.as_labels()[data.ids] if label else None,
        extra_columns={
            header: node_column(header, values[data.ids], len(data))
            for header, (_, values) in zip(headers, columns, strict=False)
        },
        notices=(Notice("read-as", f"{line} (AnnData, {source})."), *notices),
    )


def _matrix(stored: Any) -> Any:
    """In memory, even if the AnnData is backed by a file."""
    matrix = stored.to_memory() if hasattr(stored, "to_memory") else stored
    if matrix is None:
        return None
    return sparse.csr_array(matrix) if sparse.issparse(matrix) else np.asarray(matrix)
