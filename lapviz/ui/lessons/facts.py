"""What a lesson can quote as {{name}}, or test in a goal. It is read from the live window."""

from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from typing import Any

import numpy as np

from lapviz.analysis.model.settings import Settings
from lapviz.storage.conditions import Condition
from lapviz.ui.lessons import view_facts
from lapviz.ui.lessons.view_facts import Scene, Value


def _eigenvalue(index: int) -> Callable[[Scene], Value]:
    return lambda s: (
        float(s.result.eigenvalues[index]) if index < len(s.result.eigenvalues) else None
    )


def _setting(name: str) -> Callable[[Scene], Value]:
    return lambda scene: getattr(scene.result.settings, name)


def _same_nodes(scene: Scene) -> int:
    data = scene.result.data
    return int(data.lineage is scene.given.lineage and np.array_equal(data.ids, scene.given.ids))


def _position_match(scene: Scene) -> Value:
    data = scene.result.data
    position = data.column("position") if "position" in data.column_names else None
    if position is None or position.dtype.kind != "f":
        return None
    with np.errstate(all="ignore"):
        first, second = (each - each.mean() for each in (position, scene.result.embedding[:, 0]))
        match = abs(first @ second) / np.linalg.norm(first) / np.linalg.norm(second)
    return float(match) if np.isfinite(match) else None


FACTS: dict[str, Callable[[Scene], Any]] = {
    "nodes": lambda s: len(s.result.data),
    "features": lambda s: len(s.result.data.features),
    "same_nodes": _same_nodes,
    "edges": lambda s: s.result.graph.edge_count,
    "components": lambda s: len(s.result.graph.component_sizes),
    "zeros": lambda s: int(np.count_nonzero(s.result.eigenvalues == 0)),
    "smallest_component": lambda s: int(s.result.graph.component_sizes[-1]),
    "least_degree": lambda s: float(s.result.graph.degrees.min()),
    "greatest_degree": lambda s: float(s.result.graph.degrees.max()),
    "degree_spread": lambda s: float(np.ptp(s.result.graph.degrees)),
    **{f"eigenvalue{index + 1}": _eigenvalue(index) for index in range(12)},
    **{each.name: _setting(each.name) for each in fields(Settings) if each.name != "tune"},
    "ari": lambda s: s.result.ari,
    "smallest_cluster": lambda s: int(min(s.result.clustering.sizes)),
    "suggested_clusters": lambda s: s.snapshot.count and int(s.snapshot.count.best),
    "position_match": _position_match,
    "time": lambda s: s.window_state.clock.time,
    "kmeans_ari": view_facts.kmeans_ari,
    "kept_neighbours": view_facts.kept_neighbours,
    "second_amplitude": view_facts.second_amplitude,
    "heat_in_order": view_facts.heat_in_order,
    "cost_ratio": view_facts.cost_ratio,
    "angle": view_facts.angle,
    "parts_labels": view_facts.parts_labels,
    "contour_parts": view_facts.contour_parts,
    "given_labels": view_facts.given_labels,
    "propagated_ari": view_facts.propagated_ari,
}


def measure(fact: str, scene: Scene) -> Value:
    """A name with a dot in it is a key of the view."""
    if "." in fact:
        value = scene.window_state.view_options.present([fact]).get(fact)
    else:
        value = FACTS[fact](scene) if fact in FACTS else None
    if isinstance(value, list):
        return len(value)
    return value if isinstance(value, int | float | str) else None


def is_fact(name: str) -> bool:
    return name in FACTS or "." in name


def unmet(conditions: Iterable[Condition], scene: Scene) -> list[Condition]:
    """One whose fact isn't known just now is unmet."""
    return [each for each in conditions if not _holds(each, scene)]


def _holds(condition: Condition, scene: Scene) -> bool:
    measured, value = measure(condition.fact, scene), condition.value
    if isinstance(value, str) and not isinstance(measured, str) and value in FACTS:
        other = measure(value, scene)
        return other is not None and replace(condition, value=other).holds(measured)
    return condition.holds(measured)
