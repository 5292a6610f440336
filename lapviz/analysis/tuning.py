"""Choosing the graph type, k, the kernel and the density without seeing any labels.

Each candidate graph is clustered and scored by clarity × stability:

- Clarity is λ(C+1) / (λ(C+1) + Ncut). It nears 1 when the clusters are cheap to cut apart while
  any further cut is dear, which is when the eigenvectors must resemble their indicators.
- Stability is the sum of the adjusted Rand indices with the candidates of as many clusters.

Cutting off a few outliers is the clearest cut of all, so such candidates are set aside first.
The default graph is kept unless another scores clearly better.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lapviz.analysis.model.graph_types import GRAPH_TYPES
from lapviz.analysis.model.outputs import Clustering, Graph
from lapviz.analysis.model.progress import Quiet
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.stages.clusters import cluster_count, find_clusters
from lapviz.analysis.stages.distances import Distances, measure
from lapviz.analysis.stages.graph import GraphSpec, build_graph
from lapviz.analysis.stages.outliers import without_outliers
from lapviz.analysis.stages.spectrum import eigenpairs_for_clusters, solve_eigenpairs
from lapviz.base.arrays import Bools, Floats
from lapviz.base.limits import MAX_EDGES
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.wording import counted
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.graph.bandwidths import fitting_k
from lapviz.spectral.graph.density import USUAL_DENSITY
from lapviz.spectral.graph.laplacian import masses
from lapviz.spectral.scores import adjusted_rand_index, normalized_cut

_CHOSEN = ("graph", "k", "kernel", "sigma", "density")
# In order of preference, for when several find the same clusters.
_KS = {"knn": (10, 20, 5, 3), "mutual-knn": (20, 14, 10, 7, 5)}
# On many points a small k only shatters the graph, and each trial is dear.
_KS_ON_LARGE_DATA = {"knn": (10, 20), "mutual-knn": (20,)}
_LARGE = 20_000
# Tried with a strong density too: the graph type, kernel and k.
_STRONG_DENSITY = 10.0
_WEAKENED = (("mutual-knn", "local", 14), ("knn", "gaussian", 5))
# The factor by which another graph must beat the default's score.
_CLEARLY_BETTER = 1.3
# A cluster below this fraction of the mean size is taken for outliers, unless it has at least
# `_SUBSTANTIAL` nodes and half the candidates find it.
_SMALL = 0.2
_SUBSTANTIAL = 10
# Partitions with at least this adjusted Rand index count as much the same.
_ALIKE = 0.9
# A graph with strays is breaking up, and its cuts may be chance gaps, so its clarity is discounted.
_WITH_STRAYS = 0.5


@dataclass(frozen=True)
class Suggestion:
    settings: Settings  # with `tune` off
    reason: str


@dataclass(frozen=True)
class Goal:
    """The settings that the choice of graph depends on, besides the distances."""

    constraint: str
    clusters: int | None
    seed: int

    @classmethod
    def of(cls, settings: Settings) -> "Goal":
        return cls(settings.constraint, settings.clusters, settings.seed)


@dataclass(frozen=True)
class Choice:
    spec: GraphSpec
    reason: str

    def applied_to(self, settings: Settings) -> Suggestion:
        chosen: dict[str, Any] = {name: getattr(self.spec, name) for name in _CHOSEN}
        tuned = replace(settings, **chosen, tune=False)
        return Suggestion(tuned, self.reason)


@dataclass(frozen=True)
class _Trial:
    spec: GraphSpec
    clustering: Clustering
    clarity: float


def suggest_settings(data: Dataset, settings: Settings, monitor: Monitor = UNWATCHED) -> Suggestion:
    """`settings` with those that shape the graph replaced by the best of those tried."""
    if data.weights is not None:
        reason = "The data is itself the graph, so there are no graph settings to choose."
        return Suggestion(replace(settings, tune=False), reason)
    distances = measure(data, settings, monitor)
    return choose_graph(distances, Goal.of(settings), monitor).applied_to(settings)


def choose_graph(distances: Distances, goal: Goal, monitor: Monitor) -> Choice:
    nodes = len(distances.space)
    # One search serves every candidate, unless the default k turns out larger than theirs.
    neighbours = distances.neighbours(max(_KS["knn"]), monitor)
    specs = _candidates(nodes, max(fitting_k(neighbours), 1))
    distances.neighbours(max(spec.k or 0 for spec in specs), monitor)
    if goal.clusters is None:
        # Fewer clusters are always clearer, so a count that the default graph is sure of stands.
        count = build_graph(distances, specs[0], monitor).count(monitor)
        goal = replace(goal, clusters=count.best if count.evidence else None)
    trials = []
    for index, spec in enumerate(specs):
        monitor.report("Trying settings", index / len(specs))
        trials.append(_try(distances, spec, goal, Quiet(monitor)))
    agreement = _agreement(trials, monitor)
    sound = _free_of_outlier_clusters(trials, agreement)
    sound[0] = True
    counts = np.array([len(trial.clustering.sizes) for trial in trials])
    # A coarser partition half agrees with every finer one, which is no support for its count.
    stability = (agreement * (counts[:, None] == counts)) @ sound
    scores = np.array([trial.clarity for trial in trials]) * stability * sound
    scores[0] *= _CLEARLY_BETTER
    if not scores.any():
        reason = f"None of {counted(len(trials), 'graph')} tried gave clear clusters"
        return Choice(trials[0].spec, f"{reason}, so the defaults are used.")
    best = int(np.argmax(agreement[np.argmax(scores)] == 1))
    return Choice(trials[best].spec, _reason(trials[best], agreement[best]))


def _candidates(nodes: int, usual: int) -> list[GraphSpec]:
    """The default first."""
    shapes = [("knn", usual)] + [
        (graph, k)
        for graph, ks in (_KS if nodes <= _LARGE else _KS_ON_LARGE_DATA).items()
        for k in ks
        if k <= min(nodes // 3, MAX_EDGES // nodes) and (graph, k) != ("knn", usual)
    ]
    plain = [GraphSpec(graph, kernel, k) for graph, k in shapes for kernel in ("local", "gaussian")]
    strong = _STRONG_DENSITY
    return [
        replace(plain[0], density=None),
        *plain,
        *(replace(plain[0], density=density) for density in (USUAL_DENSITY, strong)),
        *(
            GraphSpec(graph, kernel, k, density=strong)
            for graph, kernel, k in _WEAKENED
            if 3 * k <= nodes <= _LARGE
        ),
    ]


def _try(distances: Distances, spec: GraphSpec, goal: Goal, monitor: Monitor) -> _Trial:
    graph = build_graph(distances, spec, monitor)
    count = cluster_count(goal.clusters, graph, monitor)
    solved = solve_eigenpairs(
        graph, eigenpairs_for_clusters(graph, count), goal.constraint, monitor
    )
    rest = without_outliers(graph, solved, count, monitor)
    clustering = find_clusters(graph, solved, count, goal.seed, monitor, rest)
    values = rest.eigenpairs.values
    following = float(values[count]) if count < len(values) else 0.0
    clarity = _clarity(graph, clustering, following, goal.constraint)
    breaking_up = len(graph.component_sizes) > len(rest.graph.component_sizes)
    return _Trial(
        replace(spec, density=graph.density),
        clustering,
        clarity * (_WITH_STRAYS if breaking_up else 1.0),
    )


def _clarity(graph: Graph, clustering: Clustering, following: float, constraint: str) -> float:
    """`following` is the eigenvalue after those of the clusters."""
    if following <= 0:
        return 0.0
    # γ is about λ times the mean degree.
    following *= float(masses(graph.degrees, constraint).sum() / graph.degrees.sum())
    return following / (following + normalized_cut(graph.weights, clustering.labels))


def _agreement(trials: list[_Trial], monitor: Monitor) -> Floats:
    agreement = np.eye(len(trials))
    for i, j in zip(*np.triu_indices(len(trials), 1), strict=True):
        monitor.check()
        score = adjusted_rand_index(trials[i].clustering.labels, trials[j].clustering.labels)
        agreement[i, j] = agreement[j, i] = max(score, 0.0)
    return agreement


def _free_of_outlier_clusters(trials: list[_Trial], agreement: Floats) -> Bools:
    smallest = np.array([trial.clustering.sizes.min() for trial in trials])
    mean = np.array([trial.clustering.sizes.mean() for trial in trials])
    confirmed = (smallest >= _SUBSTANTIAL) & (np.mean(agreement >= _ALIKE, axis=1) >= 0.5)
    sound: Bools = (smallest >= _SMALL * mean) | confirmed
    return sound


def _reason(trial: _Trial, agreement: Floats) -> str:
    spec, others = trial.spec, int(np.sum(agreement >= _ALIKE)) - 1
    kernel = "Gaussian" if spec.kernel == "gaussian" else spec.kernel
    density = f" at density {spec.density:g}" if spec.density else ""
    support = f"Of the other graphs tried, {others} of {len(agreement) - 1} found much the same."
    if not others:
        support = "No other graph tried found the same, so don't rely on these clusters."
    return (
        f"Chose {GRAPH_TYPES[spec.graph].title} with k = {spec.k} and the {kernel} kernel"
        f"{density}, for the cleanest cut into {counted(len(trial.clustering.sizes), 'cluster')}. "
        + support
    )
