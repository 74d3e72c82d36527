"""Finds the instances of an entity, and the referrers that are of one or refer through one attribute."""

import operator
from typing import Any

from express_meta.binding.instance import Instance
from express_meta.binding.registry import Registry
from express_meta.diagnostics import TypeMismatchError, file_codes
from express_meta.dictionary import Attribute, Entity
from express_meta.model.own_classes import only_of_class
from express_meta.model.population import Population


def of_entity(population: Population, entity: Any, *, subtypes: bool) -> list[Instance]:
    """What `Model.by_type` gives."""
    members, unknown = _meaning_of(population, entity)
    fits = operator.le if subtypes else operator.eq
    found = population.select(
        lambda each: fits(members, each.layout.members) and fits(unknown, {*each.unknown})
    )
    return only_of_class(population, found, entity)


def referrers(population: Population, instance: Instance, role: Any) -> list[Instance]:
    """What `Model.referrers` gives."""
    if role is None:
        return population.users(instance)
    if _names_an_attribute(population.registry, role):
        return _users_through(population, instance, role)
    members, unknown = _meaning_of(population, role)
    users = population.users(instance)
    found = [x for x in users if members <= x._layout.members and unknown <= {*x._binding.unknown}]
    return only_of_class(population, found, role)


def _meaning_of(population: Population, entity: Any) -> tuple[frozenset[Entity], set[str]]:
    """The schema's entities that a name or a class stands for, and the keywords that the schema lacks."""
    registry, unknown = population.registry, set(getattr(entity, "_unknown", ()))
    if isinstance(entity, str):
        names, lacking = entity.split("&"), population.unknown_keywords()
        unknown = {name for name in map(str.upper, names) if name in lacking or not registry.schemas}
        entity = [name for name in names if name.upper() not in unknown]
    elif isinstance(entity, list | tuple | set) and len(entity) != 1:
        message = "by_type takes one entity; for a combination, pass registry.complex(...)"
        raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))
    return registry.dictionary.layout(registry._entities_of(entity)).members, unknown


def _names_an_attribute(registry: Registry, role: object) -> bool:
    """Whether `role` is an attribute or "entity.attribute". A dot may also follow the name of a schema."""
    if not isinstance(role, str):
        return isinstance(role, Attribute)
    return "." in role and not all(name.strip() in registry.entities for name in role.split("&"))


def _users_through(population: Population, instance: Instance, role: Any) -> list[Instance]:
    """The referrers through an attribute, once each and in the model's order."""
    entity, attribute = _resolved(population.registry, role)
    if attribute.kind != "explicit":
        message = (
            f"expected an explicit attribute, found {entity.name}.{attribute.name}, which is {attribute.kind}"
        )
        raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))
    return list(dict.fromkeys(population.users_in_role(instance, entity, attribute.original)))


def _resolved(registry: Registry, role: str | Attribute) -> tuple[Entity, Attribute]:
    owner, _, name = (role.key if isinstance(role, Attribute) else role).rpartition(".")
    entity = registry.entities[owner]
    return entity, entity.attribute_in_scope(name) or entity.attribute(name)
