import numpy as np
import pytest

from lapviz.spectral.alignment import (
    aligning_rotation,
    matching_numbers,
    repeated_groups,
    shared_nodes,
)


def test_shared_nodes():
    now, earlier = shared_nodes(np.array([1, 4, 5, 9]), np.array([0, 1, 2, 5]))
    assert (now.tolist(), earlier.tolist()) == ([0, 2], [1, 3])


def test_the_constant_vector_is_never_mixed():
    groups = repeated_groups(np.array([0, 0, 0, 1, 1 + 1e-12, 2]))
    assert [group.tolist() for group in groups] == [[0], [1, 2], [3, 4], [5]]


def test_a_rotated_pair_and_a_flipped_vector_are_put_back():
    earlier = np.linalg.qr(np.random.default_rng(0).normal(size=(30, 4)))[0]
    disturbance = np.diag([1.0, 1, 1, -1])
    disturbance[1:3, 1:3] = [[0.6, -0.8], [0.8, 0.6]]
    vectors = earlier @ disturbance
    rotation = aligning_rotation(vectors, earlier, repeated_groups(np.array([0.0, 1, 1, 2])))
    assert vectors @ rotation == pytest.approx(earlier)


def test_vectors_that_change_places_keep_their_signs_and_are_not_mixed():
    earlier = np.linalg.qr(np.random.default_rng(1).normal(size=(30, 3)))[0]
    vectors = earlier[:, [0, 2, 1]] * [1, -1, 1]
    rotation = aligning_rotation(vectors, earlier, repeated_groups(np.array([0.0, 1, 2])))
    assert vectors @ rotation == pytest.approx(earlier[:, [0, 2, 1]])


def test_the_larger_part_of_a_split_group_keeps_its_number():
    groups, earlier = np.array([0, 0, 0, 1, 1, 2, 3]), np.array([2, 2, 2, 0, 0, 2, -1])
    assert matching_numbers(4, groups, earlier).tolist() == [2, 0, 1, 3]
