"""The controls of settings that several panels offer."""

from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItemModel

from lapviz.analysis.model.embeddings import EMBEDDINGS
from lapviz.data.model.dataset import Dataset
from lapviz.ui.widgets.controls import Choice, plain_tip
from lapviz.ui.widgets.sliders import NumberControl

USUAL_MOST_CLUSTERS = 20


class MethodChoice(Choice):
    def __init__(self) -> None:
        tip = "\n".join(f"{method.title}. {method.tooltip}" for method in EMBEDDINGS.values())
        super().__init__("Method", tip, {name: method.title for name, method in EMBEDDINGS.items()})

    def offer(self, data: Dataset) -> None:
        model = cast(QStandardItemModel, self.model())
        for place, method in enumerate(EMBEDDINGS.values()):
            reason = method.unsuited(data)
            model.item(place).setEnabled(not reason)
            tip = plain_tip(reason or method.tooltip)
            self.setItemData(place, tip, Qt.ItemDataRole.ToolTipRole)


def degree_control() -> NumberControl:
    return NumberControl("Degree", "1 is a linear map; higher degrees bend.", (1, 8), whole=True)


def count_control(name: str) -> NumberControl:
    tip = "How many clusters to find. Dots on the slider mark plausible counts."
    automatic = "Use the count that has a gap in the spectrum and bottlenecks between its clusters."
    return NumberControl(name, tip, (1, USUAL_MOST_CLUSTERS), whole=True, automatic=automatic)
