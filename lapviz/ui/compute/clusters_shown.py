"""The clusters on the screen, which are plain k-means' while the user has chosen that."""

from typing import NamedTuple

from lapviz.analysis.model.outputs import Clustering
from lapviz.base.arrays import Ints
from lapviz.ui.compute.queries import PlainKMeans
from lapviz.ui.compute.snapshot import Request, Snapshot


class ClustersShown(NamedTuple):
    clustering: Clustering
    colours: Ints  # a colour number for each cluster


def clusters_shown(snapshot: Snapshot, request: Request) -> ClustersShown | None:
    """None until they are found. `request` is the latest, which knows what the user has chosen."""
    if PlainKMeans(drawn=True) in request.queries:
        answer = snapshot.answer_to(PlainKMeans)
        return None if answer is None else ClustersShown(*answer)
    if snapshot.clustering is None or snapshot.cluster_colours is None:
        return None
    return ClustersShown(snapshot.clustering, snapshot.cluster_colours)
