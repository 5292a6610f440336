"""AnnData's .h5ad: a point for each cell, with principal components as the features."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lapviz.base.arrays import Floats
from lapviz.base.cancellable import run_cancellable
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.base.notice import Notice
from lapviz.base.wording import counted, quoted
from lapviz.data.formats import hdf5, isolation
from lapviz.data.formats.common import array_column, as_texts, check_table, pick_part, unread
from lapviz.data.table.table import Column, Role, Table
from lapviz.data.text.file_content import Source
from lapviz.data.text.rows import MAX_COLUMNS
from lapviz.spectral.pca import principal_components

Arrays = dict[str, NDArray[Any]]

_COMPONENTS = 50
_PCA_GENES = 2_000
_GENE_CELLS = 50_000_000  # 400 MB
_COMPUTED, _GENES = "principal components", "X"


def read_h5ad(source: Source) -> Table:
    """`sheet` chooses the features: a matrix in `obsm`, or the genes themselves."""
    obs, stored, genes, names, others = isolation.read_isolated(_contents, source)
    offered = [*stored, *([_COMPUTED, _GENES] if len(names) else [])]
    if not offered:
        raise InputError("It has neither X nor a matrix in obsm. Save it with its expression.")
    usual = next((name for name in ("X_pca", _COMPUTED) if name in offered), offered[0])
    chosen = pick_part(offered, usual, "matrix", source)
    notices = unread(others, "only X, obs and the arrays in obsm are read")
    kept, fewer = kept_genes(genes)
    notices += fewer
    columns, description = [], f"features from {quoted(chosen)}"
    if chosen == _COMPUTED:
        source.monitor.report("Finding principal components")
        find = partial(gene_components, genes, len(kept))
        stored[chosen], description = run_cancellable(find, source.monitor)
    for name, matrix in stored.items():
        stem = "PC" if name == chosen and name in ("X_pca", _COMPUTED) else name.removeprefix("X_")
        role: Role = "feature" if name == chosen else "other"
        columns += [array_column(f"{stem}{at}", v, role) for at, v in enumerate(matrix.T, 1)]
    columns = [*_described(obs), *sorted(columns, key=lambda column: column.role != "feature")]
    role = "feature" if chosen == _GENES else "other"
    for name, values in zip(as_texts(names[kept]), _dense(genes, kept).T, strict=True):
        source.monitor.check()
        columns.append(array_column(name, values, role))
    return Table(tuple(columns), description=description, notices=tuple(notices))


def kept_genes(genes: Any) -> tuple[NDArray[Any], list[Notice]]:
    """The places of the genes that there is room for as columns."""
    cells, count = genes.shape
    kept = _largest(_variances(genes), min(_GENE_CELLS // cells, MAX_COLUMNS // 2))
    message = f"Of {count:,} genes, the {len(kept):,} most variable are kept as columns."
    return kept, [Notice("parts-skipped", message)] if len(kept) < count else []


def _contents(source: Source) -> tuple[Arrays, Arrays, Any, NDArray[Any], list[str]]:
    """`obs`, `obsm`, `X`, the genes' names, and the names of the other matrices."""
    with hdf5.opened(source, "an .h5ad file") as file:
        parts = hdf5.members(file)
        if "obs" not in parts:
            raise InputError("It is HDF5, but not AnnData's .h5ad. Save the matrix as .npy or CSV.")
        uns = parts.get("uns")
        obs = _annotations(parts["obs"], uns)
        count = len(next(iter(obs.values())))
        check_table(count, len(obs), source)
        stored = _embeddings(parts.get("obsm"), count)
        genes = _matrix(parts["X"]) if "X" in parts else np.empty((count, 0))
        var = _annotations(parts["var"], uns) if "X" in parts else {}
        names = next(iter(var.values()), np.empty(0))
        if genes.shape != (count, len(names)) or any(len(v) != count for v in obs.values()):
            raise ValueError("its parts differ in size")
        if any(matrix.dtype.kind not in "biuf" for matrix in (genes, *stored.values())):
            raise ValueError("a matrix holds no numbers")
        groups = (name for name in ("layers", "obsm", "obsp") if name in parts)
        inner = (f"{g}/{name}" for g in groups if hdf5.is_group(parts[g]) for name in parts[g])
        others = [name for name in inner if name.removeprefix("obsm/") not in stored]
    return obs, stored, genes, names, [*others, *({"raw"} & set(parts))]


def _described(obs: Arrays) -> Iterator[Column]:
    for place, (name, values) in enumerate(obs.items()):
        yield array_column(name, values, "other") if place else array_column("cell", values, "name")


def _annotations(frame: Any, uns: Any) -> Arrays:
    """The columns of `obs` or `var`, with the index first."""
    if not hdf5.is_group(frame):  # before AnnData 0.7: one array, with its categories in `uns`
        rows, known = hdf5.values_of(frame), {} if uns is None else hdf5.members(uns)
        columns = {name: rows[name] for name in rows.dtype.names or ()}
        coded = (name for name in columns if f"{name}_categories" in known)
        return columns | {n: _decoded(columns[n], known[f"{n}_categories"]) for n in coded}
    nodes = hdf5.members(frame)
    order = as_texts(np.asarray(frame.attrs.get("column-order", [])))
    return {name: _vector(nodes[name]) for name in (hdf5.attribute(frame, "_index"), *order)}


def _vector(node: Any) -> NDArray[Any]:
    if not hdf5.is_group(node):
        values = hdf5.values_of(node)
        link = node.attrs.get("categories")  # AnnData 0.7
        return values if link is None else _decoded(values, node.file[link])
    parts = hdf5.members(node)
    if "codes" in parts:
        return _decoded(hdf5.values_of(parts["codes"]), parts["categories"])
    values = hdf5.values_of(parts["values"])
    return np.where(hdf5.values_of(parts["mask"]), np.nan, values)


def _decoded(codes: NDArray[Any], categories: Any) -> NDArray[Any]:
    """The code −1 is a gap."""
    return np.asarray(np.array([*as_texts(_vector(categories)), ""], dtype=object)[codes])


def _embeddings(obsm: Any, count: int) -> Arrays:
    if obsm is None:
        return {}
    if hdf5.is_group(obsm):
        nodes = hdf5.members(obsm).items()
        found = {name: hdf5.values_of(node) for name, node in nodes if not hdf5.is_group(node)}
    else:
        rows = hdf5.values_of(obsm)
        found = {name: rows[name] for name in rows.dtype.names or ()}
    return {name: each for name, each in found.items() if each.ndim == 2 and len(each) == count}


def _matrix(node: Any) -> Any:
    if not hdf5.is_group(node):
        return hdf5.values_of(node)
    layout = hdf5.attribute(node, "encoding-type") or hdf5.attribute(node, "h5sparse_format")
    height, width = map(int, node.attrs.get("shape", node.attrs.get("h5sparse_shape")))
    parts = [hdf5.members(node)[name] for name in ("data", "indices", "indptr")]
    return hdf5.sparse_matrix(parts, (height, width), by_rows=layout.startswith("csr"))


def _dense(matrix: Any, columns: NDArray[Any]) -> NDArray[Any]:
    part = matrix[:, columns]
    return np.asarray(part.toarray(order="F") if sparse.issparse(part) else part)


def _variances(matrix: Any) -> Floats:
    with np.errstate(all="ignore"):
        values = matrix.astype(np.float32)
        variances: Floats = (values * values).mean(axis=0) - values.mean(axis=0) ** 2
    return np.nan_to_num(variances)


def _largest(values: Floats, count: int) -> NDArray[Any]:
    return np.sort(np.argsort(-values, kind="stable")[:count])


def gene_components(genes: Any, most_genes: int, monitor: Monitor) -> tuple[Floats, str]:
    """As Scanpy's usual steps give them, and those steps in words."""
    entries = genes.data if sparse.issparse(genes) else genes
    if not np.isfinite(entries).all():
        raise InputError("X has gaps, so it has no principal components. Set sheet to X.")
    how = ""
    if (entries >= 0).all() and not (entries % 1).any():
        genes = sparse.csr_array(genes, dtype=np.float32)
        totals = np.maximum(genes.sum(axis=1), 1)
        genes = (sparse.diags_array(np.median(totals) / totals) @ genes).log1p()
        how = ", as log(1 + count) with each cell scaled to the median total"
    used = _largest(_variances(genes), min(_PCA_GENES, most_genes))
    points = _dense(genes, used).astype(np.float64)
    count = max(1, min(_COMPONENTS, len(used), len(points) - 1))
    found = principal_components(points, count, monitor)
    return found[0], f"principal components of {counted(len(used), 'gene')}{how}"
