"""Symbols and numbers as the window writes them."""

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SYMBOLS = {"ordinary": ("γ", "u"), "generalized": ("λ", "w")}


def subscripted(symbol: str, index: int) -> str:
    """Indices count from 0 in the code and from 1 on the screen."""
    return symbol + str(index + 1).translate(_SUBSCRIPTS)


def value_name(constraint: str, index: int) -> str:
    return subscripted(_SYMBOLS[constraint][0], index)


def vector_name(constraint: str, index: int) -> str:
    return subscripted(_SYMBOLS[constraint][1], index)


def number(value: float, digits: int = 3) -> str:
    """0.0123, −45.6, 7,890 or 1.2×10⁻⁵."""
    if 10**digits <= abs(value) + 0.5 < 1e6:
        return f"{value:,.0f}".replace("-", "−")
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    mantissa = mantissa.replace("-", "−")
    if not exponent:
        return mantissa
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if mantissa == "1" else f"{mantissa}×{power}"


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"
