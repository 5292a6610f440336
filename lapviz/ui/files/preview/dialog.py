"""The import preview: a file's first rows as they would be read, with guesses open to change."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QStackedWidget, QVBoxLayout, QWidget

from lapviz.base.wording import counted
from lapviz.data.preview import Grid, Preview, Previewer
from lapviz.ui.compute.tasks import Tasks
from lapviz.ui.files.preview.form import PreviewForm
from lapviz.ui.files.preview.table import PreviewTable
from lapviz.ui.state.window_state import WindowState
from lapviz.ui.style import theme
from lapviz.ui.widgets.controls import Button, Caption, Segments, muted, plain_tip, row

_VIEWS = {
    "rows": ("Rows", "The first rows as they would be read."),
    "nodes": ("Nodes", "The graph's first nodes, and what is known about them."),
    "lines": ("File", "The first lines of the file as they are written."),
}
_SHOWN_NOTICES = 3


class ReadingOptions(QDialog):
    """Not modal. Nothing changes in the window until Open is pressed."""

    _look: theme.Theme | None = None

    def __init__(
        self, window: QWidget, window_state: WindowState, path: str, given: dict[str, Any]
    ) -> None:
        super().__init__(window)
        self._window_state, self._path, self._previewer = window_state, path, Previewer(path)
        self.given = {name: value for name, value in given.items() if value is not None}
        self.preview = Preview()
        self._wanted_view = "rows"
        self.setWindowTitle(f"Reading options: {Path(path).name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        self.form = PreviewForm(path, self.given)
        self.form.changed.connect(self._set)
        self.table = PreviewTable()
        self.table.role_chosen.connect(self._set_role)
        self.lines = QPlainTextEdit(readOnly=True)
        self.lines.setAccessibleName("The first lines of the file")
        self.lines.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.lines.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.views = Segments(_VIEWS)
        self.views.chosen.connect(self._choose_view)
        self.extent = Caption()
        self.message, self.notices = muted(""), muted("")
        self.reset_button = Button("Guess again", "Forget every choice, the columns' roles too.")
        self.reset_button.clicked.connect(self._reset)
        self.read_button = Button("Open", "Open the file in this way.")
        self.read_button.setObjectName("primary")
        self.read_button.clicked.connect(self._open)
        self._lay_out()

        self.tasks = Tasks(self)
        self.tasks.failed.connect(self._show_failure)
        self.finished.connect(self.tasks.stop)
        window_state.stopped.connect(self.close)
        self._restyle()
        self._refresh()

    def _lay_out(self) -> None:
        self._pages = QStackedWidget()
        self._pages.addWidget(self.table)
        self._pages.addWidget(self.lines)
        cancel = Button("Cancel", "Close this preview and change nothing.")
        cancel.clicked.connect(self.close)
        for button in (cancel, self.reset_button, *self.views.buttons.values()):
            button.setAutoDefault(False)
        self.read_button.setDefault(True)
        layout = QVBoxLayout(self)
        layout.setSpacing(8)
        layout.addWidget(self.form)
        layout.addWidget(row(self.views, self.extent))
        layout.addWidget(self._pages, 100)
        for label in (self.message, self.notices):
            label.setWordWrap(True)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            layout.addWidget(label)
        layout.addStretch(1)
        layout.addWidget(row(self.reset_button, None, cancel, self.read_button))
        self.resize(round(900 * theme.active().scale), 600)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.StyleChange and self._look not in (None, theme.active()):
            self._restyle()

    def _restyle(self) -> None:
        self._look = theme.active()
        self.setStyleSheet(_style(self._look))
        self.table.recolour()
        self._colour_message()

    def _colour_message(self) -> None:
        colours = theme.active()
        self.message.setStyleSheet(
            f"color: {colours.error if self.preview.error else colours.text}"
        )
        self.notices.setStyleSheet(f"color: {colours.warning}")

    def _set(self, name: str, value: object) -> None:
        if name == "kind" and value != self.preview.kind:
            self.given.pop("features", None)  # they mean something else for each kind
        self.given[name] = value
        self._refresh()

    def _set_role(self, header: str, role: str) -> None:
        if self.table.grid is not None:
            # At once, so that a second choice made before the answer comes builds on this one.
            self.table.grid = self.table.grid.with_role(header, role)
            self.given |= self.table.grid.arguments()
            self._refresh()

    def _reset(self) -> None:
        form = self.form
        for box in (form.other, form.skip, form.label_file, form.picture_shape):
            box.clear()
        self.given = {}
        self._refresh()

    def _refresh(self) -> None:
        self.given = {name: value for name, value in self.given.items() if value is not None}
        self.reset_button.setEnabled(bool(self.given))
        self.read_button.setEnabled(True)
        self.extent.set_text("Reading…")
        self.tasks.start(partial(self._previewer.preview, dict(self.given)), self._show)

    def _show_failure(self, error: Exception) -> None:
        self._show(Preview(error="The preview failed. The window's status line has the details."))
        self._window_state.complained.emit(error)

    def _show(self, preview: Preview) -> None:
        self.preview = preview
        self.form.show_state(self.given, preview)
        self.read_button.setEnabled(not preview.error)
        self.message.setText(preview.error or preview.summary)
        shown, rest = preview.notices[:_SHOWN_NOTICES], preview.notices[_SHOWN_NOTICES:]
        more = f" (Point here for {len(rest)} more.)" if rest else ""
        self.notices.setText("\n".join(shown) + more)
        self.notices.setToolTip(plain_tip("\n".join(rest)))
        self.notices.setVisible(bool(shown))
        numbered = (f"{at:>2} │ {line}" for at, line in enumerate(preview.lines, 1))
        self.lines.setPlainText("\n".join(numbered).replace("\t", " ⇥ "))
        self._colour_message()
        self._show_view()

    def _choose_view(self, view: str) -> None:
        self._wanted_view = view
        self._show_view()

    def _show_view(self) -> None:
        offered = [view for view in _VIEWS if getattr(self.preview, view)]
        for view, button in self.views.buttons.items():
            button.setVisible(view in offered)
        self.views.setVisible(len(offered) > 1)
        self._pages.setVisible(bool(offered))
        self.extent.set_text("")
        if not offered:
            self.resize(self.width(), self.minimumSizeHint().height())
            return
        self.resize(self.width(), max(self.height(), 480))
        view = self._wanted_view if self._wanted_view in offered else offered[0]
        self.views.set_value(view)
        self._pages.setCurrentWidget(self.lines if view == "lines" else self.table)
        if view == "lines":
            self.extent.set_text("The start of the file, as it is written")
        else:
            grid = getattr(self.preview, view)
            self.table.show_grid(grid)
            self.extent.set_text(_extent(grid))

    def _open(self) -> None:
        self._window_state.opener.open_file(self._path, **self.given)
        self.accept()


def _style(t: theme.Theme) -> str:
    return f"""
    QTableView {{ background: {t.card}; border: 1px solid {t.border}; outline: none;
                  gridline-color: {t.control}; }}
    QHeaderView {{ background: {t.card}; }}
    QHeaderView::section, QTableCornerButton::section {{
        background: {t.card}; border: none; padding: 3px 6px; }}
    QHeaderView::section:horizontal {{ font-weight: 600; }}
    QHeaderView::section:vertical {{ color: {t.muted}; padding: 0 6px; }}
    QAbstractScrollArea::corner, QScrollBar {{ background: {t.card}; border: none; }}
    QScrollBar:vertical {{ width: 12px; }}
    QScrollBar:horizontal {{ height: 12px; }}
    QScrollBar::handle {{ background: {t.no_value}; border-radius: 3px; margin: 3px; }}
    QScrollBar::handle:vertical {{ min-height: 24px; }}
    QScrollBar::handle:horizontal {{ min-width: 24px; }}
    QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; border: none; }}
    QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
    QLineEdit:enabled {{ placeholder-text-color: {t.muted}; }}
    QPushButton#primary:disabled {{ background: {t.control}; border-color: {t.border};
                                    color: {t.muted}; }}
    """


def _extent(grid: Grid) -> str:
    rows, columns = len(grid.columns[0].cells), len(grid.columns)
    text = counted(grid.rows, "node" if grid.holds == "nodes" else "row")
    text = text if rows == grid.rows else f"The first {rows} of {text}"
    if columns == len(grid.headers):
        return f"{text}, {counted(columns, 'column')}"
    return f"{text}; {columns} of {len(grid.headers):,} columns, from both ends"
