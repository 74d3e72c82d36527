"""A QUERY in a global rule leaves out only the instances that cannot meet its condition."""

import pytest

from express_meta import Budget, Model, python_source, validate
from express_meta.rules.runtime.aggregates import ListValue
from express_meta.rules.runtime.run import Run
from tests.rules.running import both, schema

SCHEMA = """
ENTITY item; size : INTEGER; END_ENTITY;
ENTITY special SUBTYPE OF (item); END_ENTITY;
ENTITY tag; items : LIST OF item; text : STRING; END_ENTITY;
ENTITY note; about : item; END_ENTITY;
FUNCTION is_a(thing : GENERIC; names : SET OF STRING) : LOGICAL;
  RETURN (EXISTS(thing) AND (SIZEOF(names * TYPEOF(thing)) > 0));
END_FUNCTION;
FUNCTION is_large(thing : item) : LOGICAL; RETURN (EXISTS(thing) AND (thing.size > 2)); END_FUNCTION;
RULE r FOR (item); WHERE wr1 : SIZEOF(QUERY(x <* item | %s)) = 0; END_RULE;
"""
TAGS, NOTES = "SIZEOF(USEDIN(x, 'S.' + 'TAG.ITEMS'))", "SIZEOF(USEDIN(x, 'S.NOTE.ABOUT'))"


@pytest.mark.parametrize(
    ("condition", "way", "sizes"),
    [
        ("'S.SPECIAL' IN TYPEOF(x)", "query_by_class", [1, 3, 5]),
        ("NOT is_a(x, ['S.SPECIAL'])", "query_by_class", [0, 2, 4]),
        ("is_large(x)", None, [3, 4, 5]),
        ("is_a(x, ['S.SPECIAL']) AND (x.size > 1)", None, [3, 5]),
        (f"{TAGS} > 0", "'used'", [0, 1]),
        (f"NOT ({TAGS} <= 1)", "'used'", [1]),
        (f"({TAGS} <> 0) AND (x.size = 0)", "'used'", [0]),
        (f"({TAGS} = 2) OR ({NOTES} >= 1)", "'used'", [1, 2]),
        (f"{TAGS} + {NOTES} > 0", "'used'", [0, 1, 2]),
        ("SIZEOF(QUERY(t <* USEDIN(x, 'S.TAG.ITEMS') | t.text = 'b')) > 0", "'used'", [1]),
        ("SIZEOF(USEDIN(x, 'S.TAG.NOTHING')) > 0", "'used'", []),
        (f"{TAGS} = 0", None, [2, 3, 4, 5]),
        (f"{TAGS} < 2", None, [0, 2, 3, 4, 5]),
        (f"({TAGS} > 0) OR (x.size = 5)", None, [0, 1, 5]),
        (f"{TAGS} + x.size > 4", None, [5]),
        ("SIZEOF(USEDIN(x, '')) > 0", None, [0, 1, 2]),
    ],
)
def test_the_offenders_are_those_of_the_rule_as_written(condition, way, sizes):
    model = Model(schema(SCHEMA % condition))
    items = [model.create("special" if size % 2 else "item", size) for size in range(6)]
    model.create("tag", items[:2], "a")
    model.create("tag", items[1:2], "b")
    model.create("note", items[2])
    assert [model[each.instance].size for each in validate(model).findings] == sizes
    run, registry = Run(model._population, Budget()), model.registry
    assert registry._host.evaluator.run_checked(run, "global", registry.dictionary.rules["s.r"], 0) == bool(
        sizes
    )
    source = python_source(registry, "r")
    assert [each for each in ("query_by_class", "'used'") if each in source] == ([way] if way else [])


def test_a_use_that_an_edit_adds_is_seen():
    model = Model(schema(SCHEMA % f"{NOTES} > 0"))
    item = model.create("item", 1)
    assert validate(model).ok
    model.create("note", item)
    assert not validate(model).ok
    model.undo()
    assert validate(model).ok


TWINS = """
ENTITY tag; text : OPTIONAL STRING; parts : LIST OF tag; END_ENTITY;
RULE r FOR (tag);
WHERE
  wr1 : SIZEOF(QUERY(a <* tag | SIZEOF(QUERY(b <* tag | (b.text = a.text) AND (a :<>: b))) > 0)) = 0;
  wr2 : SIZEOF(QUERY(a <* tag | SIZEOF(QUERY(b <* tag | a.parts = b.parts)) = 2)) = 0;
END_RULE;
"""


def test_instances_with_equal_strings_are_found_in_linear_steps():
    model = Model(schema(TWINS))
    tags = [model.create("tag", text, []) for text in (None, None, *map(str, range(500)))]
    assert validate(model, "r.wr1", budget=Budget(steps=5_000)).ok
    tags[9].text = tags[3].text
    assert [each.instance for each in validate(model, "r.wr1", budget=Budget(steps=5_000)).findings] == [
        4,
        10,
    ]


def test_aggregates_are_compared_again_after_an_edit_to_their_elements():
    model = Model(schema(TWINS))
    one, other, _ = (model.create("tag", text, []) for text in "abc")
    model.create("tag", "d", [one])
    model.create("tag", "e", [other])
    assert validate(model, "r.wr2").ok
    other.text = "a"
    assert [each.instance for each in validate(model, "r.wr2").findings] == [4, 5]


CHAINS = """
ENTITY link; size : OPTIONAL INTEGER; next : OPTIONAL link; END_ENTITY;
FUNCTION counts(links : LIST OF link) : LIST OF INTEGER;
  LOCAL found : LIST OF INTEGER := []; END_LOCAL;
  REPEAT i := 1 TO 5; found := found + SIZEOF(QUERY(x <* links | %s)); END_REPEAT;
  RETURN (found);
END_FUNCTION;
"""


@pytest.mark.parametrize(
    ("condition", "counts"),
    [
        ("x.size <> links[i].size", [1, 2, 0, 1, 0]),
        ("links[i].next.size > x.size", [0, 0, 2, 0, 0]),
        ("x.size = links[x.size].size", [3, 3, 3, 3, 3]),
        ("x.next.size < x.size", [1, 1, 1, 1, 1]),
    ],
)
def test_the_fixed_side_of_a_comparison_is_read_anew_for_each_query(condition, counts):
    registry = schema(CHAINS % condition)
    model = Model(registry)
    first = model.create("link", 1, None)
    second = model.create("link", 2, first)
    links = [first, second, model.create("link", None, second), model.create("link", 1, None)]
    assert both(registry, "counts", ListValue(links), model=model) == counts
