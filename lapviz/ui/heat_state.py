"""The heat flow that all the heat views show. GUI thread only."""

from PySide6.QtCore import QObject

from lapviz.ui.document import Document
from lapviz.ui.live import LiveAnalysis
from lapviz.ui.memory import ViewMemory
from lapviz.ui.panels.clock import HeatClock


class HeatState(QObject):
    def __init__(
        self, document: Document, live: LiveAnalysis, memory: ViewMemory, parent: QObject
    ) -> None:
        super().__init__(parent)
        self.clock = HeatClock(self)

    def start_over(self) -> None:
        """Other data has been opened."""
        self.clock.reset()
