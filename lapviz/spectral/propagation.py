"""Label a few nodes, and let heat label the rest: the harmonic solution.

1. For each class, hold its labelled nodes at temperature 1 and the other labelled nodes at 0.
2. In the steady state, every other node is at the weighted mean of its neighbours. With u for
   those nodes and k for the held ones, (Lh)ᵤ = 0, that is

       Lᵤᵤ hᵤ = Wᵤₖ hₖ

3. A node takes the class whose temperature is highest there. That temperature is its confidence:
   the chance that a random walk from it meets this class before any other.

Along a chain, the temperature falls evenly from one end to the other:

>>> chain = np.eye(4, k=1) + np.eye(4, k=-1)
>>> found = propagate(chain, [0, -1, -1, 1])
>>> print(found.labels, found.confidence.round(3))
[0 0 1 1] [1.    0.667 0.667 1.   ]
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from lapviz.base.arrays import Floats, Ints, Sparse
from lapviz.base.errors import InputError
from lapviz.base.errstate import usual_errstate
from lapviz.base.monitor import UNWATCHED, Monitor
from lapviz.spectral.graph.laplacian import check_weights, components
from lapviz.spectral.solvers.heat.steady_state import SteadyState

UNKNOWN = -1
# Temperatures closer than this are a tie, which goes to the lower class.
_TIE = 1e-10
_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Propagation:
    labels: Ints  # (n,) −1 in a component that has no labelled node
    confidence: Floats  # (n,) 1 for a labelled node, 0 where the label is −1


def harmonic_labels(weights: Sparse, known: Ints, monitor: Monitor = UNWATCHED) -> Propagation:
    """`propagate` for input already checked."""
    held = known != UNKNOWN
    labels, confidence = known.copy(), held.astype(np.float64)
    component, _ = components(weights, monitor)
    free = np.flatnonzero(np.isin(component, component[held]) & ~held)
    if len(free):
        classes, codes = np.unique(known[held], return_inverse=True)
        members = sparse.csr_array(
            (np.ones(len(codes)), (np.flatnonzero(held), codes)), shape=(len(known), len(classes))
        )
        rows = weights[free]
        warmest, confidence[free] = _warmest(SteadyState(rows[:, free], rows @ members, monitor))
        labels[free] = classes[warmest]
    return Propagation(labels, confidence)


def _warmest(steady: SteadyState) -> tuple[Ints, Floats]:
    """Each free node's warmest class and its temperature. The classes' must add up to 1."""
    warmest = np.zeros(steady.size, dtype=np.int64)
    highest, total = np.zeros((2, steady.size))
    for code, temperatures in enumerate(steady.temperatures()):
        warmer = temperatures > highest + _TIE
        warmest[warmer], highest[warmer] = code, temperatures[warmer]
        total += temperatures
    if not np.abs(total - 1).max() <= _TOLERANCE:
        raise ArithmeticError("The steady temperatures did not converge. Try a larger σ or k.")
    return warmest, np.minimum(highest, 1.0)


@usual_errstate
def propagate(weights: Any, known: Any) -> Propagation:
    """Classify every node from a few. `known` is (n,): classes from 0, and −1 for unknown."""
    weights = check_weights(weights)
    return harmonic_labels(weights, _check_known(known, weights.shape[0]))


def _check_known(known: Any, n: int) -> Ints:
    remedy = f"give each of the {n:,} nodes a whole number: its class from 0, or −1 for unknown"
    try:
        given = np.asarray(known)
    except ValueError:
        given = np.asarray(None)
    if given.dtype.kind not in "iuf":
        raise InputError(f"The known classes are not numbers: {remedy}.")
    if given.shape != (n,):
        raise InputError(f"The known classes have shape {given.shape}: {remedy}.")
    as_floats = given.astype(np.float64)
    usable = (as_floats >= UNKNOWN) & (as_floats < 2.0**63) & (as_floats == np.floor(as_floats))
    if not usable.all():
        node = int(usable.argmin())
        raise InputError(f"The known class at [{node}] is {given[node]:g}: {remedy}.")
    return given.astype(np.int64)
