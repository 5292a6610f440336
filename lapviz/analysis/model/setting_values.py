"""The kinds of value that a setting can take, each with its check."""

import math
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, ClassVar

import numpy as np

from lapviz.base.errors import InputError


class Values:
    parse: ClassVar[type]  # what the command line makes of the text

    def checked(self, name: str, value: Any) -> str | bool | int | float:
        """`value` as a plain Python one, so that equal settings hash, print and serialise alike."""
        raise NotImplementedError


@dataclass(frozen=True)
class OneOf(Values):
    choices: tuple[str, ...]
    parse = str

    def checked(self, name: str, value: Any) -> str:
        if isinstance(value, str) and value in self.choices:
            return str(value)
        raise _refusal(name, "one of " + ", ".join(self.choices), value)


@dataclass(frozen=True)
class WholeNumber(Values):
    least: int
    most: float = math.inf
    parse = int

    def checked(self, name: str, value: Any) -> int:
        whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
        if not whole or _is_flag(value) or value < self.least:
            raise _refusal(name, f"a whole number of at least {self.least}", value)
        if value > self.most:
            raise _refusal(name, f"at most {self.most}", int(value))
        return int(value)


class PositiveNumber(Values):
    parse = float

    def checked(self, name: str, value: Any) -> float:
        if isinstance(value, Real) and not _is_flag(value):
            with suppress(OverflowError):
                if 0 < float(value) < math.inf:
                    return float(value)
        raise _refusal(name, "a finite number above 0", value)


@dataclass(frozen=True)
class NumberWithin(Values):
    least: float
    most: float = math.inf
    parse = float

    def checked(self, name: str, value: Any) -> float:
        if isinstance(value, Real) and not _is_flag(value):
            with suppress(OverflowError):
                if self.least <= float(value) <= self.most and math.isfinite(value):
                    return float(value) + 0.0  # never −0
        upper = "upwards" if self.most == math.inf else f"to {self.most:g}"
        raise _refusal(name, f"a number from {self.least:g} {upper}", value)


class OnOrOff(Values):
    parse = bool

    def checked(self, name: str, value: Any) -> bool:
        if _is_flag(value):
            return bool(value)
        raise _refusal(name, "True or False", value)


def _is_flag(value: Any) -> bool:
    return isinstance(value, bool | np.bool_)


def _refusal(name: str, wanted: str, value: Any) -> InputError:
    return InputError(f"{name} must be {wanted}, not {value!r}.")
