"""Pieces of one-line messages."""

from collections.abc import Sequence


def quoted(text: object, limit: int = 40) -> str:
    """The user's text, short and on one line."""
    start = "".join(char if char.isprintable() else " " for char in str(text)[: 4 * limit])
    line = " ".join(start.split())
    return f"“{line if len(line) <= limit else line[: limit - 1] + '…'}”"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], limit: int = 3) -> str:
    if len(items) <= limit + 1:
        return ", ".join(items)
    return f"{', '.join(items[:limit])} and {len(items) - limit:,} more"


def choices(names: Sequence[str], limit: int = 40) -> str:
    return listed([quoted(name) for name in names], limit)
