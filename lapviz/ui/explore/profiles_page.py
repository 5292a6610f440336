"""The list of clusters, and under it the profile of the selection against the rest."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication, QVBoxLayout, QWidget

from lapviz.analysis.diagnostics.group_report import GroupReport, bridges, group_report
from lapviz.analysis.model.memo import same_objects
from lapviz.analysis.model.outputs import Graph
from lapviz.analysis.profiles.effects import cluster_profiles
from lapviz.base.arrays import Ints
from lapviz.base.monitor import Monitor
from lapviz.data.model.dataset import Dataset
from lapviz.ui.compute.clusters_shown import ClustersShown
from lapviz.ui.explore import grids
from lapviz.ui.explore.clipboard import profile_text
from lapviz.ui.explore.cluster_list import ClusterList
from lapviz.ui.explore.findings import findings
from lapviz.ui.explore.members import Members
from lapviz.ui.explore.profile_table import ProfileTable
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.style import theme
from lapviz.ui.widgets.controls import Button, muted, row
from lapviz.ui.widgets.titles import Title

_MOST_LISTED = 200


@dataclass(frozen=True, eq=False)
class _Overview:
    data: Dataset
    clusters: ClustersShown
    descriptions: list[str]
    bridges: Ints | None  # None for points


@dataclass(frozen=True, eq=False)
class _Answer:
    overview: _Overview
    report: GroupReport
    cluster: int | None  # the one that the report is of, if it is of exactly one


class ProfilesPage(QWidget):
    member_chosen = Signal(int)  # a node's id

    def __init__(self, window_state: WindowState) -> None:
        super().__init__()
        self._window_state = window_state
        self._asked: tuple[object, ...] = ()
        self._answer: _Answer | None = None
        selection = window_state.selection
        self.clusters = ClusterList()
        self.unlisted = muted("")
        self.bridges = Members("Bridges between clusters", selection)
        self.title = Title()
        self.copy_button = Button("Copy profile", "Copy this profile, for a spreadsheet.")
        self.members = {kind: Members(kind, selection) for kind in ("Typical", "Hubs", "Bridges")}
        self.profile = ProfileTable()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for part in (self.clusters, self.unlisted, self.bridges):
            layout.addWidget(part)
        layout.addSpacing(4)
        layout.addWidget(row(self.title, self.copy_button))
        for members in self.members.values():
            layout.addWidget(members)
        layout.addWidget(self.profile, 1000)
        layout.addStretch(1)
        for members in (self.bridges, *self.members.values()):
            members.chosen.connect(self.member_chosen)
        self.clusters.chosen.connect(self._select_cluster)
        self.clusters.renamed.connect(self._rename)
        self.copy_button.clicked.connect(self._copy)
        window_state.cluster_names.changed.connect(self._show_names)
        self._show(None)

    def refresh(self) -> None:
        """While a result for the same data is due, the last profiles stay."""
        window_state, live = self._window_state, self._window_state.live
        data, found = window_state.data, findings(window_state)
        if found is None:
            if not (live.busy and self._asked and self._asked[0] is data):
                self._asked = ()
                window_state.profiling.cancel()
                self._show(None)
            return
        selected = window_state.selection.selected
        asked = (data, found.clusters.clustering, selected)
        if not same_objects(asked, self._asked):
            self._asked = asked
            known = self._answer.overview if self._answer else None
            work = partial(_answer, data, found.graph, found.clusters, selected, known)
            window_state.profiling.start(work, self._show)

    def forget_request(self) -> None:
        """After a cancel, so that the next `refresh` asks again."""
        self._asked = ()

    def restyle(self) -> None:
        self.clusters.finish_naming()
        answer, self._answer = self._answer, None
        self._show(answer)

    def _show(self, answer: _Answer | None) -> None:
        if not (answer and self._answer and answer.overview is self._answer.overview):
            self.clusters.finish_naming()
        earlier, self._answer = self._answer, answer
        overview, report = (answer.overview, answer.report) if answer else (None, None)
        data = overview.data if overview else self._window_state.data
        if earlier is None or earlier.overview is not overview:
            self._show_overview(data, overview)
        for kind, members in self.members.items():
            members.show_nodes(data, report.members.get(kind) if report else None)
        colour = QColor(theme.active().accent)
        if answer and answer.cluster is not None:
            colour = grids.group_colour(answer.overview.clusters.colours[answer.cluster])
        self.profile.show_report(report, colour)
        for part in (self.profile, self.copy_button):
            part.setVisible(bool(report and report.features))
        self._show_names()

    def _show_overview(self, data: Dataset, overview: _Overview | None) -> None:
        clusters, descriptions = (
            (overview.clusters, overview.descriptions) if overview else (None, [])
        )
        self.clusters.show_clusters(clusters, descriptions)
        self.bridges.show_nodes(data, overview.bridges if overview else None)
        more = len(clusters.clustering.sizes) - len(descriptions) if clusters else 0
        self.unlisted.setText(
            f"{more:,} smaller ones are not listed. Find “cluster = {_MOST_LISTED}”."
        )
        self.unlisted.setVisible(more > 0)

    def _show_names(self) -> None:
        if (answer := self._answer) is None:
            self.title.set_text("No clusters yet")
            return
        data, clustering = answer.overview.data, answer.overview.clusters.clustering
        names = self._window_state.cluster_names.of(data, clustering)
        self.clusters.mark(answer.cluster, names)
        group = f"The {answer.report.size:,} selected"
        if answer.cluster is not None:
            group = f"Cluster {answer.cluster}"
            group += f" ({names[answer.cluster]})" if answer.cluster in names else ""
        rest = len(data) - answer.report.size
        self.title.set_text(
            f"{group} against the other {rest:,}" if rest else f"{group}, with no rest to compare"
        )

    def _select_cluster(self, cluster: int, adding: bool) -> None:
        assert self._answer
        overview, selection = self._answer.overview, self._window_state.selection
        chosen = overview.clusters.clustering.labels == cluster
        if adding:
            chosen |= selection.among(overview.data.ids)
        selection.select(overview.data.ids[chosen])

    def _rename(self, cluster: int, name: str) -> None:
        assert self._answer
        data, clusters = self._answer.overview.data, self._answer.overview.clusters
        self._window_state.cluster_names.rename(data, clusters.clustering, cluster, name)

    def _copy(self) -> None:
        assert self._answer
        features = [feature for feature, _ in self._answer.report.features]
        QApplication.clipboard().setText(profile_text(features))
        self._window_state.remarked.emit("Copied the profile.")


def _answer(
    data: Dataset,
    graph: Graph,
    clusters: ClustersShown,
    selected: Ints,
    overview: _Overview | None,
    monitor: Monitor,
) -> _Answer:
    """With nothing selected, the report is of the largest cluster. Runs off the GUI thread."""
    labels, sizes = clusters.clustering.labels, clusters.clustering.sizes
    if not (overview and overview.data is data and overview.clusters[0] is clusters.clustering):
        profiles = cluster_profiles(data, labels, monitor)[:_MOST_LISTED]
        between = bridges(graph, labels) if data.points is None else None
        overview = _Overview(data, clusters, [each.description for each in profiles], between)
    chosen = np.isin(data.ids, selected)
    if not chosen.any():
        chosen = labels == 0
    cluster = int(labels[chosen.argmax()])
    is_cluster = np.count_nonzero(chosen) == sizes[cluster] and (labels[chosen] == cluster).all()
    report = group_report(data, graph, chosen, monitor)
    return _Answer(overview, report, cluster if is_cluster else None)
