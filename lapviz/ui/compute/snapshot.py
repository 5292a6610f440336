"""What passes between the GUI thread and the worker. All of it is frozen."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, TypeVar

from lapviz.analysis.model.outputs import Clustering, Eigenpairs, Embedding, Graph
from lapviz.analysis.model.result import Result
from lapviz.analysis.model.settings import Settings
from lapviz.base.arrays import Floats, Ints
from lapviz.base.monitor import Monitor
from lapviz.base.notice import Notice
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.counting.count import ClusterCount
from lapviz.ui.compute.display_alignment import Pose
from lapviz.ui.compute.node_positions import Columns, NodePositions
from lapviz.ui.painting.colouring import Colouring, by_group
from lapviz.ui.painting.edge_layer import Edges

Answer = TypeVar("Answer")


class Query(Generic[Answer]):
    """Work beyond the result that one view needs. Subclasses are frozen dataclasses."""

    provisional: ClassVar[bool] = False  # whether a provisional picture needs an answer too

    def is_needed(self, snapshot: Snapshot) -> bool:
        """If not, it gets no answer and costs nothing."""
        return True

    def longest_delay(self) -> float:
        """For how many seconds newer requests may keep pushing it aside."""
        return 0.0

    def inputs(self, snapshot: Snapshot) -> tuple[object, ...]:
        """What the answer depends on; it is kept for as long as these are the same objects."""
        return (snapshot.graph,)

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Answer:
        """Runs on the worker thread. An InputError becomes the asking view's message."""
        raise NotImplementedError


@dataclass(frozen=True)
class Request:
    data: Dataset
    settings: Settings
    columns: Columns = None
    redraws: int = 0  # how often the user has asked for the graph's places afresh
    eigenpairs: int = 0
    queries: tuple[Query[Any], ...] = ()
    in_gesture: bool = field(default=False, compare=False)
    # While a mouse button is down, the automatic count and density keep their last values.
    holding: bool = False
    pose: Pose | None = None  # a workspace's, until the next change


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A request's stages so far, aligned with the previous ones. `result` alone is unaligned."""

    request: Request
    node_positions: NodePositions | None = None
    label_colours: Colouring | None = None
    graph: Graph | None = None
    edges: Edges | None = None
    component_colours: Ints | None = None
    eigenpairs: Eigenpairs | None = None
    embedding: Embedding | None = None
    settling: Floats | None = None  # the embedding so far, while it is a map on its way
    clustering: Clustering | None = None
    cluster_colours: Ints | None = None
    result: Result | None = None
    count: ClusterCount | None = None  # what the graph suggests, whatever was asked for
    seconds: float = 0.0  # spent on the result
    pose: Pose = field(default_factory=dict)
    answers: Mapping[type, Any] = field(default_factory=dict)
    refusals: Mapping[type, str] = field(default_factory=dict)
    # Until there is a result: a whole, but approximate, snapshot to look at meanwhile.
    preview: Snapshot | None = None
    share: float = 1.0  # of the points; below 1 in a preview whose `data` is a sample

    @property
    def sampled(self) -> bool:
        return self.share < 1

    @property
    def data(self) -> Dataset:
        return self.request.data

    @property
    def settings(self) -> Settings:
        return self.request.settings

    def answer_to(self, kind: type[Query[Answer]]) -> Answer | None:
        return self.answers.get(kind)

    @property
    def arbitrary_clusters(self) -> bool:
        """Whether nobody chose the count, and the graph has no clear clusters."""
        return self.settings.clusters is None and self.count is not None and not self.count.evidence

    def colouring_by_cluster(self) -> Colouring:
        assert self.clustering
        assert self.cluster_colours is not None
        return by_group(
            self.clustering.labels, self.clustering.sizes, self.cluster_colours, "cluster"
        )

    @property
    def notices(self) -> tuple[Notice, ...]:
        if self.result is not None:
            return tuple(self.result.notices)
        stages = (self.data, self.graph, self.eigenpairs, self.embedding, self.clustering)
        return tuple(notice for stage in stages if stage is not None for notice in stage.notices)
