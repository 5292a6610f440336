"""Overlapping points show their mixture and density, and a selection is never lost in them."""

import numpy as np
import pytest
from PySide6.QtGui import QImage, QPainter

from lapviz.ui.painting.colouring import by_group, continuous
from lapviz.ui.painting.crowds import mixed_order
from lapviz.ui.painting.pixel_transform import PixelTransform
from lapviz.ui.painting.point_layer import PointLayer

FRAME = PixelTransform((0, 200, 0, 100), 200, 100)


def painted(positions, colouring, selected=None):
    layer, image = PointLayer(), QImage(200, 100, QImage.Format.Format_RGBA8888)
    layer.place(positions)
    layer.colour(colouring)
    layer.select(selected)
    image.fill(0)
    with QPainter(image) as painter:
        layer.paint(painter, FRAME)
    return np.array(image.constBits()).reshape(100, 200, 4).astype(int)


def two_groups(first, second):
    groups = np.repeat([0, 1], (first, second))
    return by_group(groups, (first, second), np.arange(2), "cluster")


def share_of_orange(rgba):
    solid = rgba[rgba[..., 3] > 100]
    return (solid[:, 0] > solid[:, 2]).mean()


@pytest.mark.parametrize("spread", [30.0, 0.0], ids=["crowd", "pile"])
def test_the_group_that_comes_last_gets_only_its_share(qapp, spread):
    positions = (100.2, 50.2) + np.random.default_rng(0).uniform(-1, 1, (40_000, 2)) * spread
    rgba = painted(positions, two_groups(30_000, 10_000))
    assert share_of_orange(rgba) == pytest.approx(0.25, abs=0.05)
    assert (rgba[..., 3] > 100).sum() > 50


def test_a_denser_crowd_is_bolder_but_a_value_keeps_its_colour(qapp):
    random = np.random.default_rng(0)
    thin, dense = random.uniform(10, 90, (4_000, 2)), random.uniform(10, 90, (80_000, 2))
    positions = np.vstack([thin, dense + np.array([100, 0])])

    def boldest(colouring):
        alpha = painted(positions, colouring)[20:80, :, 3]
        return np.percentile(alpha[:, 20:80], 95), np.percentile(alpha[:, 120:180], 95)

    thin_ink, dense_ink = boldest(two_groups(84_000, 0))
    assert 100 < thin_ink < 0.8 * dense_ink
    assert min(boldest(continuous(np.zeros(84_000), "viridis", "h"))) > 240


def test_selected_points_of_a_crowd_are_drawn_larger_and_on_top(qapp):
    positions = np.random.default_rng(0).uniform(0, 1, (100_000, 2)) * (200, 100)
    selected = np.arange(100_000) < 40
    bold = painted(positions, two_groups(100_000, 0), selected)[..., 3] > 128
    x, y = FRAME.to_pixels(positions[selected]).astype(int).T
    assert bold[y, x].all()
    assert 8 * 40 < bold.sum() < 25 * 40


def test_adding_nodes_leaves_the_others_in_their_order():
    before, after = mixed_order(9_000), mixed_order(20_000)
    assert np.array_equal(np.sort(after), np.arange(20_000))
    assert np.array_equal(after[after < 9_000], before)
