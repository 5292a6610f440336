import json
import random
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from lapviz.base.errors import InputError
from lapviz.base.notice import Notice
from lapviz.data.table.serialised import pack_table, unpack_table
from lapviz.data.table.table import Column, Table, text_column
from tests.data.helpers import contents


def stored(table):
    description, arrays = pack_table(table)
    return json.loads(json.dumps(description)), arrays


@pytest.fixture
def messy(read):
    rows = "".join(f'{i};"é\n{i % 7}";{i},5;{"oops" if i == 9 else i % 11};\n' for i in range(9000))
    table = read("# made up\nid;name;x;y;empty\n" + rows, missing="fill").table
    extra = (
        Column(header="bare", numbers=np.arange(9000) / 7, role="feature"),
        text_column("odd", ["\udc80"] * 9000, "attached"),
    )
    return replace(table, columns=table.columns + extra, notices=(Notice("a", "b", "k", 3),))


def test_round_trip_is_exact(messy):
    assert contents(unpack_table(*stored(messy))) == contents(messy)
    assert messy.column("y").strays.tolist() == [9]


def test_the_form_is_the_documented_one():
    table = Table(
        (text_column("n", ["é\n", ""]), Column(header="x", numbers=np.array([1.5, np.nan])))
    )
    description, arrays = stored(table)
    assert arrays["text"].tobytes() == b"\xc3\xa9\n\0\0"
    np.testing.assert_array_equal(arrays["numbers"], [[1.5, np.nan]])
    assert description["rows"] == 2
    assert [(c["text"], c["numbers"]) for c in description["columns"]] == [(1, 0), (0, 1)]


@pytest.mark.parametrize("column", [text_column("n", [""]), Column(header="x", numbers=np.ones(1))])
def test_a_table_may_lack_text_or_numbers(column):
    table = Table((column,))
    assert contents(unpack_table(*stored(table))) == contents(table)


def test_damage_gives_only_input_errors(read):
    table = read("x,y,n\n1,2,a\n3,oops,b\n4,5,é\n").table
    table = replace(table, notices=(Notice("a", "b"),))
    chance, refused = random.Random(0), 0
    junk = [None, -1, 0, 10**30, 1.5, "x", ",", [], [1], {}, True, False]
    for _ in range(600):
        description, arrays = stored(table)
        record = chance.choice([description, *description["columns"], *description["notices"]])
        name = chance.choice(list(arrays))
        array = arrays[name]
        if chance.random() < 0.5:
            record[chance.choice(list(record))] = chance.choice(junk)
        else:
            shuffled = np.array(chance.sample(array.tolist(), len(array)), array.dtype)
            arrays[name] = chance.choice(
                [None, array[:-1], array.astype("f4"), shuffled, array - 9]
            )
        refused += 1
        with suppress(InputError):
            again = unpack_table(description, arrays)
            assert all(len(list(column)) == len(again) for column in again.columns)
            refused -= 1
    assert refused > 400
