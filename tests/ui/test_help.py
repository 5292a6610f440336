from PySide6.QtCore import Qt

from lapviz.ui.help import HelpSheet
from tests.ui.driving import CONTROL, key


def test_the_list_of_keys_has_the_menus_and_the_tools(window):
    key(window, Qt.Key.Key_Slash, CONTROL)
    text = window.findChild(HelpSheet).text.toPlainText()
    for entry in ("Ctrl+O", "Presenter mode", "Enlarge: Heat", "Spray brush"):
        assert entry in text
