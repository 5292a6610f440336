import numpy as np
import pytest
from scipy import sparse

from lapviz.analysis.diagnostics.sweep import sweep
from lapviz.analysis.model.settings import Settings
from lapviz.analysis.pipeline import analyze
from lapviz.base.errors import InputError
from lapviz.data.objects import as_dataset
from tests.analysis.helpers import rng
from tests.benchmarks.shapes import moons


@pytest.mark.parametrize(
    ("parameter", "graph"), [("k", "knn"), ("epsilon", "epsilon"), ("sigma", "knn")]
)
def test_each_step_is_what_analyze_gives(parameter, graph):
    data = as_dataset(moons(rng(), 150)[0])
    found = sweep(data, Settings(clusters=2), parameter)
    assert 12 <= len(found.values) <= 24
    assert found.current in found.values
    assert found.sample is None
    assert (np.diff(found.components) <= 0).all()
    for step in (0, 7, -1):
        result = analyze(data, graph=graph, **{parameter: found.values[step]})
        assert found.components[step] == len(result.graph.component_sizes)
        second, third = result.eigenvalues[1:3]
        assert found.gaps[step] == pytest.approx(1 - second / third if third else 0)


def test_large_data_is_sampled_but_the_values_are_its_own():
    data = as_dataset(moons(rng(), 5000, 0.03)[0])
    found = sweep(data, Settings(graph="epsilon"), "epsilon")
    assert found.sample == 1000
    assert found.current == analyze(data, graph="epsilon").settings.epsilon
    assert found.components[found.values == found.current] < 5 < found.components[0]


def test_what_can_not_be_swept():
    with pytest.raises(InputError, match="Use one of k, epsilon, sigma"):
        sweep(as_dataset(np.eye(4)), Settings(), "seed")
    with pytest.raises(InputError, match="itself the graph"):
        sweep(as_dataset(sparse.csr_array(1 - np.eye(4))), Settings(), "k")
