"""Creating, editing, reading inverses and writing give the same with the accelerator as without."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from express_meta import accelerator
from tests.accelerator.edits import edited

pytestmark = pytest.mark.skipif(not accelerator.COMPILED, reason="the accelerator is not built, or is off")
ROUNDS = 3000 if os.environ.get("EXPRESS_META_FULL") else 80


def test_on_random_edits_of_whole_and_damaged_files():
    command = [sys.executable, "-m", "tests.accelerator.edits", str(ROUNDS)]
    pure = os.environ | {"EXPRESS_META_PURE": "1"}
    lines = subprocess.check_output(command, cwd=Path(__file__).parents[2], env=pure, text=True).splitlines()
    assert len(lines) == ROUNDS
    for seed, line in enumerate(lines):
        assert edited(seed) == line, seed
