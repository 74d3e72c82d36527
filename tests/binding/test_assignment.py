import json
import math

import pytest

from express_meta import UNKNOWN, Array, Bag, Binary, ExpressError, List, Model, Set, load_schema, meta
from tests.samples import EVERYTHING


@pytest.mark.parametrize(
    ("name", "value", "stored"),
    [
        ("i", 3, 3),
        ("r", 3, 3.0),
        ("n", 3, 3),
        ("n", 2.5, 2.5),
        ("s", "é", "é"),
        ("b", False, False),
        ("l", UNKNOWN, UNKNOWN),
        ("x", b"\x80", Binary("10000000")),
        ("c", "abc", "abc"),
    ],
)
def test_a_simple_value_is_stored_as_its_type(everything, name, value, stored):
    found = everything.SimpleValues(**{name: value})[name]
    assert (found, type(found)) == (stored, type(stored))


@pytest.mark.parametrize(
    ("name", "value", "code"),
    [
        ("i", 2.0, "integer-expected"),
        ("i", True, "integer-expected"),
        ("i", 10**5000, "integer-expected"),
        ("r", "1", "real-expected"),
        ("r", math.nan, "not-a-number"),
        ("r", 10**400, "not-a-number"),
        ("n", True, "number-expected"),
        ("s", 1, "string-expected"),
        ("s", "\ud800", "string-expected"),
        ("b", UNKNOWN, "boolean-expected"),
        ("b", 1, "boolean-expected"),
        ("l", "T", "logical-expected"),
        ("x", "01", "binary-expected"),
        ("e", "lfet", "enumeration-expected"),
        ("c", "ab", "width"),
    ],
    ids=lambda each: type(each).__name__,
)
def test_a_wrong_value_is_refused_and_changes_nothing(everything, name, value, code):
    instance = everything.SimpleValues()
    with pytest.raises(TypeError, match=f"simple_values.{name}: expected") as caught:
        instance[name] = value
    assert (caught.value.code, caught.value.diagnostic.attribute) == (code, name)
    assert instance[name] is None


def test_the_message_names_entity_attribute_type_and_value(shapes):
    with pytest.raises(
        ExpressError, match=r"rectangle\.height: expected positive_length \(REAL\), found 'tall'"
    ):
        shapes.Rectangle().height = "tall"


def test_an_enumeration_is_a_str_enum_spelled_as_in_the_schema(everything):
    instance = everything.SimpleValues(e="BOTH_ways")
    assert instance.e is everything.Side.BOTH_WAYS
    assert (instance.e.value, json.dumps(instance.e)) == ("Both_Ways", '"Both_Ways"')
    with pytest.raises(TypeError):
        instance.e = everything.Mood.LEFT


def test_a_defined_type_is_plain_outside_a_select_and_remembered_inside(everything):
    distance = everything.Distance(2.5)
    assert (repr(distance), str(distance), f"{distance:.2f}") == ("Distance(2.5)", "2.5", "2.50")
    assert type(everything.SimpleValues(r=distance).r) is float
    assert type(everything.Choice(v=distance).v) is everything.Distance
    assert type(everything.Choice(v=everything.ShortDistance(1)).v) is everything.Distance
    assert isinstance(distance, everything.Anything)
    assert not isinstance(2.5, everything.Anything)
    with pytest.raises(TypeError):
        everything.Distance("far")
    with pytest.raises(TypeError, match="select"):
        everything.Anything(1)


def test_a_select_infers_the_type_only_if_one_fits(everything):
    assert type(everything.Guess(v=1).v) is everything.Distance
    assert type(everything.Choice(v=True).v) is everything.Flag
    assert type(everything.Choice(v=(1, 2)).v) is everything.Pair
    with pytest.raises(TypeError, match=r"fits several types.*say which"):
        everything.Choice(v=1.5)
    for wrong in (everything.Angle(1), everything.Text(), [1]):
        with pytest.raises(TypeError, match="expected one_real"):
            everything.Guess(v=wrong)


def test_a_reference_must_be_of_the_entity_and_the_registry(everything):
    with pytest.raises(TypeError, match="found an instance of text"):
        everything.Node(next=everything.Text())
    twin = load_schema(text=EVERYTHING.read_text() + "-- another text")
    with pytest.raises(TypeError, match="another registry"):
        everything.Node(next=twin.Node())


def test_a_redeclaration_narrows_and_is_written_as_the_original(everything):
    special = everything.SpecialNode()
    holder = everything.NarrowHolder(special=special, size=2, count=3, items=[special])
    assert holder.item is holder["holder.item"] is special
    wrong = {
        "item": everything.Node(),
        "size": everything.Angle(1),
        "count": 1.5,
        "items": [special, special],
    }
    for name, value in wrong.items():
        with pytest.raises(TypeError):
            holder[name] = value
    with pytest.raises(TypeError):
        holder.items.add(everything.Node())
    Model(everything).add(holder)
    assert meta(holder).record == "#2=NARROW_HOLDER(#1,DISTANCE(2.),3.,(#1));"


def test_two_branches_that_narrow_one_attribute_both_hold():
    registry = load_schema(
        text="""SCHEMA s; ENTITY t; END_ENTITY; ENTITY p SUBTYPE OF (t); END_ENTITY; ENTITY q SUBTYPE OF (t);
        END_ENTITY; ENTITY top; v : t; l : LIST OF INTEGER; END_ENTITY;
        ENTITY a SUBTYPE OF (top); SELF\\top.v : p; SELF\\top.l : LIST [2:?] OF INTEGER; END_ENTITY;
        ENTITY b SUBTYPE OF (top); SELF\\top.v : q; SELF\\top.l : LIST [0:2] OF INTEGER; END_ENTITY;
        END_SCHEMA;"""
    )
    both = registry.create(["a", "b"], v=registry.create(["p", "q"]), l=[1, 2])
    for name, value in [("v", registry.P()), ("v", registry.Q()), ("l", [1]), ("l", [1, 2, 3])]:
        with pytest.raises(TypeError):
            both[name] = value


def test_aggregates_take_their_kind_and_are_copied(everything):
    node, row = everything.Node(), [1, 2]
    instance = everything.Collections(l=range(2), a=[None, node, None], b=[node, node], s={node}, g=[row])
    row.append(3)
    assert [type(instance[name]) for name in "labsg"] == [List, Array, Bag, Set, List]
    assert instance.g == [[1.0, 2.0]]


@pytest.mark.parametrize(
    ("name", "value", "code"),
    [
        ("l", [], "aggregate-bounds"),
        ("l", [1, 2, 3, 4], "aggregate-bounds"),
        ("l", 1, "aggregate-expected"),
        ("l", {1}, "list-expected"),
        ("l", [1, None], "missing-value"),
        ("u", "ab", "aggregate-expected"),
        ("u", ["a", "a"], "duplicate-element"),
        ("a", [None], "aggregate-bounds"),
        ("g", [[1, "2"]], "real-expected"),
        ("g", [[1]], "aggregate-bounds"),
    ],
)
def test_a_wrong_aggregate_is_refused(everything, name, value, code):
    with pytest.raises(TypeError) as caught:
        everything.Collections(**{name: value})
    assert caught.value.code == code


def test_bounds_that_are_expressions_follow_the_instance():
    registry = load_schema(
        text="SCHEMA s; ENTITY e; n : INTEGER; a : ARRAY [n:n + 1] OF REAL; l : LIST [0:n] OF REAL;"
        "END_ENTITY; END_SCHEMA;"
    )
    instance = registry.E(n=1, a=[5, 6], l=[1])
    with pytest.raises(ValueError, match="full"):
        instance.l.append(2)
    instance.n = 2
    instance.l.append(2)
    assert (instance.a.at(3), instance.l.upper_bound) == (6.0, 2)
