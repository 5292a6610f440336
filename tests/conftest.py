import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from lapviz.ui import find_fonts_offscreen

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
find_fonts_offscreen()

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public_data():
    """The folder of real public files, which are not part of the project."""
    folder = os.environ.get("LAPVIZ_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("LAPVIZ_TEST_DATA does not name the folder of public test files")
    return Path(folder)


@pytest.fixture(autouse=True)
def own_home(tmp_path_factory, monkeypatch):
    """No test reads or writes the user's own preferences and autosaves."""
    monkeypatch.setenv("LAPVIZ_HOME", str(tmp_path_factory.mktemp("home")))
