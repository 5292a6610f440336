"""Graphs as files give them, and the rules that make them simple and undirected."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.errors import InputError
from lapviz.base.limits import MAX_EDGES, MAX_NODES
from lapviz.base.notice import Notice
from lapviz.base.wording import counted, quoted
from lapviz.data.interpret.column_roles import guess_label, guess_names
from lapviz.data.interpret.points import Label
from lapviz.data.model.dataset import Dataset
from lapviz.data.table.table import Column, Table

_KIND_NAMES = {
    "edges": "a graph",
    "similarity": "a similarity matrix",
    "distance": "a distance matrix",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Network:
    """Nodes with either `weights` or `distances` between them."""

    kind: str
    nodes: Table  # one row a node: its name in the file, then its attributes, all as text
    weights: Sparse | None = None
    distances: Floats | None = None
    dropped_rows: int = 0


def check_size(nodes: int, edges: int) -> None:
    if nodes > MAX_NODES or edges > MAX_EDGES:
        raise InputError(
            f"It has {nodes:,} nodes and {edges:,} edges; the limits are {MAX_NODES:,} and "
            f"{MAX_EDGES:,}. Take a part of the graph."
        )
    if nodes < 1:
        raise InputError("It has no nodes. Choose a file with a graph in it.")


def simple_graph(
    count: int,
    sources: Ints,
    targets: Ints,
    values: Floats,
    *,
    directed: bool,
    matrix: bool = False,
) -> tuple[Sparse, list[Notice]]:
    """Symmetric weights from edges among `count` nodes.

    Self-loops and weights of 0 or less go. Repeats in one direction add up. Of the two
    directions the larger weight stands, so listing each edge both ways changes nothing.
    """
    check_size(count, len(values) // 2)
    if not (np.abs(values) < 1e150).all():
        raise InputError("An edge weight is missing, infinite or huge. Give each a finite number.")
    notices = []
    loops = (sources == targets) & (values != 0)
    if loops.any() and not matrix:
        message = (
            f"Left out {counted(int(loops.sum()), 'self-loop')}; L = D − W is the same without."
        )
        notices.append(Notice("self-loops", message))
    between = sources != targets
    if negative := int(np.count_nonzero(between & (values < 0))):
        message = (
            f"Left out {counted(negative, 'negative weight')}: a similarity can't be negative."
        )
        notices.append(Notice("negative-weights", message))
    if (zero := int(np.count_nonzero(between & (values == 0)))) and not matrix:
        notices.append(Notice("zero-weights", f"Left out {counted(zero, 'edge')} of weight 0."))

    kept = between & (values > 0)
    arcs = sparse.csr_array((values[kept], (sources[kept], targets[kept])), shape=(count, count))
    if repeats := int(kept.sum()) - arcs.nnz:
        message = f"Merged {counted(repeats, 'repeated edge')} by adding the weights."
        notices.append(Notice("repeated-edges", message))
    weights = sparse.csr_array(arcs.maximum(arcs.T))
    check_size(count, weights.nnz // 2)
    lopsided = weights.nnz > 0 and abs(arcs - arcs.T).max() > 1e-9 * weights.max()
    # Listing each edge once is the usual way to write an undirected graph.
    one_way = weights.nnz == 2 * arcs.nnz
    if lopsided and (directed or not one_way):
        notices.append(
            Notice(
                "asymmetric" if matrix else "directed-edges",
                "Directions were dropped: each pair of nodes has the larger of its two weights.",
            )
        )
    return weights, notices


def node_roles(table: Table, label: Label, names: Label) -> tuple[Column | None, Column]:
    """The columns of the nodes' classes and names. None means "guess", and "" none."""
    classes: Column | None = None
    if label is None:
        classes = guess_label(table, table.columns[:1], ())
    elif label != "":
        classes = table.column(label)
    if names is not None:
        return classes, table.column(names) if names else table.columns[0]
    taken = [table.columns[0], *([classes] if classes else [])]
    return classes, guess_names(table, taken, {}) or table.columns[0]


def network_dataset(network: Network, name: str, label: Label, names: Label = None) -> Dataset:
    table = network.nodes
    classes, naming = node_roles(table, label, names)
    line = f"Read as {_KIND_NAMES[network.kind]} of {counted(len(table), 'node')}"
    if network.weights is not None:
        line += f" and {counted(network.weights.nnz // 2, 'edge')}"
    if classes:
        line += f", label {quoted(classes.header)}"
    if table.description:
        line += f" ({table.description})"
    return Dataset(
        name=name,
        kind=network.kind,
        ids=np.arange(len(table)),
        weights=network.weights,
        distances=network.distances,
        label=classes.header if classes else None,
        labels=classes.as_labels() if classes else None,
        names=naming.as_names(),
        table=table,
        dropped_rows=network.dropped_rows,
        notices=(Notice("read-as", line + "."), *table.notices),
    )
