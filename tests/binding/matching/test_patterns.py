"""Positional patterns follow the constructor's arguments."""

import pytest

from express_meta import Instance, load_schema
from tests.samples import VARIED, model_of


def test_a_pattern_takes_the_constructors_arguments(shapes):
    assert shapes.Square.__match_args__ == ("item_name", "item_color", "position", "number_of_sides", "side")
    assert Instance.__match_args__ == ()
    match shapes.Square("pane", "red", shapes.Point(1, 2), 4, 1.5):
        case shapes.Rectangle("pane", shapes.Color.RED, shapes.Point(x, y), 4, height, width=width):
            assert (x, y, height, width) == (1, 2, 1.5, 1.5)
        case _:
            pytest.fail("no match")


def test_each_part_of_a_complex_instance_gives_its_own_attribute_of_a_shared_name(everything):
    unit = model_of(VARIED)[7]
    cls = type(unit)
    match unit, unit, unit:
        case everything.Si(first), everything.SiB(power, second), cls(one, other):
            assert (first, power, second, one, other) == ("metre", 1, "m", "metre", "m")
        case _:
            pytest.fail("no match")


def test_renamed_attributes_and_pythons_keywords(everything):
    holder = model_of(VARIED)[9]
    match holder, holder, everything.Awkward(class_="c"):
        case everything.Holder(item), everything.NarrowHolder(special), everything.Awkward(None, _, "c"):
            assert item is special is holder.special
        case _:
            pytest.fail("no match")


def test_a_name_that_a_subtype_inherits_twice():
    registry = load_schema(
        text="""SCHEMA s;
        ENTITY west; name : STRING; END_ENTITY;
        ENTITY east SUPERTYPE OF (ONEOF (near, far)); name : INTEGER; END_ENTITY;
        ENTITY near SUBTYPE OF (west, east); size : REAL; END_ENTITY;
        ENTITY far SUBTYPE OF (east); size : REAL; END_ENTITY;
        END_SCHEMA;"""
    )
    assert registry.Far.__match_args__ == ("name", "size")
    match registry.Near("w", 3):
        case registry.East(name):
            assert name == 3
        case _:
            pytest.fail("no match")
