import pytest

from express_meta.catalog import downloads
from tests.catalog.mirror import mirror


@pytest.fixture
def server(monkeypatch, data):
    monkeypatch.setattr(downloads, "_PAUSES", (0, 0))
    with mirror(monkeypatch) as running:
        yield running
