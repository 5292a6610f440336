"""The graph without its stray components, which alone decides the clusters."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from lapviz.analysis.model.outputs import ClusteredSubgraph, Eigenpairs, Graph, WithoutStrays
from lapviz.analysis.stages.spectrum import solve_eigenpairs
from lapviz.base.arrays import Ints
from lapviz.base.cancellable import PROMPT_ENTRIES, run_cancellable
from lapviz.base.monitor import Monitor
from lapviz.base.notice import Notice
from lapviz.spectral.eigengap import eigenvalues_read, largest_gap
from lapviz.spectral.eigenpairs import null_vectors
from lapviz.spectral.graph.laplacian import masses
from lapviz.spectral.graph.strays import duplicate_groups_amid_others, stray_components, stray_hosts
from lapviz.spectral.neighbours.metrics import Subspace
from lapviz.spectral.neighbours.nearest import Neighbours


def without_strays(
    graph: Graph, neighbours: Neighbours | None, monitor: Monitor
) -> WithoutStrays | None:
    """None if the graph has no strays."""
    sizes = graph.component_sizes
    if len(sizes) == 1:
        return None
    duplicate_groups: Ints = np.arange(0)
    if graph.kind == "mutual-knn" and graph.space is not None and neighbours is not None:
        chosen = neighbours.indices[:, : graph.k]
        duplicate_groups = duplicate_groups_amid_others(
            graph.component, sizes, graph.space.place, chosen
        )
    kept = ~stray_components(sizes, duplicate_groups)
    if kept.all():
        return None
    stray = ~kept[graph.component]
    nodes = np.flatnonzero(~stray)
    number = np.where(stray, -1, np.cumsum(~stray) - 1).astype(graph.weights.indices.dtype)

    def weights(_: Monitor) -> sparse.csr_array:
        rows = graph.weights[nodes]
        return sparse.csr_array((rows.data, number[rows.indices], rows.indptr), (len(nodes),) * 2)

    inner = replace(
        graph,
        weights=run_cancellable(weights, monitor, when=graph.weights.nnz > PROMPT_ENTRIES),
        degrees=graph.degrees[nodes],
        component=(np.cumsum(kept) - 1)[graph.component[nodes]],
        component_sizes=sizes[kept],
        space=None if graph.space is None else Subspace(graph.space, nodes),
        local_sigmas=None,
        far_points=None,
    )
    if graph.space is None or neighbours is None:
        return WithoutStrays(graph=inner, nodes=nodes, group=number)
    hosts = stray_hosts(graph.component, stray, graph.space, neighbours, monitor)
    return WithoutStrays(graph=inner, nodes=nodes, group=number[hosts])


def stray_nodes(graph: Graph) -> Ints:
    nodes = np.arange(len(graph.degrees))
    return (
        nodes[:0] if graph.without_strays is None else np.delete(nodes, graph.without_strays.nodes)
    )


def with_subgraph_eigenpairs(
    graph: Graph, solved: Eigenpairs, monitor: Monitor, clusters: int = 0
) -> Eigenpairs:
    """`solved`, with the eigenpairs of the graph without strays: enough for so many `clusters`."""
    if (remainder := graph.without_strays) is None:
        return solved
    inner, subgraph = remainder.graph, solved.subgraph
    parts = len(inner.component_sizes)
    count = eigenvalues_read(parts)
    if parts < clusters < inner.distinct_nodes:
        count = max(count, clusters + 1)
    count = min(count, len(remainder.nodes))
    if subgraph and subgraph.nodes is remainder.nodes and len(subgraph.eigenpairs.values) >= count:
        return solved
    pairs = _restricted(graph, remainder, solved, count) or solve_eigenpairs(
        inner, count, solved.constraint, monitor
    )
    return replace(
        solved,
        subgraph=ClusteredSubgraph(nodes=remainder.nodes, group=remainder.group, eigenpairs=pairs),
        notices=(*solved.notices, *new_failures(pairs, solved)),
    )


def new_failures(inner: Eigenpairs, outer: Eigenpairs) -> tuple[Notice, ...]:
    """Either solve may fail to converge, which needs saying once."""
    unsaid = {"not-converged"} - {notice.code for notice in outer.notices}
    return tuple(notice for notice in inner.notices if notice.code in unsaid)


def _restricted(
    graph: Graph, remainder: WithoutStrays, solved: Eigenpairs, count: int
) -> Eigenpairs | None:
    """The remainder's eigenpairs without another solve, if they are among the whole graph's."""
    inner, zeros = remainder.graph, len(graph.component_sizes)
    parts = len(inner.component_sizes)
    positive = slice(zeros, zeros + count - parts)
    if (
        not zeros < positive.stop <= len(solved.values)
        or (solved.constraint == "ordinary" and len(inner.low_degree))
        or solved.vectors[stray_nodes(graph), positive].any()
    ):
        return None
    nulls = null_vectors(inner.component, masses(inner.degrees, solved.constraint), parts)
    values = np.concatenate([np.zeros(parts), solved.values[positive]])
    telling = values[: len(remainder.nodes) // 2 + 1]
    return Eigenpairs(
        constraint=solved.constraint,
        values=values,
        vectors=np.hstack([nulls, solved.vectors[remainder.nodes, positive]]),
        gap_after=min(largest_gap(telling, parts), inner.distinct_nodes),
    )
