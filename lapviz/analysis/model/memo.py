"""Remembering a stage's output for as long as its inputs stay the same."""

from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")


def same_objects(these: tuple[object, ...], those: tuple[object, ...]) -> bool:
    return len(these) == len(those) and all(a is b for a, b in zip(these, those, strict=True))


class Memo(Generic[T]):
    """The last output of one stage. A computation that raises leaves it as it was."""

    def __init__(self) -> None:
        self._entry: tuple[tuple[object, ...], object, T] | None = None

    def get(self, sources: tuple[object, ...], options: object, compute: Callable[[], T]) -> T:
        """`sources` are compared by identity, and kept alive for that; `options` by value."""
        if self._entry is not None:
            old_sources, old_options, output = self._entry
            if same_objects(old_sources, sources) and old_options == options:
                return output
        output = compute()
        self._entry = (sources, options, output)
        return output
