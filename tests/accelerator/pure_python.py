"""Compares what a function gives here, with the accelerator, and in a process without it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from express_meta.accelerator import COMPILED

needs_accelerator = pytest.mark.skipif(not COMPILED, reason="the accelerator is not built, or is off")


def expect_same_in_pure_python(observe, rounds):
    """`observe(seed)` gives one line of text, for each seed below `rounds`."""
    program = f"from {observe.__module__} import {observe.__name__} as observe\n"
    program += f"for seed in range({rounds}): print(observe(seed))"
    pure, root = os.environ | {"EXPRESS_META_PURE": "1"}, Path(__file__).parents[2]
    command = [sys.executable, "-c", program]
    lines = subprocess.check_output(command, cwd=root, env=pure, text=True).splitlines()
    assert len(lines) == rounds
    for seed, line in enumerate(lines):
        assert observe(seed) == line, f"seed {seed}: {observe(seed)} differs from pure Python's {line}"
