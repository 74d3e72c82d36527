"""The dictionary, the catalog and the checker on published schemas and real headers."""

import os
import re
import zipfile
from collections import Counter

import pytest

from express_meta.catalog.choosing import choose_schema
from express_meta.catalog.loading import load_dictionary
from express_meta.catalog.skimming import entity_names
from express_meta.checker import check_schemas
from express_meta.express.source import Source
from tests.checker.published_slips import type_slips
from tests.corpus import CORPUS, files, needs_corpus, table

pytestmark = needs_corpus

FULL = os.environ.get("EXPRESS_META_FULL") == "1"
ARCHIVE = CORPUS / "iso-archive"
LONG_FORMS = [row["file"] for row in table("schemas/EXPECTED.tsv")]


@pytest.mark.parametrize("row", table("schemas/EXPECTED.tsv"), ids=lambda row: row["file"])
def test_a_long_form_loads_with_its_counts(row):
    source = Source.from_path(CORPUS / "schemas" / row["file"])
    dictionary = load_dictionary([source])
    for kind in ("entities", "types", "functions", "rules"):
        assert len(getattr(dictionary, kind)) == int(row[kind])
    assert dictionary.diagnostics == []
    assert entity_names(source.text) == {name.upper() for name in dictionary.entities}


@pytest.mark.parametrize("row", table("EXPECTED.tsv"), ids=lambda row: row["file"])
def test_the_catalog_chooses_the_expected_edition(catalog, row):
    path = CORPUS / row["file"]
    if zipfile.is_zipfile(path):
        path = next(zipfile.Path(path).iterdir())
    header, _, data = path.read_bytes().decode("latin-1").partition("ENDSEC")
    identifiers = re.findall(r"'([^']*)'", re.search(r"FILE_SCHEMA[^;]*", header)[0])
    keywords = set(re.findall(r"[=)][\s(]*([A-Z]\w+)\s*\(", data))
    assert choose_schema(identifiers, keywords).paths == (CORPUS / "schemas" / row["schema"],)


@pytest.mark.parametrize("name", ["ifc2x3", "ifc4", "ifc4x3_add2"])
def test_entities_are_as_ifcopenshell_has_them(name):
    peer = pytest.importorskip("ifcopenshell").schema_by_name(name.upper())
    dictionary = load_dictionary([Source.from_path(CORPUS / "schemas" / f"{name}.exp")])
    assert len(peer.entities()) == len(dictionary.entities)
    for theirs in peer.entities():
        ours = dictionary.entities[theirs.name()]
        slots = dictionary.layout([ours]).slots
        assert ours.abstract == theirs.is_abstract()
        assert [(slot.original.name, slot.original.optional) for slot in slots] == [
            (each.name(), each.optional()) for each in theirs.all_attributes()
        ]
        assert [slot.derived for slot in slots] == list(theirs.derived())


@pytest.mark.parametrize("name", LONG_FORMS if FULL else ["ap203.exp", "ap214e3.exp", "ifc4.exp", "pdm.exp"])
def test_the_checker_finds_in_a_long_form_just_its_type_slips_and_the_strings_that_a_text_search_does(name):
    path = CORPUS / "schemas" / name
    text = re.sub(r"(?s)\(\*.*?\*\)|--[^\n]*", "", path.read_text("latin-1"))
    miscased = {each.upper() for each in re.findall(r"'([A-Z]\w+\.\w+)'", text) if not each.isupper()}
    text = text.upper()
    text = re.sub(r"'\s*\+\s*\(?\s*'", "", text)
    (own,) = re.findall(r"\bSCHEMA (\w+);", text)
    declared = {f"{own}.{each}" for each in re.findall(r"\b(?:ENTITY|TYPE)\s+(\w+)", text)}
    faults = check_schemas(path)
    found = [each for each in faults if each.code == "unknown-type-string"]
    assert Counter(each.message for each in faults if each not in found) == type_slips(path.stem)
    assert {each.severity for each in faults} <= {"warning"}
    reported = {re.match(r"'(\w+\.\w+)", each.message)[1].upper() for each in found}
    assert reported == set(re.findall(r"'([A-Z]\w+\.\w+)[.\w]*'", text)) - declared | miscased


@pytest.fixture
def resources(monkeypatch):
    monkeypatch.setenv("EXPRESS_META_PATH", os.pathsep.join(str(ARCHIVE / name) for name in ("IRs", "AICs")))


def test_a_module_loads_with_everything_that_it_interfaces():
    (path,) = files("iso-archive/modules/10303-1216-arm-*")
    dictionary = load_dictionary([Source.from_path(path)])
    assert dictionary.diagnostics == check_schemas(path) == []
    assert dictionary.entities["functional_element"].lineage[0].key == "product_identification_arm.product"


def test_a_module_reaches_the_integrated_resources(resources):
    (path,) = files("iso-archive/modules/10303-1061-mim-*")
    dictionary = load_dictionary([Source.from_path(path)])
    assert dictionary.entities["organizational_project"].schema.key == "person_organization_schema"
    # The archive holds no schema of ISO 13584.
    assert all("'iso13584_" in fault.message.lower() for fault in dictionary.diagnostics)


@pytest.mark.parametrize(
    ("name", "line", "code"),
    [
        ("modules/10303-1110-arm-surface_conditions.exp", 37, "bad-inverse"),
        ("modules/10303-1063-mim-product_occurrence.exp", 142, "undefined-attribute"),
        ("modules/10303-1129-mim-external_properties.exp", 50, "wrong-kind"),
        ("APs/10303-209-arm.exp", 410, "undefined-name"),
        ("APs/10303-216-arm.exp", 984, "bad-redeclaration"),
        ("APs/10303-203-aim-short.exp", 71, "bad-interface"),
        ("APs/10303-232-aim-short.exp", 139, "syntax-error"),
    ],
)
def test_published_slips_are_found(resources, name, line, code):
    path = ARCHIVE / name
    assert (str(path), line, code) in [(each.file, each.line, each.code) for each in check_schemas(path)]
