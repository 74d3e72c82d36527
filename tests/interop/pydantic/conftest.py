from pathlib import Path

import pytest

from express_meta import load_schema
from express_meta.demo import SCHEMA


@pytest.fixture(scope="session")
def shapes():
    return load_schema(SCHEMA)


@pytest.fixture(scope="session")
def awkward():
    return load_schema(Path(__file__).parents[1] / "awkward.exp")
