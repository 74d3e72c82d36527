"""Keeps the tests away from the user's own folders, and makes the properties repeatable."""

import pytest
from hypothesis import HealthCheck, settings

from express_meta import load_schema
from express_meta.demo import SCHEMA
from tests.corpus import CORPUS
from tests.samples import EVERYTHING

settings.register_profile(
    "repeatable", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("repeatable")


@pytest.fixture(scope="session", autouse=True)
def private_folders(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EXPRESS_META_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("EXPRESS_META_DATA", str(tmp_path_factory.mktemp("data")))
        patch.delenv("EXPRESS_META_PATH", raising=False)
        yield


@pytest.fixture
def data(tmp_path, monkeypatch):
    """An empty data folder that does not exist yet."""
    monkeypatch.setenv("EXPRESS_META_DATA", str(tmp_path / "data"))
    return tmp_path / "data"


@pytest.fixture
def catalog(monkeypatch):
    """Puts the corpus's schemas in the catalog."""
    monkeypatch.setenv("EXPRESS_META_PATH", str(CORPUS / "schemas"))


@pytest.fixture(scope="session")
def everything(private_folders):
    return load_schema(EVERYTHING)


@pytest.fixture(scope="session")
def shapes(private_folders):
    return load_schema(SCHEMA)
