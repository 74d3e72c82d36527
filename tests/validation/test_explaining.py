"""`explain` works for any rule, and each rule that the corpus breaks has advice."""

import json
import os
import pickle

import pytest
from click.testing import CliRunner

from express_meta import UnknownNameError, explain, install_schema, load_schema, validate
from express_meta.cli.main import main
from express_meta.validation.known_rules.advice import advice_by_name
from tests.corpus import CORPUS, files, needs_corpus

FULL = bool(os.environ.get("EXPRESS_META_FULL"))
SCHEMA = """SCHEMA yard;
TYPE count = INTEGER; WHERE SELF>=0; END_TYPE;
ENTITY stack; crates : SET OF face; END_ENTITY;
ENTITY face; name : STRING; INVERSE place:stack FOR crates; UNIQUE one:name; WHERE wr2:name<>''; END_ENTITY;
RULE few FOR (face); LOCAL n:INTEGER:=3; END_LOCAL; WHERE most:SIZEOF(face)<n; least:SIZEOF(face)>0; END_RULE;
END_SCHEMA;"""


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("FACE.WR2", {"face.wr2": "wr2: name <> '';"}),
        ("count.1", {"count.1": "SELF >= 0;"}),
        (
            "face",
            {
                "face.place": "place : stack FOR crates;",
                "face.one": "one: name;",
                "face.wr2": "wr2: name <> '';",
            },
        ),
    ],
)
def test_any_rule_is_shown_formatted(name, expected):
    found = explain(name, load_schema(text=SCHEMA))
    assert {each.rule: each.express for each in found} == expected
    # The advice on a published rule of the same name is not for this one.
    assert {(each.asks, each.mend, each.waivers) for each in found} == {(None, None, ())}
    assert pickle.loads(pickle.dumps(found)) == found


def test_a_clause_of_a_global_rule_comes_with_its_variables():
    (found,) = explain("few.least", load_schema(text=SCHEMA))
    assert "n : INTEGER := 3;" in found.express and "least: SIZEOF(face) > 0;" in found.express
    assert "most" not in found.express


def test_the_command_searches_the_catalog(data, tmp_path):
    (tmp_path / "yard.exp").write_text(SCHEMA)
    install_schema(tmp_path / "yard.exp")
    result = CliRunner().invoke(main, ["explain", "face.one"])
    assert (result.exit_code, result.output) == (0, "face.one (yard.exp:4)\n\n  one: name;\n")
    document = json.loads(CliRunner().invoke(main, ["explain", "few", "--json"]).stdout)
    assert (document["version"], [each["rule"] for each in document["rules"]]) == (
        1,
        ["few.most", "few.least"],
    )
    assert "required attribute" in CliRunner().invoke(main, ["explain", "missing-value"]).output
    result = CliRunner().invoke(main, ["explain", "nothing.wr1"])
    assert result.exit_code == 2 and "--schema" in result.stderr


@pytest.mark.parametrize(
    ("name", "hint"), [("face.wr3", "face.wr2"), ("fase", "face"), ("stack", "'stack'"), ("", "''")]
)
def test_an_unknown_name_is_refused(name, hint):
    with pytest.raises(UnknownNameError, match=hint):
        explain(name, load_schema(text=SCHEMA))


@needs_corpus
def test_a_published_rule_has_its_advice_and_waivers(catalog):
    output = " ".join(CliRunner().invoke(main, ["explain", "annotation_occurrence.WR2"]).output.split())
    assert "ap214e3.exp" in output and "To mend it:" in output and "Erratum" in output
    (corrected,) = explain("annotation_occurrence.WR2", "ap242e4")
    assert corrected.asks and not corrected.waivers


@needs_corpus
def test_all_advice_is_for_the_texts_that_it_names(catalog):
    for advice in {each for named in advice_by_name().values() for each in named}:
        for schema, _ in advice.texts:
            if FULL or schema == "ifc2x3":
                registry = load_schema(schema)
                owners = {name.partition(".")[0] for name in advice.rules}
                declared = (
                    x
                    for x in owners
                    if any(x in each for each in (registry.entities, registry.types, registry.rules))
                )
                assert advice.asks in [
                    each.asks for owner in declared for each in explain(owner, registry)
                ], advice


@needs_corpus
@pytest.mark.parametrize(
    "path",
    files("step/*") + files("ifc/*") + files("conformance/rules/*.ifc")
    if FULL
    else [CORPUS / "step/cocreate16_x2_io1.stp", CORPUS / "ifc/strucad_newlines.ifc"],
    ids=lambda path: path.name,
)
def test_each_rule_that_the_corpus_breaks_has_advice(path, catalog):
    for edition in ("declared", None)[: 1 + ("242" in path.name)]:
        report = validate(path, profile="published", edition=edition)
        assert {x.rule for x in (*report.findings, *report.unevaluated) if x.rule and not x.advice} == set()


def test_a_known_rule_names_the_schema_to_fetch(data):
    with pytest.raises(UnknownNameError, match="--schema ap214e3 --fetch"):
        explain("product_requires_id_owner.WR1")
