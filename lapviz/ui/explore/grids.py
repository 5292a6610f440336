"""The look that the pane's tables share."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from lapviz.ui.style import theme

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def set_up(view: QTableView, name: str) -> None:
    """Qt's own selection is off: the window's is shown instead, and can hold a million rows."""
    view.setAccessibleName(name)
    view.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
    view.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.setCornerButtonEnabled(False)
    view.verticalHeader().hide()
    view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    view.horizontalHeader().setHighlightSections(False)
    fit_rows(view)


def fit_rows(view: QTableView, lines: float = 1.0) -> None:
    height = round(lines * (theme.type_size(theme.active().scale) * 1.3 + 5))
    view.verticalHeader().setMinimumSectionSize(height)
    view.verticalHeader().setDefaultSectionSize(height)


def group_colour(colour_number: int) -> QColor:
    categories = theme.active().categories
    return QColor(categories[colour_number % len(categories)])


def dot(colour: QColor) -> QIcon:
    pixmap = QPixmap(32, 32)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawEllipse(6, 6, 20, 20)
    return QIcon(pixmap)


def style_sheet(t: theme.Theme) -> str:
    return f"""
    QTableView {{ background: {t.card}; border: none; }}
    RowsView::item {{ padding: 0 3px; }}
    QHeaderView {{ background: {t.card}; }}
    QHeaderView::section {{ background: {t.control}; color: {t.muted}; border: none;
                            border-right: 1px solid {t.card}; padding: 3px 5px; }}
    QTableView::corner {{ background: {t.card}; }}
    """
