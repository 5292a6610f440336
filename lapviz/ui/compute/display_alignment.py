"""Keeps pictures from flipping or swapping colours between updates. Worker thread only."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from lapviz.analysis.model.outputs import Eigenpairs, Embedding
from lapviz.base.arrays import Floats, Ints
from lapviz.base.limits import MAX_NODES
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.alignment import (
    aligning_rotation,
    matching_numbers,
    repeated_groups,
    shared_nodes,
)

# How much the last pose counts beside the partner's.
_INERTIA = 0.25
_CLEAR_GAIN = 0.1
_RESEMBLANCE = 0.8  # a cosine
_MOST_BY_HAND = 16  # nodes whose entries are written out, and so keep the usual signs
_MOST_SAVED_COLOURS = 256

# How the pictures differ from the result, by name, in a form that workspaces store. For columns it
# lists [row, column, entry] where their rotation differs from I; for groups, their colour numbers.
Pose = Mapping[str, list[Any]]


class Axes(NamedTuple):
    """An embedding in one or two dimensions, with the freedom that it has."""

    names: tuple[str, ...]  # of the first columns, which are the ones drawn
    columns: Floats
    groups: list[Ints]  # columns may be mixed within each


class DisplayAlignment:
    """Remembers what was last shown under each name, node by node."""

    def __init__(self) -> None:
        self._shown: dict[str, tuple[Dataset, Any]] = {}
        self.pose: Pose = {}  # of what was last shown; replaced, never changed
        self.saved_pose: Pose | None = None  # if set, it is followed in place of what was shown

    def eigenpairs(self, data: Dataset, pairs: Eigenpairs, name: str = "eigenpairs") -> Eigenpairs:
        groups = repeated_groups(pairs.values)[1:]
        return replace(pairs, vectors=self.columns(name, data, pairs.vectors, groups))

    def embedding(self, data: Dataset, embedding: Embedding, name: str = "embedding") -> Embedding:
        return replace(embedding, coordinates=self.columns(name, data, embedding.coordinates))

    def columns(
        self, name: str, data: Dataset, columns: Floats, groups: list[Ints] | None = None
    ) -> Floats:
        """Columns may be mixed within a group; without groups, each may only change sign."""
        groups = list(np.arange(columns.shape[1])[:, None]) if groups is None else groups
        rotation = unturned = np.eye(columns.shape[1])
        if self.saved_pose is not None:
            rotation = _saved_rotation(self.saved_pose.get(name, []), len(unturned), groups)
        elif earlier := self._earlier(name, data):
            now, before = earlier
            rotation = aligning_rotation(columns[now], before, groups)
        elif data.weights is not None and data.layout is not None and len(data) > _MOST_BY_HAND:
            rotation = _like_the_drawing(columns, data.layout, groups)
        turned = [
            [i, j, rotation.item(i, j)] for i, j in np.argwhere(rotation != unturned).tolist()
        ]
        if turned:
            columns = columns @ rotation
        self.pose = {**self.pose, name: turned}
        self._shown[name] = data, columns
        return columns

    def colours(self, name: str, data: Dataset, groups: Ints, count: int) -> Ints:
        """A colour number for each group. At first they follow the colours of the known labels."""
        now, before = self._earlier(name, data) or (np.arange(len(data)), data.classes[1])
        if saved := _saved_colours((self.saved_pose or {}).get(name), count):
            colours = matching_numbers(count, np.arange(len(saved)), np.array(saved))
        else:
            colours = matching_numbers(count, groups[now], before)
        self.pose = {**self.pose, name: colours[:_MOST_SAVED_COLOURS].tolist()}
        self._shown[name] = data, colours[groups]
        return colours

    def like(
        self, name: str, data: Dataset, axes: Axes, partner: Floats, may_swap: bool
    ) -> tuple[Floats, tuple[str, ...]]:
        """Coordinates in the pose of `partner`, and their names.

        `may_swap` lets two axes change places. Where `partner` gives little lead, the last pose
        stays.
        """
        target = np.zeros((len(data), len(axes.names)))
        shared = min(target.shape[1], partner.shape[1])
        target[:, :shared] = _unit(partner[:, :shared])
        if (earlier := self._earlier(name, data)) and earlier[1].shape[1] == target.shape[1]:
            target[earlier[0]] += _INERTIA * _unit(earlier[1])
        poses = [
            (_posed(axes.columns, axes.groups, order, target), order)
            for order in permutations(range(target.shape[1]))
        ]
        # Only for a clear gain, as within a repeated eigenvalue either order fits as well.
        fits = [np.sum(_unit(pose) * target) for pose, _ in poses]
        posed, order = poses[-1] if may_swap and fits[-1] > fits[0] + _CLEAR_GAIN else poses[0]
        self._shown[name] = data, posed
        return posed, tuple(axes.names[column] for column in order)

    def colours_like(
        self, name: str, data: Dataset, groups: Ints, count: int, partner: Ints
    ) -> Ints:
        """As `colours`, but `partner`, a colour number for each node, has twice the say."""
        now, before = self._earlier(name, data) or (groups[:0], partner[:0])
        colours = matching_numbers(
            count,
            np.concatenate([groups, groups, groups[now]]),
            np.concatenate([partner, partner, before]),
        )
        self._shown[name] = data, colours[groups]
        return colours

    def has_shown(self, name: str, data: Dataset) -> bool:
        return self._earlier(name, data) is not None

    def _earlier(self, name: str, data: Dataset) -> tuple[Ints, Any] | None:
        """The nodes that were shown before, and what was shown for them."""
        if name not in self._shown or self._shown[name][0].lineage is not data.lineage:
            return None
        earlier, values = self._shown[name]
        now, before = shared_nodes(data.ids, earlier.ids)
        return (now, values[before]) if len(now) else None


def _like_the_drawing(columns: Floats, layout: Floats, groups: list[Ints]) -> Floats:
    """So that a map which resembles the graph's own drawing isn't its mirror image."""
    places = _unit(layout - layout.mean(axis=0))
    likeness = np.linalg.norm(_unit(columns).T @ places, axis=1)
    alike = [group for group in groups if np.linalg.norm(likeness[group]) > _RESEMBLANCE]
    return aligning_rotation(columns, places, alike)


def _saved_rotation(entries: Any, size: int, groups: list[Ints]) -> Floats:
    """I, wherever the saved entries don't fit: they come from a file, perhaps of other settings."""
    saved, rotation = np.eye(size), np.eye(size)
    try:
        for row, column, entry in entries:
            if max(row, column) < size and abs(entry) < 2:
                saved[row, column] = entry
    except (TypeError, ValueError, LookupError):
        return rotation
    for group in groups:
        block = saved[np.ix_(group, group)]
        if np.abs(block @ block.T - np.eye(len(group))).max() < 1e-9:
            rotation[np.ix_(group, group)] = block
    return rotation


def _saved_colours(numbers: Any, count: int) -> list[int]:
    listed = numbers[:count] if isinstance(numbers, list) else []
    return listed if all(type(each) is int and 0 <= each < MAX_NODES for each in listed) else []


def _unit(columns: Floats) -> Floats:
    peaks = np.abs(columns).max(axis=0)
    scaled: Floats = columns / np.where(peaks > 0, peaks, 1.0)
    lengths = np.sqrt(np.einsum("ij,ij->j", scaled, scaled))
    return np.asarray(scaled / lengths.clip(1.0))


def _posed(columns: Floats, groups: list[Ints], order: tuple[int, ...], target: Floats) -> Floats:
    """Column `order[axis]` for each axis, turned within its group to come nearest to `target`."""
    posed = np.empty_like(target)
    for group in groups:
        if axes := [axis for axis, column in enumerate(order) if column in group]:
            overlap = _unit(columns[:, group]).T @ target[:, axes]
            left, _, right = np.linalg.svd(overlap, full_matrices=False)
            posed[:, axes] = columns[:, group] @ (left @ right)
    return posed
