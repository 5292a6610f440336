import numpy as np

import lapviz


def codes(result):
    return [notice.code for notice in result.notices]


def test_lpp_says_when_it_drops_directions():
    points = np.random.default_rng(0).standard_normal((80, 3))
    assert "null-directions" not in codes(lapviz.analyze(points, embedding="lpp"))
    doubled = lapviz.analyze(points[:, [0, 1, 2, 0]], embedding="lpp")
    (notice,) = (each for each in doubled.notices if each.code == "null-directions")
    assert "1 direction of 4" in notice.message
