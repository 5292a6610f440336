import numpy as np
import pytest

import lapviz
from lapviz.analysis.diagnostics.node_table import DataColumns, NodeTable
from lapviz.analysis.diagnostics.row_search import find_rows

TOWNS = """name,size,height,cluster,age<30,rain
Zürich,400,408,a,yes,1.5
oslo,700,23,A,no,
Bergen,290,12,,yes,2.5
Ålesund,60,5,b,no,1.5
Bern,130,540,b,no,0.5
"""


@pytest.fixture
def table(tmp_path):
    (path := tmp_path / "towns.csv").write_text(TOWNS, encoding="utf-8")
    data = lapviz.load(path, features=["size", "height"], label="")
    return NodeTable(DataColumns(data), {"cluster": np.array([0.0, 0, 1, 1, 1])}, {})


def test_the_files_columns_keep_their_names(table):
    assert table.headers == ["name", "cluster (2)", "size", "height", "cluster", "age<30", "rain"]
    assert [table.cell(header, 1) for header in table.headers] == [
        *("oslo", "0", "700", "23", "A", "no", "")
    ]


def test_sorting_ignores_case_and_accents_and_puts_gaps_last(table):
    assert table.order("name", False).tolist() == [3, 2, 4, 1, 0]
    assert table.order("rain", False).tolist() == [4, 0, 3, 2, 1]
    assert table.order("rain", True).tolist() == [2, 0, 3, 4, 1]
    assert table.order("cluster", True).tolist()[-1] == 2


@pytest.mark.parametrize(
    ("query", "rows"),
    [
        ("BER", [2, 4]), ("zurich", [0]), ("yes", [0, 2]), ("", []), (".*", []), ("a > b", []),
        ("Size >= 400", [0, 1]), ("rain != 1.5", [2, 4]), ("rain =", [1]), ("cluster = A", [1]),
        ("cluster != b", [0, 1]), ("name = BERN", [4]), ("age<30 = yes", [0, 2]),
        ("cluster (2) = 0", [0, 1]),
    ],
)  # fmt: skip
def test_finding(table, query, rows):
    assert np.flatnonzero(find_rows(table, query)).tolist() == rows


@pytest.mark.parametrize(("query", "cause"), [("size > big", "a number"), ("name > 3", "text")])
def test_a_condition_that_makes_no_sense_says_why(table, query, cause):
    with pytest.raises(lapviz.InputError, match=cause):
        find_rows(table, query)
