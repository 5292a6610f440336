"""The harmonic solution for the labels given so far. `answer` runs on the worker thread."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from lapviz.analysis.model.result import Result
from lapviz.base.arrays import Ints
from lapviz.base.cancellable import run_cancellable
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.heat import CANCELLABLE_NODES
from lapviz.spectral.propagation import UNKNOWN, Propagation, harmonic_labels
from lapviz.ui.compute.queries import TURN_SECONDS
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.views.propagation.given_labels import GivenLabels


@dataclass(frozen=True, eq=False)
class Classified:
    given: GivenLabels
    known: Ints  # (n,) the given classes, or −1
    found: Propagation
    # Of the other nodes whose own label names a class, the share that gets that class.
    agreement: float | None


@dataclass(frozen=True)
class Propagate(Query[Classified]):
    given: GivenLabels

    def longest_delay(self) -> float:
        return TURN_SECONDS

    def inputs(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.graph, snapshot.data.labels

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Classified:
        monitor.report("Spreading the labels")
        known = self.given.known(result.data)
        work = partial(harmonic_labels, result.graph.weights, known)
        try:
            found = run_cancellable(work, monitor, when=len(known) > CANCELLABLE_NODES)
        except ArithmeticError as error:
            raise InputError(str(error)) from None
        truth = _as_classes(result.data, self.given.names)
        scored = (truth != UNKNOWN) & (known == UNKNOWN)
        agreement = float(np.mean((found.labels == truth)[scored])) if scored.any() else None
        return Classified(self.given, known, found, agreement)


def _as_classes(data: Dataset, names: tuple[str, ...]) -> Ints:
    """Each node's own label as an index into `names`, or −1."""
    labels, codes = data.classes
    places = {name: place for place, name in enumerate(names)}
    return np.array([*(places.get(label, UNKNOWN) for label in labels), UNKNOWN])[codes]
