import pickle

from express_meta import Owner, read, validate
from tests.corpus import CORPUS, needs_corpus
from tests.validation.products import products

BOLT, FRAME = Owner(1, "product", "bolt", "B-1"), Owner(5, "product", "frame", "F-1")


def nameless(*ids):
    return "".join(f"#{id}=REPRESENTATION_ITEM('',());" for id in ids)


def owners(subject):
    return {each.instance: each.owner for each in validate(subject, rules="*.named").findings}


def test_geometry_belongs_to_its_part_and_not_to_the_assembly_that_maps_it():
    assert owners(products("#30", "#31", nameless(30, 31))) == {30: BOLT, 31: FRAME}


def test_what_is_shared_or_unused_has_no_owner():
    assert owners(products("#30", "#30", nameless(30, 31))) == {30: None, 31: None}


def test_long_chains_and_cycles_lead_to_the_part():
    chain = "".join(f"#{n}=REPRESENTATION_ITEM('',(#{n + 1}));" for n in range(30, 3000))
    found = owners(products("#30", others=f"{chain}#3000=REPRESENTATION_ITEM('',(#30));"))
    assert (len(found), set(found.values())) == (2971, {BOLT})


def test_the_owner_follows_edits_and_undo():
    model = products("#30", others=nameless(30))
    assert owners(model[30]) == {30: BOLT}
    with model.transaction():
        model[10].parts.clear()
        model[20].parts.append(model[30])
    assert owners(model[30]) == {30: FRAME}
    model.undo()
    assert owners(model) == {30: BOLT}


def test_the_owner_is_in_the_data_and_in_a_pickle():
    report = validate(products("#30", others=nameless(30)))
    expected = {"instance": 1, "entity": "product", "name": "bolt", "identifier": "B-1"}
    assert report.as_data()["findings"][0]["owner"] == expected
    assert str(pickle.loads(pickle.dumps(report)).findings[0].owner) == "#1 product 'bolt'"


@needs_corpus
def test_each_solid_of_a_real_assembly_belongs_to_its_own_part():
    model = read(CORPUS / "step/occ61_as1.stp", schema=CORPUS / "schemas/ap214e3.exp")
    solids = model.by_type("manifold_solid_brep")
    surfaces = [each.outer.cfs_faces[0].face_geometry for each in solids]
    for each in surfaces:
        each.name = None
    names = sorted(each.owner.name for each in validate(surfaces, rules=False).findings)
    assert names == ["bolt", "l-bracket", "nut", "plate", "rod"]


@needs_corpus
def test_a_real_element_owns_its_placement_and_its_shape():
    model = read(CORPUS / "ifc/openbuildings_walls.ifc", schema=CORPUS / "schemas/ifc2x3.exp", warn=False)
    for wall in model.by_type("IfcWall"):
        placement, shape = wall.ObjectPlacement, wall.Representation.Representations[0]
        placement.RelativePlacement = shape.ContextOfItems = None
        found = validate([placement, shape], rules=False).findings
        assert [each.owner.identifier for each in found] == [wall.GlobalId] * 2
    assert model.by_type("IfcWall")
