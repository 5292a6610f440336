import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lapviz
from lapviz.analysis.profiles import variables
from lapviz.analysis.profiles.distributions import distribution
from lapviz.analysis.profiles.effects import cluster_profiles, selection_profile
from lapviz.analysis.profiles.members import strongest, ties, typical_members
from lapviz.data.objects import as_dataset


@pytest.fixture
def shop(tmp_path):
    """Three groups of customers, with gaps in an unused number, a category and a feature."""
    rng, group = np.random.default_rng(0), np.repeat([0, 1, 2], [60, 40, 20])
    frame = pd.DataFrame(
        {
            "id": np.arange(1, 121),
            "who": [f"person {row}" for row in range(120)],
            "age": rng.normal(30 + 25 * (group == 1), 2).round(1),
            "spend": rng.normal(1000 + 900 * (group == 2), 50).round(2),
            "visits": np.where(rng.random(120) < 0.2, np.nan, rng.poisson(2 + 3 * group)),
            "home": np.where(group == 1, "own", rng.choice(["rent", "parents", None], 120)),
            "member": rng.choice(["yes", "no"], 120),
            "same": 0.1,
        }
    )
    frame.loc[7, "age"] = np.nan
    frame.to_csv(tmp_path / "shop.csv", index=False)
    data = lapviz.load(tmp_path / "shop.csv", features=["age", "spend"], label="")
    return data, frame.drop(index=7).reset_index(drop=True)


def figures(column, inside):
    column = column.dropna().astype(float)
    here, rest = column[inside[column.index]], column[~inside[column.index]]
    return here.mean(), column.mean(), (here.mean() - rest.mean()) / column.std(ddof=0)


def check(profile, frame, inside):
    found = {feature.name: feature for feature in profile.features}
    assert profile.size == inside.sum()
    assert set(found) == {"age", "spend", "visits", "home", "member", "same"}
    assert found.pop("same").effect == 0
    for name, feature in found.items():
        column = frame[name]
        if feature.category is not None:
            flags = pd.get_dummies(column.dropna())
            best = max(abs(figures(flags[each], inside)[2]) for each in flags)
            assert abs(feature.effect) == pytest.approx(best)
            column = flags[feature.category]
        expected = pytest.approx(figures(column, inside))
        assert (feature.value, feature.overall, feature.effect) == expected
    sizes = [abs(feature.effect) for feature in profile.features]
    assert sizes == sorted(sizes, reverse=True)
    assert found["member"].effect >= 0


@pytest.mark.parametrize("long_rows", [50_000, 10])
def test_profiles_agree_with_pandas(shop, monkeypatch, long_rows):
    monkeypatch.setattr(variables, "LONG_ROWS", long_rows)
    data, frame = shop
    result = lapviz.analyze(data, clusters=3, scale="standard")
    assert "profiles" not in vars(result)
    for cluster, profile in enumerate(result.profiles):
        check(profile, frame, result.labels == cluster)
    assert result.profiles[1].description.startswith("high age")
    assert result.profiles[2].description.startswith("high spend")
    chosen = np.random.default_rng(1).random(len(data)) < 0.3
    check(selection_profile(data, chosen), frame, chosen)


def test_a_subset_is_profiled_on_its_own_rows(shop):
    data, frame = shop
    rows = np.arange(30, 110)
    chosen = rows > 70
    check(
        selection_profile(data.subset(rows), chosen),
        frame.loc[rows].reset_index(),
        chosen,
    )


def test_one_cluster_has_no_effects_and_the_summary_is_json(shop):
    result = lapviz.analyze(shop[0], clusters=1)
    (profile,) = json.loads(json.dumps(result.summary(), allow_nan=False))["profiles"]
    assert profile["description"] == "nothing stands out"
    assert {feature["effect"] for feature in profile["features"]} == {0}
    assert set(profile["features"][0]) == {"name", "value", "overall", "effect", "category"}


@pytest.mark.parametrize("unit", [1e-200, 1.0, 1e200])
def test_markers_are_found_among_thousands_of_columns_in_any_unit(unit):
    labels = np.repeat([0, 1], 30)
    counts = np.random.default_rng(0).poisson(1.0, (60, 3000)).astype(float)
    counts[30:, [17, 2500]] += 8
    data = lapviz.analyze(counts * unit, clusters=2).data
    low, high = cluster_profiles(data, labels)
    assert {each.name for each in high.leading(2)} == {data.features[17], data.features[2500]}
    assert high.features[0].effect == pytest.approx(-low.features[0].effect)
    assert len(high.features) == 3000


def test_the_summaries_describe_the_clusters_and_keep_text_as_text():
    frame = pd.DataFrame({"<img src=x>": np.r_[np.arange(20.0), 100 + np.arange(10.0)], "b": 0.0})
    result = lapviz.analyze(frame, clusters=2)
    assert "2 clusters (20, 10)" in repr(result)
    assert "high <img src=x>" in str(result)
    assert "high &lt;img src=x&gt;" in result._repr_html_()
    assert "<img" not in result._repr_html_()


def test_a_description_does_not_say_one_thing_three_times():
    rng, labels = np.random.default_rng(0), np.repeat([0, 1], 200)
    size = rng.normal(3 * labels)
    columns = {"metres": size, "feet": 3.28 * size, "inches": 39.4 * size}
    frame = pd.DataFrame({**columns, "cost": rng.normal(-1.0 * labels)})
    size_phrase, cost = cluster_profiles(as_dataset(frame), labels)[1].description.split(", ")
    assert size_phrase.removeprefix("high ") in columns
    assert cost == "low cost"


def test_a_group_between_two_others_is_middling():
    rng, labels = np.random.default_rng(0), np.repeat([0, 1, 2], 50)
    frame = pd.DataFrame({"noise": rng.normal(size=150), "size": rng.normal(10.0 * labels)})
    assert cluster_profiles(as_dataset(frame), labels)[1].description == "middling size"


def test_extra_columns_and_a_graphs_attributes_are_profiled(tmp_path):
    graph = nx.barbell_graph(5, 0)
    nx.set_node_attributes(graph, {n: {"age": 20.5 + n // 4, "side": "ab"[n > 4]} for n in graph})
    nx.write_graphml(graph, tmp_path / "club.graphml")
    data = lapviz.load(tmp_path / "club.graphml").with_columns({"fee": np.arange(10.0) ** 2})
    found = {each.name: each.value for each in selection_profile(data, np.arange(10) < 5).features}
    assert found == pytest.approx({"age": 20.7, "side": 1.0, "fee": 6.0})


def test_genes_describe_a_cluster_that_principal_components_formed():
    rng, labels = np.random.default_rng(0), np.repeat([0, 1], 50)
    frame = pd.DataFrame({"PC1": rng.normal(9.0 * labels), "PC2": rng.normal(size=100)})
    data = as_dataset(frame).with_columns({"LYZ": rng.normal(2.0 * labels)})
    assert cluster_profiles(data, labels)[1].description == "high LYZ"


def test_hubs_and_bridges_agree_with_dense_sums():
    result = lapviz.analyze(lapviz.example("two-groups"), clusters=2)
    weights, labels = result.weights.toarray(), result.labels
    same = labels[:, None] == labels
    inside, outside = ties(result.weights, labels)
    assert np.allclose(inside, (weights * same).sum(axis=1))
    assert np.allclose(outside, (weights * ~same).sum(axis=1))
    assert set(strongest(outside, labels >= 0, 99)) == set(np.flatnonzero(outside))
    assert result.profiles[0].description.startswith("around ")


def test_typical_members_are_nearest_to_the_mean():
    points = np.array([[0.0], [4.0], [5.0], [5.1], [10.0]])
    assert typical_members(points, np.arange(5) != 3, 3).tolist() == [2, 1, 0]
    assert points[1] == 4


def test_small_integers_get_a_bin_each():
    values = np.array([1.0, 1, 2, np.nan, 3, 3])
    inside, rest, _, span = distribution(values, np.arange(4), np.arange(4, 6), None)
    assert np.allclose(inside, [2 / 3, 1 / 3, 0])
    assert (rest.tolist(), span) == ([0, 0, 1], (1, 3))


def test_a_category_or_a_logarithm_that_is_a_feature_describes_its_cluster(tmp_path):
    random = np.random.default_rng(0)
    home = np.repeat(["owner", "tenant"], 50)
    frame = pd.DataFrame({"home": home, "income": random.lognormal(size=100).round(3)})
    frame.to_csv(tmp_path / "a.csv", index=False)
    data = lapviz.load(tmp_path / "a.csv", features=["home", "log(income)"], label="")
    assert data.used_columns == {"home", "income"}
    assert "owner" in cluster_profiles(data, (home == "tenant") * 1)[0].description
