"""The sieve may never clear an instance in which the model's own check finds a fault."""

import re

from hypothesis import given
from hypothesis import strategies as st

from express_meta.binding.faults import faults_of
from express_meta.validation.checks.structure import all_sound
from tests.samples import VARIED, file_of, read_quietly

VALUES = list(re.finditer(rb"(?<=[(,])(?:'[^']*'|#\d+|\.\w+\.|[-\d][\d.E+-]*|\$|\([^()]*\))(?=[,)])", VARIED))
OTHERS = [
    b"$",
    b"1",
    b"2.",
    b"'a'",
    b"'abcdefghijk'",
    b".T.",
    b"#1",
    b"#3",
    b"#99",
    b"()",
    b"(1,2,3,4,5)",
    b"(#1,#1)",
]


def test_a_valid_file_is_cleared(everything):
    assert all(all_sound([each]) for each in read_quietly(file_of(VARIED), everything) if not faults_of(each))


@given(st.sampled_from(VALUES), st.sampled_from(OTHERS))
def test_a_changed_value_is_cleared_only_if_it_fits(everything, place, other):
    model = read_quietly(file_of(VARIED[: place.start()] + other + VARIED[place.end() :]), everything)
    valid = read_quietly(file_of(VARIED), everything)
    for instance, twin in zip(model, valid, strict=True):
        assert all_sound([twin, instance]) == (not faults_of(instance) and not faults_of(twin))
