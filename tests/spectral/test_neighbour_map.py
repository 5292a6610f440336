import numpy as np
import pytest
from scipy import sparse
from scipy.spatial import cKDTree

import lapviz
from lapviz.base.monitor import Cancelled, Monitor
from lapviz.spectral import neighbour_map
from lapviz.spectral.neighbour_map import NeighbourMap, affinities
from lapviz.spectral.solvers.repulsion import repulsion


def kept(places, weights):
    """The share of each node's ten nearest that are its neighbours in the graph."""
    nearest = cKDTree(places).query(places, 11)[1][:, 1:]
    return (weights[np.repeat(np.arange(len(places)), 10), nearest.ravel()] > 0).mean()


def exact_repulsion(places):
    spans = places[:, :, None] - places[:, None, :]
    q = 1 / (1 + (spans**2).sum(axis=0))
    return (q**2 * spans).sum(axis=2) / (q.sum() - len(q))


@pytest.fixture(scope="module")
def digits():
    return lapviz.analyze(lapviz.example("digits"))


@pytest.fixture(scope="module")
def cloud():
    return lapviz.analyze(np.random.default_rng(0).normal(size=(400, 5))).graph.weights


@pytest.mark.parametrize(
    ("shape", "width", "error"),
    [((3, 200), 5, 1e-4), ((2, 900), 0.1, 0.02), ((2, 900), 8, 0.15), ((1, 900), 20, 0.1)],
)
def test_repulsion_is_the_sum_over_all_pairs(shape, width, error):
    rng = np.random.default_rng(0)
    places = width * rng.standard_normal(shape)
    found, exact = repulsion(places.astype(np.float32), rng), exact_repulsion(places)
    assert np.linalg.norm(found - exact) < error * np.linalg.norm(exact)


def test_sampled_repulsion_is_right_on_average():
    rng = np.random.default_rng(0)
    places = rng.standard_normal((3, 512))
    mean = np.mean([repulsion(places.astype(np.float32), rng) for _ in range(50)], axis=0)
    exact = exact_repulsion(places)
    assert np.linalg.norm(mean - exact) < 0.05 * np.linalg.norm(exact)


def test_each_node_shares_one_pull_among_its_edges():
    pulls = affinities(sparse.csr_array([[0, 0.2, 0], [0.2, 0, 0.8], [0, 0.8, 0]])).toarray()
    np.testing.assert_allclose(pulls, np.array([[0, 1.2, 0], [1.2, 0, 1.8], [0, 1.8, 0]]) / 6)


def test_more_spread_keeps_more_neighbours_of_the_digits(digits):
    weights = digits.graph.weights
    maps = NeighbourMap(weights)
    shares = [kept(maps.at(spread, digits.embedding), weights) for spread in (0.01, 0.25, 0.5, 1)]
    assert shares == sorted(shares)
    assert shares[0] < 0.45
    assert shares[-1] >= 0.70
    for spread in (0.25, 0.5, 0.75):
        before, after = (maps.at(spread + step, digits.embedding) for step in (-0.001, 0.001))
        assert np.abs(after - before).max() < 0.05


def test_the_penguins_keep_their_neighbours(public_data):
    result = lapviz.analyze(lapviz.load(public_data / "tables/penguins.csv"), embedding="map")
    assert kept(result.embedding, result.graph.weights) >= 0.70


def test_it_depends_on_the_seed_and_on_nothing_done_before(cloud):
    class Impatient(Monitor):
        reports = 0

        def check(self):
            self.reports += 1
            if self.reports > 120:
                raise Cancelled

    used, seen = NeighbourMap(cloud), []
    with pytest.raises(Cancelled):
        used.at(1, monitor=Impatient())
    used.at(1, watcher=lambda places: seen.append(places()))
    np.testing.assert_array_equal(used.at(0.6), NeighbourMap(cloud).at(0.6))
    np.testing.assert_array_equal(seen[-1], used.at(1))
    assert not np.allclose(seen[0], seen[-1])
    assert not np.allclose(used.at(0.5), NeighbourMap(cloud, seed=1).at(0.5))


def test_more_dimensions_keep_more_neighbours(cloud):
    shares = [kept(NeighbourMap(cloud, dimensions).at(1), cloud) for dimensions in (1, 2, 5)]
    assert 0.3 < shares[0] < shares[1] < shares[2]


def test_a_map_begun_on_a_coarse_graph_is_nearly_as_good(digits, monkeypatch):
    monkeypatch.setattr(neighbour_map, "MOST_DIRECT", 500)
    weights, sizes = digits.graph.weights, set()
    places = NeighbourMap(weights).at(1, watcher=lambda places: sizes.add(places().shape))
    assert sizes == {(1797, 2)}
    assert kept(places, weights) > 0.68


def test_components_keep_to_themselves_and_have_room(cloud):
    weights = sparse.block_diag([cloud, cloud[:200, :200], sparse.csr_array((5, 5))], format="csr")
    places, part = (
        NeighbourMap(sparse.csr_array(weights)).at(1),
        np.repeat([0, 1, 2], [400, 200, 5]),
    )
    nearest = cKDTree(places).query(places[:600], 2)[1][:, 1]
    assert (part[nearest] == part[:600]).mean() > 0.98
    assert min(places[part == each].std(axis=0).min() for each in (0, 1)) > 0.15


@pytest.mark.parametrize("dimensions", [1, 2, 4])
@pytest.mark.parametrize(
    "weights",
    [
        np.zeros((1, 1)),
        np.zeros((2, 2)),
        np.zeros((350, 350)),
        1 - np.eye(2),
        1e-300 - 1e-300 * np.eye(5),
    ],
    ids=["one", "two", "edgeless", "pair", "faint"],
)
def test_every_node_of_any_graph_gets_a_place_of_its_own(weights, dimensions):
    graph = sparse.csr_array(weights)
    places = lapviz.analyze(graph, embedding="map", dimensions=dimensions).embedding
    assert places.shape == (len(weights), dimensions)
    assert np.isfinite(places).all()
    assert len(np.unique(places, axis=0)) == len(weights)


def test_spread_0_is_the_eigenmap_and_the_map_changes_nothing_else():
    data = lapviz.example("iris")
    plain, least, usual = (
        lapviz.analyze(data, **settings)
        for settings in ({}, {"embedding": "map", "spread": 0}, {"embedding": "map"})
    )
    np.testing.assert_array_equal(least.embedding, plain.embedding)
    np.testing.assert_array_equal(usual.labels, plain.labels)
    other_count = lapviz.analyze(data, embedding="map", clusters=30)
    np.testing.assert_array_equal(other_count.embedding, usual.embedding)
