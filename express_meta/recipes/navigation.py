"""Steps through a model by names, where the schema may lack a name and the file may hold anything."""

from typing import Any

from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.model.model import Model


def extent(model: Model, entity: str) -> list[Any]:
    return model.by_type(entity) if entity in model.registry.entities else []


def is_a(value: Any, entity: str) -> bool:
    return isinstance(value, Instance) and entity.lower() in value._binding.entity_names


def position_of(instance: Instance, attribute: str) -> int | None:
    original = instance._layout.find(attribute)
    return None if original is None else instance._layout.positions.get(original)


def stored(value: Any, *attributes: str) -> Any:
    """The explicit value at the end of a path of attributes, or None."""
    for attribute in attributes:
        position = position_of(value, attribute) if isinstance(value, Instance) else None
        value = None if position is None else value._values[position]
    return value


def targets(instance: Instance, *attributes: str) -> list[Any]:
    """The instances at the end of a path of attributes, through any aggregates."""
    found = [instance]
    for attribute in attributes:
        found = instances_in([stored(each, attribute) for each in found])
    return found
