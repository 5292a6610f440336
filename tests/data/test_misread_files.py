"""Small files of the kinds that are easily misread, and ordinary ones in many formats."""

import json

from lapviz.data.load import load
from tests.data.test_public_files import facts


def test_every_file_reads_as_stated(public_data):
    folder = public_data / "misread"
    expected = json.loads((folder / "expected.json").read_text("utf-8"))
    assert {
        name: facts(load(folder / name), stated) for name, stated in expected.items()
    } == expected


def test_every_everyday_file_opens(public_data):
    opened = {path.name: load(path) for path in (public_data / "everyday").iterdir()}
    assert min(map(len, opened.values())) > 20
    assert opened["frey_rawface.mat"].pictures.shape == (1965, 28, 20, 1)
    assert [name for name, data in opened.items() if data.pictures is not None] == [
        "frey_rawface.mat"
    ]
