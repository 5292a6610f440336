"""What lapviz keeps between runs. LAPVIZ_HOME moves all of it to one folder."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths


def _folder(location: QStandardPaths.StandardLocation) -> Path:
    # The generic locations, since another program's QApplication may be the one running.
    home = os.environ.get("LAPVIZ_HOME")
    return Path(home) if home else Path(QStandardPaths.writableLocation(location), "lapviz")


def data_folder() -> Path:
    """It may not exist yet."""
    return _folder(QStandardPaths.StandardLocation.GenericDataLocation)


def preferences() -> QSettings:
    path = _folder(QStandardPaths.StandardLocation.GenericConfigLocation) / "lapviz.ini"
    return QSettings(str(path), QSettings.Format.IniFormat)
