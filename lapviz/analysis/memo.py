"""Remembering a stage's output for as long as its inputs stay the same."""

from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")


class Memo(Generic[T]):
    """The last output of one stage. A computation that raises leaves it as it was."""

    def __init__(self) -> None:
        self._entry: tuple[tuple[object, ...], object, T] | None = None

    def get(self, sources: tuple[object, ...], options: object, compute: Callable[[], T]) -> T:
        """`sources` are compared by identity, and kept alive for that; `options` by value."""
        if self._entry is not None:
            old_sources, old_options, output = self._entry
            same = all(old is new for old, new in zip(old_sources, sources, strict=True))
            if same and old_options == options:
                return output
        output = compute()
        self._entry = (sources, options, output)
        return output
