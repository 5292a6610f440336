"""A condition worth telling the user about, carried as data."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    """`code` is stable and meant for programs; `message` is plain words for people."""

    code: str
    message: str
    # The setting whose control mends the condition, and a value known to mend it.
    setting: str | None = None
    value: int | float | str | None = None
