"""Plans a quick, provisional analysis to show while the exact one is found. Worker thread only.

Large data is stood in for by a sample, and during a drag the last eigenvectors are only adjusted.
Both need points: a sample of a photograph's pixels or of a given graph's nodes falls apart.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from lapviz.analysis.model.memo import Memo
from lapviz.analysis.model.outputs import Eigenpairs, Embedding, Graph, PrincipalEmbedding
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.pipeline import Pipeline, Stage, same_graph
from lapviz.analysis.stages.distances import measure
from lapviz.analysis.stages.graph import GraphSpec
from lapviz.analysis.stages.moved_points import DistancesInTurn
from lapviz.analysis.stages.spectrum import rough_eigenpairs, solve_eigenpairs
from lapviz.base.arrays import Bools, Floats, Ints, is_sparse
from lapviz.base.monitor import Monitor
from lapviz.data.media.photograph import is_photograph
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.alignment import shared_nodes
from lapviz.spectral.graph.bandwidths import spacing
from lapviz.ui.compute.snapshot import Request, Snapshot
from lapviz.ui.painting.colouring import carried_over

# Work is counted as points² × features, of which a search does about so much in a second.
SLOW_WORK = 7e10
_LEAST_FEATURES = 8  # with fewer, the eigenvectors are the slow part
SAMPLE_SIZE = 10_000
_SAMPLE_WORK, _LEAST_SAMPLE = 1e10, 1_000  # wide data gets a smaller sample
# During a drag, so many points are still solved exactly, and so many samples' worth are all used.
MOST_EXACT = 3_000
_MOST_UNSAMPLED = 2
_MOST_FOLLOWED = 0.05  # of the sample: more edited points than this get their fair share of it
_SEED = 271  # not 0, from which the heat draws its temperatures by id


class Previewer:
    """It has a pipeline of its own, so that nothing rough is ever kept in the exact one."""

    def __init__(self, exact: Pipeline) -> None:
        self._exact, self._pipeline = exact, Pipeline(self._solve, DistancesInTurn())
        self._drawn: Memo[Bools] = Memo()
        self._sample: Memo[tuple[Dataset, Ints]] = Memo()
        self._widening: Memo[float] = Memo()
        self._unedited: Dataset | None = None  # as it was before the present drag
        self._solved: tuple[Request, set[str]] | None = None  # and under which constraints
        self._starts: dict[bool, tuple[Dataset, Floats]] = {}  # by whether they are of a sample
        self._start: Floats | None = None

    def note_exact(self, request: Request, pairs: Eigenpairs) -> None:
        constraints = self._constraints_solved(request) | {pairs.constraint}
        self._solved, self._unedited = (request, constraints), request.data
        self._starts[False] = request.data, pairs.vectors

    def plan(self, whole: Snapshot, monitor: Monitor) -> Snapshot | None:
        """The start of a provisional snapshot, unless the exact result will be quick enough."""
        request, data = whole.request, whole.data
        if data.points is None or is_photograph(data) or whole.settings.graph == "full":
            return None
        if whole.settings.constraint in self._constraints_solved(request):
            return None
        width = max(data.points.shape[1], _LEAST_FEATURES)
        size = min(SAMPLE_SIZE, max(int(math.sqrt(_SAMPLE_WORK / width)), _LEAST_SAMPLE))
        slow = request.in_gesture or len(data) ** 2 * width > SLOW_WORK
        if slow and len(data) > _MOST_UNSAMPLED * size:
            GraphSpec.of(whole.settings).check(len(data))
            return self._of_sample(whole, size, monitor)
        start = self._starts.get(False)
        warm = request.in_gesture and start is not None and start[0].lineage is data.lineage
        # A view that has to wait for the exact result is better served without a detour.
        served = all(q.provisional or q.longest_delay() == math.inf for q in request.queries)
        return whole if warm and served and len(data) > MOST_EXACT else None

    def stages(self, planned: Snapshot, settings: Settings, monitor: Monitor) -> Iterator[Stage]:
        """Vectors of a sample come on the scale of the whole's, so that the axes can stay."""
        data, request = planned.data, planned.request
        if settings.embedding == "map":  # it settles in view later, from where this leaves it
            settings = replace(settings, spread=0.0)
        self._start = self._start_for(planned) if request.in_gesture else None
        shrink = math.sqrt(planned.share)
        for stage in self._pipeline.stages(
            data, settings, eigenpairs=request.eigenpairs, monitor=monitor
        ):
            if isinstance(stage, Eigenpairs):
                self._starts[planned.sampled] = data, stage.vectors
                yield replace(stage, vectors=shrink * stage.vectors)
            elif isinstance(stage, Embedding) and not isinstance(stage, PrincipalEmbedding):
                yield replace(stage, coordinates=shrink * stage.coordinates)
            else:
                yield stage

    def _constraints_solved(self, request: Request) -> set[str]:
        """Those under which the exact pipeline has the eigenvectors of this request's graph."""
        if self._solved is None:
            return set()
        last, constraints = self._solved
        same = last.data.points is request.data.points
        return constraints if same and same_graph(last.settings, request.settings) else set()

    def _solve(self, graph: Graph, count: int, constraint: str, monitor: Monitor) -> Eigenpairs:
        start = self._start
        rough = None if start is None else rough_eigenpairs(graph, count, constraint, start)
        return rough or solve_eigenpairs(graph, count, constraint, monitor)

    def _start_for(self, planned: Snapshot) -> Floats | None:
        data, last = planned.data, self._starts.get(planned.sampled)
        if last is None or last[0].lineage is not data.lineage:
            return None
        if last[0].ids is data.ids:
            return last[1]
        now, before = shared_nodes(data.ids, last[0].ids)
        start = np.full((len(data), last[1].shape[1]), np.nan)
        start[now] = last[1][before]
        return start if len(now) > len(data) / 2 else None

    def _of_sample(self, whole: Snapshot, size: int, monitor: Monitor) -> Snapshot:
        data, places = whole.data, whole.node_positions
        assert places
        assert whole.label_colours
        if not whole.request.in_gesture:
            self._unedited = data
        sample, rows = self._sample.get((data,), size, partial(self._take_sample, data, size))
        share = len(sample) / len(data)
        settings = replace(whole.settings, scale=self._exact.features(data, whole.settings).scale)
        if settings.epsilon or settings.sigma:
            widening = self._widening.get(
                (data.lineage,),
                (data.features, settings.scale, settings.metric, round(math.log2(share), 1)),
                partial(_widening, sample, share, settings, monitor),
            )
            settings = replace(
                settings,
                epsilon=settings.epsilon and settings.epsilon * widening,
                sigma=settings.sigma and settings.sigma * widening,
            )
        solid = None if places.solid is None else places.solid[rows]
        return Snapshot(
            replace(whole.request, data=sample, settings=settings),
            node_positions=replace(places, positions=places.positions[rows], solid=solid),
            label_colours=carried_over(whole.label_colours, data, sample),
            share=share,
        )

    def _take_sample(self, data: Dataset, size: int) -> tuple[Dataset, Ints]:
        """Drawn by id, so that it stays the same through edits; and with the points in hand."""

        def draw() -> Bools:
            lots = np.random.default_rng(_SEED).random(int(data.ids[-1]) + 1)
            return np.asarray(lots[data.ids] < size / len(data))

        kept, edited = self._drawn.get((data.ids,), size, draw).copy(), self._edited(data)
        if len(edited) <= _MOST_FOLLOWED * size:
            kept[edited] = True
        return data.subset(kept), np.flatnonzero(kept)

    def _edited(self, data: Dataset) -> Ints:
        """The points that have been drawn or moved in this drag, by index."""
        before = self._unedited
        if before is None or before.lineage is not data.lineage or before.points is data.points:
            return np.arange(0)
        assert data.points is not None
        assert before.points is not None
        if before.points.shape != data.points.shape or is_sparse(data.points):
            return np.flatnonzero(data.ids >= before.next_id)
        changed = data.points != before.points
        return np.flatnonzero(reduce(np.logical_or, changed.T))


def _widening(sample: Dataset, share: float, settings: Settings, monitor: Monitor) -> float:
    """How much farther apart neighbours lie in the sample: the same factor for each halving."""
    neighbours = measure(sample, settings, monitor).neighbours(0, monitor)
    halved = float(np.median(spacing(neighbours, 10)) / np.median(spacing(neighbours, 5)))
    return float(min(halved, 2.0) ** -math.log2(share))
