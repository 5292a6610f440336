"""What a lesson can quote as {{name}}, or test in a goal. It is read from the live window."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from lapviz.analysis.model.result import Result
from lapviz.analysis.model.settings import Settings
from lapviz.data.model.dataset import Dataset
from lapviz.storage.conditions import Condition
from lapviz.ui.compute.queries import PlainKMeans
from lapviz.ui.shell.panel_grid import PanelGrid
from lapviz.ui.state.window_state import WindowState

Value = float | str | None  # None while it isn't known


@dataclass(frozen=True)
class Scene:
    window_state: WindowState
    panel_grid: PanelGrid
    result: Result
    given: Dataset  # the data that the step began with


def _eigenvalue(index: int) -> Callable[[Scene], Value]:
    return lambda s: (
        float(s.result.eigenvalues[index]) if index < len(s.result.eigenvalues) else None
    )


def _setting(name: str) -> Callable[[Scene], Value]:
    return lambda scene: getattr(scene.result.settings, name)


def _same_nodes(scene: Scene) -> int:
    data = scene.result.data
    return int(data.lineage is scene.given.lineage and np.array_equal(data.ids, scene.given.ids))


def _kmeans_ari(scene: Scene) -> Value:
    live = scene.window_state.live
    found = live.snapshot.answer_to(PlainKMeans)
    return found[0].ari if found else None


def _on_show(scene: Scene, name: str) -> Any:
    """A panel, if what it shows is of the present result."""
    panel_grid = scene.panel_grid
    panel = panel_grid.built[name] if name in panel_grid.shown else None
    return panel if panel and panel.drawn and panel.drawn.result is scene.result else None


def _second_amplitude(scene: Scene) -> Value:
    panel = _on_show(scene, "modes")
    modes = panel.history.expansion.modes if panel and panel.history else []
    return (
        abs(float(modes[1].amplitude)) if len(modes) > 1 and not scene.window_state.busy else None
    )


def _cost_ratio(scene: Scene) -> Value:
    """Only of values that were dragged into place."""
    panel = _on_show(scene, "beat")
    if not (panel and panel.reading and panel.reading.bound > 0) or panel.revealed or panel.steps:
        return None
    return float(panel.reading.cost / panel.reading.bound)


def _parts_labels(scene: Scene) -> Value:
    panel, (names, classes) = _on_show(scene, "projection"), scene.result.data.classes
    if not panel or len(names) != 2 or panel.coordinate >= scene.result.embedding.shape[1]:
        return None
    first, second = (scene.result.embedding[classes == each, panel.coordinate] for each in (0, 1))
    return int(first.max() < second.min() or second.max() < first.min())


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
    "kmeans_ari": _kmeans_ari,
    "time": lambda s: s.window_state.clock.time,
    "second_amplitude": _second_amplitude,
    "cost_ratio": _cost_ratio,
    "parts_labels": _parts_labels,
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
