"""The columns that set a group apart, each with its figures and a small distribution."""

import math

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import (
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
)

from lapviz.analysis.diagnostics.group_report import GroupReport
from lapviz.analysis.profiles.distributions import MOST_CATEGORIES, Distribution
from lapviz.analysis.profiles.effects import Feature
from lapviz.ui.explore import grids
from lapviz.ui.explore.rows_view import Index
from lapviz.ui.style import theme
from lapviz.ui.style.number_format import number
from lapviz.ui.widgets.controls import plain_tip

HEADERS = {
    "Column": "Most telling first. A grey column is not a feature, so it had no say in the graph.",
    "Here": "The mean in this group, in the file's units, or the share that has this value.",
    "Overall": "The same over all rows.",
    "Effect": "The mean here less that of the rest, in standard deviations of the column.",
    "Here and the rest": "The distribution in this group, in colour, and in the rest, in grey.",
}
_PICTURE = len(HEADERS) - 1


class ProfileTable(QTableWidget):
    def __init__(self) -> None:
        super().__init__(0, len(HEADERS))
        grids.set_up(self, "Profile")
        for column, (title, tip) in enumerate(HEADERS.items()):
            item = QTableWidgetItem(title)
            item.setToolTip(plain_tip(tip))
            item.setTextAlignment(grids.RIGHT if 0 < column < _PICTURE else grids.LEFT)
            self.setHorizontalHeaderItem(column, item)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self._pictures = _Pictures(self)
        self.setItemDelegateForColumn(_PICTURE, self._pictures)

    def show_report(self, report: GroupReport | None, colour: QColor) -> None:
        features = report.features if report else []
        used = report.data.used_columns if report else frozenset()
        self._pictures.shown, self._pictures.colour = [each for _, each in features], colour
        self.setRowCount(len(features))
        for row, (feature, distribution) in enumerate(features):
            for column, text in enumerate([*cells(feature), ""]):
                item = QTableWidgetItem(text)
                item.setTextAlignment(grids.RIGHT if column else grids.LEFT)
                item.setToolTip(plain_tip(text or _in_words(distribution)))
                if used and feature.name not in used:
                    item.setForeground(QColor(theme.active().muted))
                self.setItem(row, column, item)
        grids.fit_rows(self, 1.25)
        for column, width in enumerate((70, 70, 56, 120), 1):
            self.setColumnWidth(column, round(width * theme.active().scale))
        self.scrollToTop()


def cells(feature: Feature) -> list[str]:
    effect = f"{round(feature.effect, 2) + 0.0:+.2f}".replace("-", "−")
    if feature.category is None:
        # To the same decimals, or a mean of 0 would show its rounding error.
        means = feature.value, feature.overall
        largest = max(map(abs, means))
        decimals = max(0, 3 - math.floor(math.log10(largest or 1)))
        digits = 4 if 1e-3 <= largest < 1e6 else 2  # a power of ten needs the room
        return [feature.name, *(number(round(mean, decimals), digits) for mean in means), effect]
    name = f"{feature.name}: {feature.category}"
    return [name, _percent(feature.value), _percent(feature.overall), effect]


def _percent(share: float) -> str:
    """Never 0% for some, nor 100% for nearly all."""
    return "<1%" if 0 < share < 0.01 else ">99%" if 0.99 < share < 1 else f"{share:.0%}"


def _in_words(distribution: Distribution) -> str:
    if distribution.span:
        return "From {} to {}".format(*(number(end, 4) for end in distribution.span))
    shares = zip(distribution.categories, distribution.inside, distribution.rest, strict=True)
    return "\n".join(
        f"{name}: {_percent(here)} here, {_percent(rest)} in the rest"
        for name, here, rest in shares
    )


class _Pictures(QStyledItemDelegate):
    def __init__(self, parent: QTableWidget) -> None:
        super().__init__(parent)
        self.shown: list[Distribution] = []
        self.colour = QColor()

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """Two histograms, one over the other; a few values or categories as pairs of bars."""
        inside, rest, *_ = self.shown[index.row()]
        paired = len(inside) <= MOST_CATEGORIES
        area = QRectF(option.rect).adjusted(10, 3, -4, -3)
        step = area.width() / max(len(inside), 5)
        width = 0.38 * step if paired else step
        peak = max(inside.max(initial=0), rest.max(initial=0)) or 1.0
        painter.fillRect(QRectF(area.left(), area.bottom(), area.width(), 1), theme.active().border)
        sides = (
            (rest, theme.faded(theme.active().no_value, 0.45), width if paired else 0.0),
            (inside, theme.faded(self.colour.name(), 1.0 if paired else 0.65), 0.0),
        )
        for shares, colour, shift in sides:
            for place in np.flatnonzero(shares):
                height = max(1.0, area.height() * shares[place] / peak)
                left = area.left() + place * step + shift
                across = round(left + width) - round(left)
                painter.fillRect(
                    QRectF(round(left), area.bottom() - height, across, height), colour
                )
