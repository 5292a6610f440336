import csv
import json
import os
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtGui import QImage

import lapviz
from lapviz import desktop, launch
from lapviz.cli import main


def summary(capsys, *arguments):
    assert main(["analyze", *map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def run_without_display(*arguments, **variables):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=environment | variables)


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "blobs.csv"
    data = lapviz.example("blobs", size=60, noise=0.1)
    rows = [f"{x},{y},{label}" for (x, y), label in zip(data.points, data.labels, strict=True)]
    path.write_text("\n".join([*rows, "0.5,,top"]))
    return path


def test_json_summary(table, capsys):
    found = summary(capsys, table, "--graph", "mutual-knn", "--k", 15, "--constraint", "ordinary")
    result = lapviz.analyze(lapviz.load(table), graph="mutual-knn", k=15, constraint="ordinary")
    assert found["eigenvalues"] == result.eigenvalues.tolist()
    assert found["edges"] == result.weights.nnz // 2
    assert found["settings"]["kernel"] == "local"
    assert {"code", "message"} == set(found["notices"][0])
    expected = {
        "kind": "points",
        "nodes": 60,
        "components": 3,
        "features": ["column 1", "column 2"],
        "label": "column 3",
        "dropped_rows": 1,
        "cluster_sizes": [20, 20, 20],
        "ari": 1.0,
    }
    assert {name: found[name] for name in expected} == expected


def test_load_options_are_flags(table, capsys):
    found = summary(capsys, table, "--kind", "points", "--features", "column 2", "--label", "")
    assert (found["features"], found["label"], found["ari"]) == (["column 2"], None, None)


def test_out_keeps_the_rows_and_adds_the_results(table, tmp_path, capsys):
    out = tmp_path / "out.csv"
    assert main(["analyze", str(table), "--dimensions", "3", "--out", str(out)]) == 0
    assert "ARI" in capsys.readouterr().out
    _, *rows = csv.reader(out.read_text(encoding="utf-8-sig").splitlines())
    result = lapviz.analyze(lapviz.load(table), dimensions=3)
    assert [",".join(row[:3]) for row in rows] == table.read_text().splitlines()
    assert [int(row[3]) for row in rows[:-1]] == result.labels.tolist()
    assert np.array([row[4:] for row in rows[:-1]], float) == pytest.approx(result.embedding)
    assert rows[-1][3:] == [""] * 4


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("analyze", "FILE or --example"),
        ("analyze absent.csv", "absent.csv"),
        ("analyze --example none", "moons"),
        ("analyze --example moons --k 0", "at least 1"),
        ("analyze --example moons --k many", "--k"),
        ("analyze --example moons --graph star", "mutual-knn"),
        ("analyze --example moons --label x", "--label"),
        ("analyze --example moons --out absent/out.csv", "absent/out.csv"),
        ("analyze {table} --out {table}", "overwrite"),
        ("analyze {table} --save-graph {table}", "overwrite"),
        ("analyze {table} --out a.csv --save-eigenvalues a.csv", "same name"),
        ("analyze {table} --save-graph a.txt", ".graphml"),
        ("analyze {table} --save-workspace a.zip", ".lapviz"),
        ("analyze absent.lapviz", "absent.lapviz"),
        ("analyze absent.lapviz --label x", "Leave out"),
        ("analyze a.lapviz-lesson", "window"),
        ("render --example moons", "--out"),
        ("render --example moons --out a.jpg", ".png"),
        ("render --example moons --out a.png --size big", "1600x900"),
        ("render --example moons --report --out a.png", ".pdf"),
        ("render --example moons --report --panel heat --out a.pdf", "not allowed"),
        ("--example moons --sigma -1", "above 0"),
    ],
)
def test_bad_input_is_one_line_and_status_2(arguments, cause, table, capsys, monkeypatch):
    monkeypatch.chdir(table.parent)
    assert main(arguments.format(table=table.name).split()) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err


def test_saved_profiles_are_in_the_files_units(tmp_path):
    path, out = tmp_path / "in.csv", tmp_path / "profiles.csv"
    rows = [f"{x + 100 * (x < 8)}.5,{x * 7 % 5}.5,{'=a' if x < 8 else 'b'}\n" for x in range(20)]
    path.write_text("=x,y,kind\n" + "".join(rows))
    flags = ["--clusters", "2", "--k", "5", "--scale", "none", "--save-profiles", str(out)]
    assert main(["analyze", str(path), *flags]) == 0
    found = {(r["cluster"], r["name"]): r for r in csv.DictReader(out.read_text().splitlines())}
    small = found["1", "'=x"]
    assert [float(small[key]) for key in ("size", "value", "overall")] == [8, 104, 50]
    assert found["1", "kind"]["category"] == "'=a"


def test_analysis_imports_no_qt():
    code = (
        "import sys, lapviz, lapviz.cli; [getattr(lapviz, name) for name in lapviz.__all__];"
        "lapviz.cli.main(['analyze', '--example', 'moons']); sys.exit('PySide6' in sys.modules)"
    )
    done = run_without_display("-c", code)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("variables", [{}, {"WAYLAND_DISPLAY": "absent"}, {"DISPLAY": "nonsense"}])
def test_without_a_display_it_points_to_the_other_commands(variables):
    done = run_without_display("-m", "lapviz", **variables)
    assert done.returncode == 2
    assert "no display" in done.stderr
    assert "lapviz render" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks Qt's libraries")
def test_missing_libraries_are_named_with_their_packages(monkeypatch):
    monkeypatch.setattr(desktop, "_loads", lambda library: library != "libEGL.so.1")
    monkeypatch.setattr(desktop.shutil, "which", lambda name: name == "apt-get")
    message = desktop.obstacle(window=False)
    assert "(libEGL.so.1)" in message
    assert message.endswith("apt-get install -y --no-install-recommends libegl1")


@pytest.mark.parametrize(
    ("flags", "size"),
    [([], (1600, 900)), (["--panel", "clusters", "--size", "500x333"], (500, 333))],
)
def test_render_needs_no_display(tmp_path, flags, size):
    out = tmp_path / "figure.png"
    done = run_without_display("-m", "lapviz", "render", "--example", "blobs", *flags, "--out", out)
    assert (done.returncode, done.stderr) == (0, "")
    image = QImage(str(out)).convertToFormat(QImage.Format.Format_RGB32)
    assert (image.width(), image.height()) == size
    colours = np.frombuffer(image.constBits(), np.uint32) & 0xFFFFFF
    for cluster_colour in (0x0072B2, 0xE69F00, 0x009E73):
        assert (colours == cluster_colour).sum() > 200


@pytest.mark.parametrize("flags", [["--panel", "none"], ["--graph", "full", "--kernel", "binary"]])
def test_a_failed_render_writes_nothing(tmp_path, flags):
    out = tmp_path / "figure.png"
    done = run_without_display("-m", "lapviz", "render", "--example", "blobs", *flags, "--out", out)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert not out.exists()


@pytest.mark.parametrize(
    ("file", "flags", "least"),
    [
        ("tables/iris.data", ["--clusters", 3], 0.73),
        ("clustering/jain.csv", ["--label", "label", "--clusters", 2], 0.99),
    ],
)
def test_public_files_cluster_well(public_data, capsys, file, flags, least):
    assert summary(capsys, public_data / file, *flags)["ari"] >= least


@pytest.mark.skipif(sys.platform == "win32", reason="links need privileges there")
@pytest.mark.parametrize(
    "output", ["~/blobs.csv", "absent/../blobs.csv", "soft.csv", "hard.csv", "labels.txt"]
)
@pytest.mark.parametrize("flag", ["--out", "--save-eigenvalues", "--save-eigenvectors"])
def test_no_name_for_an_input_can_overwrite_it(table, flag, output, capsys, monkeypatch):
    monkeypatch.chdir(table.parent)
    monkeypatch.setenv("HOME", str(table.parent))
    os.symlink(table, "soft.csv")
    os.link(table, "hard.csv")
    (table.parent / "labels.txt").write_text("a\n" * 61)
    before = {path: path.read_bytes() for path in table.parent.iterdir()}
    assert main(["analyze", "~/blobs.csv", "--label-file=~/labels.txt", f"{flag}={output}"]) == 2
    assert f"{flag} would overwrite the input" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in table.parent.iterdir()} == before


def test_two_names_for_one_output_are_refused(tmp_path, capsys, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    flags = ["--out=~/a.csv", f"--save-graph={tmp_path / 'a.csv'}"]
    assert main(["analyze", "--example", "chain", *flags]) == 2
    assert "Two outputs" in capsys.readouterr().err


def test_a_figure_cannot_replace_one_of_a_folders_pictures(tmp_path, capsys):
    picture = tmp_path / "cats" / "1.png"
    picture.parent.mkdir()
    picture.write_bytes(b"a cat")
    assert main(["render", str(tmp_path), "--out", str(picture)]) == 2
    assert "overwrite the input file “1.png”" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="it has no /dev/stdout")
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/{}"])
def test_output_to_an_open_log_is_appended(tmp_path, name):
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with log.open("a") as stream:
        words = ["analyze", "--example", "chain", "--out", name.format(stream.fileno())]
        command = [sys.executable, "-m", "lapviz", *words]
        subprocess.run(command, stdout=stream, pass_fds=[stream.fileno()], check=True)
    first, header, *rest = log.read_text().splitlines()
    assert first == "earlier"
    assert "cluster,embedding_1" in header
    assert any(line.startswith("eigenvalues") for line in rest)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("words", ["analyze --example chain --json", "--help"])
def test_a_full_disk_on_standard_output_is_one_line(words):
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "lapviz", *words.split()]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr == "lapviz: Can't write to standard output: No space left on device.\n"


def test_the_largest_component_can_be_taken_and_saved(tmp_path, capsys):
    path, saved = tmp_path / "edges.csv", tmp_path / "part.lapviz"
    path.write_text("source,target\nx,y\na,b\nb,c\nc,a\nc,d\n")
    found = summary(capsys, path, "--largest-component", "--save-workspace", saved)
    assert (found["nodes"], found["edges"], found["components"]) == (4, 4, 1)
    assert summary(capsys, saved)["eigenvalues"] == found["eigenvalues"]
    assert main(["analyze", "--example", "moons", "--largest-component"]) == 2
    assert "given graph" in capsys.readouterr().err


@pytest.mark.parametrize(("platform", "chosen"), [("darwin", "offscreen"), ("win32", "native")])
def test_render_is_offscreen_except_on_windows(monkeypatch, platform, chosen):
    monkeypatch.setenv("QT_QPA_PLATFORM", "native")
    monkeypatch.setattr(launch, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(launch, "_state", lambda *_, **__: None)
    launch._state_offscreen(None, {})
    assert os.environ["QT_QPA_PLATFORM"] == chosen
