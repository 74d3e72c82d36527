"""Finds the referrers that are of one entity, or that refer through one attribute."""

from typing import Any

from express_meta.binding.instance import Instance
from express_meta.binding.registry import Registry
from express_meta.diagnostics import TypeMismatchError, file_codes
from express_meta.dictionary import Attribute, Entity
from express_meta.model.population import Population


def names_an_attribute(registry: Registry, role: object) -> bool:
    """Whether `role` is an attribute or "entity.attribute". A dot may also follow the name of a schema."""
    if not isinstance(role, str):
        return isinstance(role, Attribute)
    return "." in role and not all(name.strip() in registry.entities for name in role.split("&"))


def users_through(population: Population, instance: Instance, role: Any) -> list[Instance]:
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
