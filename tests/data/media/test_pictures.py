import contextlib
import csv
import gzip
import io
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from lapviz import InputError, analyze, load
from lapviz.base.monitor import Cancelled, Monitor
from lapviz.cli import main
from lapviz.data.load import read_dataset
from lapviz.data.media.photograph import MOST_NODES, cielab

NOISE = np.random.default_rng(0).integers(0, 256, (12, 20, 3), dtype=np.uint8)
STACK = np.random.default_rng(1).random((7, 5, 6))


def encoded(picture, form="PNG", **options):
    image = picture if isinstance(picture, Image.Image) else Image.fromarray(picture)
    image.save(stream := io.BytesIO(), form, **options)
    return stream.getvalue()


def saved(array=None, **arrays):
    stream = io.BytesIO()
    np.savez(stream, **arrays) if arrays else np.save(stream, array)
    return stream.getvalue()


def codes(data):
    return [notice.code for notice in data.notices]


@pytest.mark.parametrize("form", ["PNG", "BMP", "TIFF", "PPM"])
def test_each_pixel_is_a_node_in_its_place(read, form):
    data = read(encoded(NOISE, form), f"noise.{form.lower()}")
    assert (data.kind, len(data), codes(data)) == ("image", 240, ["read-as"])
    np.testing.assert_array_equal(data.photograph.full, NOISE)
    np.testing.assert_array_equal(data.points[23], cielab(NOISE[1, 3:4])[0])
    assert data.layout[23].tolist() == [3, 10]


def test_colours_are_cielab():
    colours = np.array([[255, 255, 255], [0, 0, 0], [255, 0, 0], [0, 0, 255]], np.uint8)
    expected = [[100, 0, 0], [0, 0, 0], [53.24, 80.09, 67.20], [32.30, 79.19, -107.86]]
    np.testing.assert_allclose(cielab(colours), expected, atol=0.03)


def test_a_misnamed_or_packed_picture_is_read(read):
    assert read(encoded(NOISE), "noise.csv").kind == "image"
    assert read(gzip.compress(encoded(NOISE)), "noise.png.gz").kind == "image"


@pytest.mark.parametrize("form", ["PNG", "JPEG", "TIFF", "WEBP"])
def test_a_photograph_taken_on_its_side_stands_upright(read, form):
    lying = np.zeros((16, 32, 3), np.uint8)
    lying[:, :16] = 255
    exif = Image.Exif()
    exif[0x0112] = 6
    full = read(encoded(lying, form, exif=exif), "side.jpg").photograph.full
    assert full.shape == (32, 16, 3)
    assert full[:12].min() > 240 > 15 > full[20:].max()


def test_grey_deep_palette_and_clear_pixels(read):
    def shown(image, **options):
        return read(encoded(image, **options), "p.png").photograph.full[0].tolist()

    greys = [[0] * 3, [51] * 3, [255] * 3]
    assert shown(np.array([[0, 51, 255]], np.uint8)) == greys
    assert shown(np.array([[0, 13107, 65535]], np.uint16)) == greys
    clear = np.array([[[9, 9, 9, 0], [9, 8, 7, 255]]], np.uint8)
    assert shown(clear) == [[255] * 3, [9, 8, 7]]
    palette = Image.fromarray(np.array([[0, 1]], np.uint8))
    palette.putpalette([200, 0, 0, 0, 0, 90])
    assert shown(palette) == [[200, 0, 0], [0, 0, 90]]
    assert shown(palette, transparency=0) == [[255] * 3, [0, 0, 90]]


@pytest.mark.parametrize("shape", [(300, 400), (1, 30_000), (30_000, 2)])
def test_a_large_photograph_is_scaled_down_but_kept(read, shape):
    data = read(encoded(np.zeros(shape, np.uint8)), "large.png")
    assert 0.9 * MOST_NODES < len(data) <= MOST_NODES
    assert data.photograph.full.shape == (*shape, 3)
    assert "scaled-down" in codes(data)


@pytest.mark.parametrize("side", [12_000, 60_000])
def test_an_oversized_picture_is_refused_from_its_header(read, side):
    content = encoded(NOISE)
    header = b"IHDR" + struct.pack(">II", side, side) + content[24:29]
    with pytest.raises(InputError, match="million pixels"):
        read(content[:12] + header + struct.pack(">I", zlib.crc32(header)) + content[33:], "b.png")


@pytest.fixture
def folder(tmp_path):
    for name, level in {"cats/c10": 10, "cats/c2": 20, "dogs/d": 30, ".trash/x": 0}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / f"{name}.png").write_bytes(encoded(np.full((6, 8), level, np.uint8)))
    return tmp_path


def test_a_folder_gives_names_and_labels(folder):
    data = load(folder)
    assert (data.kind, data.pictures.shape, codes(data)) == ("images", (3, 6, 8, 1), ["read-as"])
    assert data.names.tolist() == ["c2.png", "c10.png", "d.png"]
    assert data.labels.tolist() == ["cats", "cats", "dogs"]
    assert data.points[:, 0].tolist() == [20, 10, 30]
    assert load(folder, label="").labels is None


def test_odd_and_broken_files_in_a_folder_are_counted(folder):
    (folder / "dogs/big.png").write_bytes(encoded(NOISE))
    (folder / "dogs/cut.png").write_bytes(encoded(NOISE)[:100])
    (folder / "dogs/empty.jpg").write_bytes(b"")
    (folder / "notes.txt").write_text("not a picture")
    data = load(folder, kind="images")
    assert (data.pictures.shape, data.dropped_rows) == ((4, 6, 8, 3), 2)
    assert codes(data) == ["read-as", "mixed-sizes", "unreadable-files"]
    assert "cut.png" in data.notices[2].message


def test_reading_a_folder_reports_progress_and_can_be_cancelled(folder):
    class Impatient(Monitor):
        def report(self, activity, fraction=None):
            if activity == "Reading the pictures" and fraction > 0.5:
                raise Cancelled

    with pytest.raises(Cancelled):
        read_dataset(folder, monitor=Impatient())


def test_a_stack_keeps_its_numbers(read):
    data = read(saved(STACK), "stack.npy")
    assert (data.kind, data.pictures.shape) == ("images", (7, 5, 6, 1))
    np.testing.assert_array_equal(data.points, STACK.reshape(7, -1))
    np.testing.assert_allclose(data.pictures[..., 0], STACK / STACK.max() * 255, atol=0.51)
    assert data.features[7] == "row 2 column 2"


def test_the_shapes_that_a_stack_may_have(read):
    colour = np.stack([NOISE, NOISE[::-1]])
    for array in (colour, colour.transpose(0, 3, 1, 2)):
        np.testing.assert_array_equal(read(saved(array), "s.npy").pictures, colour)
    assert read(saved(np.ones((3, 16))), "s.npy", kind="images").pictures.shape == (3, 4, 4, 1)
    assert read(saved(np.ones((3, 16))), "s.npy").kind == "points"
    assert read(saved(NOISE), "s.npy").kind == "image"
    assert len(read(saved(NOISE), "s.npy", kind="images")) == 12
    large = read(saved(np.ones((2, 128, 128))), "s.npy")
    assert (large.pictures.shape, codes(large)[1]) == ((2, 64, 64, 1), "scaled-down")


def test_an_archive_labels_and_names_its_stack(read):
    content = saved(x=STACK, y=np.arange(7) % 2, names=np.array(list("abcdefg")), age=np.ones(7))
    data = read(content, "s.npz")
    assert (data.label, data.labels[1], data.names[2]) == ("y", "1", "c")
    assert read(content, "s.npz", label="age").label == "age"
    assert len(read(saved(a=STACK, b=STACK[:3]), "s.npz", sheet="b")) == 3


def test_the_frames_of_an_animation_are_a_stack_on_request(read):
    frames = [Image.new("L", (5, 4), level) for level in (0, 100, 200)]
    content = encoded(frames[0], "TIFF", save_all=True, append_images=frames[1:])
    assert read(content, "a.tif", kind="images").points[:, 0].tolist() == [0, 100, 200]
    assert "first-frame" in codes(read(content, "a.tif"))


@pytest.mark.parametrize(
    ("content", "name", "options", "cause"),
    [
        (encoded(NOISE)[:200], "a.png", {}, "cut short"),
        (b"x,y\n1,2\n", "a.png", {}, "no picture"),
        (encoded(NOISE), "a.png", {"kind": "images"}, "one picture"),
        (encoded(NOISE), "a.png", {"features": "a"}, "leave out features"),
        (encoded(NOISE), "a.png", {"label": "a"}, "Leave out label"),
        (saved(STACK * np.nan), "a.npy", {}, "NaN"),
        (saved(STACK * 1j), "a.npy", {}, "real numbers"),
        (saved(STACK[:0]), "a.npy", {}, "no pixels"),
        (saved(STACK), "a.npy", {"kind": "image"}, "set kind to images"),
        (saved(np.ones((2, 5, 5, 5))), "a.npy", {}, "last axis of 3"),
        (saved(a=STACK, b=STACK), "a.npz", {}, "Set sheet"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(read, content, name, options, cause):
    with pytest.raises(InputError, match=cause):
        read(content, name, **options)


@pytest.mark.parametrize("form", ["png", "jpeg", "gif", "bmp", "tiff", "webp", "npy", "npz"])
@given(changes=st.lists(st.tuples(st.integers(0, 400), st.integers(0, 255)), max_size=4))
def test_garbled_files_are_read_or_refused(read, form, changes):
    arrays = {"npy": saved(STACK), "npz": saved(x=STACK, y=np.ones(7))}
    content = bytearray(arrays.get(form) or encoded(NOISE, form))
    for place, byte in changes:
        content[place % len(content)] = byte
    with contextlib.suppress(InputError):
        data = read(bytes(content), f"garbled.{form}")
        assert np.isfinite(data.points).all()
        assert len(data.points) == len(data) > 0


def test_two_kinds_of_picture_are_two_clusters(read):
    stack = np.random.default_rng(0).random((40, 8, 8))
    stack[::2, :4] += 2
    assert analyze(read(saved(x=stack, labels=np.arange(40) % 2), "s.npz")).ari == 1


def test_the_command_line_writes_a_row_for_each_picture(folder, capsys):
    assert main(["analyze", str(folder), "--kind", "images", "--out", str(folder / "o.csv")]) == 0
    rows = list(csv.DictReader((folder / "o.csv").read_text().splitlines()))
    assert [(row["name"], row["folder"]) for row in rows][1:] == [
        ("c10.png", "cats"),
        ("d.png", "dogs"),
    ]
