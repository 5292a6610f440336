"""The light and dark looks: interface colours, data colours and the style sheet."""

from dataclasses import dataclass, replace
from functools import cache

from PySide6.QtGui import QColor, QFontInfo, QGuiApplication, QPalette

# The last entry of every colour table is for nodes that have no value.
NO_VALUE = 255


@dataclass(frozen=True)
class Theme:
    name: str
    window: str
    card: str
    control: str
    border: str
    text: str
    muted: str
    accent: str
    accent_wash: str
    on_accent: str
    warning: str
    error: str
    edge: str
    no_value: str
    # The first seven follow Okabe and Ito's set, which stays distinct with colour blindness.
    categories: tuple[str, ...]
    diverging: tuple[str, ...]
    # The part of each perceptual map that stands out from the card.
    span: tuple[float, float]
    success: str
    spotlight: str  # the ring around what a lesson points at
    scale: float = 1.0  # of type and marks
    contrast: float = 1.0  # by how much faint lines are strengthened


LIGHT = Theme(
    name="light", window="#eceef2", card="#ffffff", control="#f3f4f7", border="#d8dce3",
    text="#1c2230", muted="#626b7c", accent="#2a62d4", accent_wash="#e0e9fb", on_accent="#ffffff",
    warning="#8a5200", error="#bb2229", edge="#3d4759", no_value="#7d8696",
    categories=(
        "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#cfc11a", "#332288",
        "#882255", "#7c7c22", "#74d1bd", "#33363d", "#aa4499", "#8c5a2b", "#f2a38e", "#9d92e6",
    ),
    diverging=("#1a4f9c", "#5e9bd0", "#d2d2d6", "#e58062", "#a81529"),
    span=(0.0, 0.9), success="#11734b", spotlight="#f07d00",
)  # fmt: skip
DARK = Theme(
    name="dark", window="#111318", card="#1b1e26", control="#272b36", border="#353b49",
    text="#e6e9f0", muted="#9ba4b5", accent="#78a6ff", accent_wash="#293958", on_accent="#0d1526",
    warning="#f0bd68", error="#ff8f8a", edge="#b4bed1", no_value="#8f98a9",
    categories=(
        "#3a96dd", "#f0ab1f", "#14b88a", "#d98bb7", "#9ad6f7", "#e86c1a", "#f0e442", "#8474ee",
        "#c4487e", "#a3a33f", "#92e6d2", "#e3e5ea", "#c965d6", "#b07d4c", "#f7b5a3", "#bdb4f7",
    ),
    diverging=("#8fd0ff", "#3d84cc", "#565a66", "#d0593f", "#ffb38a"),
    span=(0.14, 1.0), success="#6fdca8", spotlight="#ffa53d",
)  # fmt: skip
THEMES = {theme.name: theme for theme in (LIGHT, DARK)}

_active = LIGHT


@cache
def for_presenting(t: Theme, scale: float) -> Theme:
    """A projector washes out greys, so they give way to black and white."""
    dark = t.name == "dark"
    ink, paper = ("#ffffff", "#000000") if dark else ("#000000", "#ffffff")
    muted, border = ("#dfe3ea", "#8a93a3") if dark else ("#2b303a", "#8a93a3")
    return replace(
        t, text=ink, edge=ink, card=paper, muted=muted, border=border, scale=scale, contrast=1.5
    )


def type_size(factor: float = 1.0) -> int:
    """In pixels, as a multiple of the application's own."""
    return max(10, round(QFontInfo(QGuiApplication.font()).pixelSize() * factor))


def active() -> Theme:
    return _active


def activate(theme: Theme) -> None:
    global _active
    _active = theme


def faded(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def palette(theme: Theme) -> QPalette:
    """For the parts that the style sheet doesn't reach, such as Qt's own file dialog."""
    result = QPalette(QColor(theme.control), QColor(theme.window))
    role = QPalette.ColorRole
    for roles, colour in (
        ((role.WindowText, role.Text, role.ButtonText), theme.text),
        ((role.Base,), theme.card),
        ((role.Highlight, role.Link), theme.accent),
        ((role.HighlightedText,), theme.on_accent),
    ):
        for each in roles:
            result.setColor(each, QColor(colour))
    return result


def style_sheet(t: Theme) -> str:
    def px(plain: float) -> str:
        return f"{round(plain * t.scale)}px"

    def font(factor: float) -> str:
        return f"font-size: {type_size(factor * t.scale)}px;"

    unit = round(t.scale)  # sliders grow in whole steps, which keeps their handles round
    magnified = f"QWidget {{ {font(1)} }} Canvas, Legend {{ {font(0.9)} }}"
    return f"""
    {magnified if t.scale != 1 else ""}
    QWidget {{ color: {t.text}; }}
    QWidget:disabled {{ color: {faded(t.muted, 0.55).name(QColor.NameFormat.HexArgb)}; }}
    QMainWindow, QDialog {{ background: {t.window}; }}
    QFrame#card {{ background: {t.card}; border: 1px solid {t.border}; border-radius: 8px; }}
    QFrame#popup {{ background: {t.card}; border: 1px solid {t.border}; }}
    QFrame#drawer {{ border: none; border-bottom: 1px solid {t.border}; }}
    QLabel#title {{ font-weight: 600; }}
    QLabel#step {{ background: {t.accent_wash}; color: {t.accent}; font-weight: 600;
                   min-width: {px(18)}; min-height: {px(18)}; border-radius: {px(8.5)}; }}
    QLabel#headline {{ font-weight: 600; {font(1.42)} }}
    QLabel#prose, QLabel#task, QLabel#praise {{ {font(1.17)} }}
    QLabel#task {{ background: {t.accent_wash}; border-radius: 6px; padding: 7px; }}
    QLabel#praise {{ color: {t.success}; border: 1px solid {t.success}; border-radius: 6px;
                     padding: 7px; }}
    QScrollArea, QScrollArea > QWidget > QWidget {{ background: transparent; border: none; }}
    QScrollBar {{ background: {t.card}; border: none; }}
    QScrollBar:vertical {{ width: 12px; }}
    QScrollBar:horizontal {{ height: 12px; }}
    QScrollBar::handle {{ background: {t.border}; border-radius: 4px; margin: 2px; }}
    QScrollBar::handle:vertical {{ min-height: 28px; }}
    QScrollBar::handle:horizontal {{ min-width: 28px; }}
    QScrollBar::handle:hover {{ background: {t.muted}; }}
    QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
    QScrollBar::add-page, QScrollBar::sub-page {{ background: {t.card}; }}
    QLabel#muted {{ color: {t.muted}; }}
    QMenuBar {{ background: transparent; }}
    QMenuBar::item {{ padding: 4px 9px; border-radius: 5px; background: transparent; }}
    QMenu, QListView, QTextBrowser, QPlainTextEdit {{
        background: {t.card}; border: 1px solid {t.border}; padding: 4px; outline: none;
        selection-background-color: {t.accent_wash}; selection-color: {t.text}; }}
    QMenu::item {{ padding: 4px 22px 4px 12px; border-radius: 4px; }}
    QMenu::item:selected, QMenuBar::item:selected {{ background: {t.accent_wash}; }}
    QMenu::separator {{ height: 1px; background: {t.border}; margin: 4px; }}
    QTreeView {{ background: {t.card}; selection-color: {t.text};
                 selection-background-color: {t.accent_wash}; }}
    QFileDialog QHeaderView, QFileDialog QHeaderView::section, QFileDialog QComboBox {{
        background: {t.control}; }}
    QFileDialog QToolButton {{ background: {t.muted if t.name == "dark" else t.control}; }}
    QListView::item {{ min-height: 22px; }}
    QListView::indicator:unchecked {{ border: 1px solid {t.muted}; border-radius: 2px; }}
    QToolTip {{ background: {t.card}; color: {t.text}; border: 1px solid {t.border};
                padding: 4px; }}
    QPushButton, Choice, QLineEdit {{
        background: {t.control}; border: 1px solid {t.border}; border-radius: 5px;
        padding: 0 {px(7)}; min-height: {px(22)}; max-height: {px(22)}; outline: none; }}
    QLineEdit#prompt {{ background: transparent; border-color: transparent; padding: 0;
                        placeholder-text-color: {t.muted}; }}
    QLineEdit {{ padding: 0 2px; selection-background-color: {t.accent};
                 selection-color: {t.on_accent}; }}
    Choice {{ combobox-popup: 0; padding-right: 2px; }}
    Choice::drop-down {{ border: none; width: {px(16)}; }}
    Choice#title {{ background: transparent; border-color: transparent; color: {t.text};
                    font-weight: 600; padding: 0 0 0 2px; }}
    Choice#title:hover {{ background: {t.control}; }}
    Choice#title:focus {{ border-color: {t.accent}; }}
    Choice#title:disabled {{ background: transparent; }}
    Choice#title::drop-down:disabled {{ width: 0; }}
    QPushButton:hover, Choice:hover, QLineEdit:hover {{ border-color: {t.muted}; }}
    QPushButton:checked, QPushButton:pressed {{ background: {t.accent_wash}; color: {t.accent}; }}
    QPushButton#primary {{ background: {t.accent}; color: {t.on_accent}; padding: 0 {px(14)};
                           border-color: {t.accent}; }}
    QPushButton#primary:focus {{ border-color: {t.text}; }}
    QPushButton#icon, QPushButton#auto {{ background: transparent; border-color: transparent;
                                          padding: 0 3px; color: {t.muted}; }}
    QPushButton#icon:hover, QPushButton#auto:hover {{ background: {t.control}; }}
    QPushButton#icon:checked, QPushButton#auto:checked {{ background: {t.accent_wash};
                                                          color: {t.accent}; }}
    QPushButton#auto:disabled {{ background: transparent; color: {t.border}; }}
    QFrame#segments {{ background: {t.control}; border: 1px solid {t.border}; border-radius: 6px; }}
    QFrame#segments QPushButton {{ background: transparent; border-color: transparent;
                                   min-height: {px(20)}; max-height: {px(20)}; }}
    QFrame#segments QPushButton:hover {{ background: {t.accent_wash}; }}
    QFrame#segments QPushButton:checked {{ background: {t.accent}; color: {t.on_accent}; }}
    QPushButton:focus, Choice:focus, QLineEdit:focus, QPushButton#icon:focus,
    QPushButton#auto:focus, QFrame#segments QPushButton:focus {{ border-color: {t.accent}; }}
    QPushButton#panel:checked {{ background: {t.accent}; color: {t.on_accent}; }}
    QPushButton#panel:checked:focus, QFrame#segments QPushButton:checked:focus {{
        border-color: {t.text}; text-decoration: underline; }}
    QSlider {{ min-height: {max(20, 14 * unit + 2)}px; }}
    QSlider::groove {{ height: {4 * unit}px; background: {t.border}; border-radius: 2px; }}
    QSlider::sub-page {{ background: {t.accent}; border-radius: 2px; }}
    QSlider::handle {{ background: {t.card}; border: {2 * unit}px solid {t.accent};
                       width: {10 * unit}px; margin: {-5 * unit}px 0;
                       border-radius: {7 * unit}px; }}
    QSlider::handle:hover, QSlider::handle:focus {{ background: {t.accent}; }}
    QSlider::sub-page:disabled {{ background: {t.border}; }}
    QSlider::handle:disabled {{ border-color: {t.border}; }}
    QProgressBar {{ background: {t.border}; border: none; border-radius: 2px; max-height: 4px; }}
    QProgressBar::chunk {{ background: {t.accent}; border-radius: 2px; }}
    """
