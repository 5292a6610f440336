"""A theme's colours for data, as tables that a node's shade indexes."""

from functools import cache

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray

from lapviz.base.arrays import Floats, Ints
from lapviz.ui.style.theme import DARK, LIGHT, NO_VALUE, Theme

CATEGORY_COUNT = 64
# Björn Ottosson's Oklab, in which equal distances look about equally different.
_CONES = np.array(
    [[0.41222, 0.53633, 0.05145], [0.21190, 0.68070, 0.10740], [0.08830, 0.28172, 0.62998]]
)
_OPPONENTS = np.array(
    [[0.21045, 0.79362, -0.00407], [1.97800, -2.42859, 0.45059], [0.02590, 0.78277, -0.80868]]
)


@cache
def colour_table(theme: Theme, scale: str) -> NDArray[np.uint32]:
    """256 colours as 0xRRGGBB, for "categories", "diverging", "plasma" or "viridis"."""
    steps = np.linspace(0, 1, NO_VALUE)
    if scale == "categories":
        rgb = np.resize(_categories()[int(theme.name == "dark")], (NO_VALUE, 3))
    elif scale == "diverging":
        stops = _channels(theme.diverging)
        places = np.linspace(0, 1, len(stops))
        rgb = np.column_stack([np.interp(steps, places, channel) for channel in stops.T])
    else:
        rgb = pg.colormap.get(scale).map(np.interp(steps, (0, 1), theme.span))[:, :3]
    rgb = np.vstack([rgb, _channels((theme.no_value,))]).astype(np.uint32)
    return np.asarray(rgb[:, 0] << 16 | rgb[:, 1] << 8 | rgb[:, 2])


@cache
def colour_differences() -> Floats:
    """Between each two colours for categories, in the theme where it is less."""
    places = _oklab(_categories())
    return np.asarray(np.linalg.norm(places[:, :, None] - places[:, None], axis=3).min(axis=0))


@cache
def _categories() -> Ints:
    """For light and dark: the theme's own, then always the colour least like those before it."""
    light = np.indices((12, 12, 12)).reshape(3, -1).T * 23
    lightness, *hue = _oklab(light).T
    light = light[(lightness > 0.38) & (lightness < 0.85) & (np.hypot(*hue) < 0.24)]
    own = np.array([_channels(look.categories) for look in (LIGHT, DARK)])
    colours = np.concatenate([own, [light, light + (255 - light) // 6]], axis=1)
    places, chosen = _oklab(colours), list(range(own.shape[1]))
    nearest = np.full(colours.shape[1], np.inf)
    for place in range(CATEGORY_COUNT):
        if place == len(chosen):
            chosen.append(int(nearest.argmax()))
        apart = np.linalg.norm(places - places[:, chosen[place], None], axis=2).min(axis=0)
        nearest = np.minimum(nearest, apart)
    return np.asarray(colours[:, chosen])


def _oklab(rgb: Ints) -> Floats:
    return np.asarray(np.cbrt((rgb / 255) ** 2.2 @ _CONES.T) @ _OPPONENTS.T)


def _channels(colours: tuple[str, ...]) -> NDArray[np.int64]:
    return np.array([list(bytes.fromhex(colour[1:])) for colour in colours])
