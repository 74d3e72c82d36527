"""A header that we write names the schema of the records, and a level that allows what the file has."""

import copy
import io
import json
import sqlite3
from contextlib import closing

import pytest

from express_meta import ExpressWarning, Model, export, extract, load_schema, merge, validate
from tests.samples import HEADER, codes, file_of, read_quietly, written

OLD = file_of(
    "#1=PART('a');\n/* spare */\n#2 = PART('b');\n#3=TAG('t');", HEADER.replace(b"EVERYTHING", b"OLD")
)


def schema_named(name, folder):
    path = folder / f"{name}.exp"
    path.write_text(
        f"SCHEMA {name}; ENTITY part; name : STRING; mass : OPTIONAL REAL; END_ENTITY;"
        "ENTITY tag; word : STRING; END_ENTITY; END_SCHEMA;"
    )
    return load_schema(path)


@pytest.fixture
def model(tmp_path):
    return read_quietly(OLD, schema_named("newer", tmp_path))


def test_each_output_that_respells_records_names_their_schema(model, tmp_path):
    assert b"FILE_SCHEMA(('NEWER'))" in written(model, canonical=True)
    assert extract(model, 1).header.schemas == merge(model, model).header.schemas == ["NEWER"]
    export(model, "json", stream := io.BytesIO())
    assert json.loads(stream.getvalue())["header"]["schema_identifiers"] == ["NEWER"]
    export(model, "sqlite", tmp_path / "a.db")
    with closing(sqlite3.connect(tmp_path / "a.db")) as database:
        assert ("schema_identifiers", "NEWER") in database.execute("SELECT * FROM _header").fetchall()
    assert model.header.schemas == ["OLD"]
    assert written(model) == OLD


def test_named_sections_follow(model):
    data = OLD.replace(b"DATA;", b"DATA('one',('OLD'));")
    named = read_quietly(data, model.registry)
    assert named.sections[0].schema == "OLD"
    named[1].mass = 1.0
    for text in (written(named), written(named, canonical=True), written(extract(named, 1))):
        assert b"OLD" not in text
        assert codes(read_quietly(text, model.registry)) == []


def test_an_edit_that_reshapes_a_record_brings_the_whole_file_over(model):
    model[1].mass = 2.0
    with pytest.warns(ExpressWarning, match="header that is written names it"):
        text = written(model)
    assert text == OLD.replace(b"OLD", b"NEWER").replace(b"'a'", b"'a',2.").replace(b"'b'", b"'b',$")
    assert copy.copy(model).header == model.header
    model.undo()
    assert written(model) == OLD


def test_an_edit_that_suits_either_schema_keeps_the_header(model):
    model[3].word = "U(1)"
    assert written(model) == OLD.replace(b"'t'", b"'U(1)'")


def test_a_name_that_the_user_set_stays(model):
    model.header.schema_identifiers = ["MINE"]
    assert b"(('MINE'))" in written(model, canonical=True)


@pytest.mark.parametrize(
    ("named", "loaded"),
    [
        ("AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 }", "automotive_design"),
        ("IFC4X3", "ifc4x3_add2"),
        ("X_MIM", "x_mim_lf"),
    ],
)
def test_an_alias_or_an_edition_keeps_its_header(tmp_path, named, loaded):
    model = read_quietly(OLD.replace(b"OLD", named.encode()), schema_named(loaded, tmp_path))
    assert f"(('{named}'))".encode() in written(model, canonical=True)


SOUND = file_of("#1=TEXT('a');")
FEATURES = [
    (SOUND.replace(b"DATA;", b"DATA('one',('EVERYTHING'));"), "2;1", "3;1"),
    (SOUND.replace(b"ENDSEC;", b"SECTION_LANGUAGE($,'eng');ENDSEC;", 1), "1", "3;1"),
    (SOUND.replace(b"DATA;", b"ANCHOR;<a>=#1;ENDSEC;DATA;"), "3;1", "4;1"),
    (SOUND + b"SIGNATURE QUJD ENDSEC;", "2;1", "4;1"),
    (SOUND.replace(b"DATA;", b"REFERENCE;#5=<b.stp#a>;ENDSEC;DATA;"), "4;1", "4;2"),
    (SOUND.replace(b"DATA;", b"REFERENCE;@5=<b.stp#a>;ENDSEC;DATA;"), "4;2", "4;3"),
    (SOUND.replace(b"'a'", b"@GREETING"), "4;2", "4;3"),
]


def level_findings(model):
    return [each for each in validate(model).findings if "implementation_level" in each.message]


@pytest.mark.parametrize(("data", "low", "needed"), FEATURES)
def test_a_level_that_is_too_low_is_a_warning_and_is_not_written_afresh(everything, data, low, needed):
    data = data.replace(b"'2;1'", f"'{low}'".encode())
    model = read_quietly(data, everything)
    (finding,) = level_findings(model)
    assert (finding.severity, finding.line) == ("warning", 3)
    assert needed in finding.message
    assert written(model) == data
    again = read_quietly(written(model, canonical=True), everything)
    assert again.header.implementation_level == needed
    for made in (again, extract(model, 1), merge(read_quietly(SOUND, everything), model)):
        assert level_findings(made) == []


def test_a_header_record_that_is_added_raises_the_level(everything):
    model = Model(everything)
    model.header.other_records.append(("SECTION_LANGUAGE", [None, "eng"]))
    assert b"'3;1'" in written(model)
