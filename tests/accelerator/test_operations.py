"""Each compiled operation of the rules does what its Python twin does."""

from itertools import product

import pytest

from express_meta.rules.budget import Budget
from express_meta.rules.runtime.run import Run
from tests.accelerator.operations import OPERATIONS, OPTIMIZED, SIGNATURES, compare_operation, compiled_names
from tests.accelerator.pure_python import needs_accelerator

pytestmark = needs_accelerator


def test_every_one_is_compared():
    assert compiled_names() == sorted(SIGNATURES)


@pytest.mark.parametrize("name", SIGNATURES)
def test_on_random_operands(name):
    for seed in range(600):
        compare_operation(name, seed)


@pytest.mark.parametrize("name", ["add", "subtract", "multiply"])
def test_zeros_keep_their_signs(name):
    run = Run(None, Budget())
    for pair in product([0, 0.0, -0.0, 1, -3, 1.5, -1.5], repeat=2):
        assert repr(OPTIMIZED[name](run, *pair)) == repr(OPERATIONS[name](run, *pair)), pair
