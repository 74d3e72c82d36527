"""The accelerator and pure Python give the same exports, read the same JSON and find the same differences."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from express_meta import accelerator
from express_meta.operations.comparison.partition import Partition
from tests.accelerator.conversions import observed

pytestmark = pytest.mark.skipif(not accelerator.COMPILED, reason="the accelerator is not built, or is off")
ROUNDS = 7000 if os.environ.get("EXPRESS_META_FULL") else 210


@pytest.mark.parametrize("name", ["json_out", "json_in", "sqlite_rows", "graphs", "refinement"])
def test_the_modules_that_are_imported_on_demand_were_built(name):
    assert accelerator.has(name)


def test_diff_uses_the_compiled_partition():
    assert Partition.__module__ == "express_meta.accelerator.refinement"


def test_on_damaged_files_damaged_json_reals_and_look_alikes():
    command = [sys.executable, "-m", "tests.accelerator.conversions", str(ROUNDS)]
    pure = os.environ | {"EXPRESS_META_PURE": "1"}
    lines = subprocess.check_output(command, cwd=Path(__file__).parents[2], env=pure, text=True).splitlines()
    assert len(lines) == ROUNDS
    for seed, line in enumerate(lines):
        assert observed(seed) == line, seed
