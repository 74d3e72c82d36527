import pytest

from tests.dictionary.mirror import mirror


@pytest.fixture
def data(tmp_path, monkeypatch):
    """An empty data folder that does not exist yet."""
    monkeypatch.setenv("EXPRESS_META_DATA", str(tmp_path / "data"))
    return tmp_path / "data"


@pytest.fixture
def server(monkeypatch, data):
    with mirror(monkeypatch) as running:
        yield running
