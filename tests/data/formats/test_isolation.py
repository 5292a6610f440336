import os
import struct
import threading

import numpy as np
import pytest

from lapviz.base.errors import InputError
from lapviz.base.monitor import Cancelled, Monitor
from lapviz.data.formats import isolation
from lapviz.data.preview import Previewer
from lapviz.data.text.file_content import Source
from tests.data.formats.samples import POINTS, TABLES, mat


def crash(source):
    os._exit(3)


def hang(source):
    threading.Event().wait()


@pytest.mark.parametrize("name", ["pets.h5ad", "pets.sav"])
def test_a_table_comes_back_whole(read, name):
    assert read(TABLES[name], name).points.tolist() == POINTS


def test_errors_and_the_choice_of_parts_come_back(tmp_path):
    (path := tmp_path / "a.mat").write_bytes(mat(a=POINTS, b=POINTS[:2]))
    preview = Previewer(str(path)).preview({"sheet": "c"})
    assert "no variable “c”" in preview.error
    assert preview.settled["sheets"] == ["a", "b"]


def test_a_type_that_crashes_scipy_is_refused(read):
    content = mat(X=np.array(POINTS)).replace(struct.pack("<II", 9, 64), struct.pack("<II", 14, 64))
    with pytest.raises(InputError, match="damaged"):
        read(content, "a.mat")


@pytest.mark.parametrize(("reader", "seconds"), [(crash, 60), (hang, 0.1)])
def test_a_crash_or_a_hang_is_an_error(monkeypatch, reader, seconds):
    monkeypatch.setattr(isolation, "_PATIENCE_SECONDS", seconds)
    with pytest.raises(InputError, match="crashed or hung"):
        isolation.read_isolated(reader, Source(content=b"1"))


def test_cancelling_ends_the_process(monkeypatch):
    children, start = [], isolation.subprocess.Popen
    monkeypatch.setattr(
        isolation.subprocess,
        "Popen",
        lambda *a, **k: children.append(start(*a, **k)) or children[0],
    )

    class Impatient(Monitor):
        def check(self):
            if children:
                raise Cancelled

    with pytest.raises(Cancelled):
        isolation.read_isolated(hang, Source(content=b"1", monitor=Impatient()))
    assert children[0].wait(30) != 0
