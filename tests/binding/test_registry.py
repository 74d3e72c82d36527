import pickle
import subprocess
import sys

import pytest

from express_meta import ExpressError, ExpressWarning, Model, SchemaError, load_schema, meta, read
from express_meta.demo import SCHEMA
from tests.samples import written

BASE = """SCHEMA base; TYPE tint = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
TYPE thing = EXTENSIBLE SELECT (part); END_TYPE;
ENTITY part; tint : OPTIONAL tint; other : OPTIONAL thing; DERIVE one : INTEGER := 1; END_ENTITY;
END_SCHEMA;"""
MORE = """SCHEMA more; USE FROM base; TYPE tints = ENUMERATION BASED_ON tint WITH (blue); END_TYPE;
TYPE things = SELECT BASED_ON thing WITH (tool); END_TYPE;
ENTITY tool; END_ENTITY; ENTITY bolt SUBTYPE OF (part); END_ENTITY; END_SCHEMA;"""


def test_the_same_text_gives_the_same_classes(shapes):
    assert load_schema(text=SCHEMA.read_text()).Circle is shapes.Circle


def test_a_further_schema_extends_the_classes_and_instances_that_exist():
    registry = load_schema(text=BASE)
    model = read(written(Model(registry)).replace(b"DATA;", b"DATA;#1=PART(.RED.,$);"), registry)
    part, red = model[1], model[1].tint
    registry.add_schema(text=MORE)
    part.tint, part.other = "blue", registry.Tool()
    bolt = model.create("bolt", tint=red)
    assert model.by_type("part") == [part, bolt]
    assert (part.tint, part.one, bolt.one) == (registry.Tint.BLUE, 1, 1)
    assert type(pickle.loads(pickle.dumps(bolt))) is registry.Bolt
    assert [meta(each).name for each in read(written(model), registry, strict=True)] == [
        "part",
        "tool",
        "bolt",
    ]
    assert "bolt" not in load_schema(text=BASE)


def test_a_schema_can_be_dropped_once_nothing_needs_it():
    registry = load_schema(text=f"{BASE}\n{MORE}")
    part, bolt = registry.Part(), registry.Bolt(tint="blue")
    with pytest.raises(ExpressError, match="more interfaces it"):
        registry.drop_schema("base")
    registry.drop_schema("more")
    assert list(registry.schemas) == ["base"]
    assert type(part) is registry.Part
    assert not hasattr(registry, "Bolt")
    assert bolt.tint == "blue"
    with pytest.raises(ValueError, match="blue"):
        part.tint = "blue"


def test_one_name_in_two_schemas_stays_two_classes():
    registry = load_schema(
        text="SCHEMA a; ENTITY p; x : REAL; END_ENTITY; END_SCHEMA;"
        "SCHEMA b; ENTITY p; END_ENTITY; END_SCHEMA;"
    )
    assert registry["a.p"] is not registry["b.p"]
    model = Model(registry)
    model.create("b.p")
    assert type(read(written(model), registry, strict=True)[1]) is registry["b.p"]
    model.header.schema_identifiers = ["B"]
    assert type(read(written(model), registry)[1]) is registry["b.p"]


def test_a_faulty_schema_loads_with_a_warning_unless_strict():
    text = "SCHEMA s; ENTITY e; a : missing; b : REAL; END_ENTITY; END_SCHEMA;"
    with pytest.warns(ExpressWarning, match="missing"):
        assert load_schema(text=text).E(a=[1, "x"], b=1).b == 1.0
    with pytest.raises(SchemaError):
        load_schema(text=text, strict=True)


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        ((), "expected a path"),
        ((3,), "found int"),
        ((BASE,), "text="),
        (("no.exp",), "no.exp"),
        (("ap242",), "fetch"),
    ],
)
def test_a_wrong_argument_is_explained(arguments, hint):
    with pytest.raises(ExpressError, match=hint):
        load_schema(*arguments)


def test_a_function_is_called_from_python(shapes):
    assert shapes.call("distance", shapes.Point(0, 0), shapes.Point(3, 4)) == 5.0
    for arguments in [(), (1, 2)]:
        with pytest.raises(TypeError, match="distance"):
            shapes.call("distance", *arguments)


def test_a_cached_load_imports_nothing_heavy(shapes):
    program = (
        f"import sys, express_meta; express_meta.load_schema({str(SCHEMA)!r}).Point(); print(*sys.modules)"
    )
    modules = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout
    assert not {"textx", "pydantic", "rich", "click"} & set(modules.split())


def test_faults_name_the_file_that_was_loaded_last(tmp_path):
    for name in ("first.exp", "second.exp"):
        (tmp_path / name).write_text("SCHEMA s; ENTITY e; a : absent; END_ENTITY; END_SCHEMA;")
        with pytest.warns(ExpressWarning, match=name):
            assert load_schema(tmp_path / name).diagnostics[0].file.endswith(name)


def test_aggregates_that_exist_take_the_instances_of_a_further_schema():
    registry = load_schema(
        text=BASE.replace("END_SCHEMA", "ENTITY kit; rows : LIST OF SET OF thing; END_ENTITY; END_SCHEMA")
    )
    kit = registry.Kit([[]])
    registry.add_schema(text=MORE)
    kit.rows[0].update([registry.Tool(), registry.Bolt()])
    registry.drop_schema("more")
    kit.rows[0].add(registry.Part())
    assert len(kit.rows[0]) == 3


def test_a_bare_name_is_the_first_schemas_whether_type_or_entity():
    kinds = ["SCHEMA a; TYPE p = REAL; END_TYPE; END_SCHEMA;", "SCHEMA b; ENTITY p; END_ENTITY; END_SCHEMA;"]
    for first, texts in (("a.p", kinds), ("b.p", kinds[::-1])):
        registry = load_schema(text="".join(texts))
        assert registry["p"] is registry.P is registry[first]


def test_a_model_is_said_to_be_of_its_headers_schema():
    model = Model(load_schema(text="SCHEMA a; END_SCHEMA; SCHEMA b; END_SCHEMA;"))
    model.header.schema_identifiers = ["B"]
    assert repr(model) == "<Model: 0 instances of b>"
