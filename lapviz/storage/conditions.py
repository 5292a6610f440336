"""A lesson's conditions on the live facts, such as `zeros = 3`."""

import math
import operator
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from lapviz.base.errors import InputError
from lapviz.base.wording import quoted

_RELATIONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_WRITTEN = re.compile(r"([\w.]+) *(!=|<=|>=|=|<|>) *([^\s=<>][^=<>]*)")
_SIGNS = str.maketrans({"≤": "<=", "≥": ">=", "≠": "!=", "−": "-", '"': ""})


@dataclass(frozen=True)
class Condition:
    fact: str
    relation: str
    value: float | str  # a number, a word, or the name of another fact

    def holds(self, measured: float | str | None) -> bool:
        comparable = measured is not None and isinstance(measured, str) == isinstance(
            self.value, str
        )
        return comparable and _RELATIONS[self.relation](measured, self.value)

    def __str__(self) -> str:
        return f"{self.fact} {self.relation} {str(self.value).removesuffix('.0')}"


def read_condition(record: Any) -> Condition:
    """From "zeros = 3", or from ["zeros", "=", 3]."""
    match record:
        case [str(fact), str(relation), int() | float() | str() as value] if relation in _RELATIONS:
            return Condition(fact, relation, value)
        case str() if parts := _WRITTEN.fullmatch(record.translate(_SIGNS).strip()):
            with suppress(ValueError):
                if math.isfinite(float(parts[3])):
                    return Condition(parts[1], parts[2], float(parts[3]))
            return Condition(*parts.groups())
    raise InputError(
        f'Write each condition like "zeros = 3", with one of {" ".join(_RELATIONS)}, '
        f"not like {quoted(record)}."
    )


def read_conditions(text: str) -> tuple[Condition, ...]:
    """Joined by "and"."""
    return tuple(map(read_condition, text.split(" and "))) if text.strip() else ()
