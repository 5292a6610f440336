"""The graph without its stray components, which alone decides the clusters."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from lapviz.analysis.model.outputs import Core, Eigenpairs, Graph, Mainland
from lapviz.analysis.stages.spectrum import solve_eigenpairs
from lapviz.base.arrays import Ints
from lapviz.base.monitor import Monitor
from lapviz.base.notice import Notice
from lapviz.base.parallel import abandonable
from lapviz.spectral.eigengap import eigenvalues_read, largest_gap
from lapviz.spectral.eigenpairs import null_vectors
from lapviz.spectral.graph.laplacian import masses
from lapviz.spectral.graph.strays import piles_amid_others, stray_components, stray_hosts
from lapviz.spectral.neighbours.metrics import Subspace
from lapviz.spectral.neighbours.nearest import Neighbours


def find_mainland(graph: Graph, neighbours: Neighbours | None, monitor: Monitor) -> Mainland | None:
    """None if the graph has no strays."""
    sizes = graph.component_sizes
    if len(sizes) == 1:
        return None
    piles: Ints = np.arange(0)
    if graph.kind == "mutual-knn" and graph.space is not None and neighbours is not None:
        chosen = neighbours.indices[:, : graph.k]
        piles = piles_amid_others(graph.component, sizes, graph.space.place, chosen)
    kept = ~stray_components(sizes, piles)
    if kept.all():
        return None
    stray = ~kept[graph.component]
    nodes = np.flatnonzero(~stray)
    number = np.where(stray, -1, np.cumsum(~stray) - 1).astype(graph.weights.indices.dtype)

    def weights() -> sparse.csr_array:
        rows = graph.weights[nodes]
        return sparse.csr_array((rows.data, number[rows.indices], rows.indptr), (len(nodes),) * 2)

    inner = replace(
        graph,
        weights=abandonable(weights, graph.weights.nnz, monitor),
        degrees=graph.degrees[nodes],
        component=(np.cumsum(kept) - 1)[graph.component[nodes]],
        component_sizes=sizes[kept],
        space=None if graph.space is None else Subspace(graph.space, nodes),
        local_sigmas=None,
        remote=None,
    )
    if graph.space is None or neighbours is None:
        return Mainland(graph=inner, nodes=nodes, group=number)
    hosts = stray_hosts(graph.component, stray, graph.space, neighbours, monitor)
    return Mainland(graph=inner, nodes=nodes, group=number[hosts])


def stray_nodes(graph: Graph) -> Ints:
    nodes = np.arange(len(graph.degrees))
    return nodes[:0] if graph.mainland is None else np.delete(nodes, graph.mainland.nodes)


def with_mainland(
    graph: Graph, solved: Eigenpairs, monitor: Monitor, clusters: int = 0
) -> Eigenpairs:
    """`solved`, with the mainland's eigenpairs for its core: enough for so many `clusters`."""
    if (mainland := graph.mainland) is None:
        return solved
    inner, core = mainland.graph, solved.core
    parts = len(inner.component_sizes)
    count = eigenvalues_read(parts)
    if parts < clusters < inner.distinct_nodes:
        count = max(count, clusters + 1)
    count = min(count, len(mainland.nodes))
    if core and core.nodes is mainland.nodes and len(core.eigenpairs.values) >= count:
        return solved
    pairs = _restricted(graph, mainland, solved, count) or solve_eigenpairs(
        inner, count, solved.constraint, monitor
    )
    return replace(
        solved,
        core=Core(nodes=mainland.nodes, group=mainland.group, eigenpairs=pairs),
        notices=(*solved.notices, *new_failures(pairs, solved)),
    )


def new_failures(inner: Eigenpairs, outer: Eigenpairs) -> tuple[Notice, ...]:
    """Either solve may fail to converge, which needs saying once."""
    unsaid = {"not-converged"} - {notice.code for notice in outer.notices}
    return tuple(notice for notice in inner.notices if notice.code in unsaid)


def _restricted(
    graph: Graph, mainland: Mainland, solved: Eigenpairs, count: int
) -> Eigenpairs | None:
    """The mainland's eigenpairs without another solve, if they are among the whole graph's."""
    inner, zeros = mainland.graph, len(graph.component_sizes)
    parts = len(inner.component_sizes)
    positive = slice(zeros, zeros + count - parts)
    if (
        not zeros < positive.stop <= len(solved.values)
        or (solved.constraint == "ordinary" and len(inner.faint))
        or solved.vectors[stray_nodes(graph), positive].any()
    ):
        return None
    nulls = null_vectors(inner.component, masses(inner.degrees, solved.constraint), parts)
    values = np.concatenate([np.zeros(parts), solved.values[positive]])
    telling = values[: len(mainland.nodes) // 2 + 1]
    return Eigenpairs(
        constraint=solved.constraint,
        values=values,
        vectors=np.hstack([nulls, solved.vectors[mainland.nodes, positive]]),
        gap_after=min(largest_gap(telling, parts), inner.distinct_nodes),
    )
