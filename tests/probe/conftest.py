"""Runs the asynchronous tests, and gives them the demo's drawing as a file."""

import asyncio
import inspect

import pytest

from express_meta.demo import SCHEMA, build_model
from express_meta.probe.document import Document


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    if not inspect.iscoroutinefunction(test := pyfuncitem.obj):
        return None
    asyncio.run(test(**{name: pyfuncitem.funcargs[name] for name in inspect.signature(test).parameters}))
    return True


@pytest.fixture
def drawing(tmp_path):
    """#1 point, #2 rectangle "door", #3 square "pane", #4 filled circle "knob", #5 drawing "front"."""
    build_model().write(tmp_path / "shapes.stp")
    return Document.open(str(tmp_path / "shapes.stp"), {"schema": SCHEMA})
