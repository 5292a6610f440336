"""Keeps the analysis in step with the document. GUI thread only."""

import math
import time
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication

from lapviz.analysis.model.result import Result
from lapviz.base.monitor import Cancelled
from lapviz.ui.compute.display_alignment import Pose
from lapviz.ui.compute.job import AnalysisJob
from lapviz.ui.compute.node_positions import Columns
from lapviz.ui.compute.snapshot import Query, Request, Snapshot
from lapviz.ui.compute.worker import Worker
from lapviz.ui.state.document import Document

# During a drag a job this short may finish and be shown, or the plots would never move.
_DRAG_PATIENCE_SECONDS = 0.3
# Stages that arrive this close together are drawn at once, which leaves the worker the processor.
_GATHER_MS = 40
_RELEASE_WATCH_MS = 20


def _button_is_down() -> bool:
    return QGuiApplication.mouseButtons() != Qt.MouseButton.NoButton


class LiveAnalysis(QObject):
    updated = Signal()  # `snapshot` or the outcome changed
    started = Signal()

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.request = Request(document.data, document.settings)
        self.snapshot = Snapshot(self.request)
        # The last provisional picture, until a result replaces it. Only panels look at it.
        self.preview: Snapshot | None = None
        self._working = False
        self.busy_since = 0.0
        self.solved_at = 0.0  # when a result last arrived
        self.solve_seconds = 0.0  # what the last new result took
        self._timed: object = None
        self.failure: Exception | None = None  # Cancelled, if the user asked for that
        self.worker = Worker()
        self._job = AnalysisJob()
        self._oldest_wanted = 0
        self._gather = QTimer(self, singleShot=True, interval=_GATHER_MS)
        self._gather.timeout.connect(self.updated)
        # A drag has no one owner that could report its end, so the button itself is watched.
        self._release_watch = QTimer(self, interval=_RELEASE_WATCH_MS)
        self._release_watch.timeout.connect(self._stop_holding)
        self.worker.published.connect(self._receive)
        self.worker.ended.connect(self._finish)
        document.changed.connect(self._follow_document)

    @property
    def busy(self) -> bool:
        return self._working or self._released

    @property
    def _released(self) -> bool:
        """Whether a drag has ended, and its held values have yet to be found afresh."""
        return self._release_watch.isActive() and not _button_is_down()

    @property
    def is_current(self) -> bool:
        """Whether the snapshot is of the document as it is now."""
        return (
            self.snapshot.data is self.request.data
            and self.snapshot.settings == self.request.settings
        )

    @property
    def result(self) -> Result | None:
        """For the present data and settings; None until there is one."""
        return self.snapshot.result if self.is_current else None

    def stands_by(self, snapshot: Snapshot) -> bool:
        """False for a preview that is of an earlier request, or that no result will follow."""
        return snapshot is self.snapshot or (snapshot is self.snapshot.preview and not self.failure)

    def restart(self) -> None:
        self._submit(replace(self.request, holding=False), 0.0)

    def cancel(self) -> None:
        if self._working:
            self.worker.cancel()
            self._release_watch.stop()
            self._oldest_wanted = self.worker.generation
            self._finish(self.worker.generation, Cancelled())

    def stop(self) -> None:
        self.worker.stop()
        self._release_watch.stop()
        self._oldest_wanted = self.worker.generation
        self._gather.stop()
        self._working = False

    def draw_on(self, columns: Columns) -> None:
        self._change_request(columns=columns)

    def draw_again(self) -> None:
        self._change_request(redraws=self.request.redraws + 1, pose=None)

    def take_pose(self, pose: Pose | None) -> None:
        self._submit(replace(self.request, pose=pose, in_gesture=False), 0.0)

    def want_eigenpairs(self, count: int) -> None:
        self._change_request(eigenpairs=count)

    def ask(self, query: Query[Any]) -> None:
        """Keep `query` answered from now on, in place of any other of its type."""
        queries = (*self._queries_but(type(query)), query)
        if query in self.request.queries:
            # The answer stands; only its urgency can have changed.
            self.request = replace(self.request, queries=queries)
        else:
            self._change_request(queries=queries)

    def withdraw(self, kind: type[Query[Any]]) -> None:
        self.request = replace(self.request, queries=self._queries_but(kind))

    def republish(self) -> None:
        """For those who read a snapshot's request: withdrawing a query brings no new one."""
        if self.worker.generation:
            self._submit(replace(self.request, in_gesture=False), math.inf)

    def _queries_but(self, kind: type) -> tuple[Query[Any], ...]:
        return tuple(query for query in self.request.queries if type(query) is not kind)

    def _change_request(self, **view: Any) -> None:
        """A change of view leaves the running work valid, so it waits its turn."""
        request = replace(self.request, in_gesture=False, **view)
        if request != self.request and self.worker.generation:
            self._submit(request, math.inf)
        self.request = request

    def _follow_document(self, in_gesture: bool) -> None:
        request = replace(
            self.request,
            data=self._document.data,
            settings=self._document.settings,
            in_gesture=in_gesture,
            holding=in_gesture and _button_is_down(),
            pose=None,
        )
        data, before = request.data, self.request.data
        renewed = data.lineage is not before.lineage and request.columns == "data"
        if renewed or data.features != before.features:
            request = replace(request, columns=None)
        self._submit(request, _DRAG_PATIENCE_SECONDS if in_gesture else 0.0)

    def _stop_holding(self) -> None:
        if self._released:
            self._submit(replace(self.request, in_gesture=False, holding=False), math.inf)

    def _submit(self, request: Request, patience: float) -> None:
        if request.holding:
            self._release_watch.start()
        else:
            self._release_watch.stop()
        self.request, self.failure = request, None
        self.worker.submit(partial(self._job.run, request), patience)
        if patience == 0:
            self._oldest_wanted = self.worker.generation
        if not self._working:
            self._working, self.busy_since = True, time.monotonic()
            self.started.emit()

    def _receive(self, generation: int, snapshot: Snapshot) -> None:
        if generation < self._oldest_wanted:
            return
        self.snapshot, earlier = snapshot, self.preview
        stands = snapshot.result is None and len(snapshot.data) > 0
        if earlier and not (stands and earlier.data.lineage is snapshot.data.lineage):
            self.preview = None
        self.preview = snapshot.preview or self.preview
        if self.preview is not earlier and snapshot.request.in_gesture:
            self.solved_at = time.monotonic()  # a drag that is followed shows no progress bar
        if snapshot.result is not None:
            self.solved_at = time.monotonic()
            if (snapshot.data, snapshot.settings) != self._timed:
                self._timed, self.solve_seconds = (
                    (snapshot.data, snapshot.settings),
                    snapshot.seconds,
                )
        if snapshot.result is not None or self.preview is not earlier:
            self._gather.stop()
            self.updated.emit()
        elif not self._gather.isActive():
            self._gather.start()

    def _finish(self, generation: int, failure: Exception | None) -> None:
        if generation == self.worker.generation:
            self._working, self.failure = False, failure
            self._gather.stop()
            self.updated.emit()
