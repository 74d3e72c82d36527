"""What contains what in a model, and how a family of schemas says so."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from express_meta.binding.instance import Instance
from express_meta.model.model import Model

Quantity = int | float
Structure = dict[Instance, dict[Instance, Quantity]]
"""For each member of the tree, its children and how many of each it has."""


class PartLine(NamedTuple):
    """A line of `parts_list`. For IFC, it stands for the elements of one entity and one type, or one name.

    Attributes:
        name: The part's name.
        identifier: The part number, or a GlobalId.
        entity: The name of the instances' entity.
        quantity: The total number in the whole tree.
        ids: The ids of the instances that the line stands for.
    """

    name: str
    identifier: str
    entity: str
    quantity: Quantity
    ids: tuple[int, ...]


@dataclass(frozen=True)
class Hierarchy:
    """How to read the tree of a family of schemas."""

    entity: str
    """A schema is of the family if it has this entity."""
    named: str
    """The entity whose instances can be chosen by name or identifier."""
    structure: Callable[[Model], Structure]
    names: Callable[[Instance], tuple[str, str]]
    """Gives an instance's name and identifier."""
    parts: Callable[[Model, Structure, dict[Instance, Quantity]], list[PartLine]]
    """Gives the parts list, from the structure and the total quantity of each member."""


def roots_of(structure: Structure) -> list[Instance]:
    used = {child for children in structure.values() for child in children}
    return [each for each in structure if each not in used]


def break_cycles(structure: Structure) -> list[tuple[Instance, Instance]]:
    """Remove each use of a member by one that it contains, and return the parent and child of each."""
    removed: list[tuple[Instance, Instance]] = []
    on_path: dict[Instance, bool] = {}
    for start in (*roots_of(structure), *structure):
        path: list[tuple[Instance, Iterator[Instance]]] = []
        if start not in on_path:
            on_path[start] = True
            path.append((start, iter(structure[start])))
        while path:
            parent, children = path[-1]
            if (child := next(children, None)) is None:
                on_path[path.pop()[0]] = False
            elif child not in on_path:
                on_path[child] = True
                path.append((child, iter(structure[child])))
            elif on_path[child]:
                removed.append((parent, child))
    for parent, child in removed:
        del structure[parent][child]
    return removed


def top_down(structure: Structure) -> list[Instance]:
    """The members of a structure with no cycles, each after all its parents."""
    parents = Counter(child for children in structure.values() for child in children)
    order = roots_of(structure)
    for parent in order:
        for child in structure[parent]:
            parents[child] -= 1
            if not parents[child]:
                order.append(child)
    return order
