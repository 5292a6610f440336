import networkx as nx
import numpy as np
import pytest
from scipy import linalg, sparse

import lapviz
from lapviz.analysis.diagnostics.closed_forms import closed_form
from lapviz.data.examples import graphs

FAMILIES = {
    "chain": nx.path_graph,
    "cycle": nx.cycle_graph,
    "star": lambda n: nx.star_graph(n - 1),
    "complete graph": nx.complete_graph,
    "barbell": lambda n: nx.barbell_graph(n // 2, 0),
}


def weights_of(graph):
    return sparse.csr_array(nx.to_numpy_array(graph))


@pytest.mark.parametrize("constraint", ["ordinary", "generalized"])
@pytest.mark.parametrize("kind", FAMILIES)
@pytest.mark.parametrize("n", [6, 10, 26])
def test_a_formula_gives_what_a_dense_solve_does_in_any_node_order(kind, n, constraint):
    order = np.random.default_rng(n).permutation(n)
    weights = 0.7 * nx.to_numpy_array(FAMILIES[kind](n))[np.ix_(order, order)]
    degrees = np.diag(weights.sum(axis=1))
    exact = closed_form(sparse.csr_array(weights), constraint)
    assert exact.graph == f"a {kind} of {n} nodes"
    masses = degrees if constraint == "generalized" else None
    assert exact.values == pytest.approx(linalg.eigvalsh(degrees - weights, masses), abs=1e-12)


def test_no_other_graph_of_up_to_seven_nodes_gets_a_wrong_formula():
    named = 0
    for graph in nx.graph_atlas_g()[1:]:
        if exact := closed_form(weights_of(graph), "ordinary"):
            assert exact.values == pytest.approx(nx.laplacian_spectrum(graph), abs=1e-9)
            named += 1
    assert named == 5 + 4 + 4 + 5 + 1  # chains, cycles, stars, complete graphs, a barbell


@pytest.mark.parametrize("name", ["chain", "cycle", "star", "complete", "barbell"])
@pytest.mark.parametrize("constraint", ["ordinary", "generalized"])
def test_lapviz_finds_the_spectra_of_its_standard_graphs(name, constraint):
    weights = getattr(graphs, name)().weights
    found = lapviz.spectrum(weights, weights.shape[0], constraint).values
    assert found == pytest.approx(closed_form(weights, constraint).values, abs=1e-10)


def test_the_even_grid_has_the_sums_of_a_chain_s_eigenvalues():
    chain = 2 - 2 * np.cos(np.pi * np.arange(7) / 7)
    found = lapviz.spectrum(graphs.even_grid().weights, 49, "ordinary").values
    assert found == pytest.approx(np.sort(np.add.outer(chain, chain), axis=None), abs=1e-10)


def test_the_constraints_cut_the_pendant_differently():
    def sizes(constraint):
        result = lapviz.analyze(graphs.pendant(), clusters=2, constraint=constraint)
        return sorted(np.bincount(result.labels))

    assert (sizes("ordinary"), sizes("generalized")) == ([1, 10], [5, 6])
    assert closed_form(graphs.pendant().weights, "ordinary") is None
