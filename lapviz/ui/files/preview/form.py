"""The controls of the import preview. Each says what was guessed until it is overridden."""

from collections.abc import Mapping
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QRegularExpression, Qt, Signal
from PySide6.QtGui import QRegularExpressionValidator
from PySide6.QtWidgets import QFileDialog, QGridLayout, QLineEdit, QSizePolicy, QWidget

from lapviz.data.model.read_options import ReadOptions
from lapviz.data.preview import Preview
from lapviz.ui.widgets.controls import Button, Choice, explain, muted, row

_TIPS = {
    "kind": "what the file holds",
    **{option.name: option.metadata["help"] for option in fields(ReadOptions)},
    "separator": "the character between cells",
}
_TITLES = {
    "kind": "Holds", "sheet": "Sheet or part", "encoding": "Encoding",
    "separator": "Separator", "decimal": "Decimal mark", "header": "Header",
    "skip_rows": "Skip rows", "missing": "Missing values", "label_file": "Label file",
    "picture_shape": "Picture size",
}  # fmt: skip
_OPTIONS: dict[str, dict[Any, str]] = {
    "kind": {
        "points": "Points",
        "edges": "Edges",
        "similarity": "Similarities",
        "distance": "Distances",
        "images": "Pictures",
        "image": "Pixels",
        "text": "Prose",
    },
    "sheet": {},
    "encoding": {
        "UTF-8": "UTF-8",
        "utf-16": "UTF-16",
        "Windows-1252": "Windows-1252",
        "cp1250": "Central European",
        "cp1251": "Cyrillic",
        "cp1253": "Greek",
        "cp1254": "Turkish",
        "cp1255": "Hebrew",
        "cp1256": "Arabic",
        "cp1257": "Baltic",
        "cp874": "Thai",
        "cp932": "Japanese",
        "gb18030": "Chinese, simplified",
        "cp950": "Chinese, traditional",
        "cp949": "Korean",
        "koi8_r": "Cyrillic, KOI8",
        "mac-roman": "Mac Roman",
        "cp850": "DOS",
    },
    "separator": {",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Spaces", "|": "Bar"},
    "decimal": {".": "Point", ",": "Comma"},
    "header": {True: "First row", False: "None"},
    "missing": {"drop": "Leave the row out", "fill": "Fill with the median"},
}


class PreviewForm(QWidget):
    changed = Signal(str, object)  # an argument of `load`, and its value or None

    def __init__(self, path: str, given: Mapping[str, Any]) -> None:
        super().__init__()
        self._folder = str(Path(path).parent)
        self.choices = {name: Choice(_TITLES[name], _tip(name)) for name in _OPTIONS}
        for name, choice in self.choices.items():
            choice.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            choice.chosen.connect(partial(self.changed.emit, name))
        self.other = QLineEdit(placeholderText="other", maxLength=1)
        explain(self.other, "Other separator", "Type a separator that isn't in the list.")
        self.other.setFixedWidth(self.fontMetrics().horizontalAdvance("other") + 16)
        self.other.textEdited.connect(lambda text: self.changed.emit("separator", text or None))
        self.choices["separator"].chosen.connect(self.other.clear)
        self.skip = _box("skip_rows", given)
        self.skip.setValidator(QRegularExpressionValidator(QRegularExpression("[0-9]{0,7}"), self))
        self.skip.textEdited.connect(
            lambda text: self.changed.emit("skip_rows", int(text) if text else None)
        )
        self.picture_shape = _box("picture_shape", given)
        self.picture_shape.textEdited.connect(
            lambda text: self.changed.emit("picture_shape", text.strip() or None)
        )
        self.label_file = _box("label_file", given)
        self.label_file.setPlaceholderText("None")
        self.label_file.textChanged.connect(
            lambda text: self.changed.emit("label_file", text or None)
        )
        self.browse_button = Button("Browse…", "Choose a file of labels or names for the nodes.")
        self.browse_button.setAutoDefault(False)
        self.browse_button.clicked.connect(self._browse)

        self._fields: dict[str, QWidget] = {
            **self.choices,
            "separator": row(self.choices["separator"], self.other),
            "skip_rows": self.skip,
            "picture_shape": self.picture_shape,
            "label_file": row(self.label_file, self.browse_button),
        }
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for place, (name, title) in enumerate(_TITLES.items()):
            line, column = divmod(place, 3)
            grid.addWidget(muted(title), line, 2 * column, Qt.AlignmentFlag.AlignRight)
            grid.addWidget(self._fields[name], line, 2 * column + 1)
            grid.setColumnStretch(2 * column + 1, 1)
        self.show_state(given, Preview())

    def show_state(self, given: Mapping[str, Any], preview: Preview) -> None:
        settled = {**preview.settled, "kind": preview.kind}
        for name, choice in self.choices.items():
            value, options = given.get(name), dict(_OPTIONS[name])
            if name == "sheet":
                options = {sheet: sheet for sheet in settled.get("sheets", ())}
            if name == "separator":
                value = {"tab": "\t", "space": " "}.get(str(value), value)
            if value is not None:
                options.setdefault(value, str(value))
            guess = settled.get(name) if value is None else None
            title = "Automatic" if guess is None else f"Auto: {options.get(guess, guess)}"
            if name == "missing":
                title, value = options.pop("drop"), None if value == "drop" else value
            choice.set_options({None: title, **options})
            choice.set_value(value)
        guess = settled.get("skip_rows") if given.get("skip_rows") is None else None
        self.skip.setPlaceholderText("Automatic" if guess is None else f"Auto: {guess}")
        shape = settled.get("picture_shape")
        self.picture_shape.setPlaceholderText(f"Auto: {shape}" if shape else "None, or as in 20x28")

        # What has no bearing on this file is disabled, unless it is set and may be the fault.
        useful = {*settled, *(name for name, value in given.items() if value is not None)}
        if preview.rows or preview.nodes:
            useful.add("label_file")
        if preview.rows and preview.rows.holds == "points":
            useful |= {"missing", "picture_shape"}
        if preview.kind == "text":
            useful.add("encoding")
        if preview.error:
            useful |= {"encoding", "separator", "decimal", "header", "skip_rows"}
        for name, widget in self._fields.items():
            widget.setEnabled(name in useful)

    def _browse(self) -> None:
        dialog = QFileDialog(self, "Label file", self._folder)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.fileSelected.connect(self.label_file.setText)
        dialog.open()


def _tip(name: str) -> str:
    return f"{_TIPS[name][0].upper()}{_TIPS[name][1:]}."


def _box(name: str, given: Mapping[str, Any]) -> QLineEdit:
    box = QLineEdit("" if given.get(name) is None else str(given[name]))
    explain(box, _TITLES[name], _tip(name))
    return box
