import numpy as np
import pandas as pd
import pytest

import lapviz
from tests.ui.driving import click


@pytest.fixture
def explore(open_window, settle, tmp_path):
    """Opens a table from a file, and then the pane by its button."""

    def open_one(frame, page="table", **settings):
        frame.to_csv(path := tmp_path / "input.csv", index=False)
        window = open_window(lapviz.load(path), **settings)
        click(window.explore_button)
        click(window.explore.page.buttons[page])
        settle(window)
        return window

    return open_one


@pytest.fixture
def cars():
    """Twenty small cars, then ten large ones."""
    rng, large = np.random.default_rng(0), np.arange(30) >= 20
    return pd.DataFrame(
        {
            "name": [f"{'Hauler' if big else 'Minnow'} {row}" for row, big in enumerate(large)],
            "power": rng.normal(70 + 150 * large, 5).round(1),
            "mass": rng.normal(90 + 110 * large, 5).round(1),
            "fuel": np.where(large, "diesel", "petrol"),
        }
    )
