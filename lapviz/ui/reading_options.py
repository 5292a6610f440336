"""A sheet for overriding what the reader guessed about a file."""

from dataclasses import fields
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from lapviz.data.options import KINDS, ReadOptions
from lapviz.spectral.errors import InputError
from lapviz.ui.widgets.controls import Button, Choice, explain, muted, row
from lapviz.ui.workbench import Workbench

_KIND = {"help": "what the file holds", "type": str, "choices": KINDS}


class ReadingOptions(QDialog):
    """Not modal, so that each try can be judged in the window behind it."""

    def __init__(self, window: QWidget, bench: Workbench, path: str, given: dict[str, Any]) -> None:
        super().__init__(window)
        self._bench, self._path = bench, path
        self.setWindowTitle("Reading options")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._about = {
            "kind": _KIND,
            **{option.name: option.metadata for option in fields(ReadOptions)},
        }
        self.inputs = {
            name: _input(name, about, given.get(name)) for name, about in self._about.items()
        }
        form = QFormLayout(self)
        form.addRow(muted(Path(path).name))
        for name, widget in self.inputs.items():
            form.addRow(name.replace("_", " ").capitalize(), widget)
        self.read_button = Button("Read again", "Open the file again in this way.")
        self.read_button.setDefault(True)
        self.read_button.clicked.connect(self._read)
        close = Button("Close", "Close this sheet.")
        close.clicked.connect(self.close)
        form.addRow(row(None, close, self.read_button))

    def _read(self) -> None:
        try:
            given = {name: self._value(name) for name in self.inputs}
        except InputError as error:
            self._bench.complained.emit(error)
        else:
            self._bench.sources.open_file(self._path, **given)

    def _value(self, name: str) -> Any:
        widget = self.inputs[name]
        if isinstance(widget, Choice):
            return widget.value
        try:
            return self._about[name]["type"](widget.text()) if widget.text() else None
        except ValueError:
            raise InputError(f"{name} must be a whole number, not {widget.text()!r}.") from None


def _input(name: str, about: Any, value: Any) -> Choice | QLineEdit:
    tip = about["help"][0].upper() + about["help"][1:] + "."
    if about["type"] is bool or about["choices"]:
        options = (
            {True: "yes", False: "no"}
            if about["type"] is bool
            else {each: each for each in about["choices"]}
        )
        choice = Choice(name, tip, {None: "automatic", **options})
        choice.set_value(value)
        return choice
    box = QLineEdit("" if value is None else str(value), placeholderText="automatic")
    explain(box, name, tip)
    return box
