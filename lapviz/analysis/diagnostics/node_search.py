"""Finding a node by its name, and the nodes it is most strongly joined to."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lapviz.base.arrays import Bools, Ints, Sparse

_END = "\0"  # no name holds one


class NameIndex:
    """All names in one string, which can be searched in a millisecond however many there are."""

    def __init__(self, names: NDArray[Any]) -> None:
        self._text = _folded(_END.join(["", *names.tolist(), ""]))

    def find(self, wanted: str) -> int | None:
        """The first name that is `wanted`, or else that starts with it, or else that holds it."""
        wanted = _folded(wanted).replace(_END, "")
        for pattern in (_END + wanted + _END, _END + wanted, wanted):
            if wanted and (at := self._text.find(pattern)) >= 0:
                return self._text.count(_END, 0, at + 1) - 1
        return None


def _folded(text: str) -> str:
    return text.casefold().replace("’", "'")


def strongest_neighbours(weights: Sparse, node: int, most: int) -> Ints:
    """Strongest first."""
    start, end = weights.indptr[node : node + 2]
    order = np.argsort(-weights.data[start:end], kind="stable")[:most]
    return np.asarray(weights.indices[start:end][order], dtype=np.int64)


def with_neighbours(weights: Sparse, chosen: Bools) -> Bools:
    """The chosen nodes, and every node that an edge joins to one."""
    return np.asarray(chosen | (weights @ chosen.astype(np.float64) > 0))
