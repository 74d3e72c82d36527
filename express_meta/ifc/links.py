"""Follows relationships from an element: `element_type` and `container`."""

from collections.abc import Iterable
from typing import Any

from express_meta.answers.inquiry import Inquiry, required
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.binding.registry import EntityName
from express_meta.ifc.opening import inquire_about
from express_meta.ifc.structure import PARENTS
from express_meta.model.model import Model
from express_meta.traversal.navigation import cached, is_a, stored

# Each is a relationship, its attribute that leads on, and the one that holds the element.
TYPE = ("IfcRelDefinesByType", "RelatingType", "RelatedObjects")
_CONTAINMENT = ("IfcRelContainedInSpatialStructure", "RelatingStructure", "RelatedElements")
_HOSTS = (
    *(each for each in PARENTS if each != _CONTAINMENT),
    ("IfcRelFillsElement", "RelatingOpeningElement", "RelatedBuildingElement"),
    ("IfcRelVoidsElement", "RelatingBuildingElement", "RelatedOpeningElement"),
)


def element_type(element: Instance, *, warn: bool = True) -> Any:
    """The type object of an element.

    Args:
        element: An object, such as a wall.
        warn: Whether to warn of a damaged relationship, or of several types, of which the first is given.

    Returns:
        An instance such as an `IfcWallType`, or None. A type object gives itself.
    """
    inquiry = inquire_about(element, warn)
    found = element if is_a(element, "IfcTypeObject") else linked(inquiry, element, *TYPE)
    inquiry.finish()
    return found


def container(element: Instance, entity: EntityName | None = None, *, warn: bool = True) -> Any:
    """The storey, space or other spatial element that contains an element.

    A part, an opening or a filling with no container of its own is in that of its host.

    Args:
        element: A product.
        entity: Go on upwards to the first of this entity, a name such as "IfcBuildingStorey" or a class. This
            also finds the storey of a space, which is a part of its storey and has no container.
        warn: Whether to warn of a cycle, a damaged relationship or several containers.

    Returns:
        An instance, or None.

    Raises:
        UnknownNameError: The schema has no such entity.
        TypeMismatchError: `entity` is a type, or several entities.
    """
    inquiry = inquire_about(element, warn)
    name = None if entity is None else inquiry.model.registry._entity_of(entity).name
    found = container_of(inquiry, element, name)
    inquiry.finish()
    return found


def container_of(inquiry: Inquiry, element: Instance, entity: str | None) -> Any:
    known = cached(inquiry.model, _containers)
    own = Inquiry(inquiry.model, warn=False)
    path: dict[Instance, None] = {}
    found = None
    current: Any = element
    while current is not None:
        if (current, entity) in known:
            found = known[current, entity]
            break
        if current in path:
            own.report(current, "it is a part of itself, or contained in itself")
            break
        path[current] = None
        direct = linked(own, current, *_CONTAINMENT)
        hosts = (linked(own, current, *each) for each in _HOSTS)
        current = direct or next(filter(None, hosts), None)
        if direct if entity is None else is_a(current, entity):
            found = current
            break
    faults = own.finish()
    for each in faults:
        inquiry.add(each)
    if not faults:  # Otherwise the next call must report them too.
        known.update(((each, entity), found) for each in path)
    return found


def _containers(model: Model) -> dict[tuple[Instance, str | None], Any]:
    return {}


def relations(model: Model, instance: Instance, entity: str, attribute: str) -> list[Any]:
    """The instances of `entity` that hold `instance` in `attribute`, from an index that edits keep."""
    declared = model.registry.entities.get(entity)
    original = declared and model.registry.dictionary.layout([declared]).find(attribute)
    if declared is None or original is None:
        return []
    return list(dict.fromkeys(model._population.users_in_role(instance, declared, original)))


def linked(inquiry: Inquiry, element: Instance, entity: str, relating: str, related: str) -> Any:
    """What is at the other end of a relationship of which an element should have at most one."""
    return sole_target(inquiry, element, relations(inquiry.model, element, entity, related), relating)


def sole_target(inquiry: Inquiry, element: Instance, links: Iterable[Instance], relating: str) -> Any:
    found = {}
    for link in links:
        if isinstance(target := stored(link, relating), Instance):
            found[target] = link
        else:
            with inquiry.reading(link):
                required(link, relating)
    if len(found) > 1:
        first, link = next(iter(found.items()))
        reason = f"expected one {meta(link).name}, found {len(found)}; #{meta(first).id} was taken"
        inquiry.assume(element, reason)
    return next(iter(found), None)
