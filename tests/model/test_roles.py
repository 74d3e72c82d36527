import pytest

from express_meta import TypeMismatchError, UnknownAttributeError, UnknownNameError, load_schema, meta
from tests.model.machine.reference import SCHEMA, TEXT
from tests.samples import read_quietly


@pytest.fixture
def model():
    return read_quietly(TEXT.replace(b"#8=", b"#7=STRANGER(#5);\n#8="), load_schema(SCHEMA))


@pytest.mark.parametrize(
    ("target", "role", "expected"),
    [
        (5, None, [1, 3, 7]),
        (5, "part", [1, 3]),
        (5, "parts.PAINTED", [3]),
        (5, "heavy&painted", []),
        (5, "stranger", [7]),
        (5, "part.notes", [1]),
        (5, "painted.base", [3]),
        (2, "part.children", [1]),
        (3, "Part.Next", [2]),
        (3, "parts.heavy.next", [2]),
        (3, "painted.next", []),
        (3, "part.size", []),
    ],
)
def test_referrers_by_entity_or_attribute(model, target, role, expected):
    assert [meta(each).id for each in model.referrers(model[target], role)] == expected


def test_a_role_may_be_a_class_or_an_entry_of_the_dictionary(model):
    heavy = model.registry.entities["heavy"]
    for role in (model.registry.Heavy, heavy, heavy.attribute("next")):
        assert model.referrers(model[3], role) == [model[2]]


def test_referrers_in_a_role_follow_edits(model):
    model[8].next = model[3]
    assert model.referrers(model[3], "part.next") == [model[2], model[8]]
    model.undo()
    assert model.referrers(model[3], "part.next") == [model[2]]


@pytest.mark.parametrize(
    ("role", "error", "message"),
    [
        ("prat", UnknownNameError, "did you mean 'part'"),
        ("prat.next", UnknownNameError, "did you mean 'part'"),
        ("part.nxet", UnknownAttributeError, "did you mean 'next'"),
        ("part.previous", TypeMismatchError, "which is inverse"),
        (7, TypeMismatchError, "expected an entity"),
    ],
)
def test_a_wrong_role_is_refused(model, role, error, message):
    with pytest.raises(error, match=message):
        model.referrers(model[3], role)
