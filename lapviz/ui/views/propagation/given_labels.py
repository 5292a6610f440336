"""The classes that the user has named, and the nodes that they have put in each."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from lapviz.base.arrays import Ints
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.alignment import shared_nodes
from lapviz.spectral.propagation import UNKNOWN

MOST_CLASSES = 100
LONGEST_NAME = 60


def _none() -> Ints:
    return np.empty(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class GivenLabels:
    names: tuple[str, ...] = ("Class 1", "Class 2")
    ids: Ints = field(default_factory=_none)  # ascending
    classes: Ints = field(default_factory=_none)  # for each id, an index into `names`

    @classmethod
    def sampled(cls, data: Dataset, each: int, seed: int) -> GivenLabels:
        """So many random nodes of each of the data's own classes, or of its largest ones."""
        names, codes = data.classes
        sizes = np.bincount(codes[codes >= 0], minlength=len(names))
        largest = np.sort(np.argsort(-sizes, kind="stable")[:MOST_CLASSES])
        generator = np.random.default_rng(seed)
        labels = cls(tuple(names[code] for code in largest))
        for place, code in enumerate(largest):
            chosen = generator.choice(data.ids[codes == code], min(each, sizes[code]), False)
            labels = labels.with_nodes(chosen, place)
        return labels

    @classmethod
    def from_plain(cls, plain: Any) -> GivenLabels:
        if plain is None:
            return cls()
        names = tuple(each["name"] for each in plain)
        if not (0 < len(names) <= MOST_CLASSES and all(isinstance(name, str) for name in names)):
            raise ValueError(plain)
        labels = cls(names)
        for place, each in enumerate(plain):
            labels = labels.with_nodes(np.array(list(each["nodes"]), dtype=np.int64), place)
        return labels

    @cached_property
    def plain(self) -> list[dict[str, Any]] | None:
        """As a workspace holds them; None if nothing has been done."""
        if self.names == GivenLabels.names and not len(self.ids):
            return None
        return [
            {"name": name, "nodes": self.ids[self.classes == place].tolist()}
            for place, name in enumerate(self.names)
        ]

    def known(self, data: Dataset) -> Ints:
        """(n,) each node's class, or −1."""
        known = np.full(len(data), UNKNOWN, dtype=np.int64)
        given, nodes = shared_nodes(self.ids, data.ids)
        known[nodes] = self.classes[given]
        return known

    def with_nodes(self, ids: Ints, place: int) -> GivenLabels:
        """These nodes in that class, or in none for −1. The same object if nothing changes."""
        ids, first = np.unique(joined := np.append(ids, self.ids), return_index=True)
        classes = np.append(np.full(len(joined) - len(self.ids), place), self.classes)[first]
        ids, classes = ids[classes != UNKNOWN], classes[classes != UNKNOWN]
        same = np.array_equal(ids, self.ids) and np.array_equal(classes, self.classes)
        return self if same else replace(self, ids=ids, classes=classes)

    def with_new_class(self) -> GivenLabels:
        names = (f"Class {number}" for number in count(len(self.names) + 1))
        return replace(self, names=(*self.names, next(n for n in names if n not in self.names)))

    def without_class(self, place: int) -> GivenLabels:
        kept = self.classes != place
        classes = self.classes[kept]
        names = (*self.names[:place], *self.names[place + 1 :])
        return GivenLabels(names, self.ids[kept], classes - (classes > place))

    def renamed(self, place: int, name: str) -> GivenLabels:
        return replace(self, names=(*self.names[:place], name, *self.names[place + 1 :]))
