"""The examples' known values, reached through the public interface."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lapviz
from lapviz.spectral.graph.matrices import Block, GraphMatrix

ALONG_THE_CHAIN = ["ABCDEFG".index(name) for name in "CAEBGDF"]


def analysed(name, constraint="generalized"):
    return lapviz.analyze(lapviz.example(name), constraint=constraint)


def monotonic(values):
    return abs(np.sign(np.diff(values)).sum()) == len(values) - 1


def test_the_spectra_of_three_nodes():
    ordinary, generalized = analysed("three-nodes", "ordinary"), analysed("three-nodes")
    assert_allclose(ordinary.eigenvalues, [0, 0.278890, 1.721110], atol=5e-7)
    assert_allclose(generalized.eigenvalues, [0, 1, 2])
    assert_allclose(generalized.eigenvectors[:, 1], [2, 0, -0.5], atol=1e-12)


@pytest.mark.parametrize(
    ("capacity", "expected"),
    [("unit", [0.832111, 0.124005, 0.043884]), ("degree", [0.407837, 0.086466, 0.039958])],
)
def test_the_heat_of_three_nodes(capacity, expected):
    flow = lapviz.diffuse(analysed("three-nodes").weights, [1, 0, 0], capacity=capacity)
    assert_allclose(flow.at(1), expected, atol=5e-7)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("adjacency", [[0, 1, 0], [1, 0, 1], [0, 1, 0]]),
        ("weights", [[0, 0.2, 0], [0.2, 0, 0.8], [0, 0.8, 0]]),
        ("degrees", np.diag([0.2, 1, 0.8])),
        ("laplacian", [[0.2, -0.2, 0], [-0.2, 1, -0.8], [0, -0.8, 0.8]]),
        ("symmetric", np.eye(3) - np.sqrt([[0, 0.2, 0], [0.2, 0, 0.8], [0, 0.8, 0]])),
        ("random-walk", [[1, -1, 0], [-0.2, 1, -0.8], [0, -1, 1]]),
        ("transition", [[0, 1, 0], [0.2, 0, 0.8], [0, 1, 0]]),
    ],
)
def test_the_matrices_of_three_nodes(kind, expected):
    matrix = GraphMatrix(analysed("three-nodes").weights, kind)
    assert_allclose(matrix.tile(Block(range(3), range(3))).values, expected)


def test_the_second_eigenvector_puts_the_chain_in_order():
    result = analysed("chain", "ordinary")
    assert_allclose(result.eigenvalues, 2 - 2 * np.cos(np.pi * np.arange(7) / 7), atol=1e-12)
    assert monotonic(result.eigenvectors[ALONG_THE_CHAIN, 1])
    assert not monotonic(result.eigenvectors[:, 1])


@pytest.mark.parametrize("seed", range(3))
def test_late_temperatures_put_the_chain_in_order(seed):
    flow = lapviz.diffuse(analysed("chain").weights, np.random.default_rng(seed).random(7))
    assert not monotonic(flow.at(0)[ALONG_THE_CHAIN])
    assert monotonic(flow.at(30)[ALONG_THE_CHAIN])


def test_two_groups_have_two_zeros_and_a_level_each():
    result = analysed("two-groups", "ordinary")
    assert result.eigenvalues[0] == result.eigenvalues[1] == 0 < result.eigenvalues[2]
    second = result.eigenvectors[:, 1]
    assert_allclose(second / second[0] / 4, [1 / 4, -1 / 3] * 3 + [1 / 4])


@pytest.mark.parametrize(
    ("constraint", "values", "ratio"),
    [("ordinary", [0.272959, 0.298454], 0.282), ("generalized", [0.069578, 0.080365], 0.624)],
)
def test_how_much_each_constraint_squeezes_the_dense_side_of_the_grid(constraint, values, ratio):
    result = analysed("grid", constraint)
    assert result.weights.nnz == 2 * 120
    assert_allclose(result.eigenvalues[1:3], values, atol=5e-7)
    assert_allclose(lapviz.spectrum(result.weights, 3, constraint).values[1:], values, atol=5e-7)
    placed = dict(zip(map(tuple, result.data.layout.tolist()), result.embedding, strict=True))
    sparse_side, dense_side = (np.linalg.norm(placed[x, 0] - placed[x, 6]) for x in (0, 6))
    assert dense_side / sparse_side == pytest.approx(ratio, abs=5e-4)
