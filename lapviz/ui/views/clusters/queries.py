"""The work behind the views inside the clusters. `answer` runs on the worker thread."""

from dataclasses import dataclass

import numpy as np

from lapviz.analysis.diagnostics.confusion import Confusion, confusion
from lapviz.analysis.diagnostics.cut import Cut, measure_cut
from lapviz.analysis.diagnostics.kmeans_trace import ClusterSteps, cluster_steps
from lapviz.analysis.model.result import Result
from lapviz.analysis.stages.clusters import cluster_count
from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.ui.compute.snapshot import Answer, Query, Snapshot
from lapviz.ui.painting.edge_layer import Edges, sample_edges

# Three dimensions are seen from near the first axis, on whose side all the rows lie.
_TURN, _TILT = 0.42, 0.3


class _OfClusters(Query[Answer]):
    def inputs(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.graph, snapshot.eigenpairs, snapshot.clustering, snapshot.data.labels


@dataclass(frozen=True)
class CutEdges(_OfClusters[tuple[Cut, Edges]]):
    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> tuple[Cut, Edges]:
        cut = measure_cut(result.graph, result.eigenpairs, result.labels)
        return cut, sample_edges(cut.between)


@dataclass(frozen=True)
class ConfusionTable(_OfClusters[Confusion]):
    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Confusion:
        if not result.data.classes[0]:
            raise InputError("No node has a known label.")
        return confusion(result.data, result.labels)


@dataclass(frozen=True, eq=False)
class ProjectedSteps:
    """The steps, and their places on the screen's plane."""

    steps: ClusterSteps
    constraint: str
    signs: Floats  # (columns,) those that the other panels give the eigenvectors
    plane: Floats  # (columns, 2) an orthogonal projection
    rows: Floats  # (n, 2) of U
    unit_rows: Floats  # (n, 2) of T


@dataclass(frozen=True)
class KMeansSteps(_OfClusters[ProjectedSteps]):
    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> ProjectedSteps:
        pairs, asked = result.eigenpairs, snapshot.settings
        count = cluster_count(asked.clusters, result.graph, monitor)
        steps = cluster_steps(result.graph, pairs, count, result.settings.seed, monitor)
        shown = (snapshot.eigenpairs or pairs).vectors[:, : steps.vectors.shape[1]]
        signs = np.where(np.einsum("ij,ij->j", steps.normalised, np.sign(shown)) < 0, -1.0, 1.0)
        plane = signs[:, None] * _plane(steps.centres[-1] * signs)
        return ProjectedSteps(
            steps, pairs.constraint, signs, plane, steps.vectors @ plane, steps.normalised @ plane
        )


def _plane(centres: Floats) -> Floats:
    """Beyond three dimensions, the one in which the centres come nearest to an even ring."""
    count, columns = centres.shape
    if columns <= 2:
        return np.eye(columns, 2)
    if columns == 3:
        across = [-np.sin(_TURN), np.cos(_TURN), 0]
        up = [-np.sin(_TILT) * np.cos(_TURN), -np.sin(_TILT) * np.sin(_TURN), np.cos(_TILT)]
        return np.column_stack([across, up])
    angles = np.argsort(np.argsort(np.arctan2(centres[:, 2], centres[:, 1]))) * 2 * np.pi / count
    ring = -np.column_stack([np.cos(angles), np.sin(angles)])
    left, _, right = np.linalg.svd(centres.T @ ring, full_matrices=False)
    return np.asarray(left @ right)
