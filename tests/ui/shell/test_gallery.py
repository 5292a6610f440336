import numpy as np
from PySide6.QtCore import Qt

from lapviz.ui.shell.gallery import Gallery
from lapviz.ui.view_list import CHAIN
from tests.ui.driving import CONTROL, click, inked, key, picture


def test_the_gallery_draws_each_example_and_opens_one(window, settle, qtbot):
    key(window, Qt.Key.Key_G, CONTROL)
    gallery = window.findChild(Gallery)
    qtbot.waitUntil(lambda: not gallery.undrawn, timeout=60_000)
    for name, card in gallery.cards.items():
        upper = picture(card)[10 : card.height() // 2, 10:-10]
        assert np.count_nonzero(upper.min(axis=2) < 200) > 100, name
    click(gallery.cards["spirals"])
    assert settle(window).data.name == "spirals"
    assert window.panel_grid.shown == CHAIN
    assert inked(window.panel_grid.data.plot) > 300
