import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from lapviz.base.errors import InputError
from tests.data.formats.samples import mat
from tests.data.formats.test_formats import saved
from tests.data.helpers import codes, message

pytestmark = pytest.mark.usefixtures("in_process")


def blobs(height, width, channels=1, count=130):
    """Smooth noise over a bright band near the top, so that they have an upright."""
    noise = np.random.default_rng(0).normal(size=(count, height, width, channels))
    pictures = gaussian_filter(noise, (0, 1.5, 1.5, 0))
    pictures[:, 2:5] += 1
    return pictures


def lines(pictures, axes=(0, 1, 2, 3)):
    return pictures.transpose(axes).reshape(len(pictures), -1)


@pytest.mark.parametrize("shape", [(14, 10), (12, 12), (9, 16)])
@pytest.mark.parametrize("axes", [(0, 1, 2, 3), (0, 2, 1, 3)])
@pytest.mark.parametrize("turn", [np.asarray, np.transpose])
def test_a_mat_file_of_pictures_is_found_and_set_upright(read, shape, axes, turn):
    pictures = blobs(*shape)
    data = read(mat(X=turn(lines(pictures, axes))), "a.mat")
    assert (data.pictures.shape, codes(data)) == (pictures.shape, {"kind-guessed"})
    np.testing.assert_array_equal(data.points, lines(pictures))


def test_a_stack_in_a_mat_file_has_its_pictures_last(read):
    pictures = blobs(6, 5, 3, count=8)
    data = read(mat(X=np.moveaxis(pictures, 0, -1), y=np.arange(8) % 2), "a.mat")
    np.testing.assert_array_equal(data.points, lines(pictures))
    assert (data.pictures.shape, data.label) == (pictures.shape, "y")
    assert read(mat(X=np.moveaxis(pictures, 0, -1)), "a.mat", kind="points").pictures is None


def test_other_tables_are_offered_their_shape_and_keep_their_columns(read):
    pixels = lines(blobs(14, 10)).round(3)
    pixels[:, 0] = 0
    rows = [[f"p{n}" for n in range(140)] + ["species", "name"]]
    rows += [[*map(str, row), "xy"[n % 2], f"n{n}"] for n, row in enumerate(pixels)]
    text = "\n".join(map(",".join, rows))
    assert "picture_shape to 10x14" in message(read(text), "maybe-pictures")
    data = read(text, picture_shape="10x14")
    np.testing.assert_array_equal(data.points, pixels)
    assert (data.kind, data.labels[:2].tolist(), data.names[1]) == ("images", ["x", "y"], "n1")


@pytest.mark.parametrize("axes", [(0, 1, 2, 3), (0, 3, 1, 2)], ids=["interleaved", "planes"])
def test_colour(read, axes):
    pictures = blobs(8, 8, 3, count=5)
    data = read(saved(np.save, lines(pictures, axes)), "a.npy", picture_shape="8x8x3")
    np.testing.assert_array_equal(data.points, lines(pictures))


def test_a_stated_order_is_kept(read):
    pictures = blobs(8, 8, count=5)
    data = read(saved(np.save, lines(pictures)), "a.npy", picture_shape="8x8,columns")
    np.testing.assert_array_equal(data.points, lines(pictures, (0, 2, 1, 3)))


def test_noise_and_curves_are_not_pictures(read):
    noise = np.random.default_rng(1).normal(size=(120, 144))
    for values in (noise, noise.cumsum(axis=1), noise + np.sin(np.arange(144) * np.pi / 6)):
        assert read(mat(X=values), "a.mat").kind == "points"


@pytest.mark.parametrize(("shape", "cause"), [("5x5", "has 25 values"), ("big", "like '20x28'")])
def test_a_wrong_shape_is_explained(read, shape, cause):
    with pytest.raises(InputError, match=cause):
        read("1.5,2\n3,4.5\n", picture_shape=shape)
