"""The notation, and small pieces of the notices' sentences."""

from typing import Any

from numpy.typing import NDArray

from lapviz.base.arrays import Ints

SYMBOLS = {"k": "k", "epsilon": "ε", "sigma": "σ"}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def listed(items: NDArray[Any]) -> str:
    """The first few of `items`."""
    return ", ".join(str(item) for item in items[:5]) + (", …" if len(items) > 5 else "")


def numbered(nodes: Ints) -> str:
    """The first few of `nodes`, counted from 1."""
    return ("node " if len(nodes) == 1 else "nodes ") + listed(nodes + 1)


def subscripted(symbol: str, index: int) -> str:
    """Indices count from 0 in the code and from 1 in what people read."""
    return symbol + str(index + 1).translate(_SUBSCRIPTS)


def value_name(constraint: str, index: int) -> str:
    return subscripted("λ" if constraint == "generalized" else "γ", index)


def vector_name(constraint: str, index: int) -> str:
    return subscripted("w" if constraint == "generalized" else "u", index)
