"""Turns a request into a series of snapshots. Worker thread only."""

import math
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from lapviz.analysis.model.embeddings import USUAL_SPREAD, map_of
from lapviz.analysis.model.memo import Memo, same_objects
from lapviz.analysis.model.outputs import Clustering, Eigenpairs, Embedding, Graph
from lapviz.analysis.model.result import Result
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.pipeline import Pipeline
from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.counting.count import ClusterCount
from lapviz.ui.compute.display_alignment import DisplayAlignment, Pose
from lapviz.ui.compute.graph_positions import GraphPositions, frames
from lapviz.ui.compute.node_positions import NodePositions, find_node_positions, graph_basis
from lapviz.ui.compute.preview import Previewer
from lapviz.ui.compute.snapshot import Query, Request, Snapshot
from lapviz.ui.compute.worker import Ticket
from lapviz.ui.painting.colouring import by_label
from lapviz.ui.painting.contrast import contrasting
from lapviz.ui.painting.edge_layer import sample_edges

# During a drag, a query that can wait starts only once the hand has been still this long.
_LULL_SECONDS = 0.08
_BRISK_SECONDS = 0.04
# After a provisional picture, the exact one is begun once the hand has been still this long.
_REST_SECONDS = 0.15


class AnalysisJob:
    """One per window: it keeps what can serve the next request."""

    def __init__(self) -> None:
        self._pipeline = Pipeline()
        self._previewer = Previewer(self._pipeline)
        self._previewed: tuple[Request, Snapshot] | None = None
        self._alignment = DisplayAlignment()
        self._graph_positions = GraphPositions()
        self._memos: defaultdict[str, Memo[Any]] = defaultdict(Memo)
        self._answered: dict[type, tuple[Query[Any], tuple[object, ...], Any]] = {}
        self._last_positions: tuple[Dataset, NodePositions] | None = None
        self._last_seconds = 0.0
        self._last_count: ClusterCount | None = None
        self._last_density = 0.0
        self._answered_at: dict[type, float] = {}

    def run(self, request: Request, ticket: Ticket) -> None:
        self._alignment.saved_pose = request.pose
        data = request.data
        labels = self._memos["labels"].get(
            (data.ids, data.labels), data.label, partial(by_label, data)
        )
        snapshot = Snapshot(
            request, node_positions=self._node_positions(request, ticket), label_colours=labels
        )
        ticket.publish(snapshot)
        if not len(data):
            return
        if request.holding:
            snapshot = replace(snapshot, count=self._last_count)
        if preview := self._preview(snapshot, ticket):
            ticket.publish(snapshot := replace(snapshot, preview=preview))
            ticket.outlasts_drags = False
            if request.in_gesture and ticket.superseded.wait(_REST_SECONDS):
                return
        stages = self._pipeline.stages(
            data, self._held(request), eigenpairs=request.eigenpairs, monitor=ticket
        )
        # Waking the GUI thread for each stage of a brisk drag would only slow the next.
        brisk = request.in_gesture and self._last_seconds < _BRISK_SECONDS
        for stage in stages:
            snapshot = self._with_known_answers(self._with_stage(snapshot, stage, ticket))
            if snapshot.result or not brisk or ticket.age > _BRISK_SECONDS:
                ticket.publish(snapshot)
            if isinstance(stage, Eigenpairs):
                self._previewer.note_exact(request, stage)
                if not request.in_gesture:
                    self._show_map_settling(snapshot, ticket)
        self._previewed = None
        self._last_seconds = ticket.age
        if snapshot.count is None and not request.holding:
            ticket.publish(snapshot := self._with_count(snapshot, ticket))
        queries = sorted(request.queries, key=lambda query: query.longest_delay())
        urgent = [query for query in queries if query.longest_delay() < math.inf]
        snapshot = self._with_answers(snapshot, urgent, ticket)
        if not request.holding and self._graph_positions.is_due(request):
            snapshot = self._with_graph_positions(snapshot, ticket)
        self._with_answers(snapshot, queries[len(urgent) :], ticket)

    def _preview(self, whole: Snapshot, ticket: Ticket) -> Snapshot | None:
        request = whole.request
        if self._previewed:
            earlier, preview = self._previewed
            same = earlier.data is request.data and earlier.settings == request.settings
            if same and earlier.queries == request.queries:  # as on letting go
                return preview
        try:
            planned = self._previewer.plan(whole, ticket)
            if planned is None:
                return None
            preview = self._analysed_roughly(whole, replace(planned, count=whole.count), ticket)
        except InputError:  # it is for the exact analysis to say whether something is wrong
            return None
        self._previewed = request, preview
        return preview

    def _analysed_roughly(self, whole: Snapshot, preview: Snapshot, ticket: Ticket) -> Snapshot:
        for stage in self._previewer.stages(preview, self._held(preview.request), ticket):
            preview = self._with_stage(preview, stage, ticket)
            if isinstance(stage, Graph) and whole.request.in_gesture:
                # The slowest panels to paint need no more, and can use the other core meanwhile.
                ticket.publish(replace(whole, preview=preview))
        assert preview.result
        for query in preview.request.queries:
            kind, delay = type(query), query.longest_delay()
            due = time.monotonic() - self._answered_at.get(kind, 0.0) >= delay
            if query.provisional and due and query.is_needed(preview):
                answer = query.answer(preview, preview.result, ticket)
                preview = replace(preview, answers={**preview.answers, kind: answer})
                self._answered_at[kind] = time.monotonic()
        return preview

    def _with_graph_positions(self, snapshot: Snapshot, ticket: Ticket) -> Snapshot:
        def show(node_positions: NodePositions) -> None:
            ticket.publish(replace(snapshot, node_positions=node_positions))

        ticket.give_way(_LULL_SECONDS if snapshot.request.in_gesture else 0.0)
        node_positions = self._graph_positions.draw(snapshot, ticket, show)
        drawn = replace(snapshot, node_positions=node_positions, pose=self._pose(snapshot.request))
        ticket.publish(drawn)
        return drawn

    def _pose(self, request: Request) -> Pose:
        of_places = self._graph_positions.pose(request)
        return {**self._alignment.pose, **of_places} if of_places else self._alignment.pose

    def _show_map_settling(self, snapshot: Snapshot, ticket: Ticket) -> None:
        """Do the embedding stage's work ahead of it, in order to watch."""
        settings, data = snapshot.settings, snapshot.data
        if settings.embedding != "map" or settings.spread == 0:
            return

        def show(places: Floats) -> None:
            aligned = self._alignment.columns("embedding", data, places)
            ticket.publish(replace(snapshot, settling=aligned))

        assert snapshot.graph
        maps = map_of(snapshot.graph, settings.dimensions, settings.seed)
        maps.settle(settings.spread or USUAL_SPREAD, ticket, frames(len(data), show))

    def _held(self, request: Request) -> Settings:
        settings = request.settings
        if not request.holding or self._last_count is None:
            return settings
        automatic = settings.effective_density is None
        return replace(
            settings,
            clusters=settings.clusters or self._last_count.best,
            density=self._last_density if automatic else settings.density,
        )

    def _with_count(self, snapshot: Snapshot, ticket: Ticket) -> Snapshot:
        assert snapshot.graph
        self._last_count, self._last_density = snapshot.graph.count(ticket), snapshot.graph.density
        return replace(snapshot, count=self._last_count)

    def _node_positions(self, request: Request, ticket: Ticket) -> NodePositions | None:
        """Until a map is ready, points lie where the data puts them, and a network nowhere."""
        data, earlier = request.data, self._last_positions
        if held := self._graph_positions.held(request):
            return held
        if data.weights is not None and data.layout is None and graph_basis(data, request.columns):
            return None
        if earlier and earlier[0].lineage is not data.lineage:
            earlier = None
        features = self._pipeline.features(data, request.settings, ticket)
        find = partial(find_node_positions, data, features, request.columns, earlier, ticket)
        node_positions: NodePositions = self._memos["positions"].get(
            (data.ids, data.lineage, data.layout, features), request.columns, find
        )
        # A layout is remembered at its fullest, so that undoing an erasure puts nodes back.
        fullest = (
            earlier is None or node_positions.basis != "layout" or len(data) >= len(earlier[0])
        )
        if fullest and data.layout is None:
            self._last_positions = data, node_positions
        return node_positions

    def _with_stage(self, snapshot: Snapshot, stage: object, ticket: Ticket) -> Snapshot:
        data, alignment = snapshot.data, self._alignment

        def keep(name: str, compute: Callable[..., Any], *arguments: object) -> Any:
            sources = stage, alignment.saved_pose
            return self._memos[name].get(sources, None, partial(compute, *arguments))

        match stage:
            case Graph():
                count = len(stage.component_sizes)
                colours = keep(
                    "components", alignment.colours, "components", data, stage.component, count
                )
                edges = keep("edges", sample_edges, stage.weights)
                return replace(snapshot, graph=stage, edges=edges, component_colours=colours)
            case Eigenpairs():
                if snapshot.settings.clusters is None and snapshot.count is None:
                    snapshot = self._with_count(snapshot, ticket)
                return replace(
                    snapshot, eigenpairs=keep("pairs", alignment.eigenpairs, data, stage)
                )
            case Embedding():
                return replace(
                    snapshot, embedding=keep("embedding", alignment.embedding, data, stage)
                )
            case Clustering():
                colours = keep(
                    "clusters", alignment.colours, "clusters", data, stage.labels, len(stage.sizes)
                )
                edges = snapshot.edges
                colours = keep("contrast", contrasting, colours, stage.labels, edges, data.points)
                return replace(snapshot, clustering=stage, cluster_colours=colours)
        assert isinstance(stage, Result)
        pose = self._pose(snapshot.request)
        return replace(snapshot, result=stage, seconds=ticket.age, pose=pose, preview=None)

    def _with_known_answers(self, snapshot: Snapshot) -> Snapshot:
        answers = {
            kind: answer
            for kind, (query, inputs, answer) in self._answered.items()
            if query in snapshot.request.queries and same_objects(inputs, query.inputs(snapshot))
        }
        return replace(snapshot, answers=answers)

    def _with_answers(
        self, snapshot: Snapshot, queries: list[Query[Any]], ticket: Ticket
    ) -> Snapshot:
        for query in queries:
            kind = type(query)
            if kind in snapshot.answers or not query.is_needed(snapshot):
                continue
            if time.monotonic() - self._answered_at.get(kind, 0.0) < query.longest_delay():
                ticket.give_way(_LULL_SECONDS if snapshot.request.in_gesture else 0.0)
            ticket.check()
            snapshot = self._with_answer(snapshot, query, ticket)
            self._answered_at[kind] = time.monotonic()
            ticket.publish(snapshot)
        return snapshot

    def _with_answer(self, snapshot: Snapshot, query: Query[Any], ticket: Ticket) -> Snapshot:
        assert snapshot.result is not None
        try:
            answer = query.answer(snapshot, snapshot.result, ticket)
        except InputError as error:
            return replace(snapshot, refusals={**snapshot.refusals, type(query): str(error)})
        self._answered[type(query)] = query, query.inputs(snapshot), answer
        return replace(snapshot, answers={**snapshot.answers, type(query): answer})
