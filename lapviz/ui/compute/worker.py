"""A long-lived thread that holds one running job and at most one waiting: the newest wins."""

import atexit
import math
import threading
import time
from collections.abc import Callable

from PySide6.QtCore import QThread, Signal

from lapviz.base.monitor import Cancelled, Monitor


class Ticket(Monitor):
    """A job's line to the GUI thread: it learns here when to stop and leaves its progress here."""

    def __init__(self, generation: int, send: Callable[[int, object], None]) -> None:
        self.generation = generation
        self.started = math.inf
        self.patience = math.inf
        self.superseded = threading.Event()
        self._gives_way = False
        self.outlasts_drags = True  # whether a drag's patience is of any use to this job
        self.progress: tuple[str, float | None] = ("Working", None)
        self._send = send

    @property
    def age(self) -> float:
        return max(0.0, time.monotonic() - self.started)

    def check(self) -> None:
        overdue = self.age >= self.patience if self.outlasts_drags else self.patience < math.inf
        if overdue or (self._gives_way and self.superseded.is_set()):
            raise Cancelled

    def give_way(self, wait_seconds: float) -> None:
        """What is left of this job matters less than any newer one, which it waits for a while."""
        self._gives_way = True
        self.superseded.wait(wait_seconds)

    def report(self, activity: str, fraction: float | None = None) -> None:
        self.progress = (activity, fraction)
        self.check()

    def publish(self, value: object) -> None:
        self._send(self.generation, value)


Job = Callable[[Ticket], None]

# Destroying a QThread that still runs aborts the process, so each is held here until it ends.
_started: set["Worker"] = set()


class Worker(QThread):
    """All methods but `run` are for the GUI thread. Connect to methods of QObjects living there."""

    published = Signal(int, object)  # generation, what the job published
    ended = Signal(int, object)  # generation, the exception that ended the job or None

    def __init__(self) -> None:
        super().__init__()
        # LAPACK overflows the half megabyte that a thread gets by default on macOS.
        self.setStackSize(16 << 20)
        self._wake = threading.Condition()
        self._waiting: tuple[Job, Ticket] | None = None
        self._running: Ticket | None = None
        self._stopping = False
        self.generation = 0

    @property
    def progress(self) -> tuple[str, float | None]:
        ticket = self._running
        return ticket.progress if ticket else ("Working", None)

    def submit(self, job: Job, patience: float = 0.0) -> None:
        """Queue `job`. The running one is cancelled once it is `patience` seconds old."""
        with self._wake:
            if self._stopping:
                return
            self._supersede(patience)
            self._waiting = (job, Ticket(self.generation, self.published.emit))
            self._wake.notify()
        if self not in _started:
            _started.add(self)
            self.start()

    def cancel(self) -> None:
        with self._wake:
            self._supersede(0.0)

    def stop(self) -> None:
        """End the thread for good, without waiting for it."""
        with self._wake:
            self._stopping = True
            self._supersede(0.0)
            self._wake.notify()
        _started.difference_update([worker for worker in _started if worker.isFinished()])

    def _supersede(self, patience: float) -> None:
        self.generation += 1
        self._waiting = None
        if self._running:
            self._running.superseded.set()
            self._running.patience = min(self._running.patience, patience)

    def run(self) -> None:
        while taken := self._take():
            job, ticket = taken
            outcome = None
            try:
                job(ticket)
            except Exception as error:
                outcome = error
            self.ended.emit(ticket.generation, outcome)

    def _take(self) -> tuple[Job, Ticket] | None:
        with self._wake:
            self._running = None
            self._wake.wait_for(lambda: self._waiting or self._stopping)
            taken, self._waiting = self._waiting, None
            if taken:
                self._running = taken[1]
                self._running.started = time.monotonic()
            return taken


@atexit.register
def stop_all_workers(wait_ms: int | None = None) -> bool:
    """Whether every thread ended in time. A factorisation can't be interrupted."""
    workers = list(_started)
    for worker in workers:
        worker.stop()
    return all(worker.wait() if wait_ms is None else worker.wait(wait_ms) for worker in workers)
