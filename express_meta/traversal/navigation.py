"""Follows attributes by name, tolerating names that the schema lacks and values of the wrong type."""

from collections.abc import Callable
from typing import Any, TypeVar

from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.model.model import Model

T = TypeVar("T")


def extent(model: Model, entity: str) -> list[Any]:
    return model.by_type(entity) if entity in model.registry.entities else []


def is_a(value: Any, entity: str) -> bool:
    return isinstance(value, Instance) and entity.lower() in value._binding.entity_names


def position_of(instance: Instance, attribute: str) -> int | None:
    return instance._layout.position_of(attribute)


def stored(value: Any, *attributes: str) -> Any:
    """The explicit value at the end of a path of attributes, or None."""
    for attribute in attributes:
        position = value._layout.position_of(attribute) if isinstance(value, Instance) else None
        value = None if position is None else value._values[position]
    return value


def targets(instance: Instance, *attributes: str) -> list[Any]:
    """The instances at the end of a path of attributes, through any aggregates."""
    found = [instance]
    for attribute in attributes:
        found = instances_in([stored(each, attribute) for each in found])
    return found


def text_of(instance: Any, attribute: str) -> str:
    """The value of an attribute, if it is a string that is not blank, or else ""."""
    value = stored(instance, attribute)
    return str(value) if isinstance(value, str) and value.strip() else ""


def cached(model: Model, build: Callable[[Model], T]) -> T:
    """`build(model)`, computed once for as long as the model is not edited."""
    population = model._population
    known: tuple[int, T] | None = population.memo.get(build)
    if known is None or known[0] != population.journal.version:
        known = population.memo[build] = population.journal.version, build(model)
    return known[1]
