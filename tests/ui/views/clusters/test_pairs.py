import numpy as np

import lapviz
from tests.ui.driving import box_around, drag, pixels_of


def test_iris_has_species_below_the_diagonal_and_clusters_above(open_window, settle, qtbot):
    window = open_window(lapviz.example("iris"))
    window.panel_grid.arrange(["pairs"])
    result, plots = settle(window), window.panel_grid.panel("pairs").plots
    assert len(plots) == 12
    for (row, column), plot in plots.items():
        assert np.array_equal(plot.positions, result.data.points[:, [column, row]])
        groups = result.data.classes[1] if row > column else result.labels
        assert np.array_equal(plot.points.colouring.codes, groups)
    qtbot.waitUntil(lambda: 200 < plots[3, 2].view.width() < 400 and plots[3, 2].y() > 300)
    drag(plots[3, 2], box_around(pixels_of(plots[3, 2])[:50]))
    assert window.selection.tolist() == list(range(50))
