"""The view: everything a user has chosen that is neither data nor a setting. GUI thread only.

It is a flat mapping of keys such as "spectrum.chosen" to values that JSON can hold. Workspaces and
lessons store it, so a key keeps its meaning for good.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Signal

from lapviz.ui.state.live_analysis import LiveAnalysis


def checked(value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """For setters: a number from a file, if it is finite and in range."""
    if isinstance(value, bool) or not (math.isfinite(value) and low <= value <= high):
        raise ValueError(value)
    return float(value)


@dataclass(frozen=True)
class _Entry:
    get: Callable[[], Any]
    put: Callable[[Any], object]
    default: Any
    late: bool


class ViewOptions(QObject):
    drawing_due = Signal()  # before late values are put
    annotated = Signal()  # an option that holds the user's own work has changed

    def __init__(self, live: LiveAnalysis, parent: QObject) -> None:
        super().__init__(parent)
        self._live = live
        self._entries: dict[str, _Entry] = {}
        self._waiting: dict[str, Any] = {}  # for a panel to be built, or for a result
        live.updated.connect(self._put_late)

    def keep(
        self, key: str, get: Callable[[], Any], put: Callable[[Any], object], late: bool = False
    ) -> None:
        """What `get` gives now is the default.

        `put` may be handed anything. For a value it can't take, it raises TypeError, ValueError or
        LookupError before changing anything. A `late` one is called once the result is drawn.
        """
        self._entries[key] = _Entry(get, put, get(), late)

    def capture(self) -> dict[str, Any]:
        """The values that differ from their defaults."""
        values = {key: entry.get() for key, entry in self._entries.items()} | self._waiting
        return {
            key: value
            for key, value in values.items()
            if key not in self._entries or value != self._entries[key].default
        }

    def names(self) -> list[str]:
        return list(self._entries)

    def present(self, keys: Iterable[str]) -> dict[str, Any]:
        return {key: self._entries[key].get() for key in keys if key in self._entries}

    def restore(self, values: Mapping[str, Any]) -> None:
        """Whatever `values` leaves out goes back to its default."""
        self._waiting.clear()
        self.apply({**{key: entry.default for key, entry in self._entries.items()}, **values})

    def apply(self, values: Mapping[str, Any]) -> None:
        self._waiting.update(values)
        self.put_waiting()
        if not self._live.busy:
            self._put_late()

    def forget_waiting(self) -> None:
        self._waiting.clear()

    def put_waiting(self, late: bool = False) -> None:
        # In the order of keeping. A `put` may build a panel, which keeps and puts more.
        for key, entry in list(self._entries.items()):
            if key in self._waiting and entry.late == late:
                value = self._waiting.pop(key)
                try:
                    if value != entry.get():
                        entry.put(value)
                except (TypeError, ValueError, LookupError, OverflowError):
                    entry.put(entry.default)

    def _put_late(self) -> None:
        if self._waiting and not self._live.busy:
            # The panels hear of a result after this does, and would undo a zoom.
            self.drawing_due.emit()
            self.put_waiting(late=True)
