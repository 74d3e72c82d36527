"""`tree` and `parts_list`: STEP's assembly structure and IFC's spatial structure, with no geometry."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Unpack

from express_meta.binding.instance import Instance
from express_meta.diagnostics import InvalidValueError, output_codes
from express_meta.model.model import Model
from express_meta.recipes.navigation import extent, is_a, stored, targets
from express_meta.recipes.sources import ReadOptions, Source, model_of
from express_meta.recipes.structures import Quantity, Structure, product_structure, spatial_structure


@dataclass(frozen=True, eq=False)
class Node:
    """A product definition, or an IFC object, and how many of it its parent has.

    `identifier` is the part number or the GlobalId.
    """

    name: str
    identifier: str
    entity: str
    quantity: Quantity
    instance: Any = field(repr=False)
    children: tuple["Node", ...] = field(default=(), repr=False)

    def walk(self) -> Iterator[tuple[int, "Node"]]:
        """This node and all below it, depth first, each with its depth."""
        pending = [(0, self)]
        while pending:
            depth, node = pending.pop()
            yield depth, node
            pending += ((depth + 1, child) for child in reversed(node.children))


class PartLine(NamedTuple):
    """A line of a parts list. For IFC, it stands for the elements of one entity and one type, or one name."""

    name: str
    identifier: str
    entity: str
    quantity: Quantity
    ids: tuple[int, ...]


def tree(source: Source, **reading: Unpack[ReadOptions]) -> list[Node]:
    """The roots of the assembly tree of a STEP file, or of the spatial tree of an IFC file."""
    structure = _structure(model_of(source, reading))
    children: dict[Instance, tuple[Node, ...]] = {}

    def node(instance: Instance, quantity: Quantity) -> Node:
        return Node(*_names(instance), instance._binding.name, quantity, instance, children[instance])

    for instance in reversed(_top_down(structure)):
        children[instance] = tuple(node(*child) for child in structure[instance].items())
    return [node(root, 1) for root in _roots(structure)]


def parts_list(source: Source, **reading: Unpack[ReadOptions]) -> list[PartLine]:
    """The leaves of the tree, each with its total quantity. For IFC, the elements, counted by type."""
    model = model_of(source, reading)
    structure = _structure(model)
    totals: dict[Instance, Quantity] = defaultdict(int, dict.fromkeys(_roots(structure), 1))
    for parent in _top_down(structure):
        for child, quantity in structure[parent].items():
            totals[child] += totals[parent] * quantity
    if "IfcProject" in model.registry.entities:
        return _by_type(model, structure)
    leaves = (instance for instance, children in structure.items() if not children)
    return [PartLine(*_names(each), each._binding.name, totals[each], (each._id,)) for each in leaves]


def _by_type(model: Model, structure: Structure) -> list[PartLine]:
    types = {
        element: kind
        for relation in extent(model, "IfcRelDefinesByType")
        for kind in targets(relation, "RelatingType")
        for element in targets(relation, "RelatedObjects")
    }
    groups: dict[tuple[str, str, str], list[int]] = defaultdict(list)
    for instance, children in structure.items():
        if is_a(instance, "IfcElement") and not any(is_a(child, "IfcElement") for child in children):
            name, identifier = _names(types[instance]) if instance in types else (_names(instance)[0], "")
            groups[instance._binding.name, name, identifier].append(instance._id)
    return [
        PartLine(name, identifier, entity, len(ids), tuple(ids))
        for (entity, name, identifier), ids in sorted(groups.items())
    ]


def _structure(model: Model) -> Structure:
    if "IfcProject" in model.registry.entities:
        return spatial_structure(model)
    if "product_definition" in model.registry.entities:
        return product_structure(model)
    schema = next(iter(model.registry.schemas), "a model with no schema")
    message = f"{schema} has neither product_definition, as AP203, AP214 and AP242 do, nor IfcProject"
    raise InvalidValueError(output_codes.NO_TREE(message, file=model._population.file))


def _names(instance: Instance) -> tuple[str, str]:
    if is_a(instance, "IfcRoot"):
        return _text(stored(instance, "Name")) or _text(stored(instance, "LongName")), _text(
            stored(instance, "GlobalId")
        )
    product = stored(instance, "formation", "of_product")
    identifier = (
        _text(stored(product, "id")) or _text(stored(instance, "product_id")) or _text(stored(instance, "id"))
    )
    return _text(stored(product, "name")) or identifier, identifier


def _text(value: Any) -> str:
    return str(value) if isinstance(value, str) and value.strip() else ""


def _roots(structure: Structure) -> list[Instance]:
    used = {child for children in structure.values() for child in children}
    return [each for each in structure if each not in used]


def _top_down(structure: Structure) -> list[Instance]:
    parents: dict[Instance, set[Instance]] = defaultdict(set)
    for parent, children in structure.items():
        for child in children:
            parents[child].add(parent)
    order = _roots(structure)
    for parent in order:
        for child in structure[parent]:
            parents[child].remove(parent)
            if not parents[child]:
                order.append(child)
    if len(order) < len(structure):
        raise _cycle(parents)
    return order


def _cycle(parents: dict[Instance, set[Instance]]) -> InvalidValueError:
    """Each of those that are left has a parent that is left, so climbing comes round."""
    instance, seen = next(each for each in parents if parents[each]), set()
    while instance not in seen:
        seen.add(instance)
        instance = min(parents[instance], key=lambda each: each._id)
    population, message = instance._model, f"{instance._binding.name} {_names(instance)[0]!r} contains itself"
    return InvalidValueError(
        output_codes.CYCLIC_TREE(
            message, file=population.file, line=population.line_of(instance), instance=instance._id
        )
    )
