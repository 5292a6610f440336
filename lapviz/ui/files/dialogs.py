"""Choosing files, and asking about unsaved work. None of these waits: each calls back."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from lapviz.base.wording import quoted
from lapviz.data.load import FILE_PATTERNS
from lapviz.storage.workspace import LESSON_SUFFIX, SUFFIX

Answer = QMessageBox.StandardButton
Act = Callable[[], object]
Chosen = Callable[[str], None]


class Dialogs:
    def __init__(self, window: QWidget, name: Callable[[], str]) -> None:
        self._window, self._name = window, name
        self._folder = ""

    def ask_for_file(self, then: Chosen) -> None:
        ours = f"*{SUFFIX} *{LESSON_SUFFIX}"
        dialog = self._file_dialog("Open", then)
        dialog.setNameFilters(
            [
                f"Data, workspaces and lessons ({ours} {' '.join(FILE_PATTERNS)})",
                f"Workspaces and lessons ({ours})",
                "All files (*)",
            ]
        )
        dialog.setOption(QFileDialog.Option.HideNameFilterDetails)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.open()

    def ask_for_folder(self, then: Chosen) -> None:
        dialog = self._file_dialog("Open a folder of pictures", then)
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.open()

    def ask_where(self, title: str, ending: str, types: dict[str, str], then: Chosen) -> None:
        """`types` gives each suffix its description. The name offered is the data's + `ending`."""
        suffixes = {f"{about} (*.{suffix})": suffix for suffix, about in types.items()}
        first = next(iter(types))

        def accept(path: str) -> None:
            # A default suffix is added only to a name without any dot, and "k=0.5" has one.
            if Path(path).suffix.lower()[1:] in types:
                then(path)
            elif not (whole := Path(f"{path}.{dialog.defaultSuffix()}")).exists():
                then(str(whole))
            else:
                question = f"{quoted(whole.name, 80)} exists already. Replace it?"
                self._ask(title, question, "", {Answer.Yes: lambda: then(str(whole))})

        dialog = self._file_dialog(title, accept)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(list(suffixes))
        dialog.setDefaultSuffix(first)
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))
        stem = "".join(c if c.isalnum() or c in " -_." else "_" for c in Path(self._name()).stem)
        dialog.selectFile(f"{stem[:100]}{ending}.{first}")
        dialog.open()

    def ask_for_lesson(self, then: Chosen) -> None:
        dialog = self._file_dialog("Open a lesson", then)
        dialog.setNameFilter(f"Lessons (*{LESSON_SUFFIX} *.toml)")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.open()

    def ask_about_steps(self, save: Act, discard: Act) -> None:
        acts = {Answer.Save: save, Answer.Discard: discard}
        self._ask("Unsaved lesson", "Save the steps that you captured?", "", acts)

    def ask_about_unsaved(self, save: Act, discard: Act) -> None:
        self._ask(
            "Unsaved work",
            f"Save your work on {quoted(self._name(), 60)}?",
            "A workspace keeps the data, the settings and the view in one file.",
            {Answer.Save: save, Answer.Discard: discard},
        )

    def _ask(self, title: str, question: str, detail: str, acts: dict[Answer, Act]) -> None:
        box = QMessageBox(self._window)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.setWindowTitle(title)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(question)
        box.setInformativeText(detail)
        for answer in (*acts, Answer.Cancel):
            box.addButton(answer)
        if Answer.Discard in acts:
            box.button(Answer.Discard).setText("&Discard")
            box.setDefaultButton(Answer.Save)
        box.finished.connect(lambda code: acts.get(Answer(code), lambda: None)())
        box.open()

    def _file_dialog(self, title: str, then: Chosen) -> QFileDialog:
        def accept() -> None:
            for path in dialog.selectedFiles()[:1]:
                self._folder = str(Path(path).parent)
                then(path)

        dialog = QFileDialog(self._window, title, self._folder)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        # Once it has gone from the screen, since a question may follow.
        dialog.accepted.connect(accept)
        return dialog
