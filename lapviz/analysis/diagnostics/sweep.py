"""The component count and the eigengap over the range of k, ε or σ."""

from dataclasses import dataclass, replace

import numpy as np

from lapviz.analysis.model.graph_types import GRAPH_TYPES
from lapviz.analysis.model.progress import Quiet
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.model.symbols import SYMBOLS
from lapviz.analysis.stages.clusters import cluster_count
from lapviz.analysis.stages.distances import Distances, measure
from lapviz.analysis.stages.graph import GraphSpec, build_graph, default_values, slider_ranges
from lapviz.analysis.stages.outliers import without_outliers
from lapviz.analysis.stages.spectrum import eigenpairs_for_clusters, solve_eigenpairs
from lapviz.base.arrays import Floats, Ints
from lapviz.base.errors import InputError
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.data.model.dataset import Dataset
from lapviz.spectral.scores import relative_gap

_STEPS = 16
# Larger data is sampled: to this many points, or fewer for graphs that can be dense.
_MOST_POINTS = 3000
_MOST_POINTS_IF_DENSE = 1000


@dataclass(frozen=True, eq=False, kw_only=True)
class Sweep:
    parameter: str
    values: Floats  # ascending over the slider's range, evenly in the logarithm, and `current`
    current: float
    components: Ints
    count: int  # C: the one chosen, or else the automatic one at `current`
    gaps: Floats  # 1 − λ(C)/λ(C+1), from 0 to 1
    sample: int | None  # if not None, the figures are estimates from this many of the points


def sweep(data: Dataset, settings: Settings, parameter: str, monitor: Monitor = UNWATCHED) -> Sweep:
    """Vary "k", "epsilon" or "sigma", on the kind of graph or kernel that has such a setting."""
    if parameter not in SYMBOLS:
        raise InputError(f"Can't sweep {parameter!r}. Use one of {', '.join(SYMBOLS)}.")
    if data.weights is not None:
        raise InputError(f"The data is itself the graph, so there is no {SYMBOLS[parameter]}.")
    settings = _using(settings, parameter)
    whole = measure(data, settings, monitor)
    current = getattr(settings, parameter) or default_values(whole, monitor)[parameter]
    values = _values(whole, parameter, current, monitor)
    dense = GRAPH_TYPES[settings.graph].parameter != "k"
    part = _sample(data, whole, _MOST_POINTS_IF_DENSE if dense else _MOST_POINTS, monitor)
    # A sample is sparser, so the same neighbourhood takes a longer ε or σ.
    stretch = default_values(part, monitor)["sigma"] / default_values(whole, monitor)["sigma"]
    usual = build_graph(part, _stretched(GraphSpec.of(settings), stretch), monitor)
    count, rows = cluster_count(settings.clusters, usual, monitor), []
    for index, value in enumerate(values.tolist()):
        monitor.report(f"Sweeping {SYMBOLS[parameter]}", index / len(values))
        spec = _stretched(GraphSpec.of(replace(settings, **{parameter: value})), stretch)
        rows.append(_probe(part, spec, count, settings.constraint, Quiet(monitor)))
    components, gaps = (np.array(column) for column in zip(*rows, strict=True))
    return Sweep(
        parameter=parameter,
        values=values,
        current=current,
        components=components,
        count=count,
        gaps=gaps,
        sample=None if part is whole else len(part.space),
    )


def _using(settings: Settings, parameter: str) -> Settings:
    if parameter == "sigma":
        return replace(settings, kernel="gaussian")
    if GRAPH_TYPES[settings.graph].parameter == parameter:
        return settings
    graph = next(name for name, kind in GRAPH_TYPES.items() if kind.parameter == parameter)
    return replace(settings, graph=graph)


def _values(distances: Distances, parameter: str, current: float, monitor: Monitor) -> Floats:
    low, high = getattr(slider_ranges(distances, monitor), parameter)
    values = np.geomspace(low, high, _STEPS)
    return np.unique(np.append(np.round(values) if parameter == "k" else values, current))


def _sample(data: Dataset, whole: Distances, size: int, monitor: Monitor) -> Distances:
    if len(data) <= size:
        return whole
    drawn = np.random.default_rng(0).choice(len(data), size, replace=False)
    nodes = whole.space.order[drawn]
    points, distances = whole.features.points, data.distances
    sample = Dataset(
        name=data.name,
        ids=np.arange(size),
        points=None if points is None else points[nodes],
        distances=None if distances is None else distances[np.ix_(nodes, nodes)],
    )
    return measure(sample, Settings(scale="none", metric=whole.metric), monitor)


def _stretched(spec: GraphSpec, factor: float) -> GraphSpec:
    return replace(
        spec,
        epsilon=spec.epsilon and spec.epsilon * factor,
        sigma=spec.sigma and spec.sigma * factor,
    )


def _probe(
    distances: Distances, spec: GraphSpec, count: int, constraint: str, monitor: Monitor
) -> tuple[int, float]:
    graph = build_graph(distances, spec, monitor)
    solved = solve_eigenpairs(graph, eigenpairs_for_clusters(graph, count), constraint, monitor)
    values = without_outliers(graph, solved, count, monitor).eigenpairs.values
    return len(graph.component_sizes), relative_gap(values, count)
