"""`diff_schemas`, and `express-meta diff` on schemas."""

import json
import pickle

import pytest
from click.testing import CliRunner

from express_meta import diff_schemas, format_schema, load_schema, read, validate
from express_meta.cli.main import main
from tests.corpus import needs_corpus
from tests.operations.migration.files import file_of
from tests.samples import EVERYTHING

TREE = "ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY; ENTITY c SUBTYPE OF (a); END_ENTITY;"


def changes(old, new):
    return diff_schemas(*(load_schema(text=f"SCHEMA s; {each} END_SCHEMA;") for each in (old, new)))


def lines(old, new):
    return list(map(str, changes(old, new)))


def test_layout_remarks_and_case_do_not_count():
    assert diff_schemas(EVERYTHING, load_schema(text=format_schema(EVERYTHING, width=30))) == []
    old = "ENTITY e; x : SET OF REAL; WHERE w : SIZEOF(x)>0; END_ENTITY;"
    assert lines(old, "entity E; X : set [0:?] of real; where W : sizeof( X ) (* ! *) > 0; end_entity;") == []


def test_the_name_of_the_schema_in_a_string_does_not_count():
    text = "SCHEMA {0}; ENTITY e; WHERE w : '{0}.E' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;"
    found = diff_schemas(load_schema(text=text.format("ONE")), load_schema(text=text.format("TWO")))
    assert list(map(str, found)) == ["~ schema TWO: name ONE -> TWO"]


@pytest.mark.parametrize(
    ("old", "new", "breaks"),
    [
        ("x : REAL;", "x : OPTIONAL REAL;", None),
        ("x : OPTIONAL REAL;", "x : REAL;", "structure"),
        ("x : REAL;", "y : REAL;", None),
        ("x : REAL;", "x : REAL; y : OPTIONAL REAL;", "structure"),
        ("x, y : REAL;", "y, x : REAL;", "structure"),
        ("x : INTEGER;", "x : REAL;", "structure"),
        ("x : BOOLEAN;", "x : LOGICAL;", None),
        ("x : STRING(9);", "x : STRING;", None),
        ("x : STRING;", "x : STRING(9);", "structure"),
        ("x : SET [1:3] OF b;", "x : LIST OF a;", None),
        ("x : LIST OF a;", "x : SET OF a;", "structure"),
        ("x : LIST OF a;", "x : LIST [1:?] OF a;", "structure"),
        ("x : ARRAY [0:1] OF a;", "x : ARRAY [1:2] OF a;", "rules"),
        ("x : LIST OF ARRAY [0:1] OF a;", "x : LIST OF LIST OF a;", "rules"),
        ("x : LIST [2:2] OF a;", "x : ARRAY [1:2] OF a;", None),
        ("x : a;", "x : b;", "structure"),
        ("x : b;", "x : pick;", None),
        ("x : size;", "x : pick;", "structure"),
        ("x : REAL;", "x : size;", "rules"),
        ("x : REAL;", "x : REAL; DERIVE y : REAL := x;", None),
        ("x : REAL;", "x : REAL; WHERE x > 0;", "rules"),
        ("x : REAL; WHERE x > 0;", "x : REAL;", None),
        ("x : REAL; WHERE v : x > 0;", "x : REAL; WHERE w : x > 0;", None),
        ("x : STRING; WHERE w : x = 'a';", "x : STRING; WHERE w : x = 'A';", "rules"),
        ("x : REAL;", "x : REAL; UNIQUE x;", "rules"),
    ],
)
def test_what_a_change_of_an_entity_breaks(old, new, breaks):
    types = "TYPE size = REAL; WHERE SELF > 0; END_TYPE; TYPE pick = SELECT (b, size); END_TYPE;"
    (change,) = changes(*(f"{TREE} {types} ENTITY e; {each} END_ENTITY;" for each in (old, new)))
    assert (change.breaks, change.breaking) == (breaks, breaks is not None)
    assert pickle.loads(pickle.dumps(change)) == change


def test_an_inherited_change_is_listed_once():
    assert lines(TREE, TREE.replace("a;", "a; x : REAL;")) == ["+ attribute a.x: REAL [breaks files]"]


def test_moving_an_attribute_to_an_abstract_supertype_breaks_nothing():
    text = "ENTITY a ABSTRACT; {} END_ENTITY; ENTITY b SUBTYPE OF (a); {} END_ENTITY;"
    assert lines(text.format("", "x : REAL;"), text.format("x : REAL;", "")) == ["+ attribute a.x: REAL"]


def test_a_new_oneof_breaks_files_and_its_order_means_nothing():
    first, second = (TREE.replace("a;", f"a SUPERTYPE OF (ONEOF ({each}));") for each in ("b, c", "c, b"))
    assert [each.breaks for each in changes(TREE, first) + changes(first, TREE)] == ["structure", None]
    assert lines(first, second) == []


def test_a_member_that_a_supertype_covers_can_go():
    old, new = (f"{TREE} TYPE t = SELECT ({each}); END_TYPE;" for each in ("b", "a"))
    assert lines(old, new) == ["- member t.b", "+ member t.a"]
    assert lines(new, old) == ["- member t.a [breaks files]", "+ member t.b"]


SIZES = "TYPE size = REAL; END_TYPE; TYPE pick = SELECT (size); END_TYPE; ENTITY e; x : pick; END_ENTITY;"
USERS = "ENTITY e; INVERSE i : {} FOR r; END_ENTITY; ENTITY u; r : LIST OF e; END_ENTITY;"
USERS += "ENTITY v SUBTYPE OF (u); END_ENTITY;"
ONEOF = TREE.replace("a;", "a SUPERTYPE OF (ONEOF (b, c));")
MOVING = "ENTITY a ABSTRACT {}; {} END_ENTITY; ENTITY b SUBTYPE OF (a); {} END_ENTITY;"
MOVING += "ENTITY c SUBTYPE OF (a); {} END_ENTITY;"


@pytest.mark.parametrize(
    ("text", "old", "new", "records", "breaks"),
    [
        (SIZES + "{}", "TYPE small = size; END_TYPE;", "", "#1=E(SMALL(1.));", "structure"),
        (SIZES + "TYPE small = {}; END_TYPE;", "size", "REAL", "#1=E(SMALL(1.));", "structure"),
        (
            SIZES.replace("(size)", "({})") + "TYPE small = size; END_TYPE;",
            "small",
            "size",
            "#1=E(SMALL(1.));",
            None,
        ),
        (
            "ENTITY e; x : t; END_ENTITY; {}",
            "TYPE t = REAL; END_TYPE;",
            "ENTITY t; END_ENTITY;",
            "#1=E(1.);",
            "structure",
        ),
        (
            "ENTITY e; x : t; END_ENTITY; {}",
            "ENTITY t ABSTRACT; END_ENTITY; ENTITY u SUBTYPE OF (t); END_ENTITY;",
            "TYPE t = REAL; END_TYPE; ENTITY u; END_ENTITY;",
            "#1=E(#2);#2=U();",
            "structure",
        ),
        (USERS, "SET [0:1] OF u", "BAG [0:1] OF u", "#1=E();#2=U((#1,#1));", "rules"),
        (USERS, "SET [0:1] OF v", "SET [0:1] OF u", "#1=E();#2=U((#1));#3=U((#1));", "rules"),
        (USERS, "SET [1:?] OF v", "BAG [1:?] OF u", "#1=E();#2=V((#1));", None),
        (
            "ENTITY e; x : REAL; DERIVE d : REAL := {}; WHERE d > 0; END_ENTITY;",
            "x",
            "-x",
            "#1=E(1.);",
            "rules",
        ),
        (
            "TYPE t = REAL; WHERE SELF > 1; END_TYPE; ENTITY e; x : REAL; {} END_ENTITY;",
            "",
            "DERIVE d : t := x;",
            "#1=E(1.);",
            "rules",
        ),
        (
            "TYPE t = REAL; WHERE SELF > 1; END_TYPE; ENTITY e; x : REAL; DERIVE d : {} := x; END_ENTITY;",
            "REAL",
            "t",
            "#1=E(1.);",
            "rules",
        ),
        (
            "TYPE t = ENUMERATION OF ({}); END_TYPE; ENTITY e; x : t; WHERE x < q; END_ENTITY;",
            "p, q",
            "q, p",
            "#1=E(.P.);",
            "rules",
        ),
        (ONEOF + "ENTITY d SUBTYPE OF ({}); END_ENTITY;", "b", "b, c", "#1=D();", "structure"),
        (
            "ENTITY a; END_ENTITY; ENTITY e {}; END_ENTITY; RULE r FOR (a); WHERE SIZEOF(a) = 0; END_RULE;",
            "",
            "SUBTYPE OF (a)",
            "#1=E();",
            "rules",
        ),
        (
            TREE.replace("ENTITY a;", "ENTITY top; END_ENTITY; ENTITY a {};"),
            "",
            "SUBTYPE OF (top)",
            "#1=(A()B()C());",
            "structure",
        ),
        (ONEOF.replace("));", ")) {};") + "ENTITY top; END_ENTITY;", "", "SUBTYPE OF (top)", "#1=B();", None),
        (
            "{}",
            MOVING.format("", "", "x : REAL;", "x : REAL;"),
            MOVING.format("", "x : REAL;", "", ""),
            "#1=(A()B(1.)C(2.));",
            "structure",
        ),
    ],
)
def test_a_mark_agrees_with_what_becomes_of_a_file(text, old, new, records, breaks):
    before, after = (load_schema(text=f"SCHEMA s; {text.format(each)} END_SCHEMA;") for each in (old, new))
    assert {each.breaks for each in diff_schemas(before, after)} - {None} == {breaks} - {None}
    was, now = (validate(read(file_of(records), each, warn=False)).ok for each in (before, after))
    assert (was, now) == (True, breaks is None)


def test_the_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.exp").write_text("SCHEMA s; ENTITY e; END_ENTITY; END_SCHEMA;")
    (tmp_path / "new.txt").write_text("SCHEMA s; END_SCHEMA;")
    (tmp_path / "a.stp").write_text("ISO-10303-21;")

    def run(line):
        return CliRunner().invoke(main, ["diff", *line.split()])

    result = run("old.exp new.txt --json")
    change = {"kind": "removed", "subject": "entity", "name": "e", "aspect": None, "old": None, "new": None}
    assert (result.exit_code, json.loads(result.stdout)) == (
        1,
        {
            "version": 1,
            "old": "old.exp",
            "new": "new.txt",
            "changes": [{**change, "breaks": "structure", "breaking": True}],
        },
    )
    assert run("old.exp new.txt").stdout.startswith("- entity e [breaks files]\n1 removed\n")
    assert [run(f"new.txt old.exp {flag}").exit_code for flag in ("", "--breaking")] == [1, 0]
    assert "old.exp is a schema and a.stp is a model" in run("old.exp a.stp").stderr


@needs_corpus
def test_editions_of_ifc_by_their_names_in_the_catalog(catalog):
    found = CliRunner().invoke(main, ["diff", "--all", "ifc2x3", "ifc4"]).stdout.splitlines()
    assert "- entity IfcElectricalElement [breaks files]" in found
    assert "~ attribute IfcRoot.OwnerHistory: optional no -> yes" in found
