import numpy as np
import pytest
import scipy.sparse

from lapviz.ui.painting.edge_layer import sample_edges
from lapviz.ui.painting.point_layer import rasterise


@pytest.mark.parametrize("radius", [1.0, 2.0, 3.5, 7.0])
def test_a_disc_has_its_area_and_its_centre(radius):
    cover = rasterise(np.array([20.3]), np.array([11.8]), np.array([0]), radius, 40, 30)
    y, x = np.divmod(cover.pixels, 40)
    assert cover.coverage.sum() / 255 == pytest.approx(np.pi * radius**2, rel=0.15)
    centre = [np.average(along + 0.5, weights=cover.coverage) for along in (x, y)]
    assert centre == pytest.approx([20.3, 11.8], abs=0.2)


@pytest.mark.parametrize(("count", "radius"), [(200, 4.0), (20_000, 1.0)])
def test_every_pixel_belongs_to_a_point_that_covers_it(count, radius):
    centres = np.random.default_rng(0).uniform(-30, 130, (count, 2))
    cover = rasterise(*centres.T, np.arange(count), radius, 100, 80)
    y, x = np.divmod(cover.pixels, 100)
    assert len(x) > 1000
    assert np.hypot(*(centres[cover.nodes] - 0.5 - np.column_stack([x, y])).T).max() < radius + 1


def test_sampled_edges_are_edges_of_the_graph():
    upper = scipy.sparse.triu(scipy.sparse.random_array((1500, 1500), density=0.4, rng=0), 1)
    weights = scipy.sparse.csr_array(upper + upper.T)
    edges = sample_edges(weights)
    assert not edges.complete
    assert len(edges.sources) > 100_000
    assert (weights[edges.sources, edges.targets] > 0).all()
