"""pydantic takes what assignment takes, gives the same value, and dumps data that fits its JSON Schema."""

import json
import os
from functools import cache
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from jsonschema import Draft202012Validator
from pydantic import TypeAdapter, ValidationError

from express_meta import UNKNOWN, Binary, Instance, TypeMismatchError, load_schema, meta, read, validate
from express_meta.binding.graph import instances_in
from tests.corpus import CORPUS, needs_corpus, table

FULL = bool(os.environ.get("EXPRESS_META_FULL"))
FILES = table("EXPECTED.tsv")
SMALL_FILES = [row for row in FILES if int(row["instances"]) < 5000]
ATTRIBUTES = "abcdefghijklmnopqrst"


def outline(value, seen):
    """A value with all its types, which equals another's only if the two share instances alike."""
    if isinstance(value, Instance):
        if value not in seen:
            seen[value] = len(seen)
            explicit = [each.value for each in meta(value).attributes if each.entry.kind == "explicit"]
            return type(value), [outline(each, seen) for each in explicit]
        return seen[value]
    return type(value), [outline(each, seen) for each in value] if isinstance(value, list) else value


def reachable_from(instance):
    pending, seen = [instance], set()
    for each in pending:
        if each not in seen:
            seen.add(each)
            yield each
            pending += instances_in(meta(each).values)


@cache
def values_for(r):
    node = r.Node()
    plain = [0, 1, 2, 2.5, float("inf"), True, False, UNKNOWN, "", "ab", "abcd", "NAME", "1", "unknown"]
    odd = [b"a", b"ab", Binary("1"), object(), 1j, range(2), frozenset({1})]
    typed = [
        r.Any(1),
        r.SmallAmount(1),
        r.Ratio(1),
        r.None_("a"),
        r.Code("ab"),
        r.Flag(True),
        r.Maybe(UNKNOWN),
    ]
    typed += [r.Bits(b"a"), r.Pair([None, 1]), r.Iterable.NAME, r.IterableToo.NONE, r.Branches([node, 1])]
    instances = [node, r.Node(node, node), r.Registry("p"), r.Part(), r["other.node"](1.0)]
    atoms = st.sampled_from([*plain, *odd, *typed, *instances]) | st.text(max_size=4) | st.floats()
    likely = st.sampled_from([[[1, 2], [3, 4]], [[1, 2], [1, 2]], [node, node], instances[:2], [1, None]])
    return (
        likely
        | atoms
        | st.recursive(
            atoms,
            lambda inner: st.lists(inner | st.none(), max_size=3) | st.tuples(inner, inner),
            max_leaves=4,
        )
    )


@cache
def judge_of(model):
    return Draft202012Validator(model.model_json_schema())


@cache
def adapter_of(cls):
    return TypeAdapter(cls)


def outcome(make, refusal):
    try:
        return outline(make(), {})
    except refusal:
        return None


@settings(max_examples=5000 if FULL else 300)
@given(st.data())
def test_an_entitys_model_agrees_with_assignment(awkward, data):
    value, Model = data.draw(values_for(awkward)), awkward.pydantic_model("type_alias")
    for name in ATTRIBUTES:
        given = {name: value}
        assigned = outcome(lambda given=given: awkward.TypeAlias(**given), TypeMismatchError)
        assert outcome(lambda given=given: Model(**given).to_instance(), ValidationError) == assigned
        if assigned:
            text = Model(**given).model_dump_json(exclude_unset=True)
            judge_of(Model).validate(json.loads(text))
            assert outline(Model.model_validate_json(text).to_instance(), {}) == assigned


@settings(max_examples=2000 if FULL else 150)
@given(st.data())
def test_a_class_as_a_field_type_agrees_with_assignment(awkward, data):
    value = data.draw(values_for(awkward))
    for attribute in awkward.entities["type_alias"].explicit:
        if cls := hasattr(attribute.type, "key") and awkward[attribute.type.key]:
            through = adapter_of(cls).validate_python
            assigned = outcome(lambda a=attribute: awkward.TypeAlias(**{a.name: value}), TypeMismatchError)
            assert bool(outcome(lambda through=through: through(value), ValidationError)) == bool(assigned)


@needs_corpus
@pytest.mark.filterwarnings("ignore::express_meta.ExpressWarning")
@pytest.mark.parametrize("row", FILES if FULL else SMALL_FILES[::8], ids=lambda row: row["file"])
def test_sound_instances_of_real_files_survive_json(catalog, row):
    model = read(CORPUS / row["file"])
    faulty = {finding.instance for finding in validate(model, rules=False).findings}
    survivors = 0
    for cls, instance in {type(each): each for each in model}.items():
        reached = list(islice(reachable_from(instance), 300))
        if len(reached) == 300 or any(meta(each).id in faulty for each in reached):
            continue
        Model = model.registry.pydantic_model(cls)
        # A dimensional_size_with_datum_feature applies to itself.
        if any(each in instances_in(meta(each).values) for each in reached):
            cyclic = Model.from_instance(instance)
            assert Model.from_instance(cyclic.to_instance()) == cyclic
            with pytest.raises(ValueError, match="cycle"):
                cyclic.model_dump_json()
            continue
        text = Model.from_instance(instance).model_dump_json()
        assert outline(Model.model_validate_json(text).to_instance(), {}) == outline(instance, {})
        survivors += 1
    assert survivors


@needs_corpus
@pytest.mark.parametrize(("schema", "entity"), [("ifc4", "IfcRelAggregates"), ("ap242", "advanced_face")])
def test_published_schemas_have_models_and_json_schemas(catalog, schema, entity):
    registry = load_schema(schema)
    for name in list(registry.entities)[:: 1 if FULL else 20]:
        assert len(registry.pydantic_model(name).model_fields) == len(registry[name]._binding.settable)
    definitions = registry.pydantic_model(entity).model_json_schema()["$defs"]
    point = definitions["IfcCartesianPoint" if schema == "ifc4" else "CartesianPoint"]["properties"]
    coordinates = {"type": "array", "items": {"type": "number"}, "minItems": 1, "maxItems": 3}
    assert coordinates in point.values()
