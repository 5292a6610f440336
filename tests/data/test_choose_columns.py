"""Categories and logarithms as features, remedies for gaps, and changes of label."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import pdist

import lapviz
from lapviz.analysis.stages.distances import scale_features
from lapviz.base.errors import InputError
from lapviz.data.choose_columns import change_columns, choose_columns, choose_label
from lapviz.data.new_points import read_new_points
from lapviz.storage.datasets import pack_dataset, unpack_dataset
from tests.data.helpers import codes, message
from tests.data.interpret.test_column_roles import table

RANDOM = np.random.default_rng(1)
A, B, C = RANDOM.normal(size=(3, 200)).round(3)
PAY = np.exp(1.5 * C + 5).round(1)
PET = RANDOM.choice(["cat", "dog", "eel"], 200, p=[0.6, 0.3, 0.1])
SIDE = RANDOM.choice(["left", "right"], 200)


def changes(data, code):
    return next(notice.changes for notice in data.notices if notice.code == code)


@pytest.mark.parametrize("scale", ["auto", "standard", "none"])
def test_a_category_weighs_as_much_as_a_standardised_number(read, scale):
    data = read(table(a=A, pet=PET), features="a,pet")
    assert data.features == ("a", "pet=cat", "pet=dog", "pet=eel")
    scaled = scale_features(data, scale).points
    standard = pdist(A[:, None] / A.std(), "sqeuclidean").mean()
    assert pdist(scaled[:, 1:], "sqeuclidean").mean() == pytest.approx(standard)
    assert scaled[:, 0].std() == pytest.approx(A.std() if scale == "none" else 1)
    assert_array_equal(data.column("pet"), PET)


def test_two_categories_are_as_far_apart_as_standardised_zeros_and_ones(read):
    text = table(a=A, side=SIDE, flag=(SIDE == "left") * 1)
    one, other = (scale_features(read(text, features=f), "standard") for f in ("a,side", "a,flag"))
    assert_allclose(pdist(one.points), pdist(other.points), atol=1e-12)


def test_categories_alone_open_and_cluster(read):
    data = read(table(rownames=np.arange(200) + 1, pet=PET, side=SIDE))
    assert (data.feature_count, data.label) == (2, None)
    labels = lapviz.analyze(data, clusters=6).labels
    assert len(set(zip(labels, PET, SIDE, strict=True))) == len(set(labels)) == 6


def test_codes_can_be_categories_and_gaps_take_the_commonest(read):
    text = "a,k\n1,7\n2,\n3,9\n4,9\n5,8\n"
    assert read(text, features="category(k)").ids.tolist() == [0, 2, 3, 4]
    data = read(text, features="category(k)", missing="fill")
    assert (data.features, data.points[1].tolist()) == (("k=7", "k=8", "k=9"), [0, 0, 1])


@pytest.mark.parametrize(
    ("features", "cause"),
    [
        ("log(a)", "undefined.*Use “a”"),
        ("log(n)", r"Use “log\(1\+n\)”"),
        ("who", "200 different values"),
        ("pet=ant", "no category “ant”"),
        ("log(z)", "no column “z”"),
    ],
)
def test_an_impossible_feature_is_refused(read, features, cause):
    text = table(a=A, n=np.arange(200) % 7, pet=PET, who=[f"p{row}" for row in range(200)])
    with pytest.raises(InputError, match=cause):
        read(text, features=features)


def test_a_header_outranks_a_formula(read):
    assert read("x,log(x),x=1\n1,5,7\n2,6,9\n", features="log(x),x=1").points[0].tolist() == [5, 7]


@pytest.mark.parametrize(("pay", "name"), [(PAY, "log(pay)"), (PAY - PAY.min(), "log(1+pay)")])
def test_a_logarithm_is_offered_for_a_skewed_column(read, pay, name):
    data = read(table(a=A, b=B + 10, pay=pay))
    logged = change_columns(data, *changes(data, "skewed-columns"))
    assert (logged.features, codes(logged)) == (("a", "b", name), set())
    assert_allclose(logged.points[:, 2], np.log(pay + (pay.min() == 0)))
    assert_array_equal(logged.column("pay"), pay)


def test_a_row_that_is_left_out_skews_no_column(read):
    names, ages = [f"p{row}" for row in range(200)], np.linspace(1, 99, 200).round(1)[np.argsort(C)]
    data = read(table(name=[*names, "Total"], a=[*A, A.sum()], age=[*ages, ages.sum()]))
    assert len(data) == 200
    assert "skewed-columns" not in codes(data)


def test_gappy_columns_can_be_left_out_or_filled(read):
    gappy = np.where(np.arange(200) < 80, "", C.astype(str))
    data = read(table(a=A, gappy=gappy, b=[*B[:-1], ""], c=A * B))
    without, fill = changes(data, "rows-dropped")
    assert (len(data), without.text) == (119, "Leave out “gappy” instead (80 rows back)")
    assert change_columns(data, without).points.shape == (199, 3)
    assert change_columns(data, fill).points.shape == (200, 4)


def test_made_features_and_remedies_are_saved(read):
    data = read(table(a=["", *A[1:]], pay=PAY, pet=PET), features="a,log(pay),pet")
    again = unpack_dataset(*pack_dataset(data))
    assert (again.notices, again.category_groups) == (data.notices, ((2, 3, 4),))
    assert len(change_columns(again, changes(again, "rows-dropped")[-1])) == 200


def test_new_points_get_the_same_features(read, tmp_path):
    data = read(table(a=A, pay=PAY, pet=PET), features="a,log(pay),pet")
    (tmp_path / "new.csv").write_text("pet,pay,a\ndog,20,1.5\nant,1,2\n,3,4\n")
    new, report = read_new_points(tmp_path / "new.csv", data)
    assert new.features == data.features
    assert_allclose(new.points, [[1.5, np.log(20), 0, 1, 0], [2, 0, 0, 0, 0]])
    assert "“pet=ant” is not in the data" in report
    assert "Left out 1 row" in report


def test_choosing_a_label_leaves_features_and_rows_alone(read):
    data = read(table(a=A, b=B, c=["", *C[1:]], pet=PET))
    looked = choose_label(data, "c")
    assert looked.points is data.points
    assert "“c” is also a feature" in message(looked, "label-is-feature")
    assert choose_label(looked, "pet").notices == data.notices


def test_a_former_label_returns_to_its_role_aloud(read):
    data = read(table(a=A, b=B, c=["", *C[1:]], pet=PET), label="c")
    back = choose_label(data, "pet")
    assert (data.features, back.features) == (("a", "b"), ("a", "b", "c"))
    assert "cost 1 row" in message(back, "label-returned")
    unticked = choose_columns(data, features="a", label="c")
    assert choose_label(unticked, "pet").features == ("a",)
