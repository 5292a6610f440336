"""The number of clusters, from the eigengap and a check that the gap means something.

1. Solve for the lowest 65 eigenpairs, on a coarser graph if this one is large. Those that belong
   to outliers are left out.
2. Cluster for each count C at which λ(C+1) / λ(C) is large.
3. A thin shape has wide gaps too, as its eigenvalues grow like 0, 1, 4, 9. So a count is marked
   down for each boundary between its clusters that is not a bottleneck. If no count has
   bottlenecks, the graph has no clear clusters.

A network has a bottleneck around every dangling branch, and often no gap. Unless it has one, it
gets the lowest count whose modularity is nearly the best.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.blas_threads import threads_for
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.counting.candidates import CLEAR_STEP, Candidate, candidates
from lapviz.spectral.counting.coarsening import CoarseGraph, coarsen
from lapviz.spectral.eigenpairs import null_vectors
from lapviz.spectral.graph.laplacian import components, degrees
from lapviz.spectral.neighbours.metrics import Space
from lapviz.spectral.outliers import SMALLEST_CLUSTER, few, group_sizes, home_of, plain_outliers
from lapviz.spectral.solvers.eigen.weak_edge_split import positive_pairs

MOST_CLUSTERS = 64
_COARSE_NODES = 4000
# A narrowing that chance seldom reaches, and one that is surely a bottleneck.
_BY_CHANCE, _BOTTLENECK = 0.6, 0.8
# A given graph is no sample, so almost any narrowing counts.
_IN_A_NETWORK = 0.05
# Against the gap, these weigh the wish for the finest sound clustering, and unsound boundaries.
_FINENESS, _UNSOUNDNESS = 1.5, 6.0
# A step in the eigenvalues that stands out, and one without which a count is no choice at all.
_STEP, _SOME_STEP = 1.5, 1.15
_COMMUNITIES = 0.3  # the modularity from which a network is usually said to have them
_NEARLY_BEST, _PLAUSIBLE = 0.99, 0.8
_OTHERS, _MOST_FINER = 3, 3


@dataclass(frozen=True)
class ClusterCount:
    best: int
    others: tuple[int, ...] = ()  # also plausible, the likeliest first
    # "gap", "components" or "modularity"; "" if there are no clear clusters, so `best` is a guess.
    evidence: str = "components"
    with_small_groups: int | None = None  # the count at which groups of outliers get clusters too
    # For each eigenvector that belongs to outliers, how many of the others come before it.
    outlier_vectors: tuple[int, ...] = ()

    def outlier_vectors_before(self, count: int) -> int:
        """By how many places the gap for `count` lies further on in the whole graph's spectrum."""
        if count == self.with_small_groups:
            return 0
        return sum(before < count for before in self.outlier_vectors)

    @property
    def plausible(self) -> tuple[int, ...]:
        return (self.best, *self.others) if self.evidence else self.others


def count_clusters(
    weights: Sparse, component: Ints, space: Space | None, monitor: Monitor = UNWATCHED
) -> ClusterCount:
    """`space` holds the distances that the graph was built from. Without one it is a network."""
    place = None if space is None else space.place
    outlying = plain_outliers(component, degrees(weights), place, few(len(component)))
    kept, inner = np.flatnonzero(~outlying), weights
    parts = int(component.max()) + 1
    if outlying.any():
        inner = weights[kept][:, kept]
        parts = len(components(inner, monitor)[1])
    order = None if space is None else np.argsort(space.place[kept], kind="stable")
    count, further = _count(inner, parts, order, monitor)
    outlying[kept[further]] = True
    groups = int(np.sum(group_sizes(weights, np.flatnonzero(outlying)) >= SMALLEST_CLUSTER))
    distinct = len(kept) if place is None else np.count_nonzero(np.bincount(place[kept]))
    others = tuple(other for other in count.others if other <= distinct)
    lost = int(component.max()) + 1 - np.count_nonzero(np.bincount(component[kept]))
    count = replace(count, outlier_vectors=(0,) * int(lost) + count.outlier_vectors)
    count = replace(count, best=min(count.best, int(distinct)), others=others)
    # In a network, small groups are everywhere.
    if space is None or not groups or (finer := count.best + groups) in others:
        return count
    return replace(count, others=(finer, *others[: _OTHERS - 1]), with_small_groups=finer)


def _count(
    weights: Sparse, parts: int, order: Ints | None, monitor: Monitor
) -> tuple[ClusterCount, Ints]:
    """Also the outliers whose eigenvectors come before the gap."""
    if parts >= MOST_CLUSTERS or not weights.nnz:
        return ClusterCount(parts), np.arange(0)
    graph = coarsen(weights, _COARSE_NODES, order, monitor)
    with threads_for(0):
        values, vectors, outliers, skipped = _shared_eigenpairs(graph, monitor)
        network = order is None and not _is_like_a_neighbour_graph(weights, values)
        found = candidates(graph, values, vectors, network, monitor)
    if not found:
        return ClusterCount(parts) if parts > 1 else ClusterCount(2, evidence=""), np.arange(0)
    best, plausible, evidence = (_by_modularity if network else _by_bottlenecks)(found)
    if parts > 1:
        plausible.insert(0, parts)
    others = tuple(count for count in dict.fromkeys(plausible) if count != best)[:_OTHERS]
    count = ClusterCount(best, others, "components" if best == parts else evidence, None, skipped)
    return count, np.flatnonzero(outliers[graph.group] <= best)


def _is_like_a_neighbour_graph(weights: Sparse, values: Floats) -> bool:
    """Without hubs, and so long that a dozen eigenvalues are small. Modularity would dice it."""
    neighbours = np.diff(weights.indptr)
    long = len(values) > 12 and values[12] < 0.1
    return bool(long and neighbours.max() <= 3 * np.median(neighbours))


def _shared_eigenpairs(
    graph: CoarseGraph, monitor: Monitor
) -> tuple[Floats, Floats, Floats, tuple[int, ...]]:
    """The eigenpairs that belong to no outlier.

    Then, for each outlying node and for each vector left out, how many of those come before it.
    """
    component, sizes = components(graph.weights, monitor)
    nodes, zeros = int(graph.sizes.sum()), len(sizes)
    # The upper eigenvalues tell of single nodes, and not of groups.
    read = min(MOST_CLUSTERS + 1, max(3, len(component) // 2 + 1), max(12 + zeros, nodes // 5))
    wanted = max(min(read, len(component)) - zeros, 0)
    pairs = positive_pairs(graph.weights, graph.mass, component, wanted, monitor)
    kept: list[int] = []
    skipped: list[int] = []
    outliers = np.full(len(component), np.inf)
    for index, vector in enumerate(pairs.vectors.T):
        before = zeros + len(kept)
        home = home_of(vector, graph.weights, graph.mass, graph.sizes, few(nodes, before + 1))
        outliers[home] = np.minimum(outliers[home], before)
        if len(home):
            skipped.append(before)
        else:
            kept.append(index)
    values = np.append(np.zeros(zeros), np.maximum(pairs.values[kept], 1e-300))
    nulls = null_vectors(component, graph.mass, zeros)
    return values, np.hstack([nulls, pairs.vectors[:, kept]]), outliers, tuple(skipped)


def _by_bottlenecks(found: list[Candidate]) -> tuple[int, list[int], str]:
    def merit(each: Candidate) -> float:
        unsound = 2 * np.clip(1 - each.narrowings / _BOTTLENECK, 0, 1).sum()
        unsound *= each.step < CLEAR_STEP
        return each.gap + _FINENESS * math.log(each.count) - _UNSOUNDNESS * math.log1p(unsound)

    def sound(each: Candidate) -> bool:
        return each.step >= CLEAR_STEP or bool((each.narrowings >= _BY_CHANCE).all())

    def plausible(each: Candidate) -> bool:
        # Splitting or merging one of many clear clusters is no other scale.
        if abs(each.count - best.count) < best.count / 5 and each.step**2 < best.step:
            return False
        # Far finer than the best, a thin shape is only being cut at its chance gaps.
        if each.count > _MOST_FINER * best.count and each.step < CLEAR_STEP:
            return False
        if sound(each):
            return each.step >= _SOME_STEP
        return each.step >= _STEP and bool(each.narrowings.mean() >= _BY_CHANCE / 2)

    best = max(found, key=merit)
    by_step = sorted(found, key=lambda each: each.step, reverse=True)
    clear = any(sound(each) or _mostly_bottlenecks(each) for each in found)
    return best.count, [each.count for each in by_step if plausible(each)], "gap" * clear


def _by_modularity(found: list[Candidate]) -> tuple[int, list[int], str]:
    best = max(each.modularity for each in found)
    by_gap = sorted(found, key=lambda each: each.gap, reverse=True)
    gapped = [
        each.count
        for each in by_gap
        if each.step >= _STEP
        and each.modularity >= min(_COMMUNITIES, _NEARLY_BEST * best)
        and _narrows_at_all(each)
    ]
    peak = next(each for each in found if each.modularity >= min(_NEARLY_BEST * best, best))
    if gapped:
        return gapped[0], [*gapped[:2], peak.count, *gapped[2:]], "gap"
    coarser = found[: found.index(peak) + 1]
    if best >= _COMMUNITIES and any(_narrows_at_all(each) for each in coarser):
        return (
            peak.count,
            [each.count for each in by_gap if each.modularity >= _PLAUSIBLE * best],
            "modularity",
        )
    return found[0].count, [], ""


def _narrows_at_all(candidate: Candidate) -> bool:
    """A chain or a lattice doesn't, however high its modularity."""
    return not len(candidate.narrowings) or bool(candidate.narrowings.mean() > _IN_A_NETWORK)


def _mostly_bottlenecks(candidate: Candidate) -> bool:
    return 2 * int(np.sum(candidate.narrowings >= _BOTTLENECK)) > len(candidate.narrowings)
