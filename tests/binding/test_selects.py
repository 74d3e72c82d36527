"""The keywords round a select's values."""

import pytest

from express_meta import Model, load_schema, meta, read, validate
from tests.samples import HEADER, codes, file_of, read_quietly, written

ODD = """SCHEMA odd; USE FROM base (len AS dist);
TYPE a = REAL; END_TYPE; TYPE short_a = a; END_TYPE; TYPE infinity = REAL; END_TYPE;
TYPE len = STRING; END_TYPE; TYPE i = SELECT (a); END_TYPE; TYPE b = i; END_TYPE; TYPE c = i; END_TYPE;
TYPE rows = LIST OF v; END_TYPE; TYPE more_rows = LIST [1:?] OF v; END_TYPE;
TYPE v = SELECT (b, c, dist, len, infinity, rows, more_rows); END_TYPE;
ENTITY e; s : v; END_ENTITY;
ENTITY f; s : i; END_ENTITY; ENTITY narrow SUBTYPE OF (f); SELF\\f.s : short_a; END_ENTITY;
END_SCHEMA;
SCHEMA base; TYPE len = REAL; END_TYPE; END_SCHEMA;"""


@pytest.fixture
def odd():
    return load_schema(text=ODD)


def model_of(record, registry):
    return read_quietly(file_of(record, HEADER.replace(b"EVERYTHING", b"ODD")), registry)


@pytest.mark.parametrize(
    "record", ["E(B(A(1.)))", "E(C(A(1.)))", "E(DIST(1.))", "E(LEN('a'))", "E(INFINITY(1.))", "NARROW(A(1.))"]
)
def test_wrappers_are_written_as_they_were_read(odd, record):
    model = model_of(f"#1={record};", odd)
    assert (codes(model), f"#1={record};".encode() in written(model, canonical=True)) == ([], True)


def test_a_new_value_gets_the_keywords_that_its_select_lists(odd):
    model = Model(odd)
    made = [odd.E(odd["base.len"](1)), odd.E(odd.ShortA(1)), odd.Narrow(1)]
    assert [meta(each).record[3:] for each in model.add(made)] == [
        "E(DIST(1.));",
        "E(B(A(1.)));",
        "NARROW(A(1.));",
    ]


def test_the_wrapper_of_a_renamed_select_is_required(odd):
    assert codes(model_of("#1=E(A(1.));", odd)) == ["untyped-select"]


def test_deep_untyped_lists_are_not_guessed_at_without_end(odd):
    assert codes(model_of(f"#1=E({'(' * 60}'x'{')' * 60});", odd)) == ["select-expected"]


def test_equal_numbers_of_two_types_are_different_elements(everything):
    distance, angle = everything.Distance(1), everything.Angle(1)
    values = everything.Collections(m=[distance, angle]).m
    assert (values.index(angle), values.count(angle), values.count(1.0)) == (1, 1, 2)
    values.remove(angle)
    assert (distance in values, angle in values, 1.0 in values) == (True, False, True)


def test_one_name_in_two_enumerations_is_two_elements():
    registry = load_schema(
        text="""SCHEMA s; TYPE up = ENUMERATION OF (mid, top); END_TYPE;
        TYPE down = ENUMERATION OF (mid, foot); END_TYPE; TYPE level = SELECT (up, down); END_TYPE;
        ENTITY e; levels : SET OF level; own : level; UNIQUE own; END_ENTITY; END_SCHEMA;"""
    )
    model, both = Model(registry), [registry.Up.MID, registry.Down.MID]
    first = model.create("e", both, both[0])
    model.create("e", both[:1], both[1]).levels.add(both[1])
    assert validate(read(written(model), registry)).ok
    assert first.levels - both[:1] == {both[1]} != first.levels - both[1:]
    with pytest.raises(ValueError, match="already"):
        first.levels.add(both[1])
    model.create("e", [], both[1])
    assert [each.code for each in validate(model).findings] == ["unique-rule"]
