"""What the user is working on, and its undo history. GUI thread only."""

from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from lapviz.analysis.model.settings import Settings
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.provenance import ExampleSpec, Origin

UNDO_STEPS = 200


@dataclass(frozen=True)
class State:
    data: Dataset
    settings: Settings
    source: ExampleSpec | Origin | None = None
    whole: "State | None" = None  # while only some nodes are kept, the state to go back to
    embedding_given: bool = False  # by a flag or an argument, when the window opened

    @property
    def example_spec(self) -> ExampleSpec | None:
        return self.source if isinstance(self.source, ExampleSpec) else None

    @property
    def origin(self) -> Origin | None:
        return self.source if isinstance(self.source, Origin) else None


class Document(QObject):
    """Changes that pass the same `gesture` token, one after another, make one undo step."""

    changed = Signal(bool)  # whether the change is part of a gesture

    def __init__(self, state: State, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.state = state
        self.history = QUndoStack(self, undoLimit=UNDO_STEPS)

    @property
    def data(self) -> Dataset:
        return self.state.data

    @property
    def settings(self) -> Settings:
        return self.state.settings

    def change(self, state: State, text: str, gesture: object = None) -> None:
        if state != self.state:
            self.history.push(_Change(self, state, text, gesture))

    def edit(self, data: Dataset, text: str, gesture: object = None) -> None:
        self.change(replace(self.state, data=data), text, gesture)

    def set(self, gesture: object = None, **settings: Any) -> None:
        state = replace(self.state, settings=replace(self.settings, **settings))
        self.change(state, "change of " + ", ".join(settings), gesture)

    def _adopt(self, state: State, in_gesture: bool) -> None:
        self.state = state
        self.changed.emit(in_gesture)


class _Change(QUndoCommand):
    def __init__(self, document: Document, after: State, text: str, gesture: object) -> None:
        super().__init__(text)
        self._document = document
        self._before, self._after = document.state, after
        self._gesture = gesture
        self._fresh = True

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        assert isinstance(other, _Change)
        if self._gesture is None or other._gesture is not self._gesture:
            return False
        self._after = other._after
        self.setObsolete(self._after == self._before)
        return True

    def redo(self) -> None:
        in_gesture, self._fresh = self._fresh and self._gesture is not None, False
        self._document._adopt(self._after, in_gesture)

    def undo(self) -> None:
        self._document._adopt(self._before, False)
