"""What faulty text gives: where, in which words, and what else is still read."""

import inspect
import sys

import pytest

from express_meta.diagnostics import SchemaError
from express_meta.express.grammar import NESTING_LIMIT
from express_meta.express.parser import parse_declarations, parse_expression, parse_full, parse_recovering
from express_meta.express.schemas import MOST_FAULTS
from express_meta.express.source import Source
from tests.express.samples import assert_round_trip, expression, schema


def faults_of(body):
    return parse_recovering(schema(body))[1]


def rule(text):
    return f"TYPE t = REAL; WHERE\n{text};\nEND_TYPE;"


@pytest.mark.parametrize(
    ("body", "line", "column", "words"),
    [
        ("ENTITY a;\n  x : INTEGER\n  y : REAL;\nEND_ENTITY;", 3, 14, "expected ';', found 'y'"),
        ("ENTITY a;\n  x : ;\nEND_ENTITY;", 3, 7, "expected a type or OPTIONAL, found ';'"),
        ("ENTITY a;\n  type : REAL;\nEND_ENTITY;", 3, 3, "'type', which is a reserved word"),
        ("ENTITY a;\nWHER\n  w1: TRUE;\n  w2: TRUE;\nEND_ENTITY;", 3, 1, "did you mean 'WHERE'?"),
        ("ENTITY a;\nEND_ENTTY;", 3, 1, "did you mean 'END_ENTITY'?"),
        ("ENTTY a;\nEND_ENTITY;", 2, 1, "did you mean 'ENTITY'?"),
        ("ENTITY a;\nENTITY b;\nEND_ENTITY;", 3, 1, "or END_ENTITY, found 'ENTITY'"),
        ("ENTITY café;\nEND_ENTITY;", 2, 11, "the character U+00E9"),
        ("TYPE t = SELECT (a, b,);\nEND_TYPE;", 2, 23, "expected a name, found ')'"),
        ("TYPE t = REAL; END_TYPE;\nUSE FROM other;", 3, 1, "must come before"),
        ("FUNCTION f(a REAL; b : REAL) : REAL;\nRETURN (a);\nEND_FUNCTION;", 2, 14, "found 'REAL'"),
        ("FUNCTION f(a : REAL; b REAL) : REAL;\nRETURN (a);\nEND_FUNCTION;", 2, 24, "found 'REAL'"),
        ("FUNCTION f : REAL;\nIF a THEN RETURN (1);\nEND_FUNCTION;", 4, 1, "a statement, ELSE or END_IF"),
        (rule("SELF >"), 3, 7, "expected an expression"),
        (rule("NOT NOT SELF"), 3, 5, "expected '(', a name, a literal or '{', found 'NOT'"),
        (rule("2 ** 3 ** 4"), 3, 6, "cannot be chained"),
        (rule('SELF = "abc"'), 3, 8, "plain text goes between single quotes"),
        (rule('SELF = "00110000"'), 3, 8, "encoded string"),
        (rule("SELF = " + "9" * 5000), 3, 8, "digits"),
        (rule("SELF = 'a") + rule("SELF = 'b'"), 3, 8, "a string that is never closed"),
        (rule("SELF = 'a;\nSELF = 'b'"), 3, 8, "a string that is never closed"),
        (rule("SELF = 'a;\nb'") + "\noops", 6, 1, "found 'oops'"),
    ],
)
def test_one_fault_gives_one_diagnostic(body, line, column, words):
    (fault,) = faults_of(body)
    assert (fault.code, fault.file, fault.line, fault.column) == ("syntax-error", "s.exp", line, column)
    assert words in fault.message


@pytest.mark.parametrize("parse", [parse_declarations, parse_recovering])
@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("", "syntax-error", "expected SCHEMA, found the end of the text"),
        ("ISO-10303-21;\nHEADER;", "syntax-error", "expected SCHEMA, found a Part 21 file"),
        ("\0\1\2" * 100, "syntax-error", "U+0000"),
        ("SCHEMA s; ENTITY a; END_ENTITY;", "syntax-error", "expected END_SCHEMA"),
        ("SCHEMA s; END_SCHEMA; more", "syntax-error", "found 'more'"),
        ("SCHEMA s; (* a (* b *) END_SCHEMA;", "unclosed-remark", "remarks nest"),
    ],
)
def test_what_is_no_schema(parse, text, code, words):
    (fault,) = parse(Source("s", text))[1]
    assert fault.code == code
    assert words in fault.message


MANY = """\
ENTITY a;
  x INTEGER;
  y : REAL;
  z : ;
WHERE
  wr1: x > ;
END_ENTITY;
TYPE sound = REAL; END_TYPE;
FUNCTION f : REAL;
  FUNCTION nested : REAL; RETURN (1); END_FUNCTION;
  IF a b THEN
    x = 1;
  END_IF;
  RETURN 1;
END_FUNCTION;
ENTITY last; END_ENTITY;"""


def test_reports_every_fault_and_keeps_the_sound_declarations():
    (found,), faults = parse_recovering(schema(MANY))
    assert [fault.line for fault in faults] == [3, 5, 7, 12, 13, 15]
    assert [each.name for each in found.declarations] == ["sound", "last"]
    with pytest.raises(SchemaError) as raised:
        parse_full(schema(MANY))
    assert raised.value.diagnostics == faults


def test_a_fault_in_a_body_waits_until_the_body_is_parsed():
    source = schema(rule("SELF > > 1"))
    (found,), faults = parse_declarations(source)
    assert faults == []
    body = found.declarations[0].where[0].expression
    with pytest.raises(SchemaError, match=r"s\.exp:3:8: expected an expression"):
        parse_expression(source, body.start, body.end)


def test_chained_comparisons_can_be_formatted_but_not_used():
    source = schema(rule("SELF <> 1 AND SELF <> 2"))
    assert [(fault.code, fault.line) for fault in parse_recovering(source)[1]] == [("chained-comparison", 3)]
    assert "SELF <> 1 AND SELF <> 2" in assert_round_trip(source)
    with pytest.raises(SchemaError, match="parentheses"):
        expression("a < b < c")


def test_says_when_it_gives_up():
    faults = faults_of("TYPE t;\n" * (2 * MOST_FAULTS))
    assert len(faults) == MOST_FAULTS
    assert "the rest is not read" in faults[-1].message


NESTED = {
    "parentheses": (rule("{}"), "(", "1", ")"),
    "calls": (rule("{}"), "1 = 1 + 2 * -f(1, ", "1", ") ** 2"),
    "aggregates": (rule("{}"), "[", "1", "]"),
    "indices": (rule("{}"), "a[", "1", "]"),
    "queries": (rule("{}"), "QUERY(a <* b | ", "c", ")"),
    "intervals": (rule("{}"), "{1 < ", "2", " < 3}"),
    "types": ("TYPE t = {}; END_TYPE;", "LIST OF ", "REAL", ""),
    "supertypes": ("ENTITY e SUPERTYPE OF ({}); END_ENTITY;", "ONEOF (a, ", "b", ")"),
    "ifs": ("PROCEDURE p; {} END_PROCEDURE;", "IF a THEN SKIP; ELSE ", "SKIP;", " END_IF;"),
    "cases": ("PROCEDURE p; {} END_PROCEDURE;", "CASE a OF 1 : ", "SKIP;", " END_CASE;"),
    "algorithms": ("{}", "PROCEDURE p; ", "", " END_PROCEDURE;"),
}


def nested(kind, depth, core=None):
    frame, opening, sound, closing = NESTED[kind]
    return frame.format(opening * depth + (core or sound) + closing * depth)


@pytest.mark.parametrize("kind", NESTED)
def test_nesting_up_to_the_limit(kind):
    assert_round_trip(schema(nested(kind, NESTING_LIMIT - 1)))


@pytest.mark.parametrize("depth", [NESTING_LIMIT + 2, 20_000])
@pytest.mark.parametrize("kind", NESTED)
def test_nesting_past_the_limit(kind, depth):
    assert [fault.code for fault in faults_of(nested(kind, depth))] == ["nesting-too-deep"]


@pytest.mark.parametrize("kind", NESTED)
def test_a_fault_at_the_bottom_is_not_tried_again_at_each_level(kind):
    # Two tries to a level would never end.
    assert "found '$'" in faults_of(nested(kind, 90, core="$"))[0].message


def test_parses_when_the_caller_has_used_most_of_the_stack():
    source = schema(nested("calls", 50))

    def descend(levels):
        return descend(levels - 1) if levels else parse_full(source)

    assert descend(sys.getrecursionlimit() - len(inspect.stack(0)) - 60) == parse_full(source)


def test_long_chains_are_not_nesting():
    assert len(expression(" + ".join("a" * 5000)).operands) == 5000
    assert len(expression("a" + ".b[1]" * 2000).qualifiers) == 4000
    assert_round_trip(schema(rule(" OR ".join("a" * 2000))))
    assert faults_of("(*" * 10_000 + "*)" * 10_000) == []
