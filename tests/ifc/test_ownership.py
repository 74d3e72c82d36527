"""Removing elements from real buildings with `cascade=True`."""

import os

import pytest

from express_meta import EditError, ifc, meta, read, validate
from express_meta.binding.graph import closure, instances_in
from tests.corpus import CORPUS, files, needs_corpus
from tests.ifc.models import SCHEMAS, model_of
from tests.ifc.test_placements import on_grid
from tests.samples import written

pytestmark = [needs_corpus, pytest.mark.usefixtures("catalog")]

FULL = os.environ.get("EXPRESS_META_FULL") == "1"
HOUSES = ["revit2021_project.ifc"]
HOUSES += ["revit2011_duplex.ifc", "archicad20_ifc4_haus.ifc", "revit2011_solibri_office.ifc"] * FULL
BUILDINGS = [each.name for each in files("ifc/*")] if FULL else ["openbuildings_walls.ifc"]


def errors(model):
    return {(x.instance, x.code, x.rule) for x in validate(model).findings if x.severity == "error"}


def dead(model):
    """What no object, relationship or assignment leads to, and the geometry that only has a style."""
    roots = [
        x for x in model if not model.referrers(x) and meta(x).name.startswith(("IfcRel", "IfcMaterial"))
    ]
    roots += [x for x in model if "ifcobject" in meta(x).entities or "ifcproject" in meta(x).entities]
    alive = set(closure(roots, lambda _: True))
    for name, attribute in (("IfcStyledItem", "Item"), ("IfcPresentationLayerAssignment", "AssignedItems")):
        describing = [x for x in model.by_type(name) if alive.intersection(instances_in([x[attribute]]))]
        styles = [x for each in describing for x in instances_in(meta(each).values[1:])]
        alive.update(
            describing, closure([x for x in styles if "style" in meta(x).name.lower()], lambda _: True)
        )
    return set(model) - alive


def facts(product):
    matrix = ifc.placement(product, warn=False)
    numbers = matrix and [number for row in matrix for number in row]
    shape = closure(instances_in([product.Representation]), lambda _: True)
    return numbers, (ifc.properties(product, warn=False), ifc.element_type(product, warn=False), shape)


def expect_clean_removal(model, chosen):
    # What was dead already stays, and so does all that it shares with the removed elements.
    before = written(model), errors(model), set(closure(dead(model), lambda _: True))
    known = {each: facts(each) for each in model.by_type("IfcProduct")}
    removed = model.remove(chosen, cascade=True)
    assert errors(model) <= before[1] and dead(model) <= before[2]
    for product in model.by_type("IfcProduct"):
        numbers, others = facts(product)
        assert numbers == pytest.approx(known[product][0], abs=1e-6) and others == known[product][1]
    model.undo()
    assert written(model) == before[0] and not model.can_undo
    return removed


@pytest.mark.parametrize("name", BUILDINGS)
def test_two_elements_of_each_kind(name):
    model = read(CORPUS / "ifc" / name, warn=False)
    kinds = {meta(each).name for each in model.by_type("IfcElement") or model.by_type("IfcProduct")}
    if not kinds:
        pytest.skip("the file has no product")
    expect_clean_removal(
        model, [x for kind in sorted(kinds) for x in model.by_type(kind, subtypes=False)[:2]]
    )


@pytest.mark.parametrize("name", HOUSES)
def test_a_wall_takes_its_openings_and_leaves_its_doors_in_place(name):
    model = read(CORPUS / "ifc" / name, warn=False)
    door = next(each for each in model.by_type("IfcDoor") if each.FillsVoids)
    opening = door.FillsVoids[0].RelatingOpeningElement
    removed = expect_clean_removal(model, opening.VoidsElements.RelatingBuildingElement).values()
    assert opening in removed and door not in removed


@pytest.mark.peer
@pytest.mark.parametrize("name", HOUSES)
def test_five_doors_beside_ifcopenshell(name):
    root = pytest.importorskip("ifcopenshell.api.root")
    model = read(CORPUS / "ifc" / name, warn=False)
    peer = pytest.importorskip("ifcopenshell").open(CORPUS / "ifc" / name)
    doors, size = model.by_type("IfcDoor")[:5], len(model)
    for door in doors:
        root.remove_product(peer, product=peer.by_id(meta(door).id))
    left = {each.id() for each in peer}
    theirs = {meta(each).id for each in model} - left
    ours = expect_clean_removal(model, doors)
    assert theirs <= ours.keys()
    assert [each for each in ours.values() if "ifcproduct" in meta(each).entities] == doors
    for door in doors:
        model.remove(door, cascade=True)
    assert not any(id in model for id in ours) and len(model) == size - len(ours)


def test_a_storey_takes_its_contents_but_a_relationship_does_not():
    model = read(CORPUS / "ifc" / "openbuildings_walls.ifc", warn=False)
    relationship = model.by_type("IfcRelContainedInSpatialStructure")[0]
    contents = set(relationship.RelatedElements)
    assert contents <= {*expect_clean_removal(model, relationship.RelatingStructure).values()}
    assert contents.isdisjoint(model.remove(relationship, cascade=True).values())


@pytest.mark.parametrize("schema", SCHEMAS)
def test_what_stood_on_a_removed_grid_stays_in_place(schema):
    model = on_grid(schema)
    below = model.create("IfcLocalPlacement", model[30], model[6])
    products = [model[10], model.create("IfcColumn", ifc.new_guid(), ObjectPlacement=below)]
    before = [facts(each)[0] for each in products]
    model.remove(model[32])
    model.remove(model[33], cascade=True)
    assert [facts(each)[0] for each in products] == [pytest.approx(each) for each in before]
    assert model.by_type("IfcGridAxis") == model.by_type("IfcGridPlacement") == []


def test_the_project_goes_only_if_it_is_chosen():
    model = read(CORPUS / "ifc" / "openbuildings_walls.ifc", warn=False)
    (application,), (project,) = model.by_type("IfcApplication"), model.by_type("IfcProject")
    with pytest.raises(EditError, match=r"IfcProject would go too.*OwnerHistory"):
        model.remove(application, cascade=True)
    assert not model.unsaved and not model.can_undo
    assert project in model.remove([application, project], cascade=True).values()


def test_geometry_that_had_only_a_style_was_unused_before_and_stays():
    model = model_of("#10=IFCSTYLEDITEM(#11,(#12),$);#11=IFCSPHERE(#6,1.);#12=IFCSURFACESTYLE($,.BOTH.,());")
    assert list(model.remove(model[12], cascade=True)) == [10, 12]
