"""The sieve may never clear an instance in which the model's own check finds a fault."""

import copy
import re

from hypothesis import given
from hypothesis import strategies as st

from express_meta import Model, meta, validate
from express_meta.binding.faults import faults_of
from express_meta.validation.checks.structure import all_sound
from tests.samples import VARIED, file_of, read_quietly, written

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


def test_a_value_in_place_of_a_star_is_found_for_as_long_as_it_is_written(everything):
    def stars(source):
        found = validate(source, rules=False).findings
        return [(each.code, each.severity) for each in found]

    model = read_quietly(file_of(b"#1=(LENGTH_UNIT()SI('m')SI_B('m')UNIT(3));"), everything)
    expected = [("star-expected", "error")]
    assert stars(model) == expected and validate(model).findings[0].column

    other = Model(everything)
    other.add(model[1])
    meta(model[1]).attributes[0].value = "km"
    for each in (model, other):
        assert b"UNIT(3)" in written(each) and stars(each) == expected
    assert stars(copy.copy(model[1])) == expected
