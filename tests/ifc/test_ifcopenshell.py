"""The answers equal those of `ifcopenshell.util`, and it finds no new fault in an edited file."""

import os
import warnings
from collections import defaultdict

import pytest

from express_meta import ifc, load_schema, meta, read
from tests.corpus import CORPUS, needs_corpus, table

pytestmark = [
    needs_corpus,
    pytest.mark.peer,
    pytest.mark.filterwarnings("ignore::express_meta.ExpressWarning"),
]
ifcopenshell = pytest.importorskip("ifcopenshell")

SAMPLE = ("revit2022_oda", "revit2026_ifc4x3", "blenderbim_ifc4", "bsi_ifc4x3_signal", "tekla18_beam")
FILES = [
    pytest.param(row, id=row["file"])
    for row in table("EXPECTED.tsv")
    if row["file"].startswith("ifc/") and row["peer_instances"] != "refused"
    if os.environ.get("EXPRESS_META_FULL") or any(name in row["file"] for name in SAMPLE)
]


def opened(row):
    path = CORPUS / row["file"]
    return read(path, load_schema(CORPUS / "schemas" / row["schema"])), ifcopenshell.open(path)


def id_of(instance):
    if instance is None:
        return None
    return instance.id() if isinstance(instance, ifcopenshell.entity_instance) else meta(instance).id


def in_our_form(value):
    """IfcOpenShell gives the attributes of the less common kinds of property as they are."""
    if isinstance(value, ifcopenshell.entity_instance):
        if not value.id():
            return value.wrappedValue
        return {"id": value.id(), "entity": value.is_a(), "name": getattr(value, "Name", None) or ""}
    if isinstance(value, list | tuple):
        return list(map(in_our_form, value))
    if not isinstance(value, dict):
        return value
    if "properties" in value:
        return {name: in_our_form(each) for name, each in value["properties"].items()}
    keys = {"lower": "LowerBoundValue", "upper": "UpperBoundValue", "set_point": "SetPointValue"}
    if "DefiningValues" in value:
        keys = {"defining": "DefiningValues", "defined": "DefinedValues"}
    return {key: in_our_form(value.get(name)) for key, name in keys.items()}


def expect_same_properties(element, peer):
    from ifcopenshell.util.element import get_psets

    found, expected = ifc.properties(element), {}
    for name, values in get_psets(peer).items():
        del values["id"]
        expected[name] = {key: in_our_form(value) for key, value in values.items()}
    # IfcRoot.Name is optional, so sets with none have nothing in common. IfcOpenShell joins them.
    unnamed = [name for name in found if name in meta(element).registry and name not in expected]
    for blank in {None, ""} & expected.keys():
        assert expected.pop(blank) == {
            key: value for name in unnamed for key, value in found.pop(name).items()
        }
    # Where a name occurs twice, against the rule of unique names, IfcOpenShell loses the first value.
    reported = " ".join(each.message for each in found.diagnostics)
    kept = {
        group: {name: value for name, value in values.items() if f"given as {name!r}" not in reported}
        for group, values in found.items()
    }
    assert kept == expected, peer


@pytest.mark.parametrize("row", FILES)
def test_answers_equal_those_of_ifcopenshell(row):
    from ifcopenshell.util import classification, geolocation, placement, unit
    from ifcopenshell.util import element as util

    model, theirs = opened(row)
    rows = defaultdict(dict)
    for each in ifc.property_rows(model, "IfcObjectDefinition"):
        rows[each["id"]].setdefault(each["set"], {})[each["property"]] = each["value"]
    assert ifc.units(model).length.scale == pytest.approx(unit.calculate_unit_scale(theirs))
    for peer in theirs.by_type("IfcObjectDefinition"):
        element = model[peer.id()]
        expect_same_properties(element, peer)
        assert rows[peer.id()] == {name: each for name, each in ifc.properties(element).items() if each}
        assert id_of(ifc.element_type(element)) == id_of(util.get_type(peer))
        assert id_of(ifc.container(element)) == id_of(util.get_container(peer))
        assert [id_of(x.instance) for x in ifc.materials(element)] == list(
            map(id_of, util.get_materials(peer))
        )
        references = set(map(id_of, classification.get_references(peer)))
        assert {id_of(each.instance) for each in ifc.classifications(element)} == references
        assert ifc.by_guid(model, peer.GlobalId).GlobalId == peer.GlobalId
        if getattr(peer, "ObjectPlacement", None):
            matrix = placement.get_local_placement(peer.ObjectPlacement)
            assert sum(ifc.placement(element), ()) == pytest.approx(list(matrix.flat), abs=1e-5), peer
            if geolocation.get_helmert_transformation_parameters(theirs):
                position = geolocation.auto_local2global(theirs, matrix)[:3, 3]
                assert ifc.map_position(element) == pytest.approx(list(position), abs=1e-4, rel=1e-12)
    for peer in theirs.by_type("IfcMaterial"):
        if theirs.schema != "IFC2X3":
            expect_same_properties(model[peer.id()], peer)


def faults(file):
    from ifcopenshell import validate

    log = validate.json_logger()
    with warnings.catch_warnings(action="ignore"):
        validate.validate(
            file, log, express_rules=bool(os.environ.get("EXPRESS_META_FULL")) and len(list(file)) < 6000
        )
    return {(id_of(each.get("instance")), each.get("attribute")) for each in log.statements}


@pytest.mark.parametrize("row", FILES if os.environ.get("EXPRESS_META_FULL") else FILES[-1:])
def test_an_edited_file_has_no_new_fault(row, tmp_path):
    from ifcopenshell.util.element import get_psets

    model, before = opened(row)
    elements = [*model.by_type("IfcProduct")[:40], *model.by_type("IfcTypeProduct")[:5]]
    predefined = {
        each.Name or meta(each).name
        for each in model.by_type("IfcPropertySetDefinition")
        if "HasProperties" not in each and "Quantities" not in each
    }
    for at, element in enumerate(elements):
        for group, values in ifc.properties(element).items():
            for name, value in list(values.items())[:2]:
                if type(value) is float:
                    ifc.set_property(element, group, name, value + 1, shared=group in predefined)
                elif type(value) is bool:
                    ifc.set_property(element, group, name, None, shared=True)
        ifc.set_property(element, "Checks", "Number", at)
        ifc.set_property(element, "Qto_Checks", "Length", model.registry.IfcLengthMeasure(2.5))
    model.write(tmp_path / "edited.ifc")
    after = ifcopenshell.open(tmp_path / "edited.ifc")
    for at, element in enumerate(elements):
        assert get_psets(after.by_id(id_of(element)))["Checks"]["Number"] == at
        expect_same_properties(element, after.by_id(id_of(element)))
    new = faults(after)
    assert not new or new <= faults(before)
