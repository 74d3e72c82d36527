"""The trees that sound text gives."""

import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from textx import metamodel_from_str

import express_meta
from express_meta.express import declarations, expressions, grammar, statements
from express_meta.express.declarations import Algorithm, DomainRule
from express_meta.express.expressions import Operation, UnaryOperation
from express_meta.express.lexical import mask
from express_meta.express.nodes import Body, Name, Node, walk
from express_meta.express.parser import parse_algorithm, parse_declarations, parse_expression, parse_full
from express_meta.express.source import Source
from tests.express.samples import EVERY_CONSTRUCT, expression, schema

SOURCE = Source("harbour.exp", EVERY_CONSTRUCT)


def declared(name):
    return next(each for each in parse_full(SOURCE)[0].declarations if each.name == name)


def grouping(node):
    match node:
        case Operation(operands, operators):
            rest = "".join(
                f" {sign} {grouping(each)}" for sign, each in zip(operators, operands[1:], strict=True)
            )
            return f"({grouping(operands[0])}{rest})"
        case UnaryOperation(operator, operand):
            return f"({operator} {grouping(operand)})"
    return node.text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2**2", "((- 2) ** 2)"),
        ("not a in b", "((NOT a) IN b)"),
        ("a = b AND c", "(a = (b AND c))"),
        ("a OR b AND c XOR d", "(a OR (b AND c) XOR d)"),
        ("a - b + c * d ** e / f", "(a - b + (c * (d ** e) / f))"),
        ("a || b :<>: c mod d", "((a || b) :<>: (c MOD d))"),
        ("a<-1", "(a < (- 1))"),
        ("a--1\n+ 2", "(a + 2)"),
        ("android OR order", "(android OR order)"),
    ],
)
def test_precedence(text, expected):
    assert grouping(expression(text)) == expected


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("007", 7),
        ("1.", 1.0),
        ("2.5e-1", 0.25),
        ("'it''s'", "it's"),
        ("''", ""),
        ("'a\\'", "a\\"),
        ("'(* -- *)'", "(* -- *)"),
        ("'a\nb'", "a\nb"),
        ('"000000410001F527"', "A\U0001f527"),
    ],
)
def test_literals(text, value):
    found = expression(text).value
    assert (found, type(found)) == (value, type(value))


def test_the_sample_holds_every_kind_of_node():
    modules = (declarations, expressions, statements)
    kinds = {kind for module in modules for kind in vars(module).values() if isinstance(kind, type)}
    concrete = {kind for kind in kinds if issubclass(kind, Node) and not kind.__subclasses__()}
    assert {type(node) for node in walk(parse_full(SOURCE)[0])} == concrete


def test_edition_2():
    harbour, empty = parse_full(SOURCE)
    assert (harbour.version, empty.version) == ("'{ harbour version 2 }'", None)
    assert declared("moored").underlying == declarations.SelectType((), extensible=True, generic_entity=True)
    assert declared("wet_cargo").underlying == declarations.EnumerationType(
        (Name("oil"),), False, Name("cargo")
    )
    assert (declared("holder").abstract, declared("holder").supertype) == (True, False)
    assert declared("kinds").total_over == (Name("tug"), Name("barge"))
    assert declared("tug").explicit[0].names == (
        declarations.AttributeName("name", Name("vessel"), "tug_name"),
    )
    assert declared("vessel").inverse[0].owner == Name("port_call")


def test_and_binds_tighter_than_andor():
    (entity,) = parse_full(schema("ENTITY e SUPERTYPE OF (a ANDOR b AND c); END_ENTITY;"))[0].declarations
    both = declarations.SupertypeOperation("AND", (Name("b"), Name("c")))
    assert entity.supertype_of == declarations.SupertypeOperation("ANDOR", (Name("a"), both))


@pytest.mark.parametrize(
    "name",
    [
        "TrueBearing",
        "generic_label",
        "End_param",
        "selfish",
        "typed",
        "PIece",
        "notch",
        "where_used",
        "in_1",
        *("with", "extensible", "based_on", "renamed", "total_over"),  # Only edition 2 reserves these.
    ],
)
def test_names_that_start_with_a_keyword(name):
    source = schema(f"eNtItY {name}; {name} : {name}; wHeRe {name} : {name} > {name}.{name}; end_entity;")
    (entity,) = parse_full(source)[0].declarations
    assert (entity.name, entity.explicit[0].type, entity.where[0].label) == (name, Name(name), name)
    assert entity.where[0].expression.operands[0] == Name(name)
    assert parse_declarations(source)[1] == []


def test_query_over_any_attribute():
    query = expression("QUERY(e<*target|ok(e))")
    assert query == expressions.Query(Name("e"), Name("target"), expressions.Call("ok", (Name("e"),)))


def test_redeclaration_in_a_diamond():
    text = r"ENTITY d SUBTYPE OF (b,c); DERIVE SELF\b.name : STRING := SELF\c.name; END_ENTITY;"
    (derived,) = parse_full(schema(text))[0].declarations[0].derived
    assert derived.name == declarations.AttributeName("name", Name("b"))
    assert [each.name for each in derived.expression.qualifiers] == ["c", "name"]


def test_a_name_that_resolves_to_nothing_has_its_place():
    source = schema("ENTITY e;\nINVERSE x : rel FOR no_such_attr;\nEND_ENTITY;")
    (inverse,) = parse_full(source)[0].declarations[0].inverse
    assert source.locate(inverse.attribute.offset) == (3, 21)


def test_a_label_is_not_the_start_of_an_instance_comparison():
    (entity,) = parse_full(schema("ENTITY e; WHERE a :=: b; c:<>:d; f: g; END_ENTITY;"))[0].declarations
    assert [rule.label for rule in entity.where] == [None, None, "f"]


def test_remarks_hide_what_they_hold():
    text = "(* ENTITY a; (* it's *) END_ENTITY; -- *) ENTITY b; -- (* '\nEND_ENTITY; (*\"b\" tag *) (*)*)"
    assert [each.name for each in parse_full(schema(text))[0].declarations] == ["b"]


def test_bodies_parsed_later_equal_those_parsed_at_once():
    (outline, _), faults = parse_declarations(SOURCE)
    assert faults == []
    for early, whole in zip(outline.declarations, parse_full(SOURCE)[0].declarations, strict=True):
        if isinstance(early, Algorithm):
            assert isinstance(early.body, Body)
            assert parse_algorithm(SOURCE, early.offset, early.end) == whole
            continue
        rules = [[node for node in walk(tree) if isinstance(node, DomainRule)] for tree in (early, whole)]
        for put_off, parsed in zip(*rules, strict=True):
            later = parse_expression(SOURCE, put_off.expression.start, put_off.expression.end)
            assert (later, later.offset) == (parsed.expression, parsed.expression.offset)


def test_threads_share_the_parser():
    sources = [schema(f"CONSTANT c{n} : REAL := {'(' * n}{n}{')' * n}; END_CONSTANT;") for n in range(40)]
    sources += [SOURCE] * 8
    expected = [parse_full(source) for source in sources]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            assert list(pool.map(parse_full, sources)) == expected
    finally:
        sys.setswitchinterval(interval)


def test_plain_textx_takes_the_grammar_as_it_is():
    metamodel = metamodel_from_str(grammar.grammar_text("express.tx"), ignore_case=True, autokwd=True)
    assert re.search("harbour.*empty", metamodel.model_from_str(mask(EVERY_CONSTRUCT)[0]))


def test_finds_the_grammar_inside_an_installed_package(tmp_path):
    package = tmp_path / "express_meta"
    shutil.copytree(Path(express_meta.__file__).parent, package, ignore=shutil.ignore_patterns("grammars"))
    (package / "grammars").mkdir()
    (package / "grammars" / "express.tx").write_text("the installed copy")
    program = "from express_meta.express.grammar import grammar_text; print(grammar_text('express.tx'))"
    shown = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert shown.stdout == "the installed copy\n"
