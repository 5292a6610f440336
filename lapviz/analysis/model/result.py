"""A finished analysis."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from lapviz.analysis.model.outputs import Clustering, Eigenpairs, Embedding, Graph
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.profiles.effects import Profile, cluster_profiles
from lapviz.analysis.profiles.overview import as_html, as_lines
from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.errstate import usual_errstate
from lapviz.base.notice import Notice
from lapviz.base.wording import counted, listed
from lapviz.data.model.dataset import Dataset


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    data: Dataset
    # As resolved: what was left to the data is filled in, and what played no part is None.
    settings: Settings
    graph: Graph
    eigenpairs: Eigenpairs
    embedded: Embedding
    clustering: Clustering
    notices: tuple[Notice, ...]  # the data's, each stage's, then the reason for any tuning

    @cached_property
    def weights(self) -> Sparse:
        """W: sparse (n, n), symmetric, with a zero diagonal."""
        # A given graph's weights are the dataset's, which a caller's changes must not reach.
        return self.graph.weights if self.data.weights is None else self.graph.weights.copy()

    @property
    def eigenvalues(self) -> Floats:
        """(m,) ascending from 0."""
        return self.eigenpairs.values

    @property
    def eigenvectors(self) -> Floats:
        """(n, m)"""
        return self.eigenpairs.vectors

    @property
    def embedding(self) -> Floats:
        """(n, dimensions)"""
        return self.embedded.coordinates

    @cached_property
    @usual_errstate
    def profiles(self) -> list[Profile]:
        """For each cluster, what sets it apart from the rest. Worked out when first asked for."""
        return cluster_profiles(self.data, self.labels)

    @property
    def labels(self) -> Ints:
        """(n,) each node's cluster, numbered from 0, largest first."""
        return self.clustering.labels

    @property
    def ari(self) -> float | None:
        """The adjusted Rand index against the known labels, if there are any."""
        return self.clustering.ari

    @property
    def other_counts(self) -> list[int]:
        """Other plausible numbers of clusters, the likeliest first."""
        return [each for each in self.graph.count().plausible if each != self.settings.clusters]

    def summary(self) -> dict[str, Any]:
        """The main figures, in types that JSON can hold."""
        return {
            "kind": self.data.kind,
            "nodes": len(self.data),
            "edges": self.graph.edge_count,
            "components": len(self.graph.component_sizes),
            "features": list(self.data.features),
            "label": self.data.label,
            "dropped_rows": int(self.data.dropped_rows),
            "settings": asdict(self.settings),
            "eigenvalues": self.eigenvalues.tolist(),
            "suggested_clusters": self.graph.count().best,
            "other_counts": self.other_counts,
            "cluster_sizes": self.clustering.sizes.tolist(),
            "ari": self.ari,
            "notices": [{"code": each.code, "message": each.message} for each in self.notices],
            "profiles": [profile.summary() for profile in self.profiles],
        }

    def __repr__(self) -> str:
        """One line, and no work: debuggers and logs call it."""
        return f"<{self._headline()}>"

    def __str__(self) -> str:
        return as_lines(self._headline(), self.profiles, self._notes())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """For IPython's prompt."""
        printer.text(str(self))

    def _repr_html_(self) -> str:
        return as_html(self._headline(), self.profiles, self._notes())

    def _headline(self) -> str:
        sizes = [f"{size:,}" for size in self.clustering.sizes.tolist()]
        return (
            f"Result for {self.data.name!r}: {counted(len(self.data), 'node')}, "
            f"{counted(self.graph.edge_count, 'edge')}, "
            f"{counted(len(sizes), 'cluster')} ({listed(sizes, 6)})"
            + ("" if self.ari is None else f", ARI {self.ari:.2f}")
        )

    def _notes(self) -> list[str]:
        return [notice.message for notice in self.notices]
