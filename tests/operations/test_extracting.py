import os
import random
import sys

import pytest

from express_meta import (
    EditError,
    ExpressWarning,
    InvalidValueError,
    UnknownNameError,
    diff,
    extract,
    load_schema,
    meta,
    tree,
    validate,
)
from tests.corpus import CORPUS, needs_corpus, table
from tests.formats.stock import exported, file_of, quietly, stock
from tests.operations.open_cascade import Assembly
from tests.operations.works import cart, house
from tests.samples import written


def ids(model):
    return [meta(each).id for each in model]


def test_by_id_instance_entity_or_class():
    model = stock()
    # The schema lacks the entity of #31, which refers to #10 alone.
    for choice in (12, "#12", "12", model[12], [12], "boxed&priced"):
        assert ids(extract(model, choice)) == [10, 12, 31]
    assert ids(extract(model, model.registry.Boxed, 13)) == [10, 11, 12, 13, 31]


def test_comments_sections_anchors_and_outside_references_come_along_and_the_source_stays():
    model = stock()
    part = extract(model, 10, 13)
    assert meta(part[10]).comment == "The first"
    assert (list(part.anchors), dict(part.references)) == (["best"], {"@91": "other.stp#mass"})
    assert [section.name for section in part.sections] == ["sound", "faulty"]
    assert part.signatures == ()
    assert not model.unsaved


def test_faulty_instances_are_carried_as_they_are():
    model = stock()
    with pytest.warns(ExpressWarning, match="unread-text"):
        part = extract(model, list(model))
    # An unreadable value becomes a string, and the record that repeats its id is left out.
    assert [(each.kind, each.entity) for each in diff(model, part)] == [
        ("removed", "item"),
        ("removed", "<far>"),
        ("added", "item"),
        ("changed", "file"),
    ]
    assert meta(part[34]).values[0] == meta(model[34]).values[0].text


def test_inverse_attributes_get_as_many_referrers_as_they_require():
    registry = load_schema(
        text="""SCHEMA s;
        ENTITY pin; INVERSE held : SET [2:?] OF clip FOR holds; seen : SET OF glance FOR at; END_ENTITY;
        ENTITY clip; holds : pin; INVERSE home : tray FOR clips; END_ENTITY;
        ENTITY tray; clips : SET OF clip; END_ENTITY;
        ENTITY glance; at : pin; END_ENTITY; END_SCHEMA;"""
    )
    data = "#1=PIN();#2=CLIP(#1);#3=CLIP(#1);#4=CLIP(#1);#5=TRAY((#2,#4));#6=TRAY((#3));#7=GLANCE(#1);"
    model = quietly(file_of(data, "S"), registry)
    assert ids(extract(model, 4)) == [1, 2, 4, 5]
    assert validate(extract(model, 1)).ok
    assert not validate(extract(model, 1, related=False)).ok


def test_a_product_comes_with_its_components_and_without_its_assembly():
    assert ids(extract(cart(), 21)) == [21, 22, 23, 31, 32, 33, 41, 42, 43, 52, 53, 54]


def test_an_assignment_is_cut_down_but_not_below_its_bound():
    model = cart("#60=SIGN_OFF((#11,#21,#31,#41));")
    assert ids(extract(model, 31, 41)[60].items) == [31, 41]
    assert ids(extract(model, 41)[60].items) == [11, 41]
    assert len(model[60].items) == len(extract(model, 60)[60].items) == 4


def test_an_element_comes_with_its_place_and_a_place_with_its_elements():
    part = extract(house(), 3)
    assert (ids(part), ids(part[7].RelatedElements)) == ([1, 2, 3, 6, 7, 8, 9], [3])
    assert ids(extract(house(), 3, 2)[7].RelatedElements) == [3, 4]
    assert ids(extract(house(), 5)) == [1, 5, 8, 9]


def test_wrong_choices():
    with pytest.raises(UnknownNameError, match="no instance #5"):
        extract(stock(), 5)
    with pytest.raises(UnknownNameError, match="no instance of sign_off"):
        extract(cart(), "sign_off")
    with pytest.raises(InvalidValueError, match="expected an id"):
        extract(stock())
    with pytest.raises(EditError, match="not in this model"):
        extract(stock(), stock()[10])


@needs_corpus
@pytest.mark.parametrize(
    "name",
    ["occ61_as1", "creo2018_ap203_asm", "onshape_ap242_asm", "psstep_inductor", "theorem_ug_ap203e2_as1"],
)
def test_each_part_has_its_shape_in_open_cascade(name, catalog, tmp_path):
    model, whole = quietly(CORPUS / f"step/{name}.stp"), Assembly(CORPUS / f"step/{name}.stp")
    nodes = {node.name: node for _, node in tree(model)[0].walk()}
    assert len(nodes) > 1
    for node in nodes.values():
        extract(model, node.instance.formation.of_product).write(tmp_path / "part.stp")
        part = Assembly(tmp_path / "part.stp")
        assert [root for root, _ in part.roots] == [node.name]
        assert part.measures() == pytest.approx(whole.measures(node.name))
        assert part.measures()[0] > 0


@needs_corpus
@pytest.mark.parametrize("name", ["occ61_as1", "creo2018_ap203_asm", "sw2018_cp1251_cap"])
def test_one_solid_opens_in_open_cascade(name, catalog, tmp_path):
    model = quietly(CORPUS / f"step/{name}.stp")
    solid = model.by_type("manifold_solid_brep")[-1]
    part = extract(model, solid)
    part.write(tmp_path / "solid.stp")
    assert Assembly(tmp_path / "solid.stp").measures()[0] == len(solid.outer.cfs_faces)
    assert len(part.by_type("product")) == 1
    assert ("styled_item" in part.counts()) == ("styled_item" in model.counts())


@needs_corpus
@pytest.mark.parametrize(
    ("name", "entity"),
    [
        ("revit2011_duplex", "IfcWall"),
        ("archicad20_ifc4_haus", "IfcWindow"),
        ("revit2026_ifc4x3", "IfcBuiltElement"),
    ],
)
def test_an_element_is_the_same_to_ifcopenshell(name, entity, catalog):
    ifcopenshell = pytest.importorskip("ifcopenshell")
    from ifcopenshell import geom
    from ifcopenshell.util import element

    def facts(file, id):
        found, settings = file.by_id(id), geom.settings()
        settings.set("use-world-coords", True)
        shape = geom.create_shape(settings, found)
        related = (element.get_container(found), element.get_type(found), element.get_material(found))
        return shape.geometry.verts, element.get_psets(found), [each and each.id() for each in related]

    whole = ifcopenshell.open(CORPUS / f"ifc/{name}.ifc")
    id = max(whole.by_type(entity), key=lambda each: len(each.HasOpenings)).id()
    part = ifcopenshell.file.from_string(
        exported(extract(quietly(CORPUS / f"ifc/{name}.ifc"), id), "p21").decode()
    )
    assert facts(part, id) == facts(whole, id)
    assert len(part.by_type(entity)) == 1


SAMPLE = ["step/occ68_pca.stp", "step/nx3_ap203_block.stp", "ifc/archicad24_profile.ifc", "ifc/acca_rc4.ifc"]
SMALL = [row["file"] for row in table("EXPECTED.tsv") if int(row["instances"]) <= 6000]
PICKS = (
    "product",
    "manifold_solid_brep",
    "closed_shell",
    "geometric_tolerance",
    "IfcExtrudedAreaSolid",
    "IfcElement",
)


@needs_corpus
@pytest.mark.parametrize("name", SMALL if os.environ.get("EXPRESS_META_FULL") else SAMPLE)
def test_an_extract_breaks_no_rule_that_its_source_keeps(name, catalog):
    def findings(model):
        return {(each.code, each.rule, each.instance) for each in validate(model).findings}

    model = quietly(CORPUS / name)
    before = findings(model)
    for entity in filter(model.registry.entities.__contains__, PICKS):
        for instance in model.by_type(entity)[-1:]:
            assert findings(extract(model, instance)) <= before


@pytest.mark.parametrize("seed", range(6))
def test_after_edits_it_keeps_what_it_would_of_the_written_file(seed):
    model, chance = house(), random.Random(seed)
    contained = model[7].RelatedElements
    # Over 128 elements, so that the aggregate has an index of positions.
    contained.update(model.create("IfcElement", f"g{n}", "wall") for n in range(140 if seed % 2 else 4))

    def some():
        return chance.choice(model.by_type("IfcElement")[:8])

    def move():
        relation = chance.choice(model.by_type("IfcRelAggregates"))
        relation.RelatingObject, relation.RelatedObjects = some(), [some()]

    edits = [
        lambda: model.create("IfcRelAggregates", some(), [some()]),
        lambda: model.remove(some(), detach=True),
        lambda: model.replace(some(), model.create("IfcElement", "new", "wall")),
        lambda: model[7].RelatedElements.add(model.create("IfcElement", "more", "wall")),
        lambda: model.can_undo and model.undo(),
        lambda: model.can_redo and model.redo(),
        move,
    ]
    model = quietly(written(model), model.registry)
    for _ in range(30):
        chance.choice(edits)()
        fresh, id = quietly(written(model), model.registry), meta(some()).id
        assert written(extract(model, id)) == written(extract(fresh, id))


def test_an_edit_does_not_make_it_index_the_model_again(monkeypatch):
    model = house()
    extract(model, 3)
    model.remove(model[4], detach=True)
    monkeypatch.setattr("express_meta.operations.extracting.Links.__init__", None)
    assert ids(extract(model, 2)) == [1, 2, 3, 6, 7, 8, 9]


@pytest.mark.parametrize("related", [True, False])
def test_the_work_for_one_element_does_not_grow_with_the_model(related):
    def steps(size):
        walls = "".join(f"#{id}=IFCELEMENT('g{id}','wall');" for id in range(100, 100 + size))
        model = house(units=f"#8=UNIT('length','metre');#9=UNITS((#8));{walls}")
        assert len(list(model)) == size + 9  # Instances that were never made would cost nothing anyway.
        extract(model, 4, related=related)  # The first call builds the indexes.
        events, earlier = [], sys.gettrace()

        def note(frame, event, argument):
            events.append(event)
            return note

        sys.settrace(note)  # Lines, not calls, since a loop over the model need call nothing.
        try:
            part = extract(model, 3, related=related)
        finally:
            sys.settrace(earlier)
        assert ids(part) == ([1, 2, 3, 6, 7, 8, 9] if related else [3])
        return len(events)

    assert steps(3000) < steps(300) + 300
