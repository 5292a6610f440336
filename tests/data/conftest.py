import pytest

from lapviz.data.formats import isolation
from lapviz.data.load import load


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Load text or bytes as a file of the given name."""
    folder = tmp_path_factory.mktemp("files")

    def read(content, name="table.csv", **options):
        path = folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load(path, **options)

    return read


@pytest.fixture
def in_process(monkeypatch):
    """Spares each read the start of another Python, and lets patches reach the reader."""
    monkeypatch.setattr(isolation, "read_isolated", lambda read, source: read(source))
