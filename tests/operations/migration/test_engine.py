"""`migrate` between versions of a user's own schema."""

import json
import pickle

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from express_meta import (
    EditError,
    InvalidValueError,
    MigrationTable,
    TypeMismatchError,
    UnknownAttributeError,
    UnknownNameError,
    diff,
    load_schema,
    migrate,
    read,
)
from express_meta.cli.main import main
from tests.operations.migration.every_entity import every_entity
from tests.operations.migration.files import file_of, new_structural_errors, records_of, text_of

TYPES = """
TYPE size = REAL; END_TYPE; TYPE small = size; END_TYPE; TYPE word = STRING; END_TYPE;
TYPE pick = SELECT (size, word); END_TYPE; TYPE wide = SELECT (size, small, word); END_TYPE;
TYPE letter = ENUMERATION OF (t, f); END_TYPE;
TYPE two = ENUMERATION OF (red, other); END_TYPE; TYPE three = ENUMERATION OF (red, blue); END_TYPE;
"""
TREE = """
ENTITY a; n : INTEGER; END_ENTITY;
ENTITY b SUBTYPE OF (a); x : REAL; END_ENTITY;
ENTITY c SUBTYPE OF (a); y, z : REAL; END_ENTITY;
"""


def schema(text, name="s"):
    return load_schema(text=f"SCHEMA {name}; {TYPES} {text} END_SCHEMA;")


def moved(old, new, records, before="", **options):
    return migrate(
        read(file_of(records, before=before), schema(old), warn=False), schema(new, "t"), **options
    )


def codes(result):
    return [each.code for each in result.losses]


@pytest.mark.parametrize(
    ("old", "new", "before", "after", "losses"),
    [
        ("x, y : REAL;", "y, x : REAL;", "1.,2.", "2.,1.", []),
        ("x : REAL;", "x : REAL; y : OPTIONAL REAL;", "1.", "1.,$", []),
        ("x : REAL;", "y : REAL;", "1.", "0.", ["value-defaulted", "value-dropped"]),
        ("x : OPTIONAL two;", "x : two;", "$", ".OTHER.", ["value-defaulted"]),
        ("x : INTEGER;", "x : REAL;", "1", "1.", []),
        ("x : BOOLEAN;", "x : INTEGER;", ".T.", "1", ["value-changed"]),
        ("x : INTEGER;", "x : BOOLEAN;", "1", ".T.", ["value-changed"]),
        ("x : REAL;", "x : INTEGER;", "2.", "2", []),
        ("x : REAL;", "x : INTEGER;", "2.25", "2", ["value-changed"]),
        ("x : STRING;", "x : STRING(2);", "'abc'", "'ab'", ["value-changed"]),
        ("x : LOGICAL;", "x : OPTIONAL BOOLEAN;", ".U.", "$", ["value-dropped"]),
        ("x : three;", "x : two;", ".BLUE.", ".OTHER.", ["value-changed"]),
        ("x : three;", "x : STRING;", ".BLUE.", "'BLUE'", []),
        ("x : size;", "x : pick;", "1.", "SIZE(1.)", []),
        ("x : pick;", "x : size;", "SIZE(1.)", "1.", []),
        ("x : wide;", "x : size;", "SMALL(1.)", "1.", ["value-changed"]),
        ("x : wide;", "x : pick;", "SMALL(1.)", "SIZE(1.)", ["value-changed"]),
        ("x : REAL;", "x : LIST OF REAL;", "1.", "(1.)", []),
        ("x : LIST OF REAL;", "x : REAL;", "(1.,2.)", "1.", ["value-dropped"]),
        ("x : LIST OF REAL;", "x : SET [0:2] OF REAL;", "(1.,1.,2.,3.)", "(1.,2.)", ["value-dropped"] * 2),
        ("x : REAL;", "DERIVE x : REAL := 1.0;", "3.", "", ["value-dropped"]),
        ("x : REAL; DERIVE y : REAL := 2 * x;", "x, y : REAL;", "3.", "3.,6.", []),
        ("x : OPTIONAL e;", "x : OPTIONAL e;", f"#{2**64 - 1}", "$", ["value-dropped"]),
        ("x : STRING;", "x : INTEGER;", "'12'", "12", ["value-changed"]),
        ("x : STRING;", "x : REAL;", "'-1.5e1'", "-15.", ["value-changed"]),
        ("x : STRING;", "x : OPTIONAL REAL;", "'1e999'", "$", ["value-dropped"]),
        ("x : BOOLEAN;", "x : letter;", ".F.", ".F.", []),
        ("x : REAL;", "x : wide;", "3.", "SIZE(3.)", ["value-changed"]),
        ("x : LIST OF REAL;", "x : ARRAY [1:3] OF REAL;", "(1.,2.)", "(1.,2.,0.)", ["value-changed"]),
        ("x : REAL;", "x : SET [3:?] OF REAL;", "1.", "(1.,0.,2.)", ["value-changed"]),
        ("", "x : SET [2:?] OF STRING;", "", "('','1')", ["value-defaulted"]),
        ("", "x : SET [2:?] OF two;", "", "(.OTHER.,.RED.)", ["value-defaulted"]),
        ("x : ARRAY [1:3] OF OPTIONAL REAL;", "x : LIST OF REAL;", "(1.,$,2.)", "(1.,2.)", ["value-dropped"]),
        (
            "x : ARRAY [1:3] OF OPTIONAL REAL;",
            "x : ARRAY [1:3] OF REAL;",
            "(1.,$,2.)",
            "(1.,0.,2.)",
            ["value-changed"],
        ),
        # What was wrong in the source stays as it was.
        ("x : REAL;", "x : INTEGER;", "'a'", "'a'", []),
        ("x : REAL;", "x : REAL;", "$", "$", []),
        ("x : STRING(2);", "x : STRING(2);", "'abc'", "'abc'", []),
        ("x : e;", "x : e;", "#9", "#9", []),
        ("x : REAL;", "x : REAL;", "1.,2.", "1.,2.", []),
    ],
)
def test_values(old, new, before, after, losses):
    result = moved(f"ENTITY e; {old} END_ENTITY;", f"ENTITY e; {new} END_ENTITY;", f"#5=E({before});")
    assert (records_of(result.model), codes(result)) == ([f"#5=E({after});"], losses)


def test_a_removed_entity_becomes_its_supertype_and_the_loss_says_where():
    result = moved(TREE, "ENTITY a; n : INTEGER; END_ENTITY;", "/* mine */\n#7=B(1,2.);")
    assert "/* mine */\n#7=A(1);" in text_of(result.model)
    assert [(each.code, each.line, each.instance, each.attribute) for each in result.losses] == [
        ("entity-changed", 9, 7, None),
        ("value-dropped", 9, 7, "x"),
    ]
    assert result.model.header.schemas == ["T"]
    assert pickle.loads(pickle.dumps(result)).losses == result.losses


def test_a_complex_instance_keeps_as_much_as_is_legal():
    record = "#1=(A(1)B(2.)C(3.,4.));"
    assert records_of(moved(TREE, TREE, record).model) == [record]
    exclusive = TREE.replace("a;", "a SUPERTYPE OF (ONEOF (b, c));", 1)
    assert records_of(moved(TREE, exclusive, record).model) == ["#1=C(1,3.,4.);"]


def test_a_lost_reference_gets_a_placeholder_or_takes_its_holder_along():
    old = (
        f"{TREE} ENTITY g; END_ENTITY; ENTITY h; to_g : g; END_ENTITY; ENTITY k; all : SET OF h; END_ENTITY;"
    )
    new, records = (
        old.replace("ENTITY g; END_ENTITY;", "").replace(": g", ": a"),
        "#1=K((#2));#2=H(#3);#3=G();",
    )
    assert records_of(moved(old, new, records).model) == ["#1=K((#2));", "#2=H(#4);", "#4=A(0);"]
    result = moved(old, new, records, tables=MigrationTable(essential=()))
    assert records_of(result.model) == ["#1=K(());"]
    assert codes(result) == ["value-dropped", "instance-dropped", "instance-dropped"]


def test_a_long_chain_of_drops_needs_no_recursion():
    old = "ENTITY n; END_ENTITY; ENTITY g SUBTYPE OF (n); END_ENTITY;"
    old += "ENTITY h SUBTYPE OF (n); x : n; END_ENTITY;"
    new = "ENTITY n ABSTRACT; END_ENTITY; ENTITY h SUBTYPE OF (n); x : n; END_ENTITY;"
    records = "".join(f"#{id}=H(#{id + 1});" for id in range(1, 3000)) + "#3000=G();"
    result = moved(old, new, records, tables=MigrationTable(essential=(), fallbacks={"g": None}))
    assert (len(result.model), len(result.losses)) == (0, 3000)


def test_tables_and_hooks():
    def split(crate):
        crate["lid"] = crate.create("lid", width=crate["width"] / 2)
        del crate["width"]

    old = "ENTITY crate; tag : word; paint : three; width : REAL; END_ENTITY;"
    new = "ENTITY lid; width : REAL; END_ENTITY;"
    new += "ENTITY box; name : word; paint : two; lid : lid; n : INTEGER; END_ENTITY;"
    table = MigrationTable(
        entities={"crate": "box"},
        attributes={"crate.tag": "name"},
        items={"three.blue": "red"},
        defaults={"box.n": lambda box: box.id},
        hooks={"crate": split},
    )
    result = moved(old, new, "#8=CRATE('a',.BLUE.,3.);", tables=table)
    assert records_of(result.model) == ["#8=BOX('a',.RED.,#9,8);", "#9=LID(1.5);"]
    assert codes(result) == ["value-defaulted"]


@pytest.mark.parametrize(
    ("table", "error"),
    [
        (MigrationTable(entities={"bb": "b"}), UnknownNameError),
        (MigrationTable(attributes={"b.w": "x"}), UnknownAttributeError),
        (MigrationTable(attributes={"b.x": "w"}), UnknownAttributeError),
        (MigrationTable(items={"three.blue": "green"}), UnknownNameError),
        (MigrationTable(hooks={"b": lambda b: b["w"]}), UnknownAttributeError),
    ],
)
def test_a_wrong_name_in_a_table_is_refused(table, error):
    with pytest.raises(error):
        moved(TREE, TREE, "#1=B(1,2.);", tables=table)


def test_strict_refuses_any_loss():
    assert moved(TREE, TREE, "#1=B(1,2.);", strict=True).losses == []
    with pytest.raises(EditError) as caught:
        moved(TREE, TREE.replace("x :", "w : OPTIONAL"), "#1=B(1,2.);", strict=True)
    assert [each.code for each in caught.value.diagnostics] == ["lossy-migration", "value-dropped"]


def test_the_source_is_taken_as_edited_and_left_alone():
    model = read(file_of("#1=B(1,2.);#2=A(2);"), schema(TREE))
    model[1].x = 5.0
    model.remove(model[2])
    model.create("a", 7)
    before = text_of(model)
    assert records_of(migrate(model, schema(TREE, "t")).model) == ["#1=B(1,5.);", "#3=A(7);"]
    assert text_of(model) == before


def test_unknown_records_unread_text_and_anchors_go_along():
    old = f"{TREE} ENTITY g; END_ENTITY;"
    anchors = "ANCHOR;<one>=#1;<two>=#2;ENDSEC;\n"
    result = moved(old, TREE, "#1=A(1);#2=G();#3=ODD(#1,#2);\nstray words;\n#1=A(9);", anchors)
    assert records_of(result.model) == ["#1=A(1);", "#3=ODD(#1,$);"]
    assert all(each in text_of(result.model) for each in ("stray words", "A(9)", "<one>=#1;", "<two>=$;"))
    assert sorted(codes(result)) == ["instance-dropped", *["value-changed"] * 2, *["value-dropped"] * 2]


def test_the_known_parts_of_a_partly_unknown_record_are_matched_by_name():
    result = moved(TREE, TREE.replace("y, z :", "z, w :"), "#1=(A(1)C(2.,3.)ODD(4));")
    assert (records_of(result.model), codes(result)) == (["#1=(A(1)C(3.,$)ODD(4));"], ["value-dropped"])


def test_the_result_can_be_pickled():
    result = moved(TREE, TREE.replace("x :", "w :"), "#1=B(1,2.);")
    copy = pickle.loads(pickle.dumps(result))
    assert (records_of(copy.model), copy.losses) == (["#1=B(1,0.);"], result.losses)


def test_a_model_without_a_schema_is_refused():
    with pytest.raises(InvalidValueError, match="without one"):
        migrate(read(file_of(""), schemaless=True), schema(TREE))


@settings(max_examples=5)
@given(st.integers(0, 1000))
def test_migrating_to_the_same_schema_changes_nothing(everything, seed):
    model = read(every_entity(everything, seed), everything, warn=False)
    result = migrate(model, everything)
    assert (result.losses, diff(model, result.model), new_structural_errors(model, result.model)) == (
        [],
        [],
        [],
    )


def test_the_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.exp").write_text(f"SCHEMA s; {TREE} END_SCHEMA;")
    (tmp_path / "t.exp").write_text("SCHEMA t; ENTITY a; n : INTEGER; END_ENTITY; END_SCHEMA;")
    (tmp_path / "in.stp").write_bytes(file_of("#1=B(1,2.);#2=B(1,3.);"))

    def run(options):
        return CliRunner().invoke(main, f"migrate in.stp --schema s.exp --to t.exp {options}".split())

    assert (run("-o out.stp --strict").exit_code, (tmp_path / "out.stp").exists()) == (1, False)
    assert "[value-dropped] and 1 more\n" in run("--dry-run").stdout
    report = json.loads(run("-o out.stp --json").stdout)
    assert {**report, "losses": len(report["losses"])} == {
        "version": 1,
        "file": "in.stp",
        "schema": "T",
        "out": "out.stp",
        "instances": 2,
        "losses": 4,
    }
    assert read("out.stp", schema="t.exp").counts() == {"a": 2}
    assert run("-o -").stdout.endswith("END-ISO-10303-21;\n")
    assert (run("").exit_code, run("-o in.stp").exit_code) == (2, 2)


def test_an_attribute_is_matched_by_the_name_that_renamed_gives_it():
    inherited = (
        "ENTITY a; x : REAL; END_ENTITY; ENTITY b SUBTYPE OF (a); SELF\\a.x RENAMED y : REAL; END_ENTITY;"
    )
    own = "ENTITY b; y : REAL; END_ENTITY;"
    for old, new in ((inherited, own), (own, inherited)):
        result = moved(old, new, "#1=B(1.);")
        assert (records_of(result.model), result.losses) == (["#1=B(1.);"], [])


def test_an_inverse_that_becomes_explicit_keeps_the_link():
    old = "ENTITY a; INVERSE parts : SET OF b FOR whole; END_ENTITY; ENTITY b; whole : a; END_ENTITY;"
    new = "ENTITY a; parts : SET OF b; END_ENTITY; ENTITY b; INVERSE whole : a FOR parts; END_ENTITY;"
    records = ["#1=A();", "#2=B(#1);", "#3=B(#1);"]
    there = moved(old, new, "".join(records)).model
    assert records_of(there) == ["#1=A((#2,#3));", "#2=B();", "#3=B();"]
    assert records_of(migrate(there, schema(old)).model) == records


@pytest.mark.parametrize("default", ["many", 1.5, [1, 2], lambda instance: "many"])
def test_a_default_that_does_not_fit_raises(default):
    table = MigrationTable(defaults={"e.n": default})
    with pytest.raises(TypeMismatchError, match=r"expected INTEGER as the default for e\.n, found"):
        moved("ENTITY e; END_ENTITY;", "ENTITY e; n : INTEGER; END_ENTITY;", "#1=E();", tables=table)


@pytest.mark.parametrize(
    "entries",
    [
        {"hooks": {"a": "split"}},
        {"conversions": {"size": 3}},
        {"header": 3},
        {"attributes": {"a.n": None}},
        {"entities": [("a", "b")]},
        {"defaults": {3: 3}},
        {"substitutes": "other"},
        {"essential": "a"},
    ],
)
def test_an_entry_of_the_wrong_kind_raises(entries):
    with pytest.raises(TypeMismatchError, match=f"MigrationTable's .*{next(iter(entries))}"):
        moved(TREE, TREE, "#1=A(1);", tables=MigrationTable(**entries))
