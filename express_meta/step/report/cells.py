"""How the sheets of a STEP file name an instance or a part."""

from collections.abc import Sequence
from typing import Any

from express_meta.sheets.tables import Cell, Link, instance_link
from express_meta.step.structure import product_names


def id_cell(instance: Any) -> Cell:
    return None if instance is None else instance_link(instance._id)


def ids_cell(instances: Sequence[Any]) -> Cell:
    """All the ids, leading to the first."""
    return Link(" ".join(f"#{each._id}" for each in instances), instances[0]._id) if instances else None


def part_cell(definition: Any) -> Cell:
    """The part's name, leading to its line of the parts list."""
    if definition is None:
        return None
    return Link(product_names(definition)[0] or f"#{definition._id}", ("part", definition._id))
