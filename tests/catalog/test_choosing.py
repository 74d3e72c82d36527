import os

import pytest

from express_meta.catalog import skimming
from express_meta.catalog.choosing import choose_schema, find_schema
from express_meta.catalog.published import PUBLICATIONS
from express_meta.diagnostics import SchemaNotFoundError
from tests.dictionary.texts import entities, schema, write

NAMES = {each.name: each.schema for each in PUBLICATIONS}
AP242 = NAMES["ap242e4"].upper()


@pytest.fixture
def shelf(data):
    """A small schema under the stem and the name of each published one."""
    own = {"ap203e2": ["colour"], "ap242e2": ["dropped"], "ifc4x3_rc2": ["trial"]}
    for stem, name in NAMES.items():
        write(data / f"{stem}.exp", schema(entities("product", *own.get(stem, ())), name))
    return data


def chosen(*identifiers, keywords=()):
    choice = choose_schema(identifiers, {"PRODUCT", *keywords})
    return " ".join(path.stem for path in choice.paths), choice.note


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ("AP242E2", "ap242e2"),
        ("ap242", "ap242e4"),
        (AP242, "ap242e4"),
        ("Automotive_Design", "ap214e3"),
        ("ap214", "ap214e3"),
        ("ap203", "ap203"),
        ("IFC4", "ifc4"),
        ("ifc4x3", "ifc4x3_add2"),
    ],
)
def test_finding_by_stem_schema_name_and_family(shelf, name, stem):
    assert find_schema(name) == shelf / f"{stem}.exp"


def test_a_family_means_the_newest_edition_at_hand_whatever_its_stem(data):
    older = write(data / "ap242e2.exp", schema("", AP242))
    assert find_schema("ap242") == older
    with pytest.raises(SchemaNotFoundError, match="`express-meta schemas fetch ap242e4`"):
        find_schema("ap242e4")
    newer = write(data / "AP242ed4_mim_lf.exp", schema("", AP242))
    assert find_schema("ap242") == find_schema("ap242e4") == newer
    write(data / "ap210e9.exp", schema("", "boards"))
    assert write(data / "ap210e10.exp", schema("", "boards")) == find_schema("ap210")


def test_the_path_comes_before_the_data_folder(data, tmp_path, monkeypatch):
    files = [write(folder / "x.exp", schema("")) for folder in (tmp_path / "a", tmp_path / "b", data)]
    monkeypatch.setenv(
        "EXPRESS_META_PATH", os.pathsep.join(str(tmp_path / name) for name in ("no", "a", "b"))
    )
    for file in files:
        assert find_schema("x") == find_schema("s") == file
        file.unlink()


def test_only_a_changed_file_is_read_again(shelf, monkeypatch):
    find_schema("ap242")
    read, skim = [], skimming.schema_names
    monkeypatch.setattr(skimming, "schema_names", lambda text: read.append(text) or skim(text))
    changed = write(shelf / "pdm.exp", schema("", "renamed"))
    assert find_schema("renamed") == find_schema("renamed") == changed
    assert len(read) == 1


def test_names_are_found_however_the_file_is_saved(data):
    write(data / "junk.exp", "(* never closed").with_name("folder.exp").mkdir()
    text = "(*" + " SCHEMA decoy;" * 2000 + "*) schema\r\nreal_one '{1 2}';END_SCHEMA;"
    (data / "x.exp").write_bytes(text.encode("utf-16"))
    assert find_schema("real_one") == data / "x.exp"
    with pytest.raises(SchemaNotFoundError, match="`express-meta schemas add PATH`"):
        find_schema("decoy")


@pytest.mark.parametrize(
    ("identifier", "stem"),
    [
        ("automotive_design { 1 0 10303 214 3 1 1 }", "ap214e3"),
        (f"{AP242}. {{1 0 10303 442 1 1 4 }}", "ap242e4"),
        ("CONFIG_CONTROL_DESIGN", "ap203"),
        (" IFC4X3_RC1 ", "ifc4x3_rc1"),
    ],
)
def test_the_named_schema_needs_no_note(shelf, identifier, stem):
    assert chosen(identifier) == (stem, None)


@pytest.mark.parametrize(
    ("identifier", "stem"),
    [
        ("AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 -1 1 5 4 }", "ap214e3"),
        ("AP214", "ap214e3"),
        ("CAR_PARTS { iso standard 10303 part(214) }", "ap214e3"),
        ("CONFIGURATION_CONTROL_3D_DESIGN_ED2_MIM_LF", "ap203e2"),
        ("CONFIG_CONTROL_DESIGN_LF", "ap203"),
        ("STRUCTURAL_ANALYSIS_DESIGN", "ap209e2"),
        ("IFC2X2_FINAL", "ifc2x3"),
        ("IFC2x3_TC1", "ifc2x3"),
        ("IFC4_ADD2", "ifc4"),
        ("IFC2X4_RC3", "ifc4"),
        ("IFC4_0_2_1", "ifc4"),
        ("IFC4_3_RC2", "ifc4x3_rc2"),
        ("IFC4X1", "ifc4x3_rc1"),
        ("IFC4X3_RC3", "ifc4x3_rc4"),
        ("IFC4X3", "ifc4x3_add2"),
        ("IFC4X3_TC1", "ifc4x3_add2"),
    ],
)
def test_an_alias_gets_a_stand_in_and_a_note(shelf, identifier, stem):
    found, note = chosen(identifier)
    assert found == stem
    assert f"{identifier.split()[0].upper()} is not in the catalog, so {stem} stands in" in note


def test_the_edition_that_knows_the_most_wins(shelf):
    assert chosen(AP242, keywords=["DROPPED", "UNHEARD_OF"]) == ("ap242e2", None)
    assert chosen("IFC4X3_RC3", keywords=["TRIAL"])[0] == "ifc4x3_rc2"
    note = "schema CONFIG_CONTROL_DESIGN lacks COLOUR, so ap203e2 stands in for it"
    assert chosen("CONFIG_CONTROL_DESIGN", keywords=["COLOUR"]) == ("ap203e2", note)


def test_several_names(shelf):
    write(shelf / "extra.exp", schema("", "extra_mim"))
    assert chosen("CONFIG_CONTROL_DESIGN", "SHAPE_APPEARANCE_LAYER_MIM")[0] == "ap203e2"
    assert chosen("IFC4", "EXTRA_MIM") == chosen("IFC4, EXTRA_MIM") == ("ifc4 extra", None)
    assert chosen("ODD", "IFC4") == ("ifc4", "schema ODD is not in the catalog, and is left out")


def test_a_stand_in_for_a_published_schema_says_how_to_fetch_that(shelf):
    (shelf / "ifc4x3_rc4.exp").unlink()
    assert "`express-meta schemas fetch ifc4x3_rc4`" in chosen("IFC4X3_RC4")[1]


@pytest.mark.parametrize(
    ("identifiers", "advice"),
    [
        (["AUTOMOTIVE_DESIGN_CC2"], "express-meta schemas fetch ap214e3"),
        (["CONFIG_CONTROL_DESIGN", "SHAPE_APPEARANCE_LAYER_MIM"], "express-meta schemas fetch ap203e2"),
        ([AP242], "express-meta schemas fetch ap242e4"),
        (
            ["AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_ARM_LF {1 0 10303 442}"],
            "catalog: run `express-meta schemas add",
        ),
        (["CONFIGURABLE_KITCHEN_MIM_LF"], "catalog: run `express-meta schemas add"),
        (["../outside"], "express-meta schemas add PATH"),
        (["", " "], "names no schema"),
    ],
)
def test_a_missing_schema_says_what_to_do(data, identifiers, advice):
    write(data / "ifc4.exp", schema("", "ifc4"))
    with pytest.raises(SchemaNotFoundError, match=advice):
        chosen(*identifiers)
