import pytest

from express_meta.dictionary import downloads
from tests.dictionary.mirror import mirror


@pytest.fixture
def data(tmp_path, monkeypatch):
    """An empty data folder that does not exist yet."""
    monkeypatch.setenv("EXPRESS_META_DATA", str(tmp_path / "data"))
    return tmp_path / "data"


@pytest.fixture
def server(monkeypatch, data):
    monkeypatch.setattr(downloads, "_PAUSES", (0, 0))
    with mirror(monkeypatch) as running:
        yield running
