"""Places taken from the graph, by its map or eigenmap, and then held still. Worker thread only."""

import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace

from lapviz.analysis.model.embeddings import USUAL_SPREAD, map_of
from lapviz.analysis.model.outputs import Graph
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.pipeline import Pipeline, same_graph
from lapviz.base.arrays import Floats, same_points
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.alignment import shared_nodes
from lapviz.spectral.component_eigenmaps import embed_components_apart
from lapviz.spectral.neighbour_map import Watcher
from lapviz.ui.compute.display_alignment import Pose
from lapviz.ui.compute.node_positions import NodePositions, graph_basis
from lapviz.ui.compute.snapshot import Request, Snapshot
from lapviz.ui.painting.bulk import bulk_limits

_POSE_KEY = "map"
_LEAST_LEFT = 0.9  # of the nodes; a smaller part is drawn afresh
_FRAME_SECONDS = 0.08
_FRAME_SECONDS_PER_NODE = 3e-5  # so that painting leaves the map most of the time


def frames(nodes: int, show: Callable[[Floats], None]) -> Watcher:
    """Shows a map now and then as it settles."""
    pause = _FRAME_SECONDS + nodes * _FRAME_SECONDS_PER_NODE
    due = time.monotonic() + _FRAME_SECONDS

    def watch(places: Callable[[], Floats]) -> None:
        nonlocal due
        if time.monotonic() >= due:
            show(places())
            due = time.monotonic() + pause

    return watch


@dataclass(frozen=True, eq=False)
class _Drawn:
    data: Dataset
    settings: Settings  # of the graph that it came from
    redraws: int
    node_positions: NodePositions


class GraphPositions:
    def __init__(self) -> None:
        self._drawn: _Drawn | None = None
        self._part: tuple[Dataset, NodePositions] | None = None

    def held(self, request: Request) -> NodePositions | None:
        """The places last drawn, if they are of the kind wanted and still have every node."""
        drawn, data = self._drawn, request.data
        if (
            drawn is None
            or drawn.node_positions.basis != graph_basis(data, request.columns)
            or drawn.data.lineage is not data.lineage
            or drawn.data.features != data.features
        ):
            return None
        if data.ids is drawn.data.ids:
            return drawn.node_positions
        if self._part is None or self._part[0].ids is not data.ids:
            now, before = shared_nodes(data.ids, drawn.data.ids)
            if len(now) < len(data):
                return None
            kept = drawn.node_positions.positions[before]
            self._part = data, replace(drawn.node_positions, positions=kept)
        return self._part[1]

    def is_due(self, request: Request) -> bool:
        if graph_basis(request.data, request.columns) is None:
            return False
        if self._drawn is None or self.held(request) is None:
            return True
        drawn, data = self._drawn, request.data
        moved = len(data) == len(drawn.data) and not same_points(data.points, drawn.data.points)
        return (
            moved
            or drawn.redraws != request.redraws
            or len(data) < _LEAST_LEFT * len(drawn.data)
            or (request.pose is not None and not _alike(drawn.settings, _settings_for(request)))
        )

    def draw(
        self, snapshot: Snapshot, monitor: Monitor, show: Callable[[NodePositions], None]
    ) -> NodePositions:
        request, graph = snapshot.request, snapshot.graph
        data, settings = request.data, _settings_for(request)
        basis = graph_basis(data, request.columns)
        assert graph
        assert basis
        if not _alike(settings, request.settings):
            earlier = next(Pipeline().stages(data, settings, monitor=monitor))
            assert isinstance(earlier, Graph)
            graph = earlier

        def placed(positions: Floats, settling: bool = False) -> NodePositions:
            scale = graph.features.scale
            identity = data.lineage, object()
            return NodePositions(
                positions, basis, (None, None), identity, scale=scale, settling=settling
            )

        if basis == "map":
            watcher = frames(len(data), lambda positions: show(placed(positions, True)))
            positions = map_of(graph, 2, settings.seed).at(USUAL_SPREAD, None, monitor, watcher)
        else:
            positions = embed_components_apart(
                graph.weights, settings.constraint, (1, 2), monitor, limits=bulk_limits
            )
        self._drawn, self._part = _Drawn(data, settings, request.redraws, placed(positions)), None
        return self._drawn.node_positions

    def pose(self, request: Request) -> Pose:
        """What a workspace must keep to draw the same places again, once the settings differ."""
        drawn = self._drawn
        if drawn is None or self.is_due(request) or self.held(request) is None:
            return {}
        if _alike(drawn.settings, request.settings):
            return {}
        given = {name: value for name, value in asdict(drawn.settings).items() if value is not None}
        return {_POSE_KEY: [given]}


def _alike(these: Settings, those: Settings) -> bool:
    """Whether they lead to the same places."""
    same_start = (these.seed, these.constraint) == (those.seed, those.constraint)
    return these == those or (same_start and same_graph(these, those))


def _settings_for(request: Request) -> Settings:
    try:
        saved = Settings(**(request.pose or {})[_POSE_KEY][0])
    except (InputError, LookupError, TypeError):  # it comes from a file
        return request.settings
    return replace(saved, embedding=Settings().embedding)
