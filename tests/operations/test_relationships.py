"""A name that no schema has would do nothing, without a word."""

from functools import cache

import pytest

from express_meta import load_schema
from express_meta.dictionary import AggregateType, Entity, SelectType
from express_meta.ifc.relationships import IFC
from express_meta.ifc.structure import LEFT_OUT, PARENTS
from express_meta.step.relationships import STEP
from tests.corpus import CORPUS, needs_corpus

pytestmark = needs_corpus

SCHEMAS = {STEP: ("ap209e2", "ap242e4", "ap214e3"), IFC: ("ifc4x3_add2", "ifc2x3")}


@cache
def entities_of(schema):
    return load_schema(CORPUS / f"schemas/{schema}.exp").dictionary.entities


def entities_in(declared):
    declared = declared.fundamental
    if isinstance(declared, AggregateType):
        return entities_in(declared.element)
    if isinstance(declared, SelectType):
        return [each for member in declared.members for each in entities_in(member)]
    return [declared] if isinstance(declared, Entity) else []


def resolves(name, entities):
    """Whether each step of a link or a path is an explicit attribute that can hold an instance."""
    target, _, path = name.removesuffix("!").rpartition(":")
    first, *attributes = path.split(".")
    if not all(each in entities for each in (first.removesuffix("*"), target) if each):
        return False
    reached = {entities[first.removesuffix("*")]}
    for step, attribute in enumerate(attributes):
        if step or first.endswith("*"):
            reached = {each for each in entities.values() if not reached.isdisjoint(each.lineage)}
        found = filter(None, (each.attribute_in_scope(attribute.lower()) for each in reached))
        reached = {held for each in found if each.kind == "explicit" for held in entities_in(each.type)}
    return bool(reached)


def unknown(names, family):
    return [name for name in names if not any(resolves(name, entities_of(each)) for each in SCHEMAS[family])]


@pytest.mark.parametrize("family", [STEP, IFC], ids=["STEP", "IFC"])
def test_every_name_in_the_tables_of_extract_is_in_a_published_schema(family):
    tables = [table for table in vars(family).values() if isinstance(table, str)]
    assert unknown(" ".join(tables).split(), family) == []


def test_every_name_in_the_tables_of_tree_is_in_a_published_schema():
    assert (
        unknown([f"{entity}.{each}" for entity, *ends in (*PARENTS, *LEFT_OUT) for each in ends], IFC) == []
    )


def test_a_wrong_name_is_found():
    wrong = ["element_representation.model_ref", "product.name", "no_such.items", "no_such:styled_item.item"]
    assert not any(resolves(name, entities_of("ap209e2")) for name in wrong)
