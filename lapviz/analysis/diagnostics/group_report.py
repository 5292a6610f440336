"""All that is shown of one group of nodes: its profile, distributions and notable members."""

from dataclasses import dataclass

import numpy as np

from lapviz.analysis.model.outputs import Graph
from lapviz.analysis.profiles.distributions import Distribution, distribution
from lapviz.analysis.profiles.effects import Feature, selection_profile
from lapviz.analysis.profiles.members import strongest, ties, typical_members
from lapviz.analysis.profiles.variables import Variables
from lapviz.base.arrays import Bools, Ints
from lapviz.base.monitor import Monitor
from lapviz.data.model.dataset import Dataset

_MOST_FEATURES = 100
_MOST_MEMBERS = 8
_SAMPLE = 20_000  # nodes of each side that a distribution is drawn from


@dataclass(frozen=True, eq=False)
class GroupReport:
    data: Dataset
    size: int
    features: list[tuple[Feature, Distribution]]  # the most telling
    members: dict[str, Ints]  # "Typical" for points, or else "Hubs" and "Bridges"


def group_report(data: Dataset, graph: Graph, chosen: Bools, monitor: Monitor) -> GroupReport:
    """Of at least one chosen node, against the rest."""
    profile = selection_profile(data, chosen, monitor)
    inside, rest = _sample(chosen), _sample(~chosen)
    variables, features = Variables(data), []
    for feature in profile.leading(_MOST_FEATURES):
        monitor.check()
        values = variables[feature.name]
        features.append((feature, distribution(values, inside, rest, feature.category)))
    return GroupReport(data, profile.size, features, _members(graph, chosen))


def bridges(graph: Graph, labels: Ints) -> Ints:
    """The nodes with the most weight on edges to other clusters than their own."""
    everyone = np.ones(len(labels), dtype=bool)
    return strongest(ties(graph.weights, labels).outside, everyone, _MOST_MEMBERS)


def _members(graph: Graph, chosen: Bools) -> dict[str, Ints]:
    if (points := graph.features.points) is not None:
        return {"Typical": typical_members(points, chosen, _MOST_MEMBERS)}
    inside, outside = ties(graph.weights, chosen.astype(np.int8))
    return {
        "Hubs": strongest(inside, chosen, _MOST_MEMBERS),
        "Bridges": strongest(outside, chosen, _MOST_MEMBERS),
    }


def _sample(among: Bools) -> Ints:
    nodes = np.flatnonzero(among)
    return nodes if len(nodes) <= _SAMPLE else np.random.default_rng(0).choice(nodes, _SAMPLE)
