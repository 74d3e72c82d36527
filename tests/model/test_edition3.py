import pickle

import pytest

from express_meta import EditError, Model, OccurrenceName, Reference, export, load_schema, meta, read
from tests.samples import HEADER, contents, file_of, model_of, written

DATA = b"""ISO-10303-21;
HEADER;
%bSECTION_LANGUAGE('a','ger');
!MINE(1);
ENDSEC;
ANCHOR;
<first>=#1{unit:'mm'};
<list>=(#2,1.5,<other.stp#x>);
ENDSEC;
REFERENCE;
#10=<other.stp#node>;
@11=<other.stp#name>;
ENDSEC;
DATA('a',('EVERYTHING'));
#1=NODE(@11,#10);
ENDSEC;
DATA('b',('EVERYTHING'));
#2=NODE('two',#1);
#3=!PRIVATE(#2);
ENDSEC;
END-ISO-10303-21;
SIGNATURE
QUJD
ENDSEC;
""" % HEADER.replace(b"2;1", b"4;3")


@pytest.fixture
def model(everything):
    return read(DATA, everything, strict=True)


def test_every_section_is_reachable(model):
    assert [(each.name, each.instances) for each in model.sections] == [
        ("a", [model[1]]),
        ("b", [model[2], model[3]]),
    ]
    assert (model.anchors["first"].value, model.anchors["first"].tags) == (model[1], {"unit": "mm"})
    assert model.anchors["list"].value == (model[2], 1.5, "other.stp#x")
    assert model.references == {"#10": "other.stp#node", "@11": "other.stp#name"}
    assert (model[1].name, model[1].next, model[1].next.uri) == (
        OccurrenceName("@11"),
        Reference(10),
        "other.stp#node",
    )
    assert model.signatures == ("QUJD",)
    assert [record.keyword for record in model.header.other_records] == ["SECTION_LANGUAGE", "!MINE"]


def test_every_section_is_written_back_in_either_form(model):
    assert written(model) == written(model, canonical=True) == DATA


def test_new_instances_join_the_last_section_above_every_id(model, everything):
    model.create("text", s="")
    assert [meta(each).id for each in read(written(model), everything).sections[1].instances] == [2, 3, 12]


def test_an_anchor_counts_as_a_use_and_follows_a_replacement(model, everything):
    model.remove(model[3])
    with pytest.raises(EditError, match="the anchor <list>"):
        model.remove(model[2])
    model.replace(model[2], everything.Node())
    model.remove(model[1], detach=True)
    assert b"<first>=${unit:'mm'};\n<list>=(#12,1.5,<other.stp#x>);" in written(model)
    assert contents(read(written(model), everything, strict=True)) == contents(model)


def test_a_reference_to_outside_is_not_silently_lost_in_a_copy(model, everything):
    with pytest.raises(EditError, match="REFERENCE section"):
        Model(everything).add(model[1])


def test_an_edition_1_scope_is_flattened(everything):
    model = model_of("#1=&SCOPE #2=NODE('in',$); ENDSCOPE /#2/ NODE('out',#2);", strict=True)
    assert model[1].next is model[2]
    model[1].name = "changed"
    assert contents(read(written(model), everything, strict=True)) == contents(model)
    model.remove(model[1])
    assert contents(read(written(model), everything, strict=True)) == contents(model)


def test_a_keyword_means_what_its_sections_schema_says(tmp_path):
    registry = load_schema(
        text="SCHEMA a; ENTITY p; w, h : REAL; END_ENTITY; END_SCHEMA;"
        "SCHEMA b; ENTITY p; h, w : REAL; END_ENTITY; END_SCHEMA;"
    )
    data = file_of("#1=P(1.,2.);ENDSEC;DATA('y',('B'));#2=P(1.,2.);", HEADER.replace(b"EVERYTHING", b"A','B"))
    model = read(data.replace(b"DATA;", b"DATA('x',('A'));"), registry, strict=True)
    export(model, "json", tmp_path / "a.json")
    for each in (model, read(written(model, canonical=True), registry), read(tmp_path / "a.json", registry)):
        assert (each[1].w, each[2].w, each.by_type("b.p")) == (1, 2, [each[2]])
    model.create("a.p")
    with pytest.raises(EditError, match="cannot be written"):
        written(model)


@pytest.mark.parametrize("top", ["", "SCHEMA top; USE FROM a (point AS spot); USE FROM b (pin); END_SCHEMA;"])
def test_a_new_model_of_several_schemas_gets_the_sections_that_it_needs(top, tmp_path):
    registry = load_schema(
        text=f"""{top}
        SCHEMA a; ENTITY point; x : REAL; END_ENTITY; END_SCHEMA;
        SCHEMA b; ENTITY point; name : STRING; END_ENTITY; ENTITY pin; at : point; END_ENTITY; END_SCHEMA;"""
    )
    model = Model(registry)
    model.create("a.point", x=1.0)
    model.create("pin", at=registry.create("b.point", name="here"))
    model.create("a.point", x=2.0)
    export(model, "json", tmp_path / "model.json")
    for copy in (
        read(written(model), registry, strict=True),
        read(written(model, canonical=True), registry, strict=True),
        read(tmp_path / "model.json", registry, strict=True),
        pickle.loads(pickle.dumps(model)),
    ):
        assert not copy.diagnostics and copy.header.implementation_level == "3;1"
        assert list(map(type, copy)) == list(map(type, model)) and contents(copy) == contents(model)
        assert [each[:2] for each in copy.sections] == [each[:2] for each in model.sections]


def test_a_new_model_whose_one_schema_reaches_all_has_one_bare_section():
    registry = load_schema(
        text="""SCHEMA top; USE FROM b (pin); END_SCHEMA;
        SCHEMA b; ENTITY point; END_ENTITY; ENTITY pin; at : point; END_ENTITY; END_SCHEMA;"""
    )
    model = Model(registry)
    model.create("pin", at=registry.create("b.point"))
    assert b"FILE_SCHEMA(('TOP'));\nENDSEC;\nDATA;\n#1=POINT();\n#2=PIN(#1);" in written(model)
