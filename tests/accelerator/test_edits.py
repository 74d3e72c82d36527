"""Creating, editing, reading inverses and writing give the same with the accelerator as without."""

import os

from tests.accelerator.edits import edited
from tests.accelerator.pure_python import expect_same_in_pure_python, needs_accelerator

pytestmark = needs_accelerator
ROUNDS = 3000 if os.environ.get("EXPRESS_META_FULL") else 80


def test_on_random_edits_of_whole_and_damaged_files():
    expect_same_in_pure_python(edited, ROUNDS)
