"""Knows whether the document holds anything that would be lost, and which file it belongs to."""

from dataclasses import dataclass, field, replace
from typing import Any
from weakref import WeakKeyDictionary, ref

from PySide6.QtCore import QObject, Signal

from lapviz.analysis.model.settings import Settings
from lapviz.data.model.dataset import Dataset
from lapviz.data.model.provenance import ExampleSpec, Origin
from lapviz.storage.workspace import Workspace
from lapviz.ui.state.document import Document, State
from lapviz.ui.state.view_options import ViewOptions

# The view options that hold work of the user's own: typed names and painted labels.
_ANNOTATIONS = ("clusters.names", "propagate.labels")


@dataclass
class _Piece:
    """One piece of work: shared by a dataset and all that is derived from it."""

    homeless: bool = False  # it exists nowhere else, edited or not
    path: str | None = None
    saved_data: "ref[Dataset] | None" = None
    saved_settings: Settings | None = None
    saved_annotations: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class _Standing:
    piece: _Piece
    edited: bool = False  # so that its source no longer gives it
    rechosen: bool = False  # its columns
    extended: bool = False  # its table, by columns that its source lacks


class UnsavedWork(QObject):
    """Each dataset is judged when first seen, so undo and redo bring its standing back with it.

    Changing the view or keeping a subset never counts as work, though saving keeps both.
    """

    changed = Signal()
    edits_dropped = Signal()  # by a choice of other features, or an example's sliders

    def __init__(self, document: Document, view_options: ViewOptions, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._last = document, document.state
        self._standings: WeakKeyDictionary[Dataset, _Standing] = WeakKeyDictionary()
        self._view_options = view_options
        self._begin(document.state.data, document.state.whole, _Standing(_Piece()))
        self.starting_anew = False  # while other data is being opened, or a lesson is on
        document.changed.connect(self._follow_document)
        view_options.annotated.connect(self.changed)

    def _begin(self, data: Dataset, whole: State | Workspace | None, standing: _Standing) -> None:
        self._standings[data] = standing
        if whole is not None:
            self._standings[whole.data] = standing

    @property
    def _present(self) -> _Standing:
        data = self._document.data
        if data not in self._standings:
            self._standings[data] = self._judge(self._document.state, self._last)
        return self._standings[data]

    @property
    def path(self) -> str | None:
        """Of the workspace file."""
        return self._present.piece.path

    @property
    def unsaved(self) -> bool:
        standing, state = self._present, self._document.state
        saved, annotations = (
            standing.piece.saved_annotations,
            self._view_options.present(_ANNOTATIONS),
        )
        if any((value or None) != saved.get(key) for key, value in annotations.items()):
            return True
        if standing.piece.path is not None:
            return not self._data_is_saved or state.settings != standing.piece.saved_settings
        return len(state.data) > 0 and (standing.edited or standing.piece.homeless)

    @property
    def _data_is_saved(self) -> bool:
        saved = self._present.piece.saved_data
        return saved is not None and saved() is self._document.data

    def expect(self, workspace: Workspace, path: str | None) -> None:
        """Before the document takes on a workspace. A recovered one has no path."""
        self._begin(workspace.data, workspace.whole, _Standing(_Piece(homeless=True), edited=True))
        if path is not None:
            self.note_saved(workspace, path)

    def note_saved(self, workspace: Workspace, path: str) -> None:
        piece = self._standings[workspace.data].piece
        piece.path, piece.saved_settings = path, workspace.settings
        piece.saved_data = ref(workspace.data)
        piece.saved_annotations = {key: workspace.view.get(key) for key in _ANNOTATIONS}
        self.changed.emit()

    def note_overwritten(self, path: str) -> None:
        """Whatever was saved there no longer is."""
        for standing in list(self._standings.values()):
            if standing.piece.path == path:
                standing.piece.saved_data = None
        self.changed.emit()

    def remaking(self) -> tuple[Dataset, ExampleSpec | Origin | None, Dataset | None]:
        """The present data as a script would get it, its source if any, and any larger whole."""
        standing, state = self._present, self._document.state
        data, piece = state.data, standing.piece
        if self._data_is_saved and piece.path and piece.saved_settings:
            return Workspace(data, piece.saved_settings).with_preset(), Origin(piece.path, {}), None
        if standing.edited:
            return data, None, None
        whole = state.whole.data if state.whole else None
        if whole is not None and (whole.features, whole.label) != (data.features, data.label):
            return data, None, None
        if standing.rechosen and state.origin:
            chosen: dict[str, object] = {"label": data.label or ""}
            if data.kind == "points":
                chosen |= {"kind": "points", "features": list(data.features)}
                chosen["missing"] = "fill" if data.table and data.table.fill else None
            return data, replace(state.origin, options=state.origin.options | chosen), whole
        return data, None if standing.rechosen else state.source, whole

    def _follow_document(self) -> None:
        self._standings[self._document.data] = self._present
        if whole := self._document.state.whole:  # new, if the columns were chosen again
            self._standings.setdefault(whole.data, self._present)
        self._last = self._document.state
        self.changed.emit()

    def _judge(self, state: State, before: State) -> _Standing:
        data, old, standing = state.data, before.data, self._standings[before.data]
        from_source = state.source is not None and state.source is not before.source
        same_example = (
            state.example_spec
            and before.example_spec
            and state.example_spec.name == before.example_spec.name
        )
        if from_source and same_example and not self.starting_anew:  # by its sliders
            if standing.edited:
                self.edits_dropped.emit()
            return _Standing(standing.piece if standing.piece.path else _Piece())
        if data.lineage is not old.lineage:
            return _Standing(_Piece(homeless=not from_source), edited=not from_source)
        if state.whole is not None and len(data) < len(old) and data.features == old.features:
            return standing
        if (
            data.table
            and old.table
            and (data.table.columns, data.kind) == (old.table.columns, old.kind)
        ):
            if data.features != old.features or data.table is not old.table:  # taken afresh
                if standing.edited:
                    self.edits_dropped.emit()
                return replace(standing, edited=standing.extended, rechosen=True)
            if data.label != old.label:
                return replace(standing, rechosen=True)
            same = ("ids", "points", "weights", "distances", "layout", "names")
            if all(getattr(data, name) is getattr(old, name) for name in same):
                return standing
        extended = standing.extended or data.table is not old.table
        return replace(standing, edited=True, extended=extended)
