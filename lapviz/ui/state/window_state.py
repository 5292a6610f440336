"""The parts of a window that its panels share."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoGroup, QUndoStack

from lapviz.analysis.model.outputs import Embedding
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.tuning import Suggestion, suggest_settings
from lapviz.base.arrays import Bools, Floats, Ints
from lapviz.base.errors import InputError
from lapviz.base.wording import counted
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.node_columns import mask
from lapviz.data.model.provenance import Origin
from lapviz.ui.compute.tasks import Tasks
from lapviz.ui.state.cluster_names import ClusterNames
from lapviz.ui.state.data_opener import DataOpener
from lapviz.ui.state.document import Document, State
from lapviz.ui.state.heat_clock import HeatClock
from lapviz.ui.state.heat_state import HeatState
from lapviz.ui.state.live_analysis import LiveAnalysis
from lapviz.ui.state.selection import NO_NODES, Selection
from lapviz.ui.state.view_options import ViewOptions


class WindowState(QObject):
    complained = Signal(object)  # an exception to tell the user about
    data_replaced = Signal()  # by other nodes altogether, not by an edit
    remarked = Signal(str)  # good news
    cancelled = Signal()  # by the user
    plotted_changed = Signal()
    stopped = Signal()  # the window is closing
    view_wanted = Signal(str)  # the name of a panel to bring in sight

    def __init__(self, state: State, parent: QObject) -> None:
        super().__init__(parent)
        self.document = Document(state, self)
        self.histories = QUndoGroup(self)
        self.histories.addStack(self.document.history)
        self.use_history(self.document.history)
        self.live = LiveAnalysis(self.document, self)
        self.view_options = ViewOptions(self.live, self)
        self.selection = Selection(self)
        self.selection.keep_in(self.view_options.keep)
        self.cluster_names = ClusterNames(self.document, self.view_options, self)
        self.heat = HeatState(self.document, self.live, self.view_options, self)
        # A thread each, so that opening a file, say, never cancels the writing of one.
        self.reading, self.writing, self.searching = Tasks(self), Tasks(self), Tasks(self)
        self.listing, self.finding, self.profiling = Tasks(self), Tasks(self), Tasks(self)
        self.tasks = (
            *(self.writing, self.reading, self.searching),
            *(self.listing, self.finding, self.profiling),
        )
        self.opener = DataOpener(self.document, self.reading, self.view_options)
        self._plotted: tuple[Embedding, Floats] | None = None
        self._lineage = state.data.lineage
        self.document.changed.connect(self._forget_other_nodes)
        self.document.changed.connect(self.searching.cancel)
        for tasks in self.tasks:
            tasks.failed.connect(self.complained)

    @property
    def data(self) -> Dataset:
        return self.document.data

    @property
    def origin(self) -> Origin | None:
        """The file that the data was read from."""
        return self.document.state.origin

    @property
    def clock(self) -> HeatClock:
        return self.heat.clock

    @property
    def busy(self) -> bool:
        return self.live.busy or any(tasks.busy for tasks in self.tasks)

    @property
    def selected(self) -> Ints:
        """The selected nodes by index into the data, ascending. `Selection` holds their ids."""
        return self.selection.among(self.data.ids).nonzero()[0]

    def coordinates(self, embedding: Embedding) -> Floats:
        """As shown: the axes that are plotted, with their signs, then any further dimensions."""
        if self._plotted and self._plotted[0] is embedding:
            return self._plotted[1]
        return embedding.coordinates

    def note_plotted(self, embedding: Embedding, axes: Floats) -> None:
        further = embedding.coordinates[:, axes.shape[1] :]
        self._plotted = embedding, np.hstack([axes, further]) if further.size else axes
        self.plotted_changed.emit()

    def select(self, nodes: ArrayLike) -> None:
        """`nodes` are indices or a mask, here and below."""
        self.selection.select(self.data.ids.compress(mask(nodes, len(self.data))))

    def keep_only(self, nodes: ArrayLike) -> None:
        """Analyse these nodes afresh, as one undo step. `keep_all` is the way back."""
        kept = mask(nodes, len(self.data))
        # A count of clusters that was given for the whole says nothing about a part.
        settings = replace(self.document.settings, clusters=None)
        self._take_subset(kept, settings, f"keeping {counted(int(kept.sum()), 'node')}")

    def leave_out(self, nodes: ArrayLike) -> None:
        """Go on without these nodes, with the same settings, as one undo step."""
        gone = mask(nodes, len(self.data))
        action = f"leaving out {counted(int(gone.sum()), 'node')}"
        self._take_subset(~gone, self.document.settings, action)

    def keep_all(self) -> None:
        """Go back to the data and settings from before the first subset, as one undo step."""
        if whole := self.document.state.whole:
            self.document.change(whole, "going back to all nodes")

    def _take_subset(self, kept: Bools, settings: Settings, action: str) -> None:
        state = self.document.state
        if not kept.any():
            self.complained.emit(InputError("That would leave no nodes. Keep at least one."))
        elif not kept.all():
            self.selection.select(NO_NODES)
            subset = state.data.subset(kept)
            self.document.change(
                State(subset, settings, state.source, state.whole or state), action
            )

    def set(self, gesture: object = None, **settings: Any) -> None:
        """Change settings for a control: a bad value is reported, not raised."""
        try:
            self.document.set(gesture, **settings)
        except InputError as error:
            self.complained.emit(error)

    def restore_work(self, state: State, view: Mapping[str, Any], action: str) -> None:
        """Take on saved work, as one undo step."""
        self.reading.cancel()
        self.document.change(state, action)
        self.opener.displaced = {}
        self.view_options.restore(view)

    def use_history(self, history: QUndoStack) -> None:
        """A lesson has one of its own, so that the user's is as they left it."""
        self.document.history = history
        self.histories.setActiveStack(history)

    def suggest_settings(self) -> None:
        """Search in the background, then take the settings found as one undo step.

        It finds the neighbours anew, because the pipeline's list is for the worker thread alone.
        """
        state = self.document.state

        def adopt(suggestion: Suggestion) -> None:
            self.document.change(replace(state, settings=suggestion.settings), "suggested settings")
            self.remarked.emit(suggestion.reason)

        self.searching.start(partial(suggest_settings, state.data, state.settings), adopt)

    def cancel(self) -> None:
        self.live.cancel()
        for tasks in self.tasks:
            tasks.cancel()
        self.cancelled.emit()

    def stop(self) -> None:
        self.clock.pause()
        self.live.stop()
        for tasks in self.tasks:
            tasks.stop()
        self.stopped.emit()

    def _forget_other_nodes(self) -> None:
        if self.document.data.lineage is not self._lineage:
            self._lineage = self.document.data.lineage
            self.finding.cancel()
            self.selection.clear()
            self.view_options.forget_waiting()
            self.heat.start_over()
            self.data_replaced.emit()
