"""Keeps pictures from flipping or swapping colours between updates. Worker thread only."""

from dataclasses import replace
from typing import Any

import numpy as np

from lapviz.analysis.stages import Eigenpairs, Embedding
from lapviz.data.dataset import Dataset
from lapviz.spectral.alignment import (
    aligning_rotation,
    matching_numbers,
    repeated_groups,
    shared_nodes,
)
from lapviz.spectral.arrays import Floats, Ints


class Steadiness:
    """Remembers what was last shown under each name, node by node."""

    def __init__(self) -> None:
        self._shown: dict[str, tuple[Dataset, Any]] = {}

    def eigenpairs(self, data: Dataset, pairs: Eigenpairs, name: str = "eigenpairs") -> Eigenpairs:
        groups = repeated_groups(pairs.values)[1:]
        return replace(pairs, vectors=self.columns(name, data, pairs.vectors, groups))

    def embedding(self, data: Dataset, embedding: Embedding, name: str = "embedding") -> Embedding:
        return replace(embedding, coordinates=self.columns(name, data, embedding.coordinates))

    def columns(
        self, name: str, data: Dataset, columns: Floats, groups: list[Ints] | None = None
    ) -> Floats:
        """Columns may be mixed within a group; without groups, each may only change sign."""
        if earlier := self._earlier(name, data):
            now, before = earlier
            groups = list(np.arange(columns.shape[1])[:, None]) if groups is None else groups
            columns = columns @ aligning_rotation(columns[now], before, groups)
        self._shown[name] = data, columns
        return columns

    def colours(self, name: str, data: Dataset, groups: Ints, count: int) -> Ints:
        """A colour number for each group. At first they follow the colours of the known labels."""
        now, before = self._earlier(name, data) or (np.arange(len(data)), data.classes[1])
        colours = matching_numbers(count, groups[now], before)
        self._shown[name] = data, colours[groups]
        return colours

    def _earlier(self, name: str, data: Dataset) -> tuple[Ints, Any] | None:
        """The nodes that were shown before, and what was shown for them."""
        if name not in self._shown or self._shown[name][0].lineage is not data.lineage:
            return None
        earlier, values = self._shown[name]
        now, before = shared_nodes(data.ids, earlier.ids)
        return (now, values[before]) if len(now) else None
