"""A condition worth telling the user about, carried as data."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ColumnChange:
    """Another choice of features from the same table, which one click can make."""

    text: str  # what the link says
    leave_out: tuple[str, ...] = ()  # headers
    logarithms: tuple[str, ...] = ()  # headers of features to take the logarithm of
    fill: bool = False  # gaps are to be filled in, and their rows kept


@dataclass(frozen=True)
class Notice:
    """`code` is stable and meant for programs; `message` is plain words for people."""

    code: str
    message: str
    # The setting whose control mends the condition, and a value known to mend it.
    setting: str | None = None
    value: int | float | str | None = None


@dataclass(frozen=True)
class ColumnNotice(Notice):
    """About the features, with the changes that would mend the condition."""

    changes: tuple[ColumnChange, ...] = ()
