"""Identifiers and codes are left out or doubted aloud, and measurements are left in peace."""

import numpy as np
import pytest

from lapviz.base.errors import InputError
from lapviz.data.choose_columns import change_columns, choose_label
from lapviz.data.table.numerals import parse_number
from tests.data.helpers import codes
from tests.data.interpret.test_column_roles import table

RANDOM = np.random.default_rng(3)
ROWS = np.arange(120)
SIZE = RANDOM.normal(size=120)
SIZES = {name: (10 + SIZE + RANDOM.normal(0, 0.5, 120)).round(2) for name in "abc"}


def doubts(data):
    return [n for n in data.notices if n.code == "suspect-feature"]


@pytest.mark.parametrize(
    "columns",
    [
        {"Specimen Number": ROWS % 40 + 1},
        {"plant": ROWS % 30},
        {"child": np.sort([*range(1, 119), 7, 50])},
        {"child": np.delete(np.arange(1, 124), [4, 60, 61])},
        {"storeid": RANDOM.integers(300, 320, 120)},
        {"subject": ROWS // 4 + 1},
    ],
)
def test_identifiers_are_left_out(read, columns):
    assert read(table(**columns, **SIZES)).features == ("a", "b", "c")


@pytest.mark.parametrize(
    "values",
    [
        RANDOM.integers(0, 25, 120),
        RANDOM.normal(640_000, 9000, 120).astype(int),
        ROWS // 5 + 1,
        ROWS % 12 + 1,
    ],
)
def test_a_close_call_is_kept_named_and_mended_in_one_step(read, values):
    data = read(table(a=SIZES["a"], ward=values, b=SIZES["b"], c=SIZES["c"]))
    (notice,) = doubts(data)
    assert "ward" in data.features
    assert "“ward”" in notice.message
    assert doubts(choose_label(data, "a")) == [notice]
    mended = change_columns(data, notice.changes[0])
    assert (mended.features, doubts(mended)) == (("a", "b", "c"), [])


@pytest.mark.parametrize(
    "columns",
    [
        {"score": np.argsort(np.argsort(SIZE)) // 4},
        {"pulse": RANDOM.normal(70, 8, 120).astype(int)},
        {"visits": RANDOM.poisson(4, 120) ** 2},
        {"days": ROWS % 10},
        {"grade": np.sort(RANDOM.binomial(40, 0.5, 120))},
        {"medicaid": RANDOM.integers(0, 2, 120)},
        {"aphid": RANDOM.poisson(30, 120)},
    ],
)
def test_measurements_raise_no_doubt(read, columns):
    data = read(table(a=SIZES["a"], **columns, b=SIZES["b"], c=SIZES["c"]))
    assert (len(data.features), doubts(data)) == (4, [])


def test_a_row_number_never_makes_up_a_second_feature(read):
    assert read(table(jar=ROWS + 1, a=SIZE)).features == ("a",)
    with pytest.raises(InputError, match=r"“rownames” \(identifier\).*features"):
        read(table(rownames=ROWS + 1, who=[f"p{row}" for row in ROWS]))


def test_a_column_declared_a_feature_is_not_doubted(read):
    rows = (f"{row + 1}\t{a}\t{b}\n" for row, a, b in zip(ROWS, SIZE, SIZES["b"], strict=True))
    data = read("n\ta\tb\nc\tc\tc\n\t\t\n" + "".join(rows), "t.tab")
    assert (data.features, codes(data)) == (("n", "a", "b"), set())


def test_repeated_countries_name_the_points_and_are_not_the_label(read):
    country, region = [f"c{row // 4}" for row in ROWS], [f"r{row // 40}" for row in ROWS]
    data = read(table(rownames=ROWS + 1, country=country, region=region, **SIZES))
    assert (data.names.tolist(), data.label) == (country, "region")


def test_the_last_of_several_counts_is_no_class(read):
    data = read(table(**SIZES, d=SIZE, doors=ROWS % 3 + 2, seats=RANDOM.integers(1, 7, 120)))
    assert (data.features[-1], data.label) == ("seats", None)


def test_a_gene_is_no_sum_of_money(read):
    assert [parse_number(cell) for cell in ("GBP2", "CHF01")] == [None, None]
    assert [parse_number(cell) for cell in ("GBP 2", "GBP2.50", "USD120", "2GBP")] == [
        2,
        2.5,
        120,
        2,
    ]
    data = read("gene,a,b\nGBP1,1.5,2\nGBP2,3,1.5\nGBP4,2,7\nSTAT1,4,4\n")
    assert (data.features, data.names[1]) == (("a", "b"), "GBP2")


def test_a_numeric_attribute_does_not_name_the_nodes(read):
    nodes = "".join(f"node [ id {node} age {20.5 + node} ] " for node in range(4))
    assert read(f"graph [ {nodes} edge [ source 0 target 1 ] ]", "g.gml").names[1] == "1"
