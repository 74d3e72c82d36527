"""Removal with `cascade=True` under a schema that no table knows."""

import pytest

from express_meta import Model, load_schema, validate
from tests.samples import HEADER, contents, file_of, read_quietly, written

SCHEMA = """SCHEMA web;
TYPE pair = LIST [2:2] OF node; END_TYPE;
TYPE end_ = SELECT (pair, node); END_TYPE;
ENTITY node; next : OPTIONAL node; END_ENTITY;
ENTITY link; a, b : node; END_ENTITY;
ENTITY team; members : SET [2:?] OF node; END_ENTITY;
ENTITY fan; members : OPTIONAL LIST [2:?] OF node; END_ENTITY;
ENTITY grid; rows : LIST OF LIST [1:?] OF node; END_ENTITY;
ENTITY rack; places : ARRAY [1:2] OF node; END_ENTITY;
ENTITY shelf; places : ARRAY [1:2] OF OPTIONAL node; END_ENTITY;
ENTITY choice; chosen : end_; END_ENTITY;
ENTITY owner SUBTYPE OF (node); own : link; END_ENTITY;
ENTITY hole SUBTYPE OF (node); INVERSE cut_by : link FOR b; END_ENTITY;
END_SCHEMA;"""
NODES = "#1=NODE($);#2=NODE($);#3=NODE($);"


def web_of(data):
    return read_quietly(file_of(data, HEADER.replace(b"EVERYTHING", b"WEB")), load_schema(text=SCHEMA))


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        pytest.param("#1=NODE(#2);#2=NODE(#3);#3=NODE($);#4=NODE($);", [1, 2, 3], id="only it used them"),
        pytest.param("#1=NODE(#2);#2=NODE(#3);#3=NODE($);#4=NODE(#3);", [1, 2], id="shared"),
        pytest.param("#1=NODE(#2);#2=NODE(#3);#3=NODE(#2);", [1, 2, 3], id="cycle"),
        pytest.param("#1=NODE(#2);#2=NODE(#3);#3=NODE(#2);#4=NODE(#3);", [1], id="shared cycle"),
        pytest.param("#1=NODE($);#2=NODE(#1);", [1], id="optional"),
        pytest.param(f"{NODES}#4=LINK(#1,#2);#5=LINK(#2,#3);", [1, 4], id="relationship"),
        pytest.param(f"{NODES}#4=LINK(#1,#2);", [1, 4], id="other end"),
        pytest.param("#1=NODE(#2);#2=NODE($);#4=LINK(#1,#2);", [1, 2, 4], id="other end that it used"),
        pytest.param("#1=OWNER($,#4);#2=NODE($);#4=LINK(#1,#2);", [1, 2, 4], id="its own relationship"),
        pytest.param(
            "#1=NODE(#3);#2=NODE($);#3=OWNER($,#4);#4=LINK(#1,#2);", [1, 2, 3, 4], id="found to be its own"
        ),
        pytest.param(f"{NODES}#4=TEAM((#1,#2,#3));", [1], id="above the bound"),
        pytest.param(f"{NODES}#4=TEAM((#1,#2));", [1, 4], id="below the bound"),
        pytest.param(f"{NODES}#4=FAN((#1,#2));", [1], id="optional aggregate"),
        pytest.param(f"{NODES}#4=FAN((#1,#1,#2,#3));", [1], id="twice"),
        pytest.param(f"{NODES}#4=GRID(((#1,#2),(#3)));", [1], id="row stands"),
        pytest.param(f"{NODES}#4=GRID(((#1),(#3)));", [1, 4], id="row falls"),
        pytest.param(f"{NODES}#4=RACK((#1,#2));#5=SHELF((#1,#2));", [1, 4], id="arrays"),
        pytest.param(f"{NODES}#4=CHOICE(PAIR((#1,#2)));", [1, 4], id="select"),
        pytest.param("#1=NODE($);#2=HOLE($);#3=NODE(#2);#4=LINK(#1,#2);", [1, 2, 4], id="inverse"),
        pytest.param("#1=NODE($);#2=HOLE(#3);#3=NODE($);#4=LINK(#1,#2);", [1, 2, 3, 4], id="used by a hole"),
        pytest.param("#1=NODE(#2);#2=NODE($);#3=STRANGER(#1,(#2));", [1], id="unknown entity"),
    ],
)
def test_what_goes_with_the_first_instance(data, expected):
    model = web_of(data)
    before, instances = (written(model), contents(model)), {id: model[id] for id in expected}
    faults = {(each.code, each.instance) for each in validate(model).findings}
    assert model.remove(model[1], cascade=True) == instances
    assert {(each.code, each.instance) for each in validate(model).findings} == faults
    model.undo()
    assert (written(model), contents(model), model.can_undo) == (*before, False)


def test_a_cycle_that_stood_by_itself_keeps_what_it_uses():
    registry = load_schema(text="SCHEMA s; ENTITY e; refs : LIST OF e; END_ENTITY; END_SCHEMA;")
    model = Model(registry)
    shared = model.create("e", [])
    loop, user = model.create("e", [shared]), model.create("e", [shared])
    loop.refs.append(loop)
    assert list(model.remove(user, cascade=True).values()) == [user]


def test_an_anchor_keeps_its_instance():
    text = file_of("#1=NODE(#2);#2=NODE($);", HEADER.replace(b"EVERYTHING", b"WEB"))
    model = read_quietly(text.replace(b"DATA;", b"ANCHOR;<a>=#2;ENDSEC;DATA;"), load_schema(text=SCHEMA))
    assert list(model.remove(model[1], cascade=True)) == [1]


def test_a_long_chain_and_a_large_aggregate():
    nodes = "".join(f"#{id}=NODE(#{id + 1});" for id in range(1, 3000)) + "#3000=NODE($);"
    model = web_of(nodes)
    assert len(model.remove(model[1], cascade=True)) == 3000
    members = ",".join(f"#{id}" for id in range(1, 201))
    model = web_of("".join(f"#{id}=NODE($);" for id in range(1, 201)) + f"#300=TEAM(({members}));")
    assert len(model.remove([model[id] for id in range(1, 50)], cascade=True)) == 49
    assert len(model.remove([model[id] for id in range(50, 200)], cascade=True)) == 151


def test_nothing_to_remove_is_no_step():
    model = web_of(NODES)
    assert (model.remove([], cascade=True), model.can_undo) == ({}, False)
