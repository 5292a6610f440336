import errno
import io
import json
import os
import subprocess
import sys
import zipfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lapviz
from lapviz.analysis.model.settings import Settings, settings_for
from lapviz.base.monitor import Cancelled, Monitor
from lapviz.data.model.edits import blank
from lapviz.data.model.graph_edits import blank_graph
from lapviz.data.model.provenance import ExampleSpec
from lapviz.storage import archive
from lapviz.storage.archive import read_archive, write_archive
from lapviz.storage.workspace import Workspace, read_workspace, write_workspace
from tests.storage import samples
from tests.storage.sameness import assert_same

VERSION_1 = Path(__file__).parent / "version-1"
VERSION_2 = Path(__file__).parent / "version-2"


def save(data, folder, **settings):
    path = folder / "work.lapviz"
    write_workspace(path, Workspace(data, settings_for(data, **settings)))
    return path


@pytest.fixture
def saved(tmp_path):
    return save(lapviz.example("chain"), tmp_path)


@pytest.mark.parametrize("make", samples.KINDS)
def test_every_kind_comes_back_exactly(make, tmp_path):
    data = make(tmp_path)
    view = {"heat.time": 0.1 + 0.2, "heat.hot": [3, 4], "of.a.later.version": {"a": None}}
    settings = settings_for(data, clusters=2, constraint="ordinary")
    before = Workspace(data, settings, ExampleSpec("moons", 30, 0.25, 4), view)
    write_workspace(tmp_path / "work.lapviz", before)
    assert_same(read_workspace(tmp_path / "work.lapviz"), before)
    again = lapviz.analyze(lapviz.load(tmp_path / "work.lapviz"))
    assert again.summary() == lapviz.analyze(data, clusters=2, constraint="ordinary").summary()
    with zipfile.ZipFile(tmp_path / "work.lapviz") as members:
        assert not any(tmp_path.name.encode() in members.read(m) for m in members.namelist())


@pytest.mark.parametrize("data", [blank(), blank_graph()])
def test_nothing_at_all_comes_back(data, tmp_path):
    assert_same(read_workspace(save(data, tmp_path)).data, data)


def test_arrays_keep_their_type_order_and_values(tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "_STEP", 7)
    grid = np.arange(12.0).reshape(3, 4)
    arrays = {"f": grid.T, "big": grid.astype(">i4"), "gaps": grid[:, ::2], "no": np.empty((0, 3))}
    write_archive(tmp_path / "a.zip", {"n": np.int64(3)}, arrays)
    manifest, found = read_archive(tmp_path / "a.zip")
    assert manifest == {"n": 3}
    assert found["f"].flags.f_contiguous
    with np.load(tmp_path / "a.zip", allow_pickle=False) as peer:
        for name, array in arrays.items():
            assert np.array_equal(found[name], array)
            assert np.array_equal(peer[name], array)


# These files stand for those in people's hands. They are never made again.
@pytest.mark.parametrize(
    ("name", "kind", "nodes"),
    [
        ("table", "points", 29),
        ("graph", "edges", 10),
        ("pictures", "images", 8),
        ("photograph", "image", 48),
        ("text", "text", 13),
    ],
)
def test_version_1_files_open_and_solve(name, kind, nodes):
    data = lapviz.load(VERSION_1 / f"{name}.lapviz")
    result = lapviz.analyze(data)
    assert (data.kind, len(data), result.settings.constraint) == (kind, nodes, "ordinary")
    assert len(set(result.labels)) == 2


def test_version_1_files_hold_what_they_held():
    table, graph, pictures, photograph, text = (
        read_workspace(VERSION_1 / f"{name}.lapviz")
        for name in ("table", "graph", "pictures", "photograph", "text")
    )
    assert table.data.features == ("<b>x</b>", "=1+1")
    assert table.data.points[-1].tolist() == [0.1, 1 / 3]
    assert (table.data.ids[-1], table.data.next_id) == (31, 33)
    assert table.data.table.column("name").cell(4) == "two\nlines4"
    assert table.view.items() >= {"heat.start": "node", "heat.time": 0.5}.items()
    assert (table.view["heat.hot"], table.view["embedding.apart"]) == ([3], False)
    assert graph.data.names.tolist() == samples.AWKWARD
    assert graph.data.weights.diagonal(1).tolist() == [*(n / 3 for n in range(1, 9)), 0]
    assert graph.data.layout[4].tolist() == [4, 1]
    assert pictures.data.pictures[1, :, 0, 0].tolist() == [255, 20, 20, 20]
    assert photograph.data.photograph.full.shape == (6, 8, 3)
    assert "fox" in text.data.names


def test_version_2_files_hold_what_they_held():
    subset, graph = (read_workspace(VERSION_2 / f"{name}.lapviz") for name in ("subset", "graph"))
    assert (len(subset.data), len(subset.whole.data)) == (20, 30)
    assert (subset.settings.density, subset.whole.settings.density) == (1.5, None)
    assert subset.whole.data.table.column("name").cell(4) == "two\nlines4"
    assert subset.whole.data.lineage is subset.data.lineage
    assert [each["name"] for each in subset.view["clusters.names"]] == ["<b>first</b>"]
    assert subset.view["propagate.labels"][1] == {"name": "Class 2", "nodes": [7, 8]}
    assert subset.view["pose"]["clusters"][:2] == [5, 3]
    assert len(set(lapviz.analyze(subset.with_preset()).labels)) == 2
    assert graph.data.column("height").tolist() == [0.5 * node for node in range(10)]
    assert graph.data.column("side").tolist() == ["left", "żółw"] * 5


def test_saved_settings_are_a_preset_that_arguments_override(tmp_path):
    path = save(lapviz.example("blobs", size=40), tmp_path, k=7, kernel="binary")
    assert lapviz.analyze(lapviz.load(path)).settings.kernel == "binary"
    assert lapviz.analyze(lapviz.load(path, kind=None), k=9).settings.k == 9
    with pytest.raises(lapviz.InputError, match="Leave out"):
        lapviz.load(path, label="x")


def test_a_full_disk_leaves_the_old_file_whole(saved):
    resource = pytest.importorskip("resource")
    old, limits = saved.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    large = Workspace(lapviz.example("moons", size=100_000), Settings())
    # The system itself then refuses the writing half way, as it does when the disk is full.
    resource.setrlimit(resource.RLIMIT_FSIZE, (1_000_000, limits[1]))
    try:
        with pytest.raises(lapviz.InputError, match="Can't write"):
            write_workspace(saved, large)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (saved.read_bytes(), os.listdir(saved.parent)) == (old, [saved.name])


def test_a_disk_found_full_only_on_flushing_leaves_the_old_file_whole(saved, monkeypatch):
    def refuse(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    old = saved.read_bytes()
    monkeypatch.setattr(os, "fsync", refuse)
    with pytest.raises(lapviz.InputError, match="No space left"):
        save(blank(), saved.parent)
    assert (saved.read_bytes(), os.listdir(saved.parent)) == (old, [saved.name])


_HANGS_HALF_WAY = """
import sys, numpy
from lapviz.base.monitor import Monitor
from lapviz.storage.archive import write_archive
class Hang(Monitor):
    def report(self, activity, fraction=None):
        if fraction > 0.4:
            print("half", flush=True)
            sys.stdin.read()
write_archive(sys.argv[1], {}, {"a": numpy.ones(1_000_000)}, Hang())
"""


def test_a_killed_process_leaves_the_old_file_whole(saved):
    old, command = saved.read_bytes(), [sys.executable, "-c", _HANGS_HALF_WAY, str(saved)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        assert writer.stdout.readline().strip() == b"half"
        writer.kill()
    assert saved.read_bytes() == old


def test_cancelling_leaves_the_old_file_whole(saved):
    class Impatient(Monitor):
        def report(self, activity, fraction=None):
            if fraction is not None:
                raise Cancelled

    old = saved.read_bytes()
    with pytest.raises(Cancelled):
        write_workspace(saved, Workspace(lapviz.example("moons"), Settings()), Impatient())
    with pytest.raises(Cancelled):
        read_workspace(saved, Impatient())
    assert (saved.read_bytes(), os.listdir(saved.parent)) == (old, [saved.name])


def refusal(path):
    with pytest.raises(lapviz.InputError, match=f"Can't open “{path.name}”") as caught:
        read_workspace(path)
    return str(caught.value)


def replace_member(path, name, content):
    with zipfile.ZipFile(path) as old:
        members = {each: old.read(each) for each in old.namelist()} | {name: content}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for each, data in members.items():
            new.writestr(each, data)


def test_a_newer_file_says_so_whatever_else_it_holds(saved):
    replace_member(saved, "manifest.json", json.dumps({"format": "lapviz workspace", "version": 3}))
    replace_member(saved, "data/ids.npy", b"something new")
    assert "Update lapviz" in refusal(saved)


def test_other_files_are_told_from_damaged_ones(saved, tmp_path):
    saved.write_bytes(saved.read_bytes()[:-40])
    assert "cut short" in refusal(saved)
    saved.write_text("x,y\n1,2\n")
    assert "isn't a file that lapviz saved" in refusal(saved)
    write_archive(saved, {"format": "lapviz lesson"}, {})
    assert "isn't a lapviz workspace" in refusal(saved)
    assert "No such file" in refusal(tmp_path / "absent.lapviz")


def test_pickles_and_false_sizes_are_refused_unread(saved, monkeypatch):
    pickled, vast = io.BytesIO(), io.BytesIO()
    np.save(pickled, np.array([{}], dtype=object))
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
    np.lib.format.write_array_header_1_0(vast, header)
    for content in (pickled, vast):
        replace_member(saved, "data/ids.npy", content.getvalue())
        assert "damaged (“data/ids.npy”)" in refusal(saved)
    monkeypatch.setattr(archive, "MAX_BYTES", 100_000)
    replace_member(saved, "data/ids.npy", bytes(200_000))
    assert "the limit is" in refusal(saved)
    with pytest.raises(lapviz.InputError, match="too much to save"):
        save(lapviz.example("moons", size=10_000), saved.parent)


@pytest.mark.parametrize(
    ("make", "name", "place", "value"),
    [
        (samples.drawing, "points", (3, 1), np.nan),
        (samples.drawing, "ids", 4, 3),
        (samples.hand_graph, "weights.data", 0, 9.0),
        (samples.hand_graph, "weights.data", slice(None), -1.0),
        (samples.hand_graph, "weights.indices", 0, 10),
        (samples.hand_graph, "weights.indptr", 3, 99),
        (samples.hand_graph, "names.lengths", 0, 1),
        (samples.hand_graph, "names.text", 0, 255),
        (samples.hand_graph, "layout", 0, np.inf),
        (samples.distances, "distances", (0, 1), 4.0),
        (samples.photograph, "ids", -1, 48),
    ],
)
def test_broken_invariants_are_damage(make, name, place, value, tmp_path):
    path = save(make(tmp_path), tmp_path)
    manifest, arrays = read_archive(path)
    arrays[f"data/{name}"][place] = value
    write_archive(path, manifest, arrays)
    assert "damaged" in refusal(path)


def places_in(value):
    keys = value if isinstance(value, dict) else range(len(value) if type(value) is list else 0)
    for key in list(keys)[:12]:
        yield value, key
        yield from places_in(value[key])


@pytest.mark.parametrize("name", ["table", "graph", "photograph"])
def test_any_junk_in_the_manifest_gives_an_input_error_or_usable_data(name, monkeypatch):
    manifest, arrays = read_archive(VERSION_1 / f"{name}.lapviz")
    monkeypatch.setattr("lapviz.storage.workspace.read_archive", lambda *_: (manifest, arrays))
    refused = 0
    for holder, key in list(places_in(manifest)):
        sound = holder[key]
        for holder[key] in (None, -1, 10**400, "x", [[]], {"data": 1}):
            try:
                assert len(read_workspace("junk").data) == len(arrays["data/ids"])
            except lapviz.InputError:
                refused += 1
        holder[key] = sound
    assert refused > 100


@given(st.lists(st.tuples(st.integers(0, 10**6), st.integers(0, 255)), min_size=1, max_size=3))
def test_garbled_bytes_are_refused_or_harmless(tmp_path_factory, changes):
    content = bytearray((VERSION_1 / "table.lapviz").read_bytes())
    for place, byte in changes:
        content[place * 7919 % len(content)] = byte
    (path := tmp_path_factory.getbasetemp() / "garbled.lapviz").write_bytes(content)
    with suppress(lapviz.InputError):
        assert_same(read_workspace(path), read_workspace(VERSION_1 / "table.lapviz"))


def test_an_example_unknown_to_this_version_still_opens(saved):
    write_workspace(
        saved, replace(read_workspace(saved), example_spec=ExampleSpec("of-the-future"))
    )
    assert (read_workspace(saved).example_spec, len(read_workspace(saved).data)) == (None, 7)
