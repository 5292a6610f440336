import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from lapviz.spectral.graph import matrices
from lapviz.spectral.graph.matrices import KINDS, Block, GraphMatrix
from tests.spectral import known_graphs as graphs


def dense(weights, kind):
    laplacian, mass = graphs.dense_laplacian(weights), graphs.mass_of(weights, "generalized")
    walk = np.diag(1 / mass) @ laplacian
    return {
        "adjacency": weights.toarray() > 0,
        "weights": weights.toarray(),
        "degrees": np.diag(weights.sum(axis=1)),
        "laplacian": laplacian,
        "symmetric": np.diag(mass**-0.5) @ laplacian @ np.diag(mass**-0.5),
        "random-walk": walk,
        "transition": np.eye(len(mass)) - walk,
    }[kind].astype(float)


@settings(max_examples=25)
@given(graphs.random_graphs(st.integers(1, 20)))
def test_each_matrix_matches_its_dense_formula_in_any_order(weights):
    count = weights.shape[0]
    order, lines = np.random.default_rng(0).permutation(count), range(count)
    for kind in KINDS:
        matrix, expected = GraphMatrix(weights, kind, order), dense(weights, kind)[order][:, order]
        assert_allclose(matrix.tile(Block(lines, lines)).values, expected, atol=1e-14)
        assert_allclose(matrix.row_sums(lines), expected.sum(axis=1), atol=1e-12)
        assert matrix.entry(0, count - 1) == pytest.approx(expected[0, -1], abs=1e-14)


@pytest.mark.parametrize(
    "block", [Block(range(8, 45), range(45), 4), Block(range(16), range(32, 45), 16)]
)
def test_bins_add_up_their_entries_however_they_are_reached(block, monkeypatch):
    monkeypatch.setattr(matrices, "_ENTRIES_AT_ONCE", 50)
    weights = graphs.neighbour_graph(graphs.cloud(45), k=4)
    matrix, whole, step = GraphMatrix(weights, "weights"), weights.toarray(), block.step
    expected = [
        [whole[row : row + step, column : column + step].sum() for column in block.columns[::step]]
        for row in block.rows[::step]
    ]
    assert_allclose(matrix.tile(block).values, expected)
    assert_allclose(matrix.tile(Block(range(45), range(45), 2)).part(block).values, expected)


def test_a_bin_that_holds_a_whole_component_of_the_laplacian_does_not_vanish():
    matrix = GraphMatrix(graphs.union(graphs.ring(4), graphs.ring(4)), "laplacian")
    assert_allclose(matrix.tile(Block(range(8), range(8), 4)).values, [[8, 0], [0, 8]])
    assert not matrix.row_sums(range(8)).any()
