"""A theme's colours for data, as tables that a node's shade indexes."""

from functools import cache

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray

from lapviz.ui.style.theme import NO_VALUE, Theme


@cache
def colour_table(theme: Theme, scale: str) -> NDArray[np.uint32]:
    """256 colours as 0xRRGGBB, for "categories", "diverging", "plasma" or "viridis"."""
    steps = np.linspace(0, 1, NO_VALUE)
    if scale == "categories":
        rgb = np.resize(_channels(theme.categories), (NO_VALUE, 3))
    elif scale == "diverging":
        stops = _channels(theme.diverging)
        places = np.linspace(0, 1, len(stops))
        rgb = np.column_stack([np.interp(steps, places, channel) for channel in stops.T])
    else:
        rgb = pg.colormap.get(scale).map(np.interp(steps, (0, 1), theme.span))[:, :3]
    rgb = np.vstack([rgb, _channels((theme.no_value,))]).astype(np.uint32)
    return np.asarray(rgb[:, 0] << 16 | rgb[:, 1] << 8 | rgb[:, 2])


def _channels(colours: tuple[str, ...]) -> NDArray[np.int64]:
    return np.array([list(bytes.fromhex(colour[1:])) for colour in colours])
