"""Small pieces of the notices' sentences."""

from lapviz.spectral.arrays import Ints

SYMBOLS = {"k": "k", "epsilon": "ε", "sigma": "σ"}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def listed(sizes: Ints) -> str:
    """The first few of `sizes`."""
    return ", ".join(str(size) for size in sizes[:5]) + (", …" if len(sizes) > 5 else "")


def eigenvalue_name(constraint: str, index: int) -> str:
    """λ₂ or γ₂ for `index` 2."""
    return ("λ" if constraint == "generalized" else "γ") + str(index).translate(_SUBSCRIPTS)
