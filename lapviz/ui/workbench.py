"""The parts of a window that its panels share."""

from typing import Any

from PySide6.QtCore import QObject, Signal

from lapviz.spectral.errors import InputError
from lapviz.ui.document import Document, State
from lapviz.ui.focus import Focus
from lapviz.ui.live import LiveAnalysis
from lapviz.ui.sources import Sources
from lapviz.ui.tasks import Tasks


class Workbench(QObject):
    complained = Signal(object)  # an exception to tell the user about
    remarked = Signal(str)  # good news

    def __init__(self, state: State, parent: QObject) -> None:
        super().__init__(parent)
        self.document = Document(state, self)
        self.live = LiveAnalysis(self.document, self)
        self.focus = Focus(self)
        # Two threads, so that opening a file never cancels the writing of one.
        self.reading, self.writing = Tasks(self), Tasks(self)
        self.sources = Sources(self.document, self.reading)
        self._lineage = state.data.lineage
        self.document.changed.connect(self._forget_other_nodes)
        self.reading.failed.connect(self.complained)
        self.writing.failed.connect(self.complained)

    @property
    def busy(self) -> bool:
        return self.live.busy or self.reading.busy or self.writing.busy

    def set(self, gesture: object = None, **settings: Any) -> None:
        """Change settings for a control: a bad value is reported, not raised."""
        try:
            self.document.set(gesture, **settings)
        except InputError as error:
            self.complained.emit(error)

    def cancel(self) -> None:
        for work in (self.reading, self.writing, self.live):
            work.cancel()

    def stop(self) -> None:
        for work in (self.reading, self.writing, self.live):
            work.stop()

    def _forget_other_nodes(self) -> None:
        if self.document.data.lineage is not self._lineage:
            self._lineage = self.document.data.lineage
            self.focus.clear()
