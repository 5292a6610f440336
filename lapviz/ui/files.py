"""The File menu's dialogs, and what follows from them."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from lapviz.data.load import FILE_PATTERNS
from lapviz.data.provenance import Origin
from lapviz.spectral.errors import InputError
from lapviz.storage.results import write_results
from lapviz.ui.reading_options import ReadingOptions
from lapviz.ui.workbench import Workbench


class FileActions(QObject):
    lesson_chosen = Signal(str)  # a path

    def __init__(self, window: QWidget, bench: Workbench) -> None:
        super().__init__(window)
        self._window, self._bench = window, bench
        self._folder = ""
        self.suspended = False  # while the document is a lesson's, and not the user's work
        bench.document.changed.connect(self._show_title)
        self._show_title()

    def open_path(self, path: str) -> None:
        self._bench.sources.open_file(path)

    def may_close(self) -> bool:
        return True

    def _show_title(self) -> None:
        # Qt reads "[*]" in a title as a placeholder, and a doubled one as the text itself.
        name = self._bench.document.data.name.replace("[*]", "[*][*]")
        self._window.setWindowTitle(f"{name} – lapviz")

    def ask_to_open(self) -> None:
        filters = [f"Tables and graphs ({' '.join(FILE_PATTERNS)})", "All files (*)"]
        dialog = self._dialog("Open", filters, self._bench.sources.open_file)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.open()

    def show_reading_options(self, origin: Origin | None) -> None:
        if origin is not None:
            ReadingOptions(self._window, self._bench, origin.path, origin.options).show()

    def ask_to_export(self) -> None:
        dialog = self._dialog("Export results", ["CSV (*.csv)"], self.export_results)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("csv")
        dialog.selectFile(f"{Path(self._bench.document.data.name).stem}-results.csv")
        dialog.open()

    def export_results(self, path: str) -> None:
        bench = self._bench
        result = bench.live.snapshot.result
        if result is None or not bench.live.is_current:
            bench.complained.emit(InputError("There is no result to export yet."))
        elif bench.writing.busy:
            bench.complained.emit(
                InputError("Another file is still being written. Try again after it.")
            )
        else:
            bench.writing.start(
                lambda _: write_results(path, result.data, result.labels, result.embedding),
                lambda _: bench.remarked.emit(f"Wrote {Path(path).name}."),
            )

    def _dialog(self, title: str, filters: list[str], then: Callable[[str], None]) -> QFileDialog:
        def accept(path: str) -> None:
            self._folder = str(Path(path).parent)
            then(path)

        dialog = QFileDialog(self._window, title, self._folder)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setNameFilters(filters)
        dialog.fileSelected.connect(accept)
        return dialog
