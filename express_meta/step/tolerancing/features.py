"""From a feature, which STEP calls a shape aspect, to its faces and edges and to its part."""

from collections.abc import Iterable
from typing import Any

from express_meta.answers.inquiry import required
from express_meta.binding.instance import Instance
from express_meta.step.shapes import subject_of
from express_meta.step.tolerancing.links import Links, words
from express_meta.traversal.navigation import is_a, stored, targets

RELATIONSHIP = "shape_aspect_relationship"
RELATING, RELATED = "relating_shape_aspect", "related_shape_aspect"
_FEATURES = ("shape_aspect", RELATIONSHIP, "dimensional_size", "product_definition_shape")


def feature_in(links: Links, holder: Instance, attribute: str) -> Any:
    """The feature in an attribute. If there is none, that is reported."""
    with links.reading(holder):
        return required(holder, attribute, *_FEATURES)
    return None


def ends(links: Links, instance: Instance) -> list[Any]:
    """The one feature of a size, or the two of a location or another relationship. None for a damaged one."""
    attributes = ["applies_to"] if is_a(instance, "dimensional_size") else [RELATING, RELATED]
    return [feature_in(links, instance, each) for each in attributes]


def members(links: Links, feature: Instance) -> list[tuple[str, Instance]]:
    """The features that one is composed of or derived from, each after the name of the relationship."""
    found = []
    for link in links.to(feature, RELATIONSHIP, RELATING):
        if not is_a(link, "dimensional_location"):
            member = feature_in(links, link, RELATED)
            is_other_end = is_a(member, "datum") or is_a(member, "datum_target")
            if member is not None and not is_other_end:
                found.append((words(link, f"{RELATIONSHIP}.name"), member))
    return found


def geometry_of(links: Links, features: Iterable[Any]) -> tuple[Instance, ...]:
    """The geometric items of some features and of their members at any depth, once each."""
    found: dict[Instance, None] = {}
    pending, seen = [each for each in features if each is not None][::-1], set()
    while pending:
        feature = pending.pop()
        if feature is None or feature in seen or is_a(feature, "product_definition_shape"):
            continue
        seen.add(feature)
        found.update(dict.fromkeys(own_geometry(links, feature)))
        below = [member for _, member in members(links, feature)]
        if is_a(feature, "dimensional_size") or is_a(feature, RELATIONSHIP):
            below += ends(links, feature)
        pending += reversed(below + targets(feature, "component_shape_aspect"))
    return tuple(found)


def own_geometry(links: Links, feature: Instance) -> list[Instance]:
    usages = links.to(feature, "item_identified_representation_usage", "definition")
    found = [
        item
        for usage in usages
        if not is_a(usage, "draughting_model_item_association")
        for item in links.one_or_many(usage, "identified_item")
    ]
    # Before AP242, a feature had a shape representation of its own that listed its faces.
    return found or [
        item
        for _, shape in links.representations(feature)
        if is_a(shape, "shape_representation") and not is_a(shape, "shape_representation_with_parameters")
        for item in links.members(shape, "items")
    ]


def definition_of(links: Links, feature: Any) -> Instance | None:
    """The product definition that a feature or a dimension belongs to."""
    if feature is not None:
        with links.reading(feature):
            aspect = stored(feature, "applies_to") or stored(feature, RELATING) or feature
            return subject_of(aspect)[0]
    return None
