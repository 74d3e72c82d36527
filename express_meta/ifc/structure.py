"""IFC's spatial structure: which objects contain which."""

from collections import defaultdict

from express_meta.binding.instance import Instance
from express_meta.model.model import Model
from express_meta.traversal.navigation import extent, is_a, targets, text_of
from express_meta.traversal.structures import Hierarchy, PartLine, Quantity, Structure

# An object with several parents is shown once, under the first: under its assembly and not its storey.
PARENTS = (
    ("IfcRelAggregates", "RelatingObject", "RelatedObjects"),
    ("IfcRelNests", "RelatingObject", "RelatedObjects"),
    ("IfcRelAdheresToElement", "RelatingElement", "RelatedSurfaceFeatures"),
    ("IfcRelProjectsElement", "RelatingElement", "RelatedFeatureElement"),
    ("IfcRelContainedInSpatialStructure", "RelatingStructure", "RelatedElements"),
)
# An element's openings and ports are no things of their own, so they do not become roots.
LEFT_OUT = (
    ("IfcRelVoidsElement", "RelatedOpeningElement"),
    ("IfcRelConnectsPortToElement", "RelatingPort"),
)


def spatial_structure(model: Model) -> Structure:
    structure: Structure = {each: {} for each in extent(model, "IfcContext") or model.by_type("IfcProject")}
    placed = set()
    for entity, relating, related in PARENTS:
        for relation in extent(model, entity):
            for parent in targets(relation, relating):
                for child in targets(relation, related):
                    if child not in placed:
                        placed.add(child)
                        structure.setdefault(parent, {})[child] = 1
                        structure.setdefault(child, {})
    left_out = {
        each
        for entity, attribute in LEFT_OUT
        for relation in extent(model, entity)
        for each in targets(relation, attribute)
    }
    for product in extent(model, "IfcProduct"):
        if product not in left_out:
            structure.setdefault(product, {})
    return structure


def _names(instance: Instance) -> tuple[str, str]:
    return text_of(instance, "Name") or text_of(instance, "LongName"), text_of(instance, "GlobalId")


def _is_part(instance: Instance) -> bool:
    """A marking or a projection is a feature of its host, which stays one part."""
    return is_a(instance, "IfcElement") and not is_a(instance, "IfcFeatureElement")


def _by_type(model: Model, structure: Structure, totals: dict[Instance, Quantity]) -> list[PartLine]:
    types = {
        element: kind
        for relation in extent(model, "IfcRelDefinesByType")
        for kind in targets(relation, "RelatingType")
        for element in targets(relation, "RelatedObjects")
    }
    groups: dict[tuple[str, str, str], list[int]] = defaultdict(list)
    for instance, children in structure.items():
        if _is_part(instance) and not any(map(_is_part, children)):
            name, identifier = _names(types[instance]) if instance in types else (_names(instance)[0], "")
            groups[instance._binding.name, name, identifier].append(instance._id)
    return [
        PartLine(name, identifier, entity, len(ids), tuple(ids))
        for (entity, name, identifier), ids in sorted(groups.items())
    ]


SPATIAL = Hierarchy(
    entity="IfcProject", named="IfcRoot", structure=spatial_structure, names=_names, parts=_by_type
)
