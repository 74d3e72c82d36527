"""Every finding has a kind, reports are ordered by it, and a profile sets how much it counts."""

import json
import pickle

import pytest
from click.testing import CliRunner

from express_meta import Budget, Finding, InvalidValueError, load_schema, read, validate, validate_files
from express_meta.cli.main import main
from express_meta.validation.known_rules import waivers
from express_meta.validation.known_rules.fingerprints import fingerprint
from tests.released.stored import pickles_of

SCHEMA = """SCHEMA yard;
ENTITY crate; name : STRING; mass : INTEGER; WHERE named : name <> ''; heavy : mass > 10; END_ENTITY;
END_SCHEMA;"""
FILE = b"""ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('YARD'));ENDSEC;DATA;
#1=CRATE('a',10);
#2=CRATE('',50);
%s
ENDSEC;END-ISO-10303-21;"""
FAULTS = b"#3=CRATE('b',9);\n#4=CRATE($,50);\n#5=crate('c',50);"


@pytest.fixture
def yard(monkeypatch):
    """A schema with an erratum (a mass of 10 was meant to pass) and a practice (big crates have no name)."""

    def waiver(kind, rule, text, when):
        return waivers.Waiver(kind, (rule,), (("yard", fingerprint(text)),), f"why {kind}", "", when)

    table = (
        waiver("erratum", "crate.heavy", "heavy : mass > 10;", "mass >= 10"),
        waiver("practice", "crate.named", "named : name <> '';", "mass > 40"),
    )
    monkeypatch.setattr(waivers, "all_waivers", lambda: table)
    monkeypatch.setattr(waivers, "text_of", lambda file: "crate.heavy crate.named")
    return load_schema(text=SCHEMA)


def test_a_report_is_ordered_by_kind(yard):
    report = validate(FILE % FAULTS, schema=yard)
    assert [(each.kind, each.instance, each.reason) for each in report.findings] == [
        ("syntax", 5, None),
        ("structure", 4, None),
        ("rule", 3, None),
        ("practice", 2, "why practice"),
        ("erratum", 1, "why erratum"),
    ]
    assert pickle.loads(pickle.dumps(report)) == report


@pytest.mark.parametrize(
    ("options", "errors"),
    [
        ({"profile": "published"}, [2, 1]),
        ({"profile": "standard"}, [2]),
        ({}, [2]),
        ({"profile": "practical"}, []),
    ],
)
def test_a_profile_turns_errors_into_warnings_and_hides_nothing(yard, tmp_path, options, errors):
    (path := tmp_path / "a.stp").write_bytes(FILE % b"")
    (schema := tmp_path / "yard.exp").write_text(SCHEMA)
    for report in (validate(path, schema=yard, **options), *validate_files(path, schema=yard, **options)):
        assert [each.instance for each in report.errors] == errors and len(report.findings) == 2
        assert (report.ok, report.profile) == (not errors, options.get("profile", "standard"))
    flags = [part for each in options.values() for part in ("--profile", each)]
    result = CliRunner().invoke(main, ["validate", str(path), "--schema", str(schema), "--json", *flags])
    assert result.exit_code == bool(errors)
    assert [each["kind"] for each in json.loads(result.stdout)["reports"][0]["findings"]] == [
        "practice",
        "erratum",
    ]


def test_a_waiver_follows_edits_and_holds_for_single_instances(yard):
    model = read(FILE % b"", yard)
    assert [each.kind for each in validate(model[2]).findings] == ["practice"]
    model[2].mass = 20
    assert [each.kind for each in validate(model[2]).findings] == ["rule"]
    model.undo()
    assert validate(model, profile="practical").ok


@pytest.mark.parametrize("when", ["UNKNOWN", "1 / 0 > 1", "SIZEOF(QUERY(n <* [1 : 100] | n > 0)) > 0"])
def test_a_condition_that_is_not_true_excuses_nothing(yard, monkeypatch, when):
    table = [waivers.Waiver(**vars(each) | {"when": when}) for each in waivers.all_waivers()]
    monkeypatch.setattr(waivers, "all_waivers", lambda: table)
    report = validate(FILE % b"", schema=yard, profile="practical", budget=Budget(steps=10))
    assert [each.kind for each in report.errors] == ["rule", "rule"]


def test_an_unknown_profile_is_refused_before_any_file_is_read():
    for function in (validate, validate_files):
        with pytest.raises(InvalidValueError, match="did you mean 'practical'"):
            function("absent.stp", profile="practicle")


def test_a_finding_without_a_kind_takes_that_of_its_code():
    assert Finding("missing-value", "error", "").kind == "structure"
    old = pickle.loads(pickles_of("results/report")[-1])
    assert {each.kind for each in old.findings if each.rule} == {"rule"} and old.profile == "published"
    assert {each.kind for each in old.findings if not each.rule} <= {"syntax", "structure"}
