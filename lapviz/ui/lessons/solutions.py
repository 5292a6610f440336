"""Carries out a step's solution."""

from dataclasses import replace

import numpy as np

from lapviz.base.errors import InputError
from lapviz.base.wording import quoted
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.graph_edits import set_weight
from lapviz.storage.lessons import Solution
from lapviz.ui.state.document import State


def solved_state(start: State, solution: Solution) -> State:
    data = start.data if solution.data is None else solution.data
    for first, second, weight in solution.edges:
        data = set_weight(data, np.array([[_node(data, first), _node(data, second)]]), weight)
    return replace(start, data=data, settings=replace(start.settings, **solution.settings))


def _node(data: Dataset, name: str) -> int:
    """By its name, or by its number from 1 if the nodes have no names."""
    if data.weights is None:
        raise InputError("This solution changes edges, but the step's data is not a graph.")
    names = (data.ids + 1).astype(str) if data.names is None else data.names
    found = np.flatnonzero(names == name)
    if not len(found):
        raise InputError(f"This solution names the node {quoted(name)}, which the graph lacks.")
    return int(found[0])
