import numpy as np
import pytest
from scipy import sparse

import lapviz
from lapviz.spectral.solvers.heat import steady_state


def dense_solution(weights, known):
    weights, free = weights.toarray(), known < 0
    laplacian = np.diag(weights.sum(axis=1)) - weights
    fields = (known[:, None] == np.arange(known.max() + 1)).astype(float)
    fields[free] = np.linalg.solve(laplacian[free][:, free], weights[free] @ fields)
    return fields.argmax(axis=1), fields.max(axis=1)


@pytest.mark.parametrize("steps_per_depth", [0, 1e9], ids=["iterated", "factorised"])
@pytest.mark.parametrize(("dimensions", "graph"), [(2, "knn"), (10, "knn"), (3, "full")])
def test_it_matches_a_dense_solve(monkeypatch, steps_per_depth, dimensions, graph):
    monkeypatch.setattr(steady_state, "_STEPS_PER_DEPTH", steps_per_depth)
    generator = np.random.default_rng(dimensions)
    weights = lapviz.analyze(generator.normal(size=(400, dimensions)), graph=graph).weights
    known = np.full(400, -1)
    known[generator.choice(400, 12, replace=False)] = np.arange(12) % 4
    found = lapviz.propagate(weights, known)
    labels, confidence = dense_solution(weights, known)
    assert np.array_equal(found.labels, labels)
    assert found.confidence == pytest.approx(confidence, abs=1e-8)


def test_nodes_that_no_label_reaches_stay_unknown():
    pair = [[0, 1], [1, 0]]
    weights = sparse.block_diag([pair, pair, [[0]], [[0]]])
    found = lapviz.propagate(weights, [7, -1, -1, -1, -1, 10**12])
    assert found.labels.tolist() == [7, 7, -1, -1, -1, 10**12]
    assert found.confidence == pytest.approx([1, 1, 0, 0, 0, 1])
    assert lapviz.propagate(weights, [-1] * 6).labels.tolist() == [-1] * 6


@pytest.mark.parametrize("steps_per_depth", [0, 1e9], ids=["iterated", "factorised"])
@pytest.mark.parametrize("weak", [1e-8, 1e-30, 1e-250])
def test_a_group_on_weak_edges_takes_its_class_from_them(monkeypatch, steps_per_depth, weak):
    monkeypatch.setattr(steady_state, "_STEPS_PER_DEPTH", steps_per_depth)
    monkeypatch.setattr(steady_state, "_FEW_NODES", 2)
    weights = np.kron(np.eye(3), np.ones((4, 4)))
    weights[3, 4] = weights[4, 3] = weak
    weights[7, 8] = weights[8, 7] = 3 * weak
    found = lapviz.propagate(weights, [0, *[-1] * 10, 1])
    assert found.labels.tolist() == [0] * 4 + [1] * 8
    assert found.confidence[4:8] == pytest.approx(0.75)


@pytest.mark.parametrize(
    ("known", "cause"),
    [
        ([0, 1], r"shape \(2,\)"),
        (["a", "b", ""], "not numbers"),
        ([0, [1], 2], "not numbers"),
        ([0, -2, 1], r"\[1\] is -2"),
        ([0, 1, 0.5], r"\[2\] is 0.5"),
        ([np.nan, 1, 0], r"\[0\] is nan"),
    ],
)
def test_bad_classes_are_refused(known, cause):
    with pytest.raises(lapviz.InputError, match=cause):
        lapviz.propagate(np.ones((3, 3)), known)
