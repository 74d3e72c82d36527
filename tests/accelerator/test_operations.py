"""Each compiled operation of the rules does what its Python twin does."""

import pytest

from tests.accelerator.operations import SIGNATURES, compare_operation, compiled_names
from tests.accelerator.pure_python import needs_accelerator

pytestmark = needs_accelerator


def test_every_one_is_compared():
    assert compiled_names() == sorted(SIGNATURES)


@pytest.mark.parametrize("name", SIGNATURES)
def test_on_random_operands(name):
    for seed in range(600):
        compare_operation(name, seed)
