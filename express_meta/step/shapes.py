"""Which representations and items make up the shape of which product definition."""

from collections import defaultdict
from functools import cached_property
from typing import Any

from express_meta.answers.inquiry import Inquiry, fault, required
from express_meta.binding.instance import Instance
from express_meta.step.structure import product_structure
from express_meta.traversal.navigation import is_a, stored, targets
from express_meta.traversal.structures import roots_of
from express_meta.values import Reference

TRANSFORMING = "representation_relationship_with_transformation"
_BODIES = (
    "solid_model",
    "shell_based_surface_model",
    "face_based_surface_model",
    "connected_face_set",
    "tessellated_solid",
    "tessellated_shell",
    "tessellated_surface_set",
    "face",
)
_HOLDERS = ("representation_item", "representation", "composite_curve_segment", "surface_patch")
_TO_OWNER = (
    ("property_definition", "definition"),
    ("shape_aspect", "of_shape"),
    ("dimensional_size", "applies_to"),
    ("shape_aspect_relationship", "relating_shape_aspect"),
    ("geometric_tolerance", "toleranced_shape_aspect"),
    ("product_definition_occurrence", "definition"),
)


class Shapes:
    """An index of one model, for one call of a reader."""

    def __init__(self, inquiry: Inquiry) -> None:
        self.inquiry = inquiry
        self.stated: dict[Instance, list[Instance]] = defaultdict(list)
        """The representations that the file gives directly to each definition or usage."""
        self.subjects: dict[Instance, list[Instance]] = defaultdict(list)
        """The reverse of `stated`."""
        for link in inquiry.all("shape_definition_representation"):
            with inquiry.reading(link):
                shape, described = required(link, "used_representation"), required(link, "definition")
                subject = (
                    required(described, "definition") if is_a(described, "property_definition") else None
                )
                if is_a(subject, "product_definition_shape") and is_usage(stored(subject, "definition")):
                    subject = stored(subject, "definition")
                if subject and (is_a(subject, "product_definition") or is_usage(subject)):
                    self.stated[subject].append(shape)
                    self.subjects[shape].append(subject)
        self._of: dict[Instance, list[Instance]] = {}
        self._holders: dict[Instance, Instance | None] = {}

    @cached_property
    def structure(self) -> dict[Instance, dict[Instance, Any]]:
        return product_structure(self.inquiry.model)

    def roots(self) -> list[Instance]:
        return roots_of(self.structure)

    def of(self, definition: Instance) -> list[Instance]:
        """A definition's representations, and those that are tied to them in the same coordinates."""
        if definition not in self._of:
            found = self._of[definition] = list(dict.fromkeys(self.stated.get(definition, ())))
            seen = set(found)
            for shape in found:
                for other in self._ties.get(shape, ()):
                    if other not in seen and other not in self.subjects:
                        seen.add(other)
                        found.append(other)
        return self._of[definition]

    def geometry(self, definition: Instance) -> list[Instance]:
        """`of`, and the representations that are placed in those and belong to no other product."""
        found = list(self.of(definition))
        seen = set(found)
        for shape in found:
            mapped = targets(shape, "items", "mapping_source", "mapped_representation")
            for other in (*mapped, *self._placed.get(shape, ())):
                if other not in seen and other not in self.owners:
                    seen.add(other)
                    found.append(other)
        return found

    def bodies(self, definition: Instance) -> list[tuple[Instance, Instance]]:
        """The solids and surface models of a definition's own shape, each with its representation."""
        items = ((item, shape) for shape in self.geometry(definition) for item in targets(shape, "items"))
        return [(item, shape) for item, shape in items if is_body(item)]

    @cached_property
    def owners(self) -> dict[Instance, Instance]:
        """The definition that each representation belongs to; the first, if several share it."""
        definitions = [each for each in self.stated if is_a(each, "product_definition")]
        return {shape: each for each in reversed(definitions) for shape in self.of(each)}

    def definition_of(self, item: Instance) -> Instance | None:
        """The definition whose shape has a representation, a solid, a face or any other item in it."""
        if item in self._holders:
            return self._holders[item]
        came_from: dict[Instance, Instance | None] = {item: None}
        pending = [item]
        for each in pending:
            if owner := self._geometry_owners.get(each) or self._holders.get(each):
                step: Instance | None = each
                while step is not None:
                    self._holders[step], step = owner, came_from[step]
                return owner
            if each not in self._holders and not is_a(each, "representation"):
                for user in self.inquiry.model.referrers(each):
                    holds = any(is_a(user, entity) for entity in _HOLDERS)
                    if holds and user not in came_from and not is_a(user, "styled_item"):
                        came_from[user] = each
                        pending.append(user)
        self._holders.update(dict.fromkeys(pending))
        return None

    @cached_property
    def _geometry_owners(self) -> dict[Instance, Instance]:
        definitions = dict.fromkeys(self.owners.values())
        return {shape: each for each in definitions for shape in self.geometry(each)} | self.owners

    @cached_property
    def _ties(self) -> dict[Instance, list[Instance]]:
        return self._relationships(transforming=False)

    @cached_property
    def _placed(self) -> dict[Instance, list[Instance]]:
        return self._relationships(transforming=True)

    def _relationships(self, *, transforming: bool) -> dict[Instance, list[Instance]]:
        links = self.inquiry.all("context_dependent_shape_representation")
        of_usages = {each for link in links for each in targets(link, "representation_relation")}
        related: dict[Instance, list[Instance]] = defaultdict(list)
        for relation in self.inquiry.all("representation_relationship"):
            wanted = is_a(relation, "shape_representation_relationship") or is_a(
                relation, "constructive_geometry_representation_relationship"
            )
            if wanted and is_a(relation, TRANSFORMING) == transforming and relation not in of_usages:
                with self.inquiry.reading(relation):
                    first, second = required(relation, "rep_1"), required(relation, "rep_2")
                    related[first].append(second)
                    related[second].append(first)
        return related


def is_body(value: Any) -> bool:
    return any(is_a(value, entity) for entity in _BODIES)


def is_usage(value: Any) -> bool:
    return is_a(value, "assembly_component_usage")


def usage_chain(usage: Instance) -> tuple[Instance, ...]:
    """The next-level usages that a usage stands for, from the top down: several, for a higher usage."""
    if is_a(usage, "multi_level_reference_designator"):
        return tuple(targets(usage, "location"))
    below: dict[Instance, Instance] = {}
    while is_a(usage, "specified_higher_usage_occurrence"):
        if usage in below:
            raise fault(usage, "it is its own upper_usage")
        below[usage] = required(usage, "next_usage", "assembly_component_usage")
        usage = required(usage, "upper_usage", "assembly_component_usage")
    return (usage, *reversed(below.values()))


def subject_of(described: Any) -> tuple[Instance | None, tuple[Instance, ...]]:
    """The definition that a shape, an aspect or a usage belongs to, and the usages if it is about a use."""
    seen = set()
    while isinstance(described, Instance) and described not in seen:
        seen.add(described)
        if is_a(described, "product_definition"):
            return described, ()
        if is_usage(described) and (usages := usage_chain(described)):
            return component(required(usages[-1], "related_product_definition")), usages
        step = next((attribute for entity, attribute in _TO_OWNER if is_a(described, entity)), None)
        if step and isinstance(stored(described, step), Reference):
            required(described, step)  # Raises: it is not in the file.
        described = step and stored(described, step)
    return None, ()


def component(related: Instance) -> Instance:
    """From edition 2 of AP242 on, occurrences may stand between a usage and its definition."""
    seen = set()
    while related not in seen and (behind := targets(related, "product_definition_occurrence.definition")):
        seen.add(related)
        related = behind[0]
    return related
