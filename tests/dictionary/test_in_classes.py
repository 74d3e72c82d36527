"""Interfaces and edition 2 take effect in the classes."""

import pickle

import pytest

from express_meta import Model, TypeMismatchError, UnknownNameError, load_schema, meta, read
from tests.corpus import files, needs_corpus
from tests.dictionary.texts import entities, schema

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
