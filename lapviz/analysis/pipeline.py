"""Data → graph → spectrum → embedding → clusters, rerunning only what has changed."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from lapviz.analysis.model.embeddings import EmbeddingInputs
from lapviz.analysis.model.memo import Memo
from lapviz.analysis.model.outputs import Clustering, Eigenpairs, Embedding, Features, Graph
from lapviz.analysis.model.result import Result
from lapviz.analysis.model.settings import AFTER_THE_GRAPH, Settings, settings_for
from lapviz.analysis.stages.cluster_notices import gap_notices, outlier_notices
from lapviz.analysis.stages.clusters import cluster_count, find_clusters, scored
from lapviz.analysis.stages.distances import Distances, check_size, scale_features
from lapviz.analysis.stages.embedding import check_embedding, embed
from lapviz.analysis.stages.graph import GraphSpec, build_graph, given_graph
from lapviz.analysis.stages.graph_notices import advised
from lapviz.analysis.stages.pixel_graph import NOTHING_TO_SEARCH, PixelDistances
from lapviz.analysis.stages.spectrum import eigenpairs_needed, solve_eigenpairs
from lapviz.analysis.tuning import Choice, Goal, Suggestion, choose_graph, suggest_settings
from lapviz.base.errstate import usual_errstate
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.base.notice import Notice
from lapviz.data.media.photograph import is_photograph
from lapviz.data.model.dataset import Dataset
from lapviz.data.objects import as_dataset

Stage: TypeAlias = Graph | Eigenpairs | Embedding | Clustering | Result
Solver: TypeAlias = Callable[[Graph, int, str, Monitor], Eigenpairs]


@usual_errstate
def analyze(data: Any, **settings: Any) -> Result:
    """Build the similarity graph of `data`, solve for its spectrum, embed it and cluster it.

    `data` is a Dataset, an (n, d) array, sparse matrix or data frame of points, a square sparse
    matrix of weights, a NetworkX or igraph graph, or AnnData.
    `settings` are the fields of `Settings`. The same input always gives the same result.
    """
    dataset = as_dataset(data)
    return Pipeline().run(dataset, settings_for(dataset, **settings))


def same_graph(these: Settings, those: Settings) -> bool:
    """Whether they differ only in what follows the graph, and so can share one."""
    later = {name: getattr(those, name) for name in AFTER_THE_GRAPH}
    return not these.tune and replace(these, **later) == those


class Pipeline:
    """Remembers each stage's last output, which never changes a result. One thread at a time."""

    def __init__(
        self, solver: Solver = solve_eigenpairs, measure: Callable[..., Distances] = Distances
    ) -> None:
        """The arguments are for a pipeline of provisional pictures, which may be rough."""
        self._measure = measure
        self._new_branch = partial(_Branch, solver)
        self._features: Memo[Features] = Memo()
        self._distances: Memo[Distances] = Memo()
        self._pixels: Memo[PixelDistances] = Memo()
        self._graph: Memo[Graph] = Memo()
        self._choice: Memo[Choice] = Memo()
        self._branches: Memo[defaultdict[str, _Branch]] = Memo()

    def run(
        self,
        data: Dataset,
        settings: Settings,
        *,
        graph: Graph | None = None,
        monitor: Monitor = UNWATCHED,
    ) -> Result:
        *_, result = self.stages(data, settings, graph=graph, monitor=monitor)
        assert isinstance(result, Result)
        return result

    def stages(
        self,
        data: Dataset,
        settings: Settings,
        *,
        eigenpairs: int = 0,
        graph: Graph | None = None,
        monitor: Monitor = UNWATCHED,
    ) -> Iterator[Stage]:
        """Yield the Graph, Eigenpairs, Embedding, Clustering and Result, each when it is ready.

        A stage whose inputs are unchanged is the very object it was last time. `eigenpairs` asks
        for at least so many to show, and changes nothing else. `graph`, if given, is the one that
        these data and settings would build; see `same_graph`.
        """
        check_size(data)
        check_embedding(data, settings)
        tuning: tuple[Notice, ...] = ()
        if settings.tune:
            suggestion = self.suggest(data, settings, monitor)
            settings = replace(suggestion.settings, tune=True)
            tuning = (Notice("tuned", suggestion.reason),)
        if is_photograph(data):
            settings = replace(settings, metric="euclidean")
        graph = graph or self._graph_of(data, settings, monitor)
        yield graph
        branches = self._branches.get((graph,), None, lambda: defaultdict(self._new_branch))
        branch = branches[settings.constraint]
        count = cluster_count(settings.clusters, graph, monitor)
        solved = branch.solve(graph, settings, count, monitor)
        shown = branch.extend(graph, solved, eigenpairs, monitor)
        yield shown
        embedding = branch.embed(data, graph, solved, settings, monitor)
        yield embedding
        clustering = branch.cluster(data, graph, solved, settings, count, monitor)
        yield clustering
        said = (
            note for each in (data, graph, shown, embedding, clustering) for note in each.notices
        )
        yield Result(
            data=data,
            settings=_resolved(settings, graph, len(clustering.sizes)),
            graph=graph,
            eigenpairs=shown,
            embedded=embedding,
            clustering=clustering,
            notices=tuple(advised(notice, graph, clustering) for notice in said) + tuning,
        )

    def suggest(
        self, data: Dataset, settings: Settings, monitor: Monitor = UNWATCHED
    ) -> Suggestion:
        """As `suggest_settings`, but sharing this pipeline's neighbour list."""
        if data.weights is not None:
            return suggest_settings(data, settings, monitor)
        if is_photograph(data):
            return Suggestion(replace(settings, tune=False), NOTHING_TO_SEARCH)
        check_size(data)
        distances = self._distances_of(data, settings, monitor)
        goal = Goal.of(settings)
        choice = self._choice.get(
            (distances,), goal, lambda: choose_graph(distances, goal, monitor)
        )
        return choice.applied_to(settings)

    def features(self, data: Dataset, settings: Settings, monitor: Monitor = UNWATCHED) -> Features:
        """The scaled points, which can be drawn long before there is a graph."""
        scale = "none" if data.points is None else settings.scale
        return self._features.get(
            (data.points,), (scale, data.features), lambda: scale_features(data, scale, monitor)
        )

    def _graph_of(self, data: Dataset, settings: Settings, monitor: Monitor) -> Graph:
        monitor.report("Preparing the data")
        if data.weights is not None:
            return self._graph.get(
                (data.weights,),
                None,
                lambda: given_graph(data.weights, scale_features(data, "none"), monitor),
            )
        if is_photograph(data):
            features = self.features(data, settings, monitor)
            pixels = self._pixels.get(
                (features, data.ids), None, lambda: PixelDistances(data, features, monitor)
            )
            widths = settings.epsilon, settings.sigma
            return self._graph.get((pixels,), widths, lambda: pixels.graph(*widths, monitor))
        spec = GraphSpec.of(settings)
        spec.check(len(data))
        distances = self._distances_of(data, settings, monitor)
        if spec.density is None:  # so that giving the automatic value builds nothing anew
            distances.neighbours(spec.k or 0, monitor)  # one search serves both
            spec = replace(spec, density=distances.fitting_density(monitor))
        return self._graph.get((distances,), spec, lambda: build_graph(distances, spec, monitor))

    def _distances_of(self, data: Dataset, settings: Settings, monitor: Monitor) -> Distances:
        if data.points is None:
            settings = Settings()  # given distances are neither scaled nor measured
        features, chosen = (
            self.features(data, settings, monitor),
            (settings.metric, settings.neighbours),
        )
        return self._distances.get(
            (features, data.distances),
            chosen,
            lambda: self._measure(data, features, *chosen, monitor),
        )


class _Branch:
    """The stages that follow the graph, under one constraint."""

    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._solved: Memo[Eigenpairs] = Memo()
        self._extended: Memo[Eigenpairs] = Memo()
        self._embedding: Memo[Embedding] = Memo()
        self._clusters: Memo[Clustering] = Memo()
        self._scored: Memo[Clustering] = Memo()

    def solve(
        self, graph: Graph, settings: Settings, clusters: int, monitor: Monitor
    ) -> Eigenpairs:
        count = eigenpairs_needed(graph, settings, clusters)
        return self._solved.get(
            (graph,), count, lambda: self._solver(graph, count, settings.constraint, monitor)
        )

    def extend(self, graph: Graph, solved: Eigenpairs, count: int, monitor: Monitor) -> Eigenpairs:
        """A separate solve, as a longer one may pick another basis for a repeated eigenvalue."""
        count = min(count, len(graph.degrees))
        if count <= len(solved.values):
            return solved
        return self._extended.get(
            (solved,), count, lambda: self._solver(graph, count, solved.constraint, monitor)
        )

    def embed(
        self, data: Dataset, graph: Graph, solved: Eigenpairs, settings: Settings, monitor: Monitor
    ) -> Embedding:
        inputs = EmbeddingInputs(data, graph.features, graph, solved)
        return embed(inputs, settings, self._embedding, monitor)

    def cluster(
        self,
        data: Dataset,
        graph: Graph,
        solved: Eigenpairs,
        settings: Settings,
        count: int,
        monitor: Monitor,
    ) -> Clustering:
        seed, automatic = settings.seed, settings.clusters is None
        found = self._clusters.get(
            (solved,), (count, seed), lambda: find_clusters(graph, solved, count, seed, monitor)
        )

        def described() -> Clustering:
            doubts = gap_notices(graph.count(), graph) if automatic else ()
            notices = (*doubts, *found.notices, *outlier_notices(data, graph, found))
            return scored(replace(found, notices=notices), data)

        return self._scored.get((found, data.labels, data.names, data.ids), automatic, described)


def _resolved(settings: Settings, graph: Graph, clusters: int) -> Settings:
    return replace(
        settings,
        graph=graph.kind or settings.graph,
        k=graph.k,
        epsilon=graph.epsilon,
        sigma=graph.sigma,
        kernel=graph.kernel,
        density=graph.density,
        neighbours="approximate" if graph.approximate else "exact",
        scale=graph.features.scale,
        clusters=clusters,
    )
