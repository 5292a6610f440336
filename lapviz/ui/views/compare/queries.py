"""Two analyses of the same data, made to look as alike as they are. Runs on the worker thread."""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from lapviz.analysis.model.embeddings import EMBEDDINGS
from lapviz.analysis.model.memo import Memo
from lapviz.analysis.model.result import Result
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.model.symbols import vector_name
from lapviz.analysis.pipeline import Pipeline, same_graph
from lapviz.analysis.stages.embedding import coordinate_names
from lapviz.base.arrays import Floats, Ints
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.spectral.alignment import repeated_groups
from lapviz.spectral.scores import adjusted_rand_index
from lapviz.ui.compute.display_alignment import Axes, DisplayAlignment
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.colouring import Colouring, by_group
from lapviz.ui.painting.edge_layer import Edges, sample_edges


@dataclass(frozen=True, eq=False, kw_only=True)
class Side:
    result: Result
    coordinates: Floats  # (n, 1 or 2) aligned
    names: tuple[str, ...]
    node_colours: Ints  # (n,) colour numbers
    colouring: Colouring
    edges: Edges


@dataclass(frozen=True, eq=False)
class Comparison:
    """Left is the ordinary constraint or the pinned settings; right the generalized or present."""

    settings: tuple[Settings, Settings]
    sides: tuple[Side | str, Side | str]  # or why it was refused
    agreement: float | None  # the adjusted Rand index between the two clusterings


class Comparer:
    """Keeps what can serve the next comparison."""

    def __init__(self) -> None:
        self._pipeline = Pipeline()
        self._alignment = DisplayAlignment()
        self._sides: dict[str, Memo[Side]] = {"left": Memo(), "right": Memo()}
        self._edges: Memo[Edges] = Memo()

    def compare(self, snapshot: Snapshot, pinned: Settings | None, monitor: Monitor) -> Comparison:
        present = snapshot.settings
        settings = (
            (replace(present, constraint="ordinary"), replace(present, constraint="generalized"))
            if pinned is None
            else (pinned, present)
        )
        left = self._side("left", snapshot, settings[0], None, monitor)
        reference = left if isinstance(left, Side) else None
        right = self._side("right", snapshot, settings[1], reference, monitor)
        agreement = None
        if reference and isinstance(right, Side):
            agreement = adjusted_rand_index(reference.result.labels, right.result.labels)
        return Comparison(settings, (left, right), agreement)

    def _side(
        self,
        name: str,
        snapshot: Snapshot,
        settings: Settings,
        reference: Side | None,
        monitor: Monitor,
    ) -> Side | str:
        result, edges = snapshot.result, snapshot.edges
        assert result
        assert edges
        if settings != snapshot.settings:
            graph = result.graph if same_graph(settings, snapshot.settings) else None
            try:
                result = self._pipeline.run(snapshot.data, settings, graph=graph, monitor=monitor)
            except InputError as error:
                return str(error)
            if graph is None:
                weights = result.graph.weights
                edges = self._edges.get((weights,), None, partial(sample_edges, weights))
        stages = (result.data, result.eigenpairs, result.embedded, result.clustering, reference)
        align = partial(self._aligned, name, snapshot, result, edges, reference)
        return self._sides[name].get(stages, result.settings, align)

    def _aligned(
        self, name: str, snapshot: Snapshot, result: Result, edges: Edges, reference: Side | None
    ) -> Side:
        """With `reference`, or else with its own last picture; at first, with the other panels."""
        data, alignment, clustering = result.data, self._alignment, result.clustering
        if reference:
            pose, colours = reference.coordinates, reference.node_colours
        elif alignment.has_shown(name, data):
            pose, colours = np.empty((len(data), 0)), np.full(len(data), -1)
        else:
            pose, colours = _as_shown(snapshot)
        coordinates, names = alignment.like(
            name, data, _axes(result), pose, may_swap=bool(reference)
        )
        numbers = alignment.colours_like(
            f"{name} clusters", data, clustering.labels, len(clustering.sizes), colours
        )
        return Side(
            result=result,
            coordinates=coordinates,
            names=names,
            node_colours=numbers[clustering.labels],
            colouring=by_group(clustering.labels, clustering.sizes, numbers, "cluster"),
            edges=edges,
        )


def _axes(result: Result) -> Axes:
    embedding, pairs = result.embedded, result.eigenpairs
    count = min(embedding.coordinates.shape[1], 2)
    columns, groups = embedding.coordinates[:, :count], list(np.arange(count)[:, None])
    if not EMBEDDINGS[embedding.method].axes_are_eigenvectors:
        return Axes(coordinate_names(embedding, count), columns, groups)
    if len(pairs.values) > count:
        columns = pairs.vectors[:, 1:]
        groups = [group - 1 for group in repeated_groups(pairs.values)[1:]]
    return Axes(tuple(vector_name(pairs.constraint, n + 1) for n in range(count)), columns, groups)


def _as_shown(snapshot: Snapshot) -> tuple[Floats, Ints]:
    assert snapshot.embedding
    assert snapshot.eigenpairs
    assert snapshot.clustering
    assert snapshot.cluster_colours is not None
    is_eigenmap = EMBEDDINGS[snapshot.embedding.method].axes_are_eigenvectors
    pose = snapshot.eigenpairs.vectors[:, 1:3] if is_eigenmap else snapshot.embedding.coordinates
    return pose, snapshot.cluster_colours[snapshot.clustering.labels]


@dataclass(frozen=True)
class Compared(Query[Comparison]):
    pinned: Settings | None  # None compares the two constraints
    comparer: Comparer = field(repr=False)

    def inputs(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.data, snapshot.settings, snapshot.eigenpairs, snapshot.clustering

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Comparison:
        return self.comparer.compare(snapshot, self.pinned, monitor)
