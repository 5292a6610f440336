"""The names that the user has typed for clusters. GUI thread only.

Cluster numbers change with the settings, so a name belongs to the nodes it was given to. It shows
on whichever cluster is nearly the same set of nodes, and waits while there is none.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from lapviz.analysis.model.outputs import Clustering
from lapviz.base.arrays import Ints
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.alignment import shared_nodes
from lapviz.ui.state.document import Document
from lapviz.ui.state.view_options import ViewOptions, checked

LONGEST_NAME = 60
# Enough members to know a cluster again, and few enough to save with the view.
_SAMPLE = 256
# Shared nodes over all nodes of the two. Above a half, so that a cluster that is halved, or
# merged with its equal, loses its name.
_LEAST_OVERLAP = 2 / 3


@dataclass(frozen=True, eq=False)
class _Named:
    name: str
    size: int
    sample: Ints  # ids of members, ascending

    def best_match(self, data: Dataset, clustering: Clustering) -> tuple[float, int]:
        """The greatest overlap with a cluster, and that cluster."""
        present, _ = shared_nodes(data.ids, self.sample)
        hits = np.bincount(clustering.labels[present], minlength=len(clustering.sizes))
        shared = np.minimum(hits * self.size / len(self.sample), clustering.sizes)
        overlap = shared / (self.size + clustering.sizes - shared)
        return float(overlap.max()), int(overlap.argmax())


class ClusterNames(QObject):
    changed = Signal()

    def __init__(self, document: Document, view_options: ViewOptions, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        # By lineage, so that undoing the opening of other data brings the names back.
        self._named: dict[object, list[_Named]] = {}
        view_options.keep("clusters.names", self._saved, self._restore)

    def of(self, data: Dataset, clustering: Clustering) -> dict[int, str]:
        """The name of each cluster that has one. Quick at any size."""
        matches = sorted(self._matches(data, clustering), key=lambda match: match[0])
        return {cluster: named.name for _, cluster, named in matches}

    def rename(self, data: Dataset, clustering: Clustering, cluster: int, name: str) -> None:
        """An empty name takes the cluster's name away."""
        old = [named for _, match, named in self._matches(data, clustering) if match == cluster]
        kept = [named for named in self._named.get(data.lineage, []) if named not in old]
        if name := _tidied(name):
            members = data.ids[clustering.labels == cluster]
            sample = np.random.default_rng(0).choice(members, min(len(members), _SAMPLE), False)
            kept.append(_Named(name, len(members), np.sort(sample)))
        self._named[data.lineage] = kept
        self.changed.emit()

    def _matches(self, data: Dataset, clustering: Clustering) -> list[tuple[float, int, _Named]]:
        named = self._named.get(data.lineage, [])
        matches = [(*each.best_match(data, clustering), each) for each in named]
        return [match for match in matches if match[0] >= _LEAST_OVERLAP]

    def _saved(self) -> list[dict[str, Any]]:
        return [
            {"name": named.name, "size": named.size, "members": named.sample.tolist()}
            for named in self._named.get(self._document.data.lineage, [])
        ]

    def _restore(self, saved: Any) -> None:
        self._named[self._document.data.lineage] = [_read(entry) for entry in saved]
        self.changed.emit()


def _read(entry: Any) -> _Named:
    sample = np.unique(np.array(list(entry["members"]), dtype=np.int64))
    if not isinstance(entry["name"], str) or not len(sample):
        raise ValueError(entry)
    return _Named(_tidied(entry["name"]), int(checked(entry["size"], len(sample), 1e12)), sample)


def _tidied(name: str) -> str:
    printable = "".join(char if char.isprintable() else " " for char in name)
    return " ".join(printable.split())[:LONGEST_NAME]
