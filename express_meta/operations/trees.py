"""`tree` and `parts_list`: STEP's assembly structure and IFC's spatial structure, with no geometry."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, Unpack

from express_meta.binding.display import describe
from express_meta.binding.instance import Instance
from express_meta.diagnostics import Diagnostic, InvalidValueError, file_codes, output_codes
from express_meta.diagnostics.warning import warn_of
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source, model_of
from express_meta.ifc.structure import SPATIAL
from express_meta.model.model import Model
from express_meta.step.structure import ASSEMBLIES
from express_meta.traversal.structures import Hierarchy, Quantity, break_cycles, roots_of, top_down
from express_meta.traversal.structures import PartLine as PartLine

OnCycle = Literal["raise", "warn"]


@dataclass(frozen=True, eq=False)
class Node:
    """A node of `tree`: a STEP product definition, or an IFC object.

    Attributes:
        name: The product's or object's name.
        identifier: The part number, or the GlobalId.
        entity: The name of the instance's entity.
        quantity: How many of it its parent has.
        instance: The instance in the model.
        children: Its components, or the objects that it contains.
    """

    name: str
    identifier: str
    entity: str
    quantity: Quantity
    instance: Any = field(repr=False)
    children: tuple["Node", ...] = field(default=(), repr=False)

    def walk(self) -> Iterator[tuple[int, "Node"]]:
        """Yield `(depth, node)` for this node, at depth 0, and for all below it, depth first."""
        pending = [(0, self)]
        while pending:
            depth, node = pending.pop()
            yield depth, node
            pending += ((depth + 1, child) for child in reversed(node.children))


def tree(source: Source, *, cycles: OnCycle = "raise", **reading: Unpack[ReadOptions]) -> list[Node]:
    """The assembly tree of a STEP file, or the spatial tree of an IFC file.

    Args:
        source: A model, or a file to read.
        cycles: What to do about an assembly that contains itself. With "warn", the use that closes the
            cycle is left out.
        **reading: Options for `read`.

    Returns:
        The roots.

    Raises:
        InvalidValueError: The schema has no tree, or there is a cycle and `cycles` is "raise".
    """
    return _checked(model_of(source, reading), cycles).roots()


def parts_list(
    source: Source, *, cycles: OnCycle = "raise", **reading: Unpack[ReadOptions]
) -> list[PartLine]:
    """The leaves of the tree, each with its total quantity. For IFC, the elements, counted by type.

    Args:
        source: A model, or a file to read.
        cycles: What to do about an assembly that contains itself. With "warn", the use that closes the
            cycle is left out.
        **reading: Options for `read`.

    Returns:
        A line for each part.

    Raises:
        InvalidValueError: The schema has no tree, or there is a cycle and `cycles` is "raise".
    """
    return _checked(model_of(source, reading), cycles).parts()


def hierarchy_of(model: Model) -> Hierarchy | None:
    return next((each for each in (SPATIAL, ASSEMBLIES) if each.entity in model.registry.entities), None)


class Tree:
    """A model's tree without the uses that close a cycle. `cycles` has a diagnostic for each of those."""

    def __init__(self, model: Model) -> None:
        if (hierarchy := hierarchy_of(model)) is None:
            schema = next(iter(model.registry.schemas), "a model with no schema")
            message = f"{schema} has neither product_definition, as AP203, AP214 and AP242 do, nor IfcProject"
            raise InvalidValueError(output_codes.NO_TREE(message, file=model._population.file))
        self._model, self._hierarchy, self._structure = model, hierarchy, hierarchy.structure(model)
        self.cycles = [self._cycle(parent, child) for parent, child in break_cycles(self._structure)]

    def roots(self) -> list[Node]:
        structure, names = self._structure, self._hierarchy.names
        children: dict[Instance, tuple[Node, ...]] = {}

        def node(instance: Instance, quantity: Quantity) -> Node:
            return Node(*names(instance), instance._binding.name, quantity, instance, children[instance])

        for instance in reversed(top_down(structure)):
            children[instance] = tuple(node(*child) for child in structure[instance].items())
        return [node(root, 1) for root in roots_of(structure)]

    def parts(self) -> list[PartLine]:
        structure = self._structure
        totals: dict[Instance, Quantity] = defaultdict(int, dict.fromkeys(roots_of(structure), 1))
        for parent in top_down(structure):
            for child, quantity in structure[parent].items():
                totals[child] += totals[parent] * quantity
        return self._hierarchy.parts(self._model, structure, totals)

    def _cycle(self, parent: Instance, child: Instance) -> Diagnostic:
        population, names = self._model._population, self._hierarchy.names
        through = "" if parent is child else f", through #{parent._id} {names(parent)[0]!r}"
        return output_codes.CYCLIC_TREE(
            f"{child._binding.name} {names(child)[0]!r} contains itself{through}",
            file=population.file,
            line=population.line_of(child),
            instance=child._id,
        )


def _checked(model: Model, cycles: OnCycle) -> Tree:
    if cycles not in ("raise", "warn"):
        message = f"expected 'raise' or 'warn' for cycles, found {describe(cycles)}"
        raise InvalidValueError(file_codes.BAD_ARGUMENT(message))
    found = Tree(model)
    if found.cycles and cycles == "raise":
        raise InvalidValueError(found.cycles[0])
    for cycle in found.cycles:
        warn_of([cycle], "")
    return found
