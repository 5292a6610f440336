import numpy as np

import lapviz
from lapviz.ui.views.embedding.squeezing import is_squeezed


def test_the_first_axes_pass_over_an_eigenvector_of_a_few_nodes(open_window):
    random = np.random.default_rng(0)
    points = random.random((600, 3)) * (3, 2, 1)
    points = np.vstack([points, random.normal((4.2, 1, 0.5), 0.15, (10, 3))])
    window = open_window(points, density=0)
    panel = window.panel_grid.embedding
    assert is_squeezed(window.result.embedding)
    assert np.array_equal(window.result.embedding, lapviz.analyze(points, density=0).embedding)
    assert not is_squeezed(panel.plot.coordinates)
    assert "on w₃ and w₄" in panel.caption.text


def test_an_even_cloud_keeps_the_usual_axes(open_window):
    window = open_window(np.random.default_rng(0).random((400, 3)))
    assert window.panel_grid.embedding.vectors == [1, 2, 3]
