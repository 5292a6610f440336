from dataclasses import replace
from itertools import count

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lapviz.analysis.model.outputs import Clustering, Eigenpairs, Embedding, Graph
from lapviz.analysis.model.result import Result
from lapviz.analysis.model.settings import CHOICES, DECLARATIONS, Settings
from lapviz.analysis.pipeline import Pipeline
from lapviz.analysis.stages import distances
from lapviz.base.errors import InputError
from lapviz.base.monitor import Cancelled, Monitor
from tests.analysis.helpers import assert_identical, labelled, rng
from tests.benchmarks import shapes

POINTS, GROUPS = shapes.blobs(rng(), (40,) * 3, apart=3)
DATA = labelled(POINTS.round(1), GROUPS)
UNIFORM = labelled(rng().uniform(0, 5, (160, 2)), np.arange(160) % 2)


class CancelAfter(Monitor):
    def __init__(self, checks):
        self.left = checks

    def check(self):
        self.left -= 1
        if self.left < 0:
            raise Cancelled


def rerun(pipeline, before, data, chosen, **options):
    """The types of the stages, the Result aside, that are not the objects in `before`."""
    after = list(pipeline.stages(data, chosen, **options))
    return [type(new) for old, new in zip(before[:4], after[:4], strict=True) if old is not new]


def test_the_stages_come_in_order_and_each_is_reported():
    activities = []
    monitor = Monitor()
    monitor.report = lambda activity, fraction=None: activities.append(activity)
    stages = list(Pipeline().stages(DATA, Settings(), monitor=monitor))
    assert [type(stage) for stage in stages] == [Graph, Eigenpairs, Embedding, Clustering, Result]
    assert {"Finding neighbours", "Solving for eigenvectors", "Clustering"} <= set(activities)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, []),
        ({"epsilon": 3, "sigma": 2, "degree": 4}, []),
        ({"clusters": 4}, [Clustering]),
        ({"seed": 1}, [Clustering]),
        ({"dimensions": 3}, [Embedding]),
        ({"embedding": "lpp"}, [Embedding]),
        ({"constraint": "ordinary"}, [Eigenpairs, Embedding, Clustering]),
        ({"k": 5}, [Graph, Eigenpairs, Embedding, Clustering]),
        ({"scale": "standard"}, [Graph, Eigenpairs, Embedding, Clustering]),
    ],
)
def test_a_stage_reruns_only_when_its_inputs_change(change, expected):
    pipeline = Pipeline()
    before = list(pipeline.stages(DATA, Settings(kernel="local")))
    assert rerun(pipeline, before, DATA, Settings(kernel="local", **change)) == expected


def test_other_labels_change_only_the_score():
    pipeline = Pipeline()
    before = list(pipeline.stages(DATA, Settings()))
    other = replace(DATA, labels=rng().permutation(DATA.labels))
    assert rerun(pipeline, before, other, Settings()) == [Clustering]
    after = pipeline.run(other, Settings())
    assert after.labels is before[3].labels
    assert after.ari < 0.1 < before[3].ari


def test_both_constraints_are_kept():
    pipeline = Pipeline()
    before = list(pipeline.stages(DATA, Settings()))
    pipeline.run(DATA, Settings(constraint="ordinary"))
    assert rerun(pipeline, before, DATA, Settings()) == []


def test_one_neighbour_list_serves_many_graphs(monkeypatch):
    searches = []
    search = distances.nearest_neighbours
    monkeypatch.setattr(
        distances, "nearest_neighbours", lambda *a: searches.append(a) or search(*a)
    )
    pipeline = Pipeline()
    for change in ({"k": 15}, {"k": 4}, {"kernel": "binary"}, {"graph": "mutual-knn"}):
        pipeline.run(DATA, Settings(**change))
    assert len(searches) == 1


def test_showing_more_eigenpairs_changes_nothing_else():
    pipeline = Pipeline()
    before = list(pipeline.stages(DATA, Settings()))
    assert rerun(pipeline, before, DATA, Settings(), eigenpairs=5) == []
    assert rerun(pipeline, before, DATA, Settings(), eigenpairs=999) == [Eigenpairs]
    shown = list(pipeline.stages(DATA, Settings(), eigenpairs=999))[1]
    assert len(shown.values) == 120
    np.testing.assert_allclose(shown.values[:10], before[1].values[:10], atol=1e-9)


CHANGES = [
    *({"k": k} for k in (3, 11, 25)),
    *({"graph": graph} for graph in ("knn", "mutual-knn", "epsilon")),
    *({"clusters": clusters} for clusters in (None, 3, 20)),
    *({"constraint": constraint} for constraint in ("generalized", "ordinary")),
    {"kernel": "gaussian"},
    {"metric": "manhattan"},
    {"embedding": "lpp"},
    {"dimensions": 15},
]


@settings(max_examples=20)
@given(st.lists(st.sampled_from(CHANGES), min_size=2, max_size=6))
def test_the_result_never_depends_on_what_was_cached(changes):
    pipeline, chosen = Pipeline(), Settings()
    for change in changes:
        chosen = replace(chosen, **change)
        assert_identical(pipeline.run(DATA, chosen), Pipeline().run(DATA, chosen))


NUMBERS = {int: (3, 4), float: (0.7, 1.0), bool: (False, True)}
# Between them, these give every setting a part to play.
CONTEXTS = [
    {},
    {"graph": "epsilon", "kernel": "gaussian", "clusters": 7},
    *({"embedding": name} for name in CHOICES["embedding"][1:]),
]


@pytest.mark.parametrize("name", DECLARATIONS)
def test_changing_any_setting_gives_the_same_result_cached_as_fresh(name):
    outcomes = set()
    for context in CONTEXTS:
        pipeline, seen = Pipeline(), set()
        for value in CHOICES.get(name) or NUMBERS[DECLARATIONS[name].values.parse]:
            chosen = Settings(**{**context, name: value})
            cached = pipeline.run(UNIFORM, chosen)
            assert_identical(cached, Pipeline().run(UNIFORM, chosen))
            seen.add((cached.labels.tobytes(), cached.embedding.tobytes(), cached.notices))
        outcomes.add(len(seen))
    plays_a_part = any(DECLARATIONS[name].plays_part(UNIFORM, Settings(**c)) for c in CONTEXTS)
    assert max(outcomes) > 1 or not plays_a_part, (
        "the setting changed nothing, so a stale result would pass"
    )


def test_cancelling_at_any_check_leaves_the_cache_valid():
    first, second = Settings(), Settings(k=20, clusters=4, embedding="lpp")
    expected = {chosen: Pipeline().run(DATA, chosen) for chosen in (first, second)}
    for checks in count():
        pipeline = Pipeline()
        pipeline.run(DATA, first)
        try:
            pipeline.run(DATA, second, monitor=CancelAfter(checks))
            break
        except Cancelled:
            chosen = (first, second)[checks % 2]
            assert_identical(pipeline.run(DATA, chosen), expected[chosen])
    assert checks > 10


def test_a_refusal_leaves_the_cache_valid():
    pipeline = Pipeline()
    before = list(pipeline.stages(DATA, Settings()))
    with pytest.raises(InputError):
        pipeline.run(DATA, Settings(graph="full", kernel="binary"))
    assert rerun(pipeline, before, DATA, Settings()) == []
