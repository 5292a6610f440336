"""The window. The only package that imports Qt."""

import os

# pyqtgraph takes PyQt6 if it finds it, and two bindings in one process crash.
os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
