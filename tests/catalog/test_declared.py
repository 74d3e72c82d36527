"""A file is judged by the edition that it declares, or by the nearest that fits."""

import hashlib
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
from click.testing import CliRunner

from express_meta import (
    ExpressWarning,
    InvalidValueError,
    SchemaNotFoundError,
    TypeMismatchError,
    read,
    repair,
    validate,
    validate_files,
)
from express_meta.catalog import editions
from express_meta.catalog.editions import declared_edition
from express_meta.catalog.published import PUBLICATIONS
from express_meta.cli.main import main
from tests.catalog.mirror import path_of, publish
from tests.corpus import CORPUS, needs_corpus

NAME = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF"
# Edition 2 adds `view`, edition 3 gives it a second attribute, and edition 4 adds a rule.
DECLARATIONS = {
    1: "ENTITY part; name : STRING; END_ENTITY;",
    2: "ENTITY part; name : STRING; END_ENTITY; ENTITY view; a : INTEGER; END_ENTITY;",
    3: "ENTITY part; name : STRING; END_ENTITY; ENTITY view; a, b : INTEGER; END_ENTITY;",
    4: "ENTITY part; name : STRING; WHERE named : name <> ''; END_ENTITY; "
    "ENTITY view; a, b : INTEGER; END_ENTITY;",
}


def text_of(edition):
    return f"SCHEMA {NAME}; {DECLARATIONS[edition]} END_SCHEMA;"


def install(data, *numbers):
    data.mkdir(exist_ok=True)
    for number in numbers:
        (data / f"ap242e{number}.exp").write_text(text_of(number))


def file_of(version, records="#1=PART('');", name=NAME):
    return f"""ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
    FILE_SCHEMA(('{name} {{ 1 0 10303 442 {version} 1 4 }}'));ENDSEC;
    DATA;{records}ENDSEC;END-ISO-10303-21;""".encode()


def notices(report):
    return [each.message for each in report.findings if each.code == "schema-substituted"]


@pytest.mark.parametrize(
    ("identifier", "expected"),
    [
        (f"{NAME} {{ 1 0 10303 442 1 1 4 }}", ("ap242", 1)),
        (f"{NAME}. {{1 0 10303 442 3 1 4}}", ("ap242", 2)),
        (f"{NAME} {{ iso standard 10303 part(442) version(4) schema(1) }}", ("ap242", 3)),
        ("AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }", ("ap214", 3)),
        ("AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 -1 1 5 4 }", None),
        ("AUTOMOTIVE_DESIGN { 1 0 10303 442 1 1 4 }", None),
        (f"{NAME} {{ 1 0 10303 442 {'9' * 5000} 1 4 }}", None),
        (f"{NAME} {{ 1 0 10303 442 99 1 4 }}", None),
        (NAME, None),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_the_edition_in_an_object_identifier(identifier, expected):
    assert declared_edition([identifier]) == expected


@pytest.mark.parametrize(
    ("at_hand", "version", "records", "chosen", "why"),
    [
        ((1, 2, 3, 4), 1, "#1=PART('');", 1, None),
        ((1, 2, 3, 4), 4, "#1=PART('');", 3, None),
        ((1, 2, 3, 4), 1, "#1=PRIVATE('');", 1, None),
        ((1, 2, 3, 4), 1, "#1=VIEW(1);", 2, "which lacks VIEW, so it is read with ap242e2"),
        ((1, 2, 3, 4), 1, "#1=VIEW(1,2);", 3, "which lacks VIEW, so it is read with ap242e3"),
        ((1, 2, 3, 4), 3, "#1=VIEW(1,2);", 3, "where VIEW has another number of attributes"),
        ((1, 2, 3, 4), 7, "#1=VIEW(1);", 2, "where VIEW has another number of attributes"),
        ((1, 3, 4), 3, "#1=PART('');", 3, "run `express-meta schemas fetch ap242e2`"),
        ((4,), 1, "#1=PART('');", 4, "which is not in the catalog, so it is read with ap242e4"),
    ],
)
def test_the_declared_edition_or_the_nearest_that_fits(data, at_hand, version, records, chosen, why):
    install(data, *at_hand)
    report = validate(file_of(version, records))
    assert report.schema_file == f"ap242e{chosen}.exp"
    assert [why in each for each in notices(report)] == [True] * bool(why)


def test_a_stand_in_is_named_as_the_edition_that_was_taken(data):
    install(data, 1, 4)
    (notice,) = notices(validate(file_of(1, name="AP242")))
    assert "ap242e1 stands in" in notice


def test_a_schema_of_the_very_name_wins_over_the_protocol(data):
    install(data, 1)
    (data / "mine.exp").write_text("SCHEMA mine; ENTITY part; name : STRING; END_ENTITY; END_SCHEMA;")
    assert validate(file_of(1, name="MINE")).schema_file == "mine.exp"


def test_a_published_file_is_known_under_any_name(data, monkeypatch):
    install(data, 4)
    (data / "long_form.exp").write_text(text_of(1))
    checksum = hashlib.sha256(text_of(1).encode()).hexdigest()
    pins = [pin._replace(sha256=checksum) if pin.name == "ap242e1" else pin for pin in PUBLICATIONS]
    monkeypatch.setattr(editions, "PUBLICATIONS", pins)
    assert validate(file_of(1)).schema_file == "long_form.exp"


def test_read_keeps_its_default_and_validation_then_says_so(data):
    install(data, 1, 4)
    model = read(file_of(1))
    assert model.diagnostics == []
    for each in (model, pickle.loads(pickle.dumps(model))):
        report = validate(each)
        assert [finding.rule for finding in report.errors] == ["part.named"]
        assert "declares edition 1 of AP242, but was read with ap242e4.exp" in notices(report)[0]
    assert not notices(validate(model[1]))
    assert validate(read(file_of(1), edition="declared")).findings == []
    assert validate(file_of(1), edition=None).schema_file == "ap242e4.exp"
    assert len(notices(validate(file_of(1), schema="ap242e4"))) == 1
    with pytest.warns(ExpressWarning, match="edition= applies only to files"):
        validate(model, edition="declared")


def test_a_strict_read_lets_the_notice_pass(data):
    install(data, 1, 2)
    model = read(file_of(1, "#1=VIEW(1);"), strict=True, edition="declared", warn=False)
    assert [each.code for each in model.diagnostics] == ["schema-substituted"]


def test_a_wrong_option_is_refused(data):
    with pytest.raises(InvalidValueError, match="goes in schema="):
        read(file_of(1), edition="ap242e1")
    with pytest.raises(TypeMismatchError, match="without registry, schema and schemaless"):
        read(file_of(1), edition="declared", schemaless=True)


def test_many_files_and_the_command_take_the_declared_edition(data, tmp_path):
    install(data, 1, 4)
    (path := tmp_path / "a.stp").write_bytes(file_of(1))
    with ThreadPoolExecutor(1) as executor:
        reports = [*validate_files(path), *validate_files(path, executor=executor)]
    assert [(each.schema_file, each.findings) for each in reports] == [("ap242e1.exp", [])] * 2
    result = CliRunner().invoke(main, ["validate", str(path)])
    assert result.exit_code == 0 and "ap242e1.exp" in result.output


def test_a_file_is_repaired_for_the_edition_that_judges_it(data, tmp_path):
    data.mkdir(exist_ok=True)
    for number, type in ((1, "OPTIONAL STRING"), (4, "STRING")):
        (data / f"ap242e{number}.exp").write_text(text_of(1).replace("STRING", type))
    (path := tmp_path / "a.stp").write_bytes(file_of(1, "#1=PART(*);"))
    for options, record in (([], "PART($)"), (["--schema", "ap242e4"], "PART('')")):
        assert record in CliRunner().invoke(main, ["repair", str(path), "-o", "-", *options]).stdout
    assert [each.code for each in repair(read(path, warn=False)).left] == ["schema-substituted"]
    assert repair(read(path, edition="declared", warn=False)).left == []


def test_an_edition_that_cannot_be_fetched_is_named_too(data):
    data.mkdir(exist_ok=True)
    schema = text_of(1).replace(NAME, "automotive_design")
    text = file_of(1, name="AUTOMOTIVE_DESIGN").replace(b"442 1 1 4", b"214 1 1 1")
    (data / "mine.exp").write_text(schema)
    assert notices(validate(text)) == []
    (data / "mine.exp").rename(data / "ap214e3.exp")
    for report in (validate(text), validate(read(text))):
        (notice,) = notices(report)
        assert report.ok and "declares edition 1 of AP214" in notice and "ap214e3" in notice
    (data / "ap214e1.exp").write_text(schema + " -- edition 1")
    assert (validate(text).schema_file, validate(text).findings) == ("ap214e1.exp", [])


def test_a_missing_schema_is_asked_for_in_the_declared_edition(data):
    with pytest.raises(SchemaNotFoundError, match="schemas fetch ap242e2"):
        validate(file_of(3))


@pytest.mark.parametrize(
    ("at_hand", "records", "fetched"),
    [((), "#1=PART('');", [1]), ((4,), "#1=PART('');", [1]), ((4,), "#1=VIEW(1,2);", [1, 2, 3])],
)
def test_fetch_gets_the_declared_edition_and_then_the_nearest(
    server, monkeypatch, data, at_hand, records, fetched
):
    install(data, *at_hand)
    for number in DECLARATIONS:
        publish(server, monkeypatch, f"ap242e{number}", text_of(number))
    assert validate(file_of(1, records), fetch=True).schema_file == f"ap242e{fetched[-1]}.exp"
    assert server.asked == [path_of(f"ap242e{number}") for number in fetched]


def test_after_a_failed_download_an_edition_at_hand_serves(server, data):
    install(data, 4)
    report = validate(file_of(1), fetch=True)
    assert report.schema_file == "ap242e4.exp" and "404" in notices(report)[0]
    assert len(server.asked) == 1


@needs_corpus
@pytest.mark.parametrize(
    ("file", "edition", "said"), [("onshape_ap242_asm", 1, 0), ("nist_ftc_11_ap242e2", 2, 1)]
)
def test_real_headers(catalog, file, edition, said):
    report = validate(CORPUS / "step" / f"{file}.stp", profile="practical")
    assert (report.ok, report.schema_file, len(notices(report))) == (True, f"ap242e{edition}.exp", said)
