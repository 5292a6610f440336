"""The window. The only package that imports Qt."""

import os
import sys

# pyqtgraph takes PyQt6 if it finds it, and two bindings in one process crash.
os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"


def find_fonts_offscreen() -> None:
    """On Windows, Qt's offscreen platform looks for fonts only in the folder that it is told."""
    if sys.platform == "win32" and os.environ.get("QT_QPA_PLATFORM", "").startswith("offscreen"):
        fonts = os.path.join(os.environ.get("WINDIR", r"C:\Windows"), "Fonts")
        os.environ.setdefault("QT_QPA_FONTDIR", fonts)
