"""Random dialects read back exactly, and damage raises nothing but InputError."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from lapviz.base.errors import InputError
from tests.data.formats import samples
from tests.data.formats.test_delimited import SAME_TABLE
from tests.data.formats.test_formats import POINTS, SAME_POINTS, saved
from tests.data.interpret.test_graphs import MARKET, SAME_GRAPH

CLASSES = ["cat", "sea lion", "émeu", 'the "big" one', "a, b; c", "it's"]
OPTIONS = [{}, {}, {"kind": "edges"}, {"kind": "distance"}, {"missing": "fill"}, {"header": True}]


@st.composite
def written_tables(draw):
    """The bytes of a file, and the points, headers and labels that it holds."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    count, width = draw(st.integers(4, 30)), draw(st.integers(2, 5))
    digits = draw(st.sampled_from([1, 2, 4, 9]))
    points = (rng.normal(size=(count, width)) * 10.0 ** rng.integers(1, 6, width)).round(digits)
    separator, decimal = draw(st.sampled_from(",;\t| ")), draw(st.sampled_from(".,"))
    grouping = draw(st.sampled_from(["", ","]))
    marks = str.maketrans(".,", ",." if decimal == "," else ".,")
    rows = [[f"{v:{grouping}.{digits}f}".translate(marks) for v in point] for point in points]
    headers = [f"size {letter}" for letter in "abcde"[:width]] if draw(st.booleans()) else None
    top = list(headers or [])

    labels = None
    if draw(st.booleans()):
        pair = draw(st.lists(st.sampled_from(CLASSES), min_size=2, max_size=2, unique=True))
        labels, place = [pair[row % 2] for row in range(count)], draw(st.sampled_from([0, width]))
        for row, label in zip([top, *rows], ["pet", *labels], strict=True):
            row.insert(place, label)
    if draw(st.booleans()):
        rows.insert(draw(st.integers(0, count)), [])
    trailing = [""] * (separator != " " and draw(st.booleans()))

    end = draw(st.sampled_from(["\n", "\r\n", "\r"]))
    text = io.StringIO()
    text.write(draw(st.sampled_from(["", "", f"Survey{end}{end}", f"% by hand, twice{end}"])))
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    writer = csv.writer(text, delimiter=separator, lineterminator=end, quoting=quoting)
    writer.writerows(row and row + trailing for row in ([top, *rows] if headers else rows))
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]))
    return text.getvalue().encode(encoding), points, headers, labels


@settings(max_examples=150)
@given(written_tables())
def test_tables_read_back(read, written):
    content, points, headers, labels = written
    data = read(content)
    np.testing.assert_allclose(data.points, points, rtol=1e-12)
    assert headers is None or list(data.features) == headers
    assert labels == (None if data.labels is None else data.labels.tolist())


FILES = {
    **SAME_POINTS,
    **SAME_GRAPH,
    **{f"{form}.csv": SAME_TABLE[form] for form in ("decimal commas", "comments", "UTF-16", "zip")},
    **samples.TABLES,
    **samples.GRAPHS,
    "rows.phy": samples.DISTANCES["wrapped.phy"],
    "graph.mtx": MARKET,
    "array.npy": saved(np.save, POINTS),
    "sparse.npz": saved(sparse.save_npz, sparse.csr_array(1 - np.eye(3))),
}
ISOLATED = [name for name in FILES if name.endswith((".mat", ".h5ad", ".sav", ".dta"))]
PIECES = [b"", b"\n", b",", b'"', b" ", b"-", b"#", b"\0", b"\xff", b"nan", b"1e999", b"9" * 30]
SPLICES = st.tuples(st.integers(0, 9999), st.integers(0, 6), st.sampled_from(PIECES))


def check_sound_or_refused(read, content, name, options):
    try:
        data = read(content, name, **options)
    except InputError as error:
        lines = [str(error)]
    else:
        lines = [notice.message for notice in data.notices]
        if data.weights is not None:
            assert (data.weights != data.weights.T).nnz == 0
            assert (data.weights.data > 0).all()
        values = data.points if data.distances is None else data.distances
        assert np.isfinite(data.weights.data if values is None else values).all()
        assert len(data) == (data.weights if values is None else values).shape[0] > 0
    assert all(len(line.splitlines()) == 1 for line in lines)


def content_of(name):
    return FILES[name].encode() if isinstance(FILES[name], str) else FILES[name]


@pytest.mark.parametrize("name", FILES)
def test_truncated_files(read, name, in_process):
    content = content_of(name)
    for end in range(0, len(content), 1 + len(content) // 40):
        check_sound_or_refused(read, content[:end], name, {})


@settings(max_examples=600)
@given(
    st.sampled_from([name for name in FILES if name not in ISOLATED]),
    st.lists(SPLICES, min_size=1),
    st.sampled_from(OPTIONS),
)
def test_garbled_files(read, name, splices, options):
    check_sound_or_refused(read, garbled(name, splices), name, options)


@pytest.mark.parametrize("name", ISOLATED)
@settings(max_examples=3, derandomize=True)
@given(splices=st.lists(SPLICES, min_size=3))
def test_garbled_files_that_are_read_in_another_process(read, name, splices):
    check_sound_or_refused(read, garbled(name, splices), name, {})


def garbled(name, splices):
    content = content_of(name)
    for place, length, piece in splices:
        place %= len(content) + 1
        content = content[:place] + piece + content[place + length :]
    return content


@settings(max_examples=300)
@given(st.text('01.,;\t\n\n"ab #-', max_size=40), st.sampled_from(OPTIONS))
def test_random_text(read, text, options):
    check_sound_or_refused(read, text, "table.csv", options)
