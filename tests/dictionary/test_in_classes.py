"""Interfaces and edition 2 take effect in the classes."""

import pickle

import pytest

from express_meta import (
    EditError,
    ExpressWarning,
    Model,
    TypeMismatchError,
    UnknownNameError,
    load_schema,
    meta,
    read,
)
from tests.corpus import files, needs_corpus
from tests.dictionary.texts import entities, schema, write

BASE = schema(
    f"""{entities("animal", "cat SUBTYPE OF (animal)", "dog SUBTYPE OF (animal)", "stone")}
    TYPE hue = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
    TYPE item = EXTENSIBLE GENERIC_ENTITY SELECT (animal); END_TYPE;
    ENTITY note; about : OPTIONAL item; ink : OPTIONAL hue; END_ENTITY;
    ENTITY pair ABSTRACT; left, right : GENERIC_ENTITY; END_ENTITY;
    ENTITY cats SUBTYPE OF (pair); SELF\\pair.left : cat; END_ENTITY;""",
    "base",
)
MORE = schema(
    """USE FROM base;
    TYPE more_hue = ENUMERATION BASED_ON hue WITH (blue); END_TYPE;
    TYPE more_item = SELECT BASED_ON item WITH (stone); END_TYPE;
    SUBTYPE_CONSTRAINT kinds FOR animal; TOTAL_OVER (cat, dog); ONEOF (cat, dog); END_SUBTYPE_CONSTRAINT;""",
    "more",
)


def refused(action, match=None):
    with pytest.raises(TypeMismatchError, match=match):
        action()


def test_extensions_hold_while_their_schema_is_loaded():
    registry = load_schema(text=BASE + "-- This registry is changed.")
    note = registry.Note()
    refused(lambda: registry.Note(ink="blue"))
    refused(lambda: registry.Note(about=registry.Stone()))
    registry.add_schema(text=MORE)
    note.ink, note.about = "blue", registry.Stone()
    assert note.ink is registry.Hue.BLUE
    registry.drop_schema("more")
    refused(lambda: registry.Note(ink="blue"))
    refused(lambda: registry.Note(about=registry.Stone()))


def test_a_subtype_constraint_decides_what_may_be_made():
    assert meta(load_schema(text=BASE).create(["cat", "dog"])).entities
    registry = load_schema(text=MORE + BASE)
    refused(lambda: registry.create(["cat", "dog"]), "SUBTYPE_CONSTRAINT kinds")
    refused(lambda: registry.create("animal"), "TOTAL_OVER")


def test_generalized_attributes():
    registry = load_schema(text=BASE)
    assert isinstance(registry.Cats(left=registry.Cat(), right=registry.Stone()).right, registry.Stone)
    refused(lambda: registry.Cats(left=registry.Dog()))
    refused(lambda: registry.Cats(right=1.0))
    refused(registry.Pair, "ABSTRACT")


def test_one_name_in_two_schemas_gives_two_classes():
    texts = [schema("USE FROM a (p AS pa); USE FROM b (p AS pb);"), *(schema(entities("p"), n) for n in "ab")]
    registry = load_schema(text="".join(texts))
    assert registry["a.p"] is registry.Pa is not registry["b.p"]
    assert not isinstance(registry.create("pb"), registry.Pa)
    with pytest.raises(UnknownNameError, match="ambiguous"):
        registry["p"]


@needs_corpus
def test_instances_of_a_real_module(tmp_path):
    registry = load_schema(*files("iso-archive/modules/10303-1216-arm-*"), strict=True)
    pump = registry.create("functional_element", id="F1", name="pump")
    version = registry.create("functional_element_version", id="A", of_product=pump)
    assert isinstance(pump, registry["product_identification_arm.product"])
    refused(lambda: registry.create("functional_element_version", of_product=registry.create("breakdown")))
    assert pickle.loads(pickle.dumps(version)).of_product.name == "pump"

    model = Model(registry)
    model.add(version)
    model.write(tmp_path / "pump.stp")
    (again,) = read(tmp_path / "pump.stp", registry, strict=True).by_type("product_version")
    assert again.of_product.name == "pump"


def test_attributes_of_two_supertypes_of_one_name_are_told_apart():
    point = "ENTITY point; x : REAL; END_ENTITY;"
    top = "USE FROM a (point AS pa); USE FROM b (point AS pb); ENTITY both SUBTYPE OF (pa, pb); END_ENTITY;"
    both = load_schema(text=schema(top, "top") + schema(point, "a") + schema(point, "b")).Both(1.0, 2.0)
    assert [both[name] for name in ("pa.x", "PB.x", "top.pb.x", "b.point.x")] == [1.0, 2.0, 2.0, 2.0]
    assert repr(both) == "Both(x=1.0, b.point.x=2.0)"


@pytest.mark.parametrize("form", ["t{}", "LIST OF t{}"])
def test_a_chain_of_types_is_cut_at_the_nesting_limit(form):
    types = "".join(f"TYPE t{at} = {form.format(at + 1)}; END_TYPE;" for at in range(1200))
    with pytest.warns(ExpressWarning, match="nesting-too-deep"):
        registry = load_schema(
            text=schema(types + "TYPE t1200 = REAL; END_TYPE; ENTITY e; x : t0; END_ENTITY;")
        )
    assert registry["t0"] and registry.E().x is None
    assert registry.types["t1160"].definition == form.format(1161)


def test_paths_come_in_any_iterable(tmp_path):
    paths = [write(tmp_path / "base.exp", BASE), write(tmp_path / "more.exp", MORE)]
    assert load_schema(iter(paths)) is load_schema(set(paths)) is load_schema(paths)
    assert set(load_schema(tmp_path.glob("*.exp")).schemas) == {"base", "more"}


def test_adding_a_schema_that_an_interface_already_brought_is_no_fault(tmp_path):
    base = write(tmp_path / "base.exp", "(* A preamble. *)" + BASE + schema(entities("spare"), "other"))
    registry = load_schema(write(tmp_path / "more.exp", MORE + "-- This registry is changed."))
    registry.add_schema(base)
    registry.add_schema(base)
    assert (list(registry.schemas), registry.diagnostics) == (["more", "base", "other"], [])


def test_a_different_schema_of_a_loaded_name_is_refused():
    registry = load_schema(text=BASE)
    with pytest.raises(EditError, match="drop that one first"):
        registry.add_schema(text=schema(entities("spare"), "base"))
    assert registry.diagnostics == []
