"""Which of a registry's schemas govern a model, and so which global rules it must meet."""

from collections.abc import Collection, Iterable
from typing import Any

from express_meta.dictionary import AggregateType, Dictionary, Entity, NamedType, Rule, Schema
from express_meta.model.population import Population


def named_schemas(dictionary: Dictionary, population: Population | None) -> list[Schema]:
    """Those that the header names, or else all. One that another of them interfaces comes after it."""
    names = () if population is None else population.header.schemas
    named = [dictionary.schemas[name] for name in names if name in dictionary.schemas]
    found = named or list(dictionary.schemas.values())
    interfaced = {each.schema_name.lower() for schema in found for each in schema.interfaces}
    return sorted(found, key=lambda schema: schema.key in interfaced)


def global_rules(
    dictionary: Dictionary, population: Population | None, present: Collection[Entity]
) -> list[Rule]:
    """Those of the named schemas, and of any other if the named ones have all the entities that it is for.

    An entity that is `present` though none of the schemas has it brings its own schema into force.
    """
    rules, schemas = list(dictionary.rules.values()), named_schemas(dictionary, population)
    if len(set(schemas)) == len(dictionary.schemas):
        return rules
    known = _interfaced(schemas)
    schemas += {entity.schema for entity in present if entity not in known}
    known = _interfaced(schemas)
    return [rule for rule in rules if rule.schema in schemas or known.issuperset(rule.populations)]


def _interfaced(schemas: Iterable[Schema]) -> set[Any]:
    """What they can name, and the supertypes and attributes' types that come along (ISO 10303-11, 11.4)."""
    found: set[Any] = set()
    pending: list[Any] = [each for schema in schemas for each in schema.visible.values()]
    while pending:
        if (each := pending.pop()) in found:
            continue
        found.add(each)
        if isinstance(each, Entity):
            pending += (*each.supertypes, *(attribute.type for attribute in each.own_attributes))
        elif isinstance(each, NamedType | AggregateType):
            pending.append(each.referent)
    return found
