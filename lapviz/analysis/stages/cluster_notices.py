"""What is worth saying about a clustering."""

from collections.abc import Iterator

import numpy as np

from lapviz.analysis.model.outputs import Clustering, Eigenpairs, Graph, NodeNotice
from lapviz.analysis.model.symbols import listed, numbered
from lapviz.analysis.stages.outliers import Remainder
from lapviz.base.arrays import Ints
from lapviz.base.notice import Notice
from lapviz.base.wording import counted
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.counting.count import ClusterCount


def count_notices(graph: Graph, rest: Remainder, asked: int, found: int) -> Iterator[Notice]:
    inner, whole = rest.graph, len(graph.component_sizes)
    parts = len(inner.component_sizes)
    if found < asked:
        message = f"Found {counted(found, 'cluster')}, not {asked:,}"
        if asked > inner.distinct_nodes:
            noun = "node" if graph.space is None else "distinct point"
            message += f": the data has only {counted(inner.distinct_nodes, noun)}"
        yield Notice("fewer-clusters", message + ".", "clusters", found)
    elif 1 < asked < min(parts, inner.distinct_nodes):
        which = f"The {parts:,}" if parts >= whole else f"{parts:,} of the {whole:,}"
        message = f"{which} components must share only {asked:,} clusters."
        yield Notice("components-merged", message, "clusters", parts)


def new_failures(inner: Eigenpairs, outer: Eigenpairs) -> Iterator[Notice]:
    """Either solve may fail to converge, which needs saying once."""
    unsaid = {"not-converged"} - {notice.code for notice in outer.notices}
    return (notice for notice in inner.notices if notice.code in unsaid)


def gap_notices(count: ClusterCount, graph: Graph) -> Iterator[Notice]:
    """For an automatic count."""
    if not count.evidence and 1 < count.best < graph.distinct_nodes:
        message = (
            f"No clear clusters: no cut through the graph is much cheaper than any other, so the "
            f"cut into {count.best} shown is arbitrary."
        )
        yield Notice("no-clear-gap", message, "clusters")


def outlier_notices(data: Dataset, graph: Graph, clustering: Clustering) -> Iterator[Notice]:
    """Whole components are told apart from the rest, as the graph's own notice counts them."""
    nodes = clustering.outliers
    parts = np.bincount(graph.component[nodes], minlength=len(graph.component_sizes))
    whole = parts == graph.component_sizes
    strays, attached = nodes[whole[graph.component[nodes]]], nodes[~whole[graph.component[nodes]]]
    if len(attached):
        many = len(attached) > 1
        message = (
            f"{counted(len(attached), 'outlier')} ({_named(data, attached)}) "
            f"{'are' if many else 'is'} barely joined to the rest, and took the nearest cluster."
        )
        yield NodeNotice("outliers", message, nodes=attached)
    if len(strays):
        message = (
            f"{counted(int(whole.sum()), 'stray component')} ({_named(data, strays)}) "
            f"joined the {'largest' if graph.space is None else 'nearest'} cluster."
        )
        yield NodeNotice("strays-joined", message, nodes=strays)


def _named(data: Dataset, nodes: Ints) -> str:
    """As the user knows them: by name, or by their row in the table."""
    noun = ("node" if data.points is None else "row") + "s" * (len(nodes) > 1)
    if data.names is not None and all(data.names[nodes[:5]]):
        names = data.names[nodes[:6]]
        numbers = all(str(name).isdigit() for name in names)
        return f"{noun if numbers else ''} {listed(names)}".strip()
    if data.table is not None and data.points is not None and data.ids[nodes[-1]] < len(data.table):
        return f"{noun} {listed(data.ids[nodes] + 1)}"
    return numbered(nodes)
