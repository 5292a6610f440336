"""Where a dataset came from, in enough detail to make it again."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class ExampleSpec:
    """How a built-in example was made."""

    name: str
    size: int | None = None
    noise: float | None = None
    seed: int = 0


@dataclass(frozen=True)
class Origin:
    """A file, and the arguments it was read with."""

    path: str
    options: dict[str, Any]
