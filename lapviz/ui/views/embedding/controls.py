"""The controls of the embedding's settings, for each panel that offers them."""

from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItemModel

from lapviz.data.model.dataset import Dataset
from lapviz.ui.widgets.controls import Choice, plain_tip
from lapviz.ui.widgets.sliders import NumberControl

_METHODS = {
    "eigenmap": ("Eigenmap", "Gives each node any value it needs, and so can't place new points."),
    "lpp": (
        "LPP",
        "Locality preserving projections: the eigenmap's aim, met by a polynomial of the "
        "features, which new points can be put through.",
    ),
    "pca": ("PCA", "Principal components: the directions of most variance, ignoring the graph."),
}


class MethodChoice(Choice):
    def __init__(self) -> None:
        tip = "\n".join(f"{title}. {about}" for title, about in _METHODS.values())
        super().__init__("Method", tip, {name: title for name, (title, _) in _METHODS.items()})

    def offer(self, data: Dataset) -> None:
        model = cast(QStandardItemModel, self.model())
        for place, (name, (title, about)) in enumerate(_METHODS.items()):
            usable = name == "eigenmap" or data.points is not None
            tip = about if usable else f"{title} projects features, and this data has none."
            model.item(place).setEnabled(usable)
            self.setItemData(place, plain_tip(tip), Qt.ItemDataRole.ToolTipRole)


def degree_control() -> NumberControl:
    return NumberControl("Degree", "1 is a linear map; higher degrees bend.", (1, 8), whole=True)
