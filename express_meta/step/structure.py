"""STEP's assembly structure: which product definitions use which."""

from collections.abc import Iterator

from express_meta.binding.instance import Instance
from express_meta.model.model import Model
from express_meta.traversal.navigation import extent, is_a, stored, targets, text_of
from express_meta.traversal.structures import Hierarchy, PartLine, Quantity, Structure

# These usages repeat, or only promise, what the next level of the assembly says.
_INDIRECT_USAGES = (
    "specified_higher_usage_occurrence",
    "promissory_usage_occurrence",
    "multi_level_reference_designator",
)


def product_structure(model: Model) -> Structure:
    """Documents and raw materials are products too, but no parts, unless an assembly uses them."""
    documents = {
        product
        for category in extent(model, "product_related_product_category")
        if stored(category, "name") == "document"
        for product in targets(category, "products")
    }
    materials = {
        material
        for option in extent(model, "make_from_usage_option")
        for material in targets(option, "related_product_definition")
    }
    structure: Structure = {
        each: {}
        for each in model.by_type("product_definition")
        if each not in materials and documents.isdisjoint(targets(each, "formation", "of_product"))
    }
    usages = list(_usages(model))
    used = {(parent, child) for parent, child, _ in usages}
    mapped = [each for each in _mappings(model) if each[:2] not in used]  # The rest only repeat a usage.
    for parent, child, quantity in (*usages, *mapped):
        children = structure.setdefault(parent, {})
        children[child] = children.get(child, 0) + quantity
        structure.setdefault(child, {})
    return structure


def _usages(model: Model) -> Iterator[tuple[Instance, Instance, Quantity]]:
    for usage in extent(model, "assembly_component_usage"):
        parents, related = (targets(usage, f"{end}_product_definition") for end in ("relating", "related"))
        if parents and related and not any(is_a(usage, name) for name in _INDIRECT_USAGES):
            # From edition 2 of AP242 on, an occurrence may stand between an assembly and its component.
            children = targets(related[0], "product_definition_occurrence.definition") or related
            yield parents[0], children[0], quantity_of(usage, related[0])


def _mappings(model: Model) -> Iterator[tuple[Instance, Instance, Quantity]]:
    """Some exporters write no usages, and only map each component's shape into the assembly's."""
    owners = {
        shape: owner
        for link in reversed(extent(model, "shape_definition_representation"))
        for owner in targets(link, "definition", "definition")
        for shape in targets(link, "used_representation")
        if is_a(owner, "product_definition")
    }
    direct = dict(owners)
    for relation in extent(model, "shape_representation_relationship"):
        ends = [*targets(relation, "rep_1"), *targets(relation, "rep_2")]
        for shape, other in zip(ends, reversed(ends), strict=True):
            if other in direct and not is_a(relation, "representation_relationship_with_transformation"):
                owners.setdefault(shape, direct[other])
    for shape, parent in owners.items():
        for mapped in targets(shape, "items", "mapping_source", "mapped_representation"):
            if owners.get(mapped, parent) is not parent:
                yield parent, owners[mapped], 1


def quantity_of(*holders: Instance) -> Quantity:
    for holder in holders:
        amount = stored(holder, "quantity", "value_component")
        amount = getattr(amount, "value", amount)  # A type that the schema lacks stays round its value.
        if isinstance(amount, int | float):
            return int(amount) if float(amount).is_integer() else float(amount)
    return 1


def product_names(definition: Instance) -> tuple[str, str]:
    """The name and the part number of a definition's product."""
    product = stored(definition, "formation", "of_product")
    identifier = text_of(product, "id") or text_of(definition, "product_id") or text_of(definition, "id")
    return text_of(product, "name") or identifier, identifier


def _leaves(model: Model, structure: Structure, totals: dict[Instance, Quantity]) -> list[PartLine]:
    leaves = (instance for instance, children in structure.items() if not children)
    return [PartLine(*product_names(each), each._binding.name, totals[each], (each._id,)) for each in leaves]


ASSEMBLIES = Hierarchy(
    entity="product_definition",
    named="product_definition",
    structure=product_structure,
    names=product_names,
    parts=_leaves,
)
