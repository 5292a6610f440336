from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import lapviz
from lapviz.analysis.diagnostics.confusion import MOST_LISTED, OTHERS, confusion
from lapviz.analysis.diagnostics.cut import measure_cut


def cut_of(data, **settings):
    result = lapviz.analyze(data, **settings)
    return result, measure_cut(result.graph, result.eigenpairs, result.labels)


@pytest.mark.parametrize("clusters", [1, 2, 5])
def test_the_cut_matches_a_dense_computation_and_respects_its_bound(clusters):
    result, cut = cut_of(np.random.default_rng(0).random((120, 2)), clusters=clusters)
    weights, member = result.weights.toarray(), np.eye(clusters)[result.labels]
    degrees = np.diag(weights.sum(axis=1))
    cuts, volumes = (np.diag(member.T @ each @ member) for each in (degrees - weights, degrees))
    crossing = np.triu(weights * (member @ member.T == 0))
    assert cut.cuts == pytest.approx(cuts)
    assert cut.volumes == pytest.approx(volumes)
    assert cut.normalized == pytest.approx((cuts / volumes).sum())
    assert cut.weight == pytest.approx(crossing.sum())
    assert cut.edge_count == np.count_nonzero(crossing)
    lowest = np.sort(np.linalg.eigvals(np.linalg.solve(degrees, degrees - weights)).real)
    assert cut.bound == pytest.approx(lowest[:clusters].sum(), abs=1e-9)
    assert cut.bound <= cut.normalized


def test_ordinary_eigenvalues_bound_nothing_and_isolated_nodes_lose_nothing():
    assert cut_of(lapviz.example("chain"), constraint="ordinary")[1].bound is None
    _, cut = cut_of(np.arange(5.0)[:, None], graph="epsilon", epsilon=0.1)
    assert (cut.normalized, cut.bound) == (0, 0)


def labelled(texts):
    return replace(lapviz.example("moons", size=len(texts)), labels=np.array(texts))


def test_no_order_of_the_columns_has_a_fuller_diagonal():
    random = np.random.default_rng(0)
    known, found = random.integers(4, size=90), random.integers(5, size=90)
    table = confusion(labelled([["a", "b", "c", ""][code] for code in known]), found)
    assert table.names == ("a", "b", "c", "(no label)")
    counts = np.array([[np.sum((known == i) & (found == j)) for j in range(5)] for i in range(4)])
    assert np.array_equal(table.counts, counts[:, table.clusters])
    assert table.matched == max(counts[range(3), each].sum() for each in permutations(range(5), 3))
    assert np.array_equal(table.clusters[table.column], found)
    assert table.labelled == np.sum(known < 3)


def test_many_labels_and_clusters_share_a_last_row_and_column():
    texts = ["common"] * 50 + [f"rare {n}" for n in range(500)]
    table = confusion(labelled(texts), np.maximum(np.arange(550) - 49, 0))
    assert table.counts.shape == (MOST_LISTED, MOST_LISTED)
    assert table.counts.sum() == 550
    assert (table.names[0], table.counts[0, 0]) == ("common", 50)
    assert (table.names[-1], table.clusters[-1]) == ("472 others", OTHERS)
