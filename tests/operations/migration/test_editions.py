"""`migrate` between the published schemas, judged by validation, IfcOpenShell and Open CASCADE."""

import math
import os
from itertools import permutations

import pytest

from express_meta import ifc, load_schema, migrate, read, step
from express_meta.ifc.migration import tables
from express_meta.operations.migration.lookup import Lookup
from tests.corpus import CORPUS, needs_corpus, table
from tests.operations.migration.audit import untold_changes
from tests.operations.migration.every_entity import every_entity
from tests.operations.migration.files import file_of, new_structural_errors, records_of
from tests.operations.open_cascade import Assembly

pytestmark = [needs_corpus, pytest.mark.usefixtures("catalog")]

FULL = bool(os.environ.get("EXPRESS_META_FULL"))
EDITIONS = ("ifc2x3", "ifc4", "ifc4x3")
SAMPLE = ("blenderbim_ifc4", "archicad24_profile", "acca_rc4", "catia_v5r21_ap203", "cocreate16_x2_io1")

# What is renamed, or has the same meaning in another form, and so is no loss.
RESTATED = {"IFCDOORSTYLE", "IFCWINDOWSTYLE"}, {"closed", "coordindex", "innercoordindices", "segments"}


def untold(model, migration):
    entities, attributes = RESTATED
    return [
        (id, entity, what)
        for id, entity, what in untold_changes(model, migration)
        if not (what in attributes or (what == "entity" and entity in entities))
        and entity != "APPLICATION_PROTOCOL_DEFINITION"
    ]


def corpus_files(*schemas):
    names = [row["file"] for row in table("EXPECTED.tsv") if row["schema"].startswith(schemas)]
    return [name for name in names if FULL or (CORPUS / name).stem in SAMPLE]


def objects(model):
    return {each._id: each.GlobalId for each in model.by_type("IfcObjectDefinition")}


@pytest.mark.parametrize("name", corpus_files("ifc"))
def test_an_ifc_file_keeps_its_elements_in_every_edition(name, tmp_path):
    ifcopenshell = pytest.importorskip("ifcopenshell")
    model = read(CORPUS / name, warn=False)
    places = {each._id: ifc.placement(each, warn=False) for each in model.by_type("IfcProduct")}
    for edition in EDITIONS:
        migration = migrate(model, edition)
        result = migration.model
        assert untold(model, migration) == []
        assert new_structural_errors(model, result) == []
        assert objects(model).items() <= objects(result).items()
        for id, matrix in places.items():
            if matrix:
                assert sum(ifc.placement(result[id]), ()) == pytest.approx(sum(matrix, ()), abs=1e-6)
        result.write(tmp_path / "moved.ifc")
        opened = ifcopenshell.open(str(tmp_path / "moved.ifc"))
        assert opened.schema.lower() == edition
        assert places.keys() <= {each.id() for each in opened.by_type("IfcProduct")}


def seen_by_open_cascade(path):
    from OCP.Quantity import Quantity_ColorRGBA
    from OCP.TDF import TDF_ChildIterator
    from OCP.TopAbs import TopAbs_SOLID
    from OCP.TopExp import TopExp_Explorer
    from OCP.XCAFDoc import XCAFDoc_ColorTool, XCAFDoc_ColorType

    assembly, colours, solids = Assembly(path), [], {}
    labels = TDF_ChildIterator(assembly._document.Main(), True)
    while labels.More():
        for kind in ("Gen", "Surf", "Curv"):
            colour, type = Quantity_ColorRGBA(), getattr(XCAFDoc_ColorType, f"XCAFDoc_Color{kind}")
            if XCAFDoc_ColorTool.GetColor_s(labels.Value(), type, colour):
                rgb = colour.GetRGB()
                colours.append((kind, rgb.Red(), rgb.Green(), rgb.Blue(), colour.Alpha()))
        labels.Next()
    for name, shape in assembly.shapes.items():
        explorer, solids[name] = TopExp_Explorer(shape, TopAbs_SOLID), 0
        while explorer.More():
            solids[name] += 1
            explorer.Next()
    faces, area = assembly.measures()
    return assembly.roots, solids, sorted(colours), faces, f"{area:.6g}"


@pytest.mark.parametrize("name", corpus_files("ap203", "ap214"))
def test_open_cascade_finds_the_same_in_ap242(name, tmp_path):
    pytest.importorskip("OCP")
    model = read(CORPUS / name, warn=False)
    migration = migrate(model, "ap242")
    result = migration.model
    assert untold(model, migration) == []
    assert new_structural_errors(model, result) == []
    assert len(step.colours(result, warn=False)) == len(step.colours(model, warn=False))
    # Both are spelled afresh, since Open CASCADE does not guess the code page of unescaped names.
    model.write(tmp_path / "old.stp", canonical=True)
    result.write(tmp_path / "new.stp")
    assert seen_by_open_cascade(tmp_path / "new.stp") == seen_by_open_cascade(tmp_path / "old.stp")


PAIRS = [*permutations(EDITIONS, 2), ("ap203", "ap242"), ("ap203e2", "ap242"), ("ap214e3", "ap242")]


@pytest.mark.parametrize(("old", "new"), PAIRS if FULL else [("ifc4x3", "ifc2x3"), ("ifc2x3", "ifc4")])
def test_every_entity_attribute_and_item_has_a_way(old, new):
    registry = load_schema(old)
    model = read(every_entity(registry), registry, warn=False)
    result = migrate(model, new)
    assert new_structural_errors(model, result.model) == []
    told = {each.instance for each in result.losses}
    assert [each for each in model if each._id not in result.model and each._id not in told] == []
    if old in EDITIONS:
        assert objects(model).items() <= objects(result.model).items()


@pytest.mark.parametrize(
    ("edition", "version", "protocol"), [("ap242e1", 1, "engineering',2014"), ("ap242e4", 7, "mim_lf',2025")]
)
def test_the_protocol_is_named_as_its_edition_demands(edition, version, protocol):
    result = migrate(file_of("#1=APPLICATION_CONTEXT('x');", "automotive_design"), edition, strict=True).model
    assert result.header.schema_identifiers[0].endswith(f"{{ 1 0 10303 442 {version} 1 4 }}")
    assert records_of(result)[1].endswith(f"{protocol},#1);")


def test_an_approval_keeps_its_items():
    model = read(CORPUS / "step/catia_v5r21_ap203.stp", warn=False)
    result = migrate(model, "ap242").model
    for each in model.by_type("cc_design_approval"):
        assert {item._id for item in result[each._id].items} == {item._id for item in each.items}


def test_dates_go_up_and_down():
    records = """#1=IFCCALENDARDATE(3,2,2020);#2=IFCCOORDINATEDUNIVERSALTIMEOFFSET(5,30,.BEHIND.);
    #3=IFCLOCALTIME(4,5,6.5,#2,$);#4=IFCDATEANDTIME(#1,#3);#5=IFCAPPROVAL($,#4,$,$,$,'n','i');"""
    up = migrate(file_of(records, "ifc2x3"), "ifc4").model
    assert up[5].TimeOfApproval == "2020-02-03T04:05:06.5-05:30"
    assert up.header.description == ["ViewDefinition [notYetAssigned]"]
    down = migrate(up, "ifc2x3", strict=True).model
    assert migrate(down, "ifc4x3").model[5].TimeOfApproval == up[5].TimeOfApproval


def test_ifcopenshell_builds_the_same_volumes_from_meshes_and_arcs(tmp_path):
    ifcopenshell, geom = pytest.importorskip("ifcopenshell"), pytest.importorskip("ifcopenshell.geom")
    shape = pytest.importorskip("ifcopenshell.util.shape")
    records = """#1=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,6.)));
    #2=IFCTRIANGULATEDFACESET(#1,$,$,((4,2,3),(4,3,1),(4,1,2),(3,2,1)),(4,3,2,1));
    #3=IFCCARTESIANPOINTLIST2D(((0.,0.),(2.,0.),(2.,2.),(1.,1.5),(0.,2.)));
    #4=IFCINDEXEDPOLYCURVE(#3,(IFCLINEINDEX((1,2,3)),IFCARCINDEX((3,4,5)),IFCLINEINDEX((5,1))),$);
    #5=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#4);#6=IFCDIRECTION((0.,0.,1.));
    #7=IFCEXTRUDEDAREASOLID(#5,$,#6,3.);"""
    (tmp_path / "old.ifc").write_bytes(file_of(records, "ifc4"))
    migrate(tmp_path / "old.ifc", "ifc2x3").model.write(tmp_path / "new.ifc")
    files = [ifcopenshell.open(str(tmp_path / name)) for name in ("old.ifc", "new.ifc")]
    old, new = (
        [shape.get_volume(geom.create_shape(geom.settings(), each.by_id(id))) for id in (2, 7)]
        for each in files
    )
    assert new == pytest.approx(old, rel=1e-3)
    assert files[1].by_id(2).is_a() == "IfcFacetedBrep"


def test_ifcopenshell_builds_nearly_the_same_cylinders_from_advanced_breps(tmp_path):
    ifcopenshell, geom = pytest.importorskip("ifcopenshell"), pytest.importorskip("ifcopenshell.geom")
    shape = pytest.importorskip("ifcopenshell.util.shape")
    source = CORPUS / "ifc/revit2017_ifc4.ifc"
    migrate(source, "ifc2x3", reading={"warn": False}).model.write(tmp_path / "new.ifc")
    files = [ifcopenshell.open(str(path)) for path in (source, tmp_path / "new.ifc")]
    old, new = (
        [shape.get_volume(geom.create_shape(geom.settings(), each.by_id(id))) for id in (28128, 60458)]
        for each in files
    )
    assert new == pytest.approx(old, rel=0.02)


def test_a_spline_becomes_points_on_it():
    records = """#1=IFCCARTESIANPOINT((1.,0.));#2=IFCCARTESIANPOINT((1.,1.));#3=IFCCARTESIANPOINT((0.,1.));
    #4=IFCRATIONALBSPLINECURVEWITHKNOTS(2,(#1,#2,#3),.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.,
    (1.,0.70710678118,1.));"""
    points = migrate(file_of(records, "ifc4"), "ifc2x3").model[4].Points
    assert [abs(complex(*each.Coordinates)) for each in points] == pytest.approx([1.0] * 9)


def test_curved_faces_do_not_swell_a_file():
    model = read(CORPUS / "ifc/nested_lists_ifc4.ifczip", warn=False) if FULL else pytest.skip("a large file")
    assert len(migrate(model, "ifc2x3").model) < 3 * len(model)


def test_a_sweep_ends_where_its_arc_does():
    records = """#1=IFCCARTESIANPOINTLIST3D(((1.,-5.,0.),(1.,0.,0.),(0.,1.,0.),(0.,-1.,0.)));
    #2=IFCINDEXEDPOLYCURVE(#1,(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4))),$);
    #3=IFCSWEPTDISKSOLID(#2,0.1,$,$,$);"""
    assert migrate(file_of(records, "ifc4"), "ifc2x3").model[3].EndParam == pytest.approx(1 + 1.5 * math.pi)


def test_ports_references_and_transparency_take_the_forms_of_ifc2x3():
    records = """#1=IFCCOLOURRGB($,0.,0.,1.);#2=IFCSURFACESTYLESHADING(#1,0.5);
    #3=IFCPUMP('0000000000000000000003',$,$,$,$,$,$,$,$);
    #4=IFCDISTRIBUTIONPORT('0000000000000000000004',$,$,$,$,$,$,$,$,$);
    #5=IFCDISTRIBUTIONPORT('0000000000000000000005',$,$,$,$,$,$,$,$,$);
    #6=IFCRELNESTS('0000000000000000000006',$,$,$,#3,(#4,#5));
    #7=IFCCLASSIFICATION('s','e',$,'n',$,$,$);#8=IFCCLASSIFICATIONREFERENCE($,'1',$,#7,$,$);
    #9=IFCCLASSIFICATIONREFERENCE($,'1.1',$,#8,$,$);
    #10=IFCDOCUMENTINFORMATION('d','n',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);#11=IFCDOCUMENTREFERENCE('a',$,$,$,#10);"""
    source = read(file_of(records, "ifc4"))
    down = migrate(source, "ifc2x3").model
    assert new_structural_errors(source, down) == []
    assert down[2].Transparency == 0.5
    assert [each.RelatingPort for each in down[3].HasPorts] == [down[4], down[5]]
    assert (down[9].ReferencedSource, list(down[10].DocumentReferences)) == (down[7], [down[11]])
    assert migrate(down, "ifc4").model[11].ReferencedDocument._id == 10


def test_a_styled_layer_takes_the_items_that_are_on_no_other_layer():
    records = """#1=IFCCARTESIANPOINT((0.,0.));#2=IFCCARTESIANPOINT((1.,0.));#3=IFCAXIS2PLACEMENT2D(#1,$);
    #4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',2,$,#3,$);#5=IFCPOLYLINE((#1,#2));#6=IFCPOLYLINE((#2,#1));
    #7=IFCSHAPEREPRESENTATION(#4,'Axis','Curve2D',(#5));#8=IFCSHAPEREPRESENTATION(#4,'Axis','Curve2D',(#6));
    #9=IFCPRESENTATIONLAYERWITHSTYLE('a',$,(#7,#8),$,.T.,.F.,.F.,());
    #10=IFCPRESENTATIONLAYERASSIGNMENT('b',$,(#6),$);"""
    up = migrate(read(file_of(records, "ifc2x3")), "ifc4")
    assert list(up.model[9].AssignedItems) == [up.model[5], up.model[8]]
    assert [(each.instance, each.code) for each in up.losses] == [(9, "value-changed")]


def test_the_holes_of_a_terrain_stay_holes():
    records = """#1=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(1.,1.,0.)),$);
    #2=IFCTRIANGULATEDIRREGULARNETWORK(#1,$,.F.,((1,2,3),(2,4,3)),$,(0,-1));"""
    assert migrate(file_of(records, "ifc4x3_add2"), "ifc4").model[2].CoordIndex == [[1, 2, 3]]


def test_the_audit_finds_what_the_losses_leave_out():
    source = read(
        file_of("#1=IFCMATERIAL('a','b',$);#2=IFCSURFACESTYLELIGHTING($,$,$,$);", "ifc4"), warn=False
    )
    migration = migrate(source, "ifc2x3")
    assert untold(source, migration) == []
    migration.losses.clear()
    migration.model.remove(migration.model[2])
    assert [what for _, _, what in untold(source, migration)] == ["description", "entity"]


def names_in_tables():
    for line in tables._ATTRIBUTE_NAMES.strip().splitlines():
        entity, *attributes = line.split()
        yield from ((entity, each) for each in attributes)


def test_each_renamed_attribute_of_the_ifc_tables_reaches_another_edition():
    """Entries that name nothing are skipped in silence, so a misspelling would not show otherwise."""
    dictionaries = [load_schema(each).dictionary for each in EDITIONS]
    used = set()
    for old, new in permutations(dictionaries, 2):
        lookup = Lookup(old, new)
        for each in tables.ifc_tables(old, new):
            lookup.add(each, built_in=True)
        for entity, attribute, name in lookup.attributes:
            used |= {(entity.name, attribute.name), (entity.name, name)}
    assert set(names_in_tables()) - used == set()
