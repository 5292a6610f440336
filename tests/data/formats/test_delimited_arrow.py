"""The fast path for large files gives exactly what the general path gives."""

import os
import random
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pytest

from lapviz.base.errors import InputError
from lapviz.base.monitor import Cancelled, Monitor
from lapviz.data.formats import delimited, delimited_arrow
from lapviz.data.interpret import points
from lapviz.data.load import read_dataset
from lapviz.data.table import table
from lapviz.data.text import decoding, rows
from tests.data.helpers import contents, edges

SEEDS = int(os.environ.get("LAPVIZ_RANDOM_TABLES", 150))
ODD = [
    *("", " ", "NA", "?", "nan", "-inf", "1e999", "oops", "x1", "nan(1)", "0x10", "1_000", "5."),
    *("+3", "-0", ".5", "1e-320", "1d+2", "1e5", "7 ", " 7", "\t7", "1,234", "1.234", "1 000"),
    *("12%", "$5", "5 kg", "#N/A", "#12", "# note", "//", "٣", "\xa0", "\u3000", "\x1c", "é"),
    *('"', '""', 'a"b', '"a"b', ' "a"', '" a"', '"a\nb"', '"\n#"', '"a""b"', "'a'", "\x0c", "\x7f"),
    *(
        "9007199254740993",
        "0.1000000000000000055511151231257827",
        "007",
        "1e",
        "--1",
        "+-1",
        '"a\r\nb"',
        "\ufeff",
    ),
]


def random_text(chance):
    separator = chance.choice([",", ",", ";", "\t", "|", " ", "   ", ", "])
    decimal = chance.choice(".," if separator == ";" else ".")
    quote = chance.choice('""""\'')
    makers = [
        lambda: repr(chance.gauss(0, 10 ** chance.randint(-9, 9))).replace(".", decimal),
        lambda: f"{chance.random():.3f}".replace(".", decimal),
        lambda: f"{chance.gauss(0, 1):.2f}".replace(".", decimal),
        lambda: str(chance.randrange(30)),
        lambda: chance.choice(["ash", "Ash", "oak", "öak", "NA"]),
        lambda: f"n{chance.randrange(400)}",
        lambda: f"{quote}{chance.choice(['a', 'b'])}{chance.choice(['', separator])}c{quote}",
        lambda: f"{quote}{chance.randrange(99)}{quote}",
        lambda: f"{quote}{chance.randrange(99)}{chance.choice('.,,,,,,,,,')}5{quote}",
        lambda: chance.choice(["", "NA", "-", *[f"-1{decimal}5e3"] * 30]),
        lambda: f"{quote}{chance.random()} of\n{quote * 2}{'x' * chance.randrange(70)}{quote}",
    ]
    columns = [*chance.choices(makers, k=chance.randrange(4)), chance.choice(makers[:4])]
    chance.shuffle(columns)
    headers = [f"h{place}" for place in range(len(columns))]
    if chance.random() < 0.2:
        columns, headers = [chance.choice(makers[3:6])] * 2 + columns[:1], ["from", "to", "w"]
    odd, mess = chance.sample(ODD, 2), chance.choice([0, 0.01, 0.01, 0.2])
    lines = [chance.choice([[], ["A title", ""], ["# a", "# b"]]), [separator.join(headers)]]
    lines = [line for part in lines if chance.random() < 0.8 for line in part]
    for _ in range(chance.randint(1, 150)):
        cells = [chance.choice(odd) if chance.random() < mess else make() for make in columns]
        if chance.random() < mess / 4:
            cells = chance.choice([[], ["# note"], cells[:-1], [""] * len(cells), [*cells, ""]])
        lines.append(separator.join(cells))
    end = chance.choice(["\n", "\n", "\r\n", "\r\n", "\r", "\r\r\n", separator + "\n"])
    return (
        chance.choice(["", "\ufeff"])
        + end.join(lines)
        + chance.choice(["", end, end * 2, end + "Source: made up"])
    )


def outcome(read, text, **options):
    try:
        data = read(text, **options)
    except InputError as error:
        return str(error)
    arrays = [data.ids, data.points, data.labels, data.names]
    return (
        contents(data.table),
        [None if array is None else array.tolist() for array in arrays],
        None if data.weights is None else edges(data),
        data.notices,
    )


@contextmanager
def fast_path(chance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "ARROW_BYTES", 0)
        patch.setattr(table, "LONG_ROWS", 0)
        patch.setattr(points, "LONG_ROWS", 0)
        patch.setattr(points, "BLOCK_ROWS", 1)
        patch.setattr(delimited_arrow, "WINDOW_BYTES", chance.choice([1, 700, 10_000]))
        patch.setattr(decoding, "PIECE_BYTES", chance.choice([7, 300, 10_000]))
        yield


def test_both_paths_agree_on_random_tables(read, monkeypatch):
    monkeypatch.setattr(rows, "BLOCK_ROWS", 16)
    parsed, extend = [], rows._Body.extend
    monkeypatch.setattr(rows._Body, "extend", lambda *a: (parsed.append(a[1]), extend(*a)))
    used = 0
    for seed in range(SEEDS):
        chance = random.Random(seed)
        text = random_text(chance)
        if seed % 5 == 0:  # garbled and cut short
            at = chance.randrange(len(text))
            text = (text[:at] + chance.choice("\"'\\\0\r,;# ") + text[at + 2 :])[: 2 * at + 1]
        options = chance.choice([{}, {}, {}, {"skip_rows": 1}, {"decimal": ","}, {"header": False}])
        expected = outcome(read, text, **options)
        assert not parsed
        with fast_path(chance):
            assert outcome(read, text, **options) == expected, seed
        used += any(any(batch.numbers) for batch in parsed)
        parsed.clear()
    assert used > SEEDS / 2


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    path = tmp_path_factory.mktemp("large") / "large.csv"
    values = np.random.default_rng(0).normal(size=(70_000, 3))
    lines = [f'"p{at}, é",{x!r},{y!r},{z!r}\r\n' for at, (x, y, z) in enumerate(values.tolist())]
    path.write_text("name,x,y,z\r\n" + "".join(lines) + "Source: made up", "utf-8", newline="")
    return path, values


def test_a_large_file_reads_to_the_last_bit(large):
    path, values = large
    data = read_dataset(path)
    np.testing.assert_array_equal(data.points, values)
    assert data.names[-1] == "p69999, é"


def test_a_large_file_reports_progress_and_can_be_cancelled(large):
    fractions = []

    class Impatient(Monitor):
        def report(self, activity, fraction=None):
            if activity == "Reading rows":
                fractions.append(fraction)
                if fraction:
                    raise Cancelled

    with pytest.raises(Cancelled):
        read_dataset(large[0], monitor=Impatient())
    assert 0 < fractions[-1] < 1


@pytest.mark.parametrize("distinct", [1, 150, 29_999, 30_000, 30_001, 60_000])
def test_the_quick_look_at_variety_is_exact(distinct):
    column = table.text_column("name", [f" plot {row % distinct}" for row in range(60_000)])
    for count in (0, 100, 30_000):
        assert column.has_variety_over(count) == (distinct > count)


def test_large_files_are_read_without_arrow(large):
    script = (
        "import sys; sys.modules['pyarrow'] = None\n"
        "import lapviz; data = lapviz.load(sys.argv[1])\n"
        "print(len(data), ascii(str(data.names[-1])))"
    )
    run = subprocess.run([sys.executable, "-c", script, large[0]], capture_output=True, text=True)
    assert run.stdout.strip() == "70000 'p69999, \\xe9'", run.stderr


def test_only_large_files_import_arrow_and_none_imports_pandas(large, tmp_path):
    (small := tmp_path / "small.csv").write_text("x,y\n1.5,2\n3,4\n")
    script = (
        "import sys, lapviz\n"
        "for path in sys.argv[1:]:\n"
        "    lapviz.load(path); print('pyarrow' in sys.modules, 'pandas' in sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", script, small, large[0]], capture_output=True)
    assert run.stdout.split() == [b"False", b"False", b"True", b"False"]
