"""Which columns become features, the label and the names."""

import numpy as np
import pytest

from lapviz.base.errors import InputError
from lapviz.data.choose_columns import choose_columns
from lapviz.data.model.edits import add_points, move_points, remove_nodes
from tests.data.helpers import codes, message

ROWS = np.arange(36)
A, B = np.random.default_rng(0).normal(size=(2, 36)).round(3)
CODE, WORDS = ROWS % 3, np.array(["cat", "dog", "eel"])[ROWS % 3]
SCATTERED = ROWS * 7 % 36


def table(header=True, **columns):
    rows = [",".join(map(str, row)) for row in zip(*columns.values(), strict=True)]
    return "\n".join([",".join(columns)] * header + rows)


@pytest.mark.parametrize(
    ("columns", "features", "label"),
    [
        ({"a": A, "b": B, "pet": WORDS}, "a b", "pet"),
        ({"a": A, "b": B, "k": CODE}, "a b", "k"),
        ({"k": CODE, "a": A, "b": B}, "a b", "k"),
        ({"a": A, "k": CODE, "b": B}, "a k b", None),
        ({"a": A, "class": CODE, "b": B}, "a b", "class"),
        ({"species": WORDS, "a": A, "sex": WORDS[::-1]}, "a", "species"),
        ({"a": A, "b": B, "legs": CODE, "pet": WORDS}, "a b legs", "pet"),
        ({"a": A, "b": B, "label": ["noise", *CODE[1:]]}, "a b", "label"),
        ({"CustomerID": SCATTERED, "a": A, "b": B}, "a b", None),
        ({"n": ROWS + 1, "a": A, "b": B}, "a b", None),
        ({"": SCATTERED, "a": A, "b": B}, "a b", None),
        ({"ref": [f"{i:04}" for i in SCATTERED], "a": A, "b": B}, "a b", None),
        ({"a": A, "year": 2007 + CODE, "b": B}, "a b", None),
        ({"a": A, "same": [7] * 36, "b": B}, "a b", None),
        ({"a": A, "b": B, "rare": [1.5] + [""] * 35}, "a b", None),
        ({"a": A, "NO": B, "b": B}, "a NO b", None),
        ({"a": A, "income_per_year": 30000 + SCATTERED, "b": B}, "a income_per_year b", None),
        ({"t": ROWS, "a": A}, "a", None),
        ({"a": A, "k": CODE}, "a k", None),
        ({"year": 1980 + ROWS, "a": A}, "year a", None),
        ({"x": ROWS, "y": A, "z": CODE}, "x y z", None),
        ({"x1": A, "x2": B, "y": CODE}, "x1 x2", "y"),
        ({f"q{i}": np.roll(SCATTERED % 5, i) for i in range(5)}, "q0 q1 q2 q3 q4", None),
    ],
)
def test_guesses(read, columns, features, label):
    data = read(table(**columns))
    assert (data.kind, data.features, data.label) == ("points", tuple(features.split()), label)


def test_guesses_without_a_header(read):
    data = read(table(False, id=842_000 + 31 * SCATTERED, k=CODE + 1, a=A, b=B))
    assert (data.features, data.label) == (("column 3", "column 4"), "column 2")


def test_the_guesses_are_stated_in_one_line(read):
    data = read(table(id=ROWS, who=[f"p{i}" for i in ROWS], a=A, b=B, pet=WORDS))
    assert [notice.message for notice in data.notices] == [
        "Read as 36 points with 2 features, label “pet”, names from “who” (commas). "
        "Not used: “id” (identifier)."
    ]
    assert data.names[3] == "p3"


@pytest.mark.parametrize("features", ["b, id", ["b", "id"], [3, 1], "3,1", "B,ID"])
def test_features_by_name_or_number(read, features):
    data = read(table(id=ROWS, a=A, b=B), features=features)
    assert data.features == ("b", "id")
    np.testing.assert_array_equal(data.points, np.column_stack([B, ROWS]))


def test_a_header_outranks_a_column_number(read):
    assert read("a,b,1\n5,6,7\n8,2,1\n", features="1").points.tolist() == [[7], [1]]


def test_the_label_can_be_chosen_or_refused(read):
    text = table(a=A, k=CODE, b=B, label=CODE[::-1])
    assert read(text, label=2).features == ("a", "b")
    unlabelled = read(text, label="")
    assert (unlabelled.labels, unlabelled.features) == (None, ("a", "k", "b"))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"label": "colour"}, "no column “colour”. Choose from “a”, “pet”"),
        ({"features": "a,3"}, "no column “3”"),
        ({"features": "log(pet)"}, "“pet” isn't numeric"),
        ({"features": []}, "at least one"),
        ({"label": "a"}, "no numeric column besides"),
    ],
)
def test_a_bad_choice_lists_the_good_ones(read, options, cause):
    with pytest.raises(InputError, match=cause):
        read(table(a=A, pet=WORDS), **options)


GAPS = "a,b,pet\n1,10,cat\n2,NA,dog\n?,30,cat\n4,50,\n5,inf,dog\n"


def test_rows_with_gaps_are_left_out_and_counted(read):
    data = read(GAPS)
    assert (data.ids.tolist(), data.dropped_rows) == ([0, 3], 3)
    assert data.labels.tolist() == ["cat", ""]
    assert "3 rows" in message(data, "rows-dropped")


def test_gaps_can_be_filled(read):
    data = read(GAPS, missing="fill")
    assert data.points.tolist() == [[1, 10], [2, 30], [3, 30], [4, 50], [5, 30]]
    assert codes(data) == {"values-filled"}


def test_a_stray_word_costs_its_row_and_not_its_column(read):
    data = read(table(a=A, b=[*B[:9], "broken", *B[10:]]))
    assert (data.features, data.dropped_rows) == (("a", "b"), 1)
    assert "“broken” in row 10 of “b”" in message(data, "stray-text")


def test_a_column_with_many_words_is_left_out_aloud(read):
    data = read(table(a=A, b=B, c=np.where(CODE, A.astype(str), "<0.1")))
    assert (data.features, len(data)) == (("a", "b"), 36)
    assert "“c”" in message(data, "columns-skipped")


def test_a_shared_unit_is_dropped_and_another_is_not_mistaken_for_it(read):
    data = read("a,mass,room\n1,2.5 kg,3A\n2,900 g,4A\n4,7kg,5A\n3,1 kg,3A\n5,4 kg,4A\n")
    assert data.points.tolist() == [[1, 2.5], [4, 7], [3, 1], [5, 4]]
    assert "“900 g”" in message(data, "stray-text")


def test_a_multiplier_is_no_unit(read):
    assert read("a,b,c\n1,5k,2 M\n2,7k,3 M\n4,900,800\n3,2k,1 M\n").features == ("a",)


def test_classes_spelled_almost_alike_are_pointed_out(read):
    assert "“Cat” and “cat”" in message(read(table(a=A, pet=["Cat", *WORDS[1:]])), "similar-names")


def test_a_total_is_not_a_point(read):
    data = read("who,a,b\nx,1,2\ny,3,4\nz,2,2\nTotal,6,8\n")
    assert (len(data), codes(data)) == (3, {"summary-row"})


def test_a_likely_code_for_missing_is_pointed_out(read):
    assert "-999" in message(read(table(a=[-999, *A[1:]], b=B)), "suspect-value")


@pytest.mark.parametrize("row", ["1.5,2", "1,1", "0,0,0", "3,3,3,3", "7"])
@pytest.mark.parametrize("count", [1, 2, 3, 4, 20])
def test_few_or_identical_rows_load(read, row, count):
    data = read(f"{row}\n" * count)
    assert data.points.tolist() == [[float(cell) for cell in row.split(",")]] * count


def test_changing_only_the_label_keeps_the_edits(read):
    data = read(table(a=A, b=B, pet=WORDS, other=WORDS[::-1]))
    data = add_points(remove_nodes(move_points(data, [1], [[9, 9]]), [0]), [[5, 5]])
    chosen = choose_columns(data, features=data.features, label="pet")
    assert chosen.points is data.points
    assert chosen.labels.tolist() == [*WORDS[1:], ""]
    assert choose_columns(data, features=data.features, label="").labels is None


def test_changing_the_features_keeps_the_lineage_and_restores_rows(read):
    data = read(GAPS)
    chosen = choose_columns(data, features=["a"], label="pet")
    assert chosen.lineage is data.lineage
    assert (chosen.ids.tolist(), chosen.dropped_rows) == ([0, 1, 3, 4], 1)


def test_a_whole_number_is_one_class_however_it_is_spelt(read):
    data = read(table(a=A[:6], b=B[:6], label=["1", "1.0", "2.00", "2", "1", "2"]))
    assert data.labels.tolist() == ["1", "1", "2", "2", "1", "2"]
    versions = ["1.1", "1.10", "2.0"] * 2
    assert read(table(a=A[:6], b=B[:6], v=versions), label="v").labels.tolist() == versions
