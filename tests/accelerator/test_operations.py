"""Each compiled operation of the rules does what its Python twin does."""

import pytest

from express_meta.accelerator import COMPILED
from tests.accelerator.operations import SIGNATURES, compare_operation, compiled_names

pytestmark = pytest.mark.skipif(not COMPILED, reason="the accelerator is not built, or is switched off")


def test_every_one_is_compared():
    assert compiled_names() == sorted(SIGNATURES)


@pytest.mark.parametrize("name", SIGNATURES)
def test_on_random_operands(name):
    for seed in range(600):
        compare_operation(name, seed)
