import numpy as np
import pytest

from lapviz.analysis.profiles.variables import Categories
from lapviz.ui.painting.bulk import bulk_bounds, bulk_limits, far_points
from lapviz.ui.painting.colouring import by_column, by_number, diverging
from lapviz.ui.painting.contrast import contrasting
from lapviz.ui.style import theme
from lapviz.ui.style.colour_tables import colour_differences, colour_table


@pytest.mark.parametrize("count", [100, 50_000])
def test_a_few_far_values_set_neither_range_nor_scale(count):
    points = np.random.default_rng(0).uniform(-1, 1, (count, 2))
    assert not len(far_points(points))
    assert bulk_limits(points[:, 0]) == (points[:, 0].min(), points[:, 0].max())
    points[[0, 7]] = (500, 0), (0, -80)
    assert far_points(points).tolist() == [0, 7]
    assert bulk_bounds(points) == pytest.approx((-1, 1, -1, 1), abs=0.1)
    colouring = diverging(points[:, 0], "w")
    assert colouring.beyond == (False, True)
    assert np.ptp(colouring.shades[1:]) > 100


def test_nothing_is_far_from_a_constant_or_among_a_handful():
    indicator = np.random.default_rng(0).normal(0, 1e-14, 1000)
    indicator[:3] = 1
    assert bulk_limits(indicator)[1] == 1
    assert not len(far_points(np.column_stack([indicator, indicator])))
    assert not len(far_points(np.array([[0, 0], [1, 0], [0, 1], [900.0, 0]])))


def test_skewed_numbers_use_the_whole_scale_and_gaps_have_no_colour():
    values = np.random.default_rng(0).lognormal(3, 1.5, 2000)
    values[:5] = np.nan
    colouring = by_number(values, "degree")
    assert (colouring.shades[:5] == theme.NO_VALUE).all()
    assert colouring.value_at(0.5) == pytest.approx(np.nanmedian(values), rel=0.01)
    assert np.subtract(*np.percentile(colouring.shades[5:], (75, 25))) > 60
    assert np.array_equal(colouring.between(0.5, 1), values >= colouring.value_at(0.5))
    for node in range(5, 50):
        if values[node] < colouring.limits[1]:
            read_off = colouring.value_at(colouring.shades[node] / 254)
            assert read_off == pytest.approx(values[node], rel=0.03, abs=0.03)
    assert not by_number(np.arange(100.0), "even").bend


def test_hundreds_of_texts_are_listed_commonest_first():
    texts = [f"town {number}" for number in range(400)]
    codes = np.concatenate([np.arange(300), [250] * 9, [40] * 5, [-1]])
    colouring = by_column(Categories(texts, codes), "town")
    first, second, *_, last = colouring.entries
    assert (first.name, second.name, last.name) == ("town 250", "town 40", "none")
    assert colouring.category_count == 301
    assert np.array_equal(colouring.codes == first.code, codes == 250)


@pytest.mark.parametrize("look", [theme.LIGHT, theme.DARK], ids=lambda look: look.name)
def test_sixty_four_categories_have_colours_of_their_own(look):
    table = colour_table(look, "categories")[:64]
    assert [f"#{colour:06x}" for colour in table[:16]] == list(look.categories)
    rgb = np.column_stack([table >> shift & 255 for shift in (16, 8, 0)]).astype(int)
    apart = np.linalg.norm(rgb[:, None] - rgb, axis=2)
    assert apart[np.triu_indices(64, 1)].min() > 20


@pytest.mark.parametrize("side", [7, 14])
def test_clusters_side_by_side_get_unlike_colours(side):
    centres = np.indices((side, side)).reshape(2, -1).T.astype(float)
    groups = np.random.default_rng(0).permutation(side**2)
    colours = contrasting(np.arange(side**2), groups, None, centres)
    assert len(set(colours.tolist())) == side**2
    assert len(set((colours % 64).tolist())) == min(side**2, 64)
    first, second = np.nonzero(np.linalg.norm(centres[:, None] - centres, axis=2) == 1)

    def least_difference(shades):
        return colour_differences()[shades[first] % 64, shades[second] % 64].min()

    assert least_difference(colours[groups]) > 0.1 > least_difference(groups)
