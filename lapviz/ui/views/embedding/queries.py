"""What the view of a learned projection asks for. Runs on the worker thread."""

import math
import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from lapviz.analysis.model.result import Result
from lapviz.analysis.stages.embedding import learned_map
from lapviz.base.arrays import Floats, dense
from lapviz.base.monitor import Monitor
from lapviz.data.model.dataset import Dataset
from lapviz.data.new_points import NewPoints
from lapviz.spectral.contours import level_lines
from lapviz.spectral.lpp import Projection, monomial
from lapviz.ui.compute.snapshot import Query, Snapshot
from lapviz.ui.painting.pixel_transform import Extent

Answer = TypeVar("Answer")

_SAMPLES = 200  # of the field, along each side
_LEVELS = 4  # contours on each side of 0, within the range that the nodes take
_MOST_BARS = 40
_POWERS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class _OfProjection(Query[Answer]):
    def inputs(self, snapshot: Snapshot) -> tuple[object, ...]:
        return (snapshot.embedding,)


def _signs(snapshot: Snapshot, result: Result) -> Floats:
    """By which each of the result's coordinates is multiplied on the screen."""
    assert snapshot.embedding
    same = (snapshot.embedding.coordinates * np.sign(result.embedding)).sum(axis=0) >= 0
    return np.where(same, 1.0, -1.0)


def _as_shown(snapshot: Snapshot, result: Result, coordinate: int) -> tuple[Projection, int]:
    """The function of one coordinate, or of the first if there are too few; and which it is."""
    learned = learned_map(result.data, result.graph.features, result.embedded)
    coordinate = coordinate if coordinate < result.embedding.shape[1] else 0
    directions = (learned.directions * _signs(snapshot, result))[:, [coordinate]]
    return replace(learned, directions=directions), coordinate


@dataclass(frozen=True, eq=False)
class Mapped:
    new: NewPoints | None
    coordinates: Floats  # (m, dimensions) with the signs of the result, as it is exported
    shown: Floats  # with the signs on the screen


@dataclass(frozen=True)
class NewPlaces(_OfProjection[Mapped]):
    new: NewPoints | None

    def inputs(self, snapshot: Snapshot) -> tuple[object, ...]:
        return snapshot.embedding, snapshot.data.features

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Mapped:
        learned = learned_map(result.data, result.graph.features, result.embedded)
        if self.new is None or self.new.features != result.data.features:
            return Mapped(None, result.embedding[:0], result.embedding[:0])
        monitor.report("Mapping the new points")
        # Far from the data, a polynomial can leave the floating-point range.
        with np.errstate(over="ignore", invalid="ignore"):
            coordinates = learned(self.new.points)
        return Mapped(self.new, coordinates, coordinates * _signs(snapshot, result))


@dataclass(frozen=True, eq=False)
class Field:
    extent: Extent
    values: Floats  # (rows from the top, columns), with ±1 for the nodes' greatest magnitude
    contours: Floats  # (m, 2, 2) segments in the data's units
    zero: Floats  # those of the contour at 0


def covering(extent: Extent) -> Extent:
    """A little more than `extent`, with round sides, so that small moves leave it the same."""
    sides = []
    for low, high in (extent[:2], extent[2:]):
        step = 2.0 ** math.floor(math.log2(max(high - low, 1e-300) / 4))
        sides += [(math.floor(low / step) - 1) * step, (math.ceil(high / step) + 1) * step]
    return sides[0], sides[1], sides[2], sides[3]


@dataclass(frozen=True)
class FieldOver(_OfProjection[Field | None]):
    """None unless the data has two features."""

    extent: Extent
    coordinate: int

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Field | None:
        function, coordinate = _as_shown(snapshot, result, self.coordinate)
        if len(function.centre) != 2:
            return None
        left, right, bottom, top = self.extent
        step = np.array([right - left, bottom - top]) / _SAMPLES
        first = np.array([left, top]) + step / 2
        grid = first + step * np.indices((_SAMPLES, _SAMPLES))[::-1].reshape(2, -1).T
        peak = float(np.abs(result.embedding[:, coordinate]).max()) or 1.0
        with np.errstate(over="ignore", invalid="ignore"):
            values = np.clip(np.nan_to_num(function(grid) / peak), -1e100, 1e100)
        values = values.reshape(_SAMPLES, _SAMPLES)
        lines = [
            first + step * level_lines(values, level / _LEVELS)
            for level in range(-_LEVELS, _LEVELS + 1)
        ]
        zero = lines.pop(_LEVELS)
        return Field(self.extent, values, np.concatenate(lines), zero)


@dataclass(frozen=True, eq=False)
class Weights:
    """Each is the change in the coordinate for one standard deviation of a term."""

    names: tuple[str, ...]  # of the strongest terms, strongest first
    values: Floats
    term_count: int
    picture: Floats | None  # (height, width), where the terms are pixels


@dataclass(frozen=True)
class TermWeights(_OfProjection[Weights]):
    coordinate: int

    def answer(self, snapshot: Snapshot, result: Result, monitor: Monitor) -> Weights:
        data = result.data
        function, _ = _as_shown(snapshot, result, self.coordinate)
        assert data.points is not None
        weights = function.standard_weights(dense(data.points))[0]
        strongest = np.argsort(-np.abs(weights), kind="stable")[:_MOST_BARS]
        features = _without_units(data.features)
        names = tuple(_term_name(term, features) for term in strongest.tolist())
        picture = _as_picture(weights, data) if function.degree == 1 else None
        return Weights(names, weights[strongest], len(weights), picture)


def _without_units(features: tuple[str, ...]) -> tuple[str, ...]:
    """A weight per standard deviation has no use for the "(cm)" of a name."""
    short = tuple(re.sub(r"(?<=\S) \(\D{1,8}\)$", "", name) for name in features)
    return short if len(set(short)) == len(features) else features


def _term_name(term: int, features: tuple[str, ...]) -> str:
    powers = Counter(monomial(term, len(features)))
    return " · ".join(
        features[feature] + (str(power).translate(_POWERS) if power > 1 else "")
        for feature, power in powers.items()
    )


def _as_picture(weights: Floats, data: Dataset) -> Floats | None:
    """The features may be coarser than the pictures shown, so their last name gives the size."""
    last = re.match(r"row (\d+) column (\d+)", data.features[-1])
    if data.pictures is None or last is None:
        return None
    height, width = map(int, last.groups())
    if len(weights) not in (height * width, 3 * height * width):
        return None
    picture: Floats = weights.reshape(height, width, -1).sum(axis=2)
    return picture
