"""The graph without its outliers, which alone decides the clusters."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lapviz.analysis.model.outputs import Eigenpairs, Graph
from lapviz.analysis.stages.spectrum import eigenpairs_for_clusters, solve_eigenpairs
from lapviz.base.arrays import Bools, Ints
from lapviz.base.cancellable import PROMPT_ENTRIES, run_cancellable
from lapviz.base.monitor import Monitor
from lapviz.spectral.eigenpairs import null_vectors
from lapviz.spectral.graph.laplacian import components, degrees, masses
from lapviz.spectral.neighbours.metrics import Subspace
from lapviz.spectral.outliers import (
    MOST_SHARE,
    NEGLIGIBLE,
    SMALLEST_CLUSTER,
    few,
    group_sizes,
    home_of,
    plain_outliers,
)

# Without its outliers a graph may show further ones. A network has no end of them.
_MOST_ROUNDS = 4
# An eigenvalue that a few nodes have only if about this share of their weight leads elsewhere.
_BARELY_JOINED = 1e-3


class Remainder(NamedTuple):
    graph: Graph
    eigenpairs: Eigenpairs
    outlying: Bools  # (n,) the nodes of the whole graph that it lacks


def without_outliers(
    graph: Graph, eigenpairs: Eigenpairs, count: int, monitor: Monitor
) -> Remainder:
    """Enough of `graph` and its spectrum for `count` clusters, none of them mere outliers."""
    usual = _set_aside(graph, eigenpairs, count, lambda most: most, monitor)
    if graph.space is None:
        return usual
    groups = group_sizes(graph.weights, np.flatnonzero(usual.outlying))
    if (groups >= SMALLEST_CLUSTER).any() and count == graph.count(monitor).with_small_groups:
        return _set_aside(
            graph, eigenpairs, count, lambda most: min(most, SMALLEST_CLUSTER - 1), monitor
        )
    return usual


def outlying_nodes(rest: Remainder, count: int) -> Ints:
    """Those set aside, and those that only missed a cluster because the rest has lower modes."""
    pairs, outlying = rest.eigenpairs, rest.outlying.copy()
    low = int(np.sum(pairs.values < _BARELY_JOINED))
    # Under the ordinary constraint, any node of a sparse fringe has a low eigenvalue.
    if low > count and pairs.constraint == "generalized":
        later = replace(pairs, vectors=pairs.vectors[:, :low])
        # Small groups that have just been given clusters are no outliers.
        most = min(few(len(outlying), count), SMALLEST_CLUSTER - 1)
        outlying[~outlying] = _holding_eigenvectors(rest._replace(eigenpairs=later), low, most)
    return np.flatnonzero(outlying)


def _set_aside(
    graph: Graph, eigenpairs: Eigenpairs, count: int, limit: Callable[[int], int], monitor: Monitor
) -> Remainder:
    nodes = len(graph.degrees)
    rest = Remainder(graph, eigenpairs, np.zeros(nodes, dtype=bool))
    for _ in range(_MOST_ROUNDS):
        inner = rest.graph
        place = None if inner.space is None else inner.space.place
        found = plain_outliers(inner.component, inner.degrees, place, limit(few(nodes)))
        if rest.outlying.any():  # the last node of a component that was large enough stands for it
            source = graph.component[~rest.outlying]
            found &= np.bincount(source)[source] > 1
        if not found.any():
            found = _holding_eigenvectors(rest, count, limit(few(nodes, count)))
            if found.sum() + rest.outlying.sum() > MOST_SHARE * nodes:
                break
        if not found.any():
            break
        outlying = rest.outlying.copy()
        outlying[~outlying] = found
        smaller = _subgraph(graph, np.flatnonzero(~outlying), monitor)
        if count > smaller.distinct_nodes:
            break
        wanted = eigenpairs_for_clusters(smaller, count)
        pairs = _restricted(rest, found, smaller, wanted) or solve_eigenpairs(
            smaller, wanted, eigenpairs.constraint, monitor
        )
        rest = Remainder(smaller, pairs, outlying)
    return rest


def _holding_eigenvectors(rest: Remainder, count: int, most: int) -> Bools:
    """The nodes on which an eigenvector lives, before `count` others have been passed."""
    graph, pairs = rest.graph, rest.eigenpairs
    found, ones = np.zeros(len(graph.degrees), dtype=bool), np.ones(len(graph.degrees), dtype=int)
    mass, passed = masses(graph.degrees, pairs.constraint), len(graph.component_sizes)
    for vector in pairs.vectors.T[passed:]:
        if passed >= count:
            break
        home = home_of(vector, graph.weights, mass, ones, most)
        found[home] = True
        passed += not len(home)
    return found


def _subgraph(graph: Graph, nodes: Ints, monitor: Monitor) -> Graph:
    weights = run_cancellable(
        lambda _: graph.weights[nodes][:, nodes], monitor, when=graph.weights.nnz > PROMPT_ENTRIES
    )
    component, sizes = components(weights, monitor)
    return replace(
        graph,
        weights=weights,
        degrees=degrees(weights),
        component=component,
        component_sizes=sizes,
        space=None if graph.space is None else Subspace(graph.space, nodes),
        local_sigmas=None,
    )


def _restricted(rest: Remainder, gone: Bools, smaller: Graph, wanted: int) -> Eigenpairs | None:
    """The eigenpairs of `smaller` without another solve, if what is `gone` played no part."""
    graph, pairs, parts = rest.graph, rest.eigenpairs, len(smaller.component_sizes)
    zeros, mass = len(graph.component_sizes), masses(graph.degrees, pairs.constraint)
    cut = graph.weights[np.flatnonzero(gone)][:, np.flatnonzero(~gone)].sum()
    if cut > NEGLIGIBLE * np.median(smaller.degrees):
        return None
    shares = np.square(np.sqrt(mass[gone])[:, None] * pairs.vectors[gone, zeros:]).sum(axis=0)
    own = zeros + np.flatnonzero(shares < NEGLIGIBLE)
    mixed = (shares >= NEGLIGIBLE) & (shares <= 1 - NEGLIGIBLE)
    split = parts != np.count_nonzero(np.bincount(graph.component[~gone]))
    # The solve had a few eigenpairs to spare, so one or two outliers cost no second one.
    if split or mixed.any() or not max(parts, min(wanted, 2)) < wanted <= parts + len(own):
        return None
    nulls = null_vectors(smaller.component, masses(smaller.degrees, pairs.constraint), parts)
    return Eigenpairs(
        constraint=pairs.constraint,
        values=np.append(np.zeros(parts), pairs.values[own]),
        vectors=np.hstack([nulls, pairs.vectors[np.ix_(~gone, own)]]),
    )
