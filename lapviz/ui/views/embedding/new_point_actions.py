"""The new points that a user has added, with the buttons that read, export and clear them."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from lapviz.base.arrays import Floats
from lapviz.base.errors import InputError
from lapviz.base.monitor import Monitor
from lapviz.data.load import FILE_PATTERNS
from lapviz.data.new_points import NewPoints, read_new_points
from lapviz.storage.new_points import write_new_points
from lapviz.storage.overwriting import input_paths, refuse_overwriting
from lapviz.ui.files.dialogs import Dialogs
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.views.embedding.queries import NewPlaces
from lapviz.ui.widgets.controls import Button


class NewPointActions(QObject):
    changed = Signal()
    file_read = Signal()

    def __init__(self, window_state: WindowState, panel: QWidget) -> None:
        super().__init__(panel)
        self._window_state, self._panel = window_state, panel
        self._dialogs = Dialogs(panel, lambda: window_state.data.name)
        self.new: NewPoints | None = None
        self._files_read: list[str] = []
        self.read_button = Button(
            "Add file…",
            "Map the rows of a second file without refitting. Columns are matched by name, or by "
            "position if it has no header.",
        )
        self.export_button = Button("Export…", "Write the new points and their coordinates as CSV.")
        self.clear_button = Button("Clear", "Remove the new points. The data stays as it is.")
        self.read_button.clicked.connect(self._ask_to_read)
        self.export_button.clicked.connect(self._ask_to_export)
        self.clear_button.clicked.connect(lambda: self.put(None))

    def get(self) -> dict[str, Any] | None:
        return self.new.plain if self.new else None

    def put(self, plain: Any) -> None:
        features = self._window_state.data.features
        self.new = None if plain is None else NewPoints.from_plain(plain, features)
        self.changed.emit()

    def place(self, point: Floats) -> None:
        self._add(NewPoints(self._window_state.data.features, point[None], ("",)))

    def read(self, path: str) -> None:
        window_state, data = self._window_state, self._window_state.data
        self._files_read.append(path)

        def work(monitor: Monitor) -> tuple[NewPoints, str] | InputError:
            # Not raised, or the status line would offer to reread the data's own file.
            try:
                return read_new_points(path, data, monitor)
            except InputError as error:
                return error

        def deliver(outcome: tuple[NewPoints, str] | InputError) -> None:
            if isinstance(outcome, InputError):
                window_state.complained.emit(outcome)
            elif window_state.data.lineage is data.lineage and self._add(outcome[0]):
                self.file_read.emit()
                window_state.remarked.emit(outcome[1])

        if window_state.reading.busy:
            self._refuse("Another file is still being read. Try again after it.")
        else:
            window_state.reading.start(work, deliver)

    def export(self, path: str) -> None:
        window_state, new = self._window_state, self.new
        mapped = (
            window_state.live.snapshot.answer_to(NewPlaces)
            if window_state.live.is_current
            else None
        )
        if new is None or mapped is None or mapped.new is not new:
            self._refuse("The new points have no coordinates yet. Try again once they are drawn.")
        elif window_state.writing.busy:
            self._refuse("Another file is still being written. Try again after it.")
        else:
            inputs = [*input_paths(window_state.origin), *self._files_read]

            def write(_: Monitor) -> None:
                refuse_overwriting(path, inputs)
                write_new_points(path, new, mapped.coordinates)

            window_state.writing.start(
                write,
                lambda _: window_state.remarked.emit(f"Wrote {Path(path).name}."),
            )

    def _add(self, more: NewPoints) -> bool:
        try:
            self.new = more.after(self.new)
        except InputError as error:
            self._window_state.complained.emit(error)
            return False
        self.changed.emit()
        return True

    def _refuse(self, reason: str) -> None:
        self._window_state.complained.emit(InputError(reason))

    def _ask_to_read(self) -> None:
        origin = self._window_state.origin
        folder = str(Path(origin.path).parent) if origin else ""
        dialog = QFileDialog(self._panel, "Add new points", folder)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setNameFilters([f"Data ({' '.join(FILE_PATTERNS)})", "All files (*)"])
        dialog.setOption(QFileDialog.Option.HideNameFilterDetails)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.fileSelected.connect(self.read)
        dialog.open()

    def _ask_to_export(self) -> None:
        self._dialogs.ask_where("Export new points", "-new-points", {"csv": "CSV"}, self.export)
