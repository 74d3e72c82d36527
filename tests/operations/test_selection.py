"""What belongs to a chosen instance, though nothing that is kept refers to it."""

import pytest

from express_meta import Model, extract, load_schema, meta
from express_meta.binding.graph import instances_in
from tests.formats.stock import file_of, quietly
from tests.operations.buildings import project
from tests.operations.works import PRODUCTS, cart, house

ANALYSIS = PRODUCTS.replace(
    "END_SCHEMA;",
    """ENTITY mesh; END_ENTITY;
    ENTITY property_definition; definition : product_definition; shape : mesh; END_ENTITY;
    ENTITY element_representation; END_ENTITY;
    ENTITY brick SUBTYPE OF (element_representation); model_ref : mesh; END_ENTITY;
    ENTITY remark; about : LIST OF product_definition; END_ENTITY;
    ENTITY reply; to_remark : remark; END_ENTITY;
    ENTITY tag; text : STRING; END_ENTITY;
    END_SCHEMA;""",
)


def ids(model):
    return {meta(each).id for each in model}


def analysed(more):
    parts = "".join(
        f"#{n}1=PRODUCT('','');#{n}2=PRODUCT_DEFINITION_FORMATION(#{n}1);#{n}3=PRODUCT_DEFINITION(#{n}2);"
        for n in (1, 2)
    )
    return quietly(file_of(parts + more, "WORKS"), load_schema(text=ANALYSIS))


def test_elements_whose_subtypes_each_declare_the_link_to_their_model():
    model = analysed("#1=MESH();#2=PROPERTY_DEFINITION(#13,#1);#3=BRICK(#1);#4=MESH();#5=BRICK(#4);")
    assert ids(extract(model, 11)) == {1, 2, 3, 11, 12, 13}


def test_what_is_said_of_a_part_comes_with_it_unless_it_brings_another():
    model = analysed("#1=REMARK((#13));#2=REPLY(#1);#3=REMARK((#13,#23));#4=REPLY(#3);")
    assert ids(extract(model, 11)) == {1, 2, 11, 12, 13}
    assert ids(extract(model, 11, 21)) == ids(model)


def test_an_unknown_instance_comes_with_a_detail_of_its_own():
    model = analysed("#1=MEASURE(COUNT_MEASURE(1.));#2=MESH();#3=TAG('a');#4=ODD(#2,#3);#5=ODD(#2,#21);")
    assert ids(extract(model, 2)) == {2, 3, 4}


def test_the_only_referrer_that_an_inverse_allows():
    model = project(more="#10=GRID('a');#11=IFCCOORDINATEOPERATION(#4,#10,1.,$);#12=WORDING('x',#10);")
    assert {11, 12} <= ids(extract(model, 4))


def test_a_relationship_between_chosen_objects():
    model = project(more="#10=IFCPRODUCT('a','');#11=IFCPRODUCT('b','');#12=SEQUENCE(#10,#11);")
    assert 12 in extract(model, 10, 11)
    assert ids(extract(model, 10)).isdisjoint({11, 12})


def test_the_only_project_owns_an_element_that_is_in_no_place():
    assert ids(extract(house(), 1)) == ids(house())


def test_an_extract_follows_edits_and_undo():
    model = cart()
    before = ids(extract(model, 23))
    model.remove(model[54])
    assert ids(extract(model, 23)) == before - {41, 42, 43, 54}
    model.undo()
    assert ids(extract(model, 23)) == before


def test_a_second_extract_does_not_go_through_the_model(monkeypatch):
    model = house()
    extract(model, 3)
    for scan in ("all", "select", "counts"):
        monkeypatch.setattr(model._population, scan, lambda *_: pytest.fail("went through the model"))
    assert ids(extract(model, 4)) == {1, 2, 4, 6, 7, 8, 9}


def test_a_long_list_is_not_read_to_its_end_for_each_extract(monkeypatch):
    registry = load_schema(
        text="""SCHEMA typed;
        ENTITY kind; INVERSE typing : SET [0:1] OF typing FOR kind; END_ENTITY;
        ENTITY thing; END_ENTITY;
        ENTITY typing; things : SET OF thing; kind : kind; END_ENTITY;
        END_SCHEMA;"""
    )
    model = Model(registry)
    typing = model.create("typing", [registry.create("thing") for _ in range(200)], registry.create("kind"))
    seen = []

    def counting(values):
        seen.extend(found := instances_in(values))
        return found

    for module in ("attachments", "selection"):
        monkeypatch.setattr(f"express_meta.operations.{module}.instances_in", counting)
    assert extract(model, typing.kind).counts() == {"kind": 1}
    assert 0 < len(seen) < 10
