"""Input past the limits is refused early, and slow formats can be cancelled."""

import bz2
import gzip
import io
import lzma
import threading
import zipfile

import numpy as np
import pytest

from lapviz.base.cancellable import run_cancellable
from lapviz.base.errors import InputError
from lapviz.base.monitor import Cancelled, Monitor
from lapviz.data.load import read_dataset
from lapviz.data.text import file_content
from tests.data.helpers import ods, xlsx, zipped

ROWS = b"1,2\n" * (1 << 22)  # 16 MB


class Watcher(Monitor):
    def __init__(self, cancel_at=None):
        self.reports, self.cancel_at = [], cancel_at

    def report(self, activity, fraction=None):
        self.reports.append(activity)
        if activity == self.cancel_at:
            raise Cancelled


def deflated(*names):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in names:
            archive.writestr(name, ROWS if name == names[-1] else "<Types/>")
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "pack", "pieces"),
    [
        ("a.csv", lambda: ROWS, 0),
        ("a.csv.gz", lambda: gzip.compress(ROWS, 1), 0),
        ("a.csv.xz", lambda: lzma.compress(ROWS, preset=0), 0),
        ("joined.csv.xz", lambda: lzma.compress(ROWS[: 1 << 16]) * 256, 0),
        ("a.zip", lambda: deflated("a.csv"), 0),
        ("a.npz", lambda: deflated("x.npy"), 0),
        ("a.xlsx", lambda: deflated("[Content_Types].xml", "xl/worksheets/sheet1.xml"), 0),
        # These don't state their size, so they are unpacked as far as the limit.
        ("a.csv.bz2", lambda: bz2.compress(ROWS[: 1 << 16]) * 256, 2),
        ("joined.csv.gz", lambda: gzip.compress(ROWS[: 1 << 16]) * 256, 2),
    ],
)
def test_a_file_over_the_limit_is_not_unpacked(tmp_path, monkeypatch, name, pack, pieces):
    monkeypatch.setattr(file_content, "MAX_BYTES", 5 << 20)
    (tmp_path / name).write_bytes(pack())
    with pytest.raises(InputError, match="over the limit"):
        read_dataset(tmp_path / name, monitor=(watcher := Watcher()))
    assert len(watcher.reports) <= 1 + pieces


def test_joined_xz_files_within_the_limit_are_read(read, monkeypatch):
    parts = [b"x,y\n", b"1.5,2\n" * 700, b"3,4.5\n" * 301]
    monkeypatch.setattr(file_content, "MAX_BYTES", sum(map(len, parts)))
    assert len(read(b"".join(map(lzma.compress, parts)), "a.csv.xz")) == 1001


def test_a_gzip_file_cut_short_is_called_damaged(read):
    text = "\n".join(map(str, np.random.default_rng(0).random(3000)))
    with pytest.raises(InputError, match="damaged"):
        read(gzip.compress(text.encode())[:9000] + b"\xff" * 4, "a.csv.gz")


def test_too_many_rows_are_refused_before_they_are_split(tmp_path):
    (path := tmp_path / "a.csv.gz").write_bytes(gzip.compress(ROWS, 1))
    with pytest.raises(InputError, match="4,194,304 rows"):
        read_dataset(path, monitor=(watcher := Watcher()))
    assert "Reading rows" not in watcher.reports


def test_a_small_ods_that_repeats_a_cell_billions_of_times(read):
    archive = zipfile.ZipFile(io.BytesIO(ods([[1.5]])))
    members = {name: archive.read(name).decode() for name in archive.namelist()}
    members["content.xml"] = (
        members["content.xml"]
        .replace("<table:table-row>", '<table:table-row table:number-rows-repeated="500000">')
        .replace("<table:table-cell ", '<table:table-cell table:number-columns-repeated="8000" ')
    )
    with pytest.raises(InputError, match="too large"):
        read(zipped(members), "a.ods")


@pytest.mark.parametrize(
    ("name", "content", "activity"),
    [
        ("a.xlsx", xlsx({"a": [[1.5, 2], [3, 4]]}), "Reading the sheet"),
        ("a.gml", b"graph [ node [ id 1 ] ]", "Reading rows"),
        (
            "a.graphml",
            b'<graphml><graph><edge source="a" target="b"/></graph></graphml>',
            "Joining nodes",
        ),
    ],
    ids=["xlsx", "gml", "graphml"],
)
def test_cancelling_is_not_taken_for_damage(tmp_path, name, content, activity):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(Cancelled):
        read_dataset(tmp_path / name, monitor=Watcher(activity))


def test_a_call_that_cannot_be_interrupted_is_left_behind():
    class Gone(Monitor):
        def check(self):
            raise Cancelled

    release = threading.Event()
    with pytest.raises(Cancelled):
        run_cancellable(lambda _: release.wait(), Gone())
    release.set()
