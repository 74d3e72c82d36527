"""The accelerator and pure Python give the same exports, read the same JSON and find the same differences."""

import os

import pytest

from express_meta import accelerator
from express_meta.operations.comparison.partition import Partition
from tests.accelerator.conversions import observed
from tests.accelerator.pure_python import expect_same_in_pure_python, needs_accelerator

pytestmark = needs_accelerator
ROUNDS = 7000 if os.environ.get("EXPRESS_META_FULL") else 210


@pytest.mark.parametrize("name", ["json_out", "json_in", "sqlite_rows", "graphs", "refinement"])
def test_the_modules_that_are_imported_on_demand_were_built(name):
    assert accelerator.has(name)


def test_diff_uses_the_compiled_partition():
    assert Partition.__module__ == "express_meta.accelerator.refinement"


def test_on_damaged_files_damaged_json_reals_and_look_alikes():
    expect_same_in_pure_python(observed, ROUNDS)
