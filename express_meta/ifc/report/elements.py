"""A sheet for each kind of product, with a column for each property; and the totals of their quantities."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from express_meta.answers.inquiry import Inquiry, text
from express_meta.ifc.associations import classifications, materials_of
from express_meta.ifc.links import TYPE, container_of, linked
from express_meta.ifc.placements import placement_of
from express_meta.ifc.property_values import name_of_set
from express_meta.ifc.tables import cells_of_each
from express_meta.sheets.tables import Cell, Column, Link, Sheet, columns, instance_link, listed, text_of
from express_meta.traversal.navigation import extent, targets

Key = tuple[str, tuple[str, ...], str]
"""A set's name, the names that lead to a value within it, and the symbol of its unit."""
Values = dict[int, dict[Key, Cell]]

_DIGITS = 9  # Products of matrices leave noise such as 6e-17.


def values_of_products(inquiry: Inquiry) -> Values:
    """Each product's properties and quantities, by its id."""
    found: Values = defaultdict(dict)
    for product, cells in cells_of_each(inquiry, "IfcProduct", si=False):
        for path, value, symbol in cells:
            if value != {} and text_of(cell := _cell(value)):
                found[product._id][path[0], path[1:], symbol or ""] = cell
    return found


def _cell(value: Any) -> Any:
    if not isinstance(value, list):
        return value
    is_one_choice = len(value) == 1 and isinstance(value[0], str)
    return value[0] if is_one_choice else json.dumps(value, ensure_ascii=False)


def element_sheets(inquiry: Inquiry, values: Values, length: str) -> Iterator[Sheet]:
    """`length` follows the titles of coordinates."""
    kinds = defaultdict(list)
    for product in extent(inquiry.model, "IfcProduct"):
        kinds[product._binding.name].append(product)
    titles = columns("Name", "Long name", "Description", "Tag", "Predefined type", "Type", "Storey")
    titles += columns("Container", "Materials", "Classification", *(axis + length for axis in "XYZ"))
    titles += columns("GlobalId", "Id")
    for entity, products in sorted(kinds.items()):
        keys = sorted({key for each in products for key in values[each._id]})
        own = [Column(".".join(path) + f" [{unit}]" * bool(unit), group) for group, path, unit in keys]
        about = f"Each {entity}, with its properties and quantities and those of its type."
        sheet = Sheet(entity, about, titles + own, "Elements")
        sheet.anchors["kind", entity] = 0
        for each in products:
            cells = map(values[each._id].get, keys)
            sheet.add(*_description(inquiry, each), *cells, anchor=("product", each._id))
        yield sheet


def _description(inquiry: Inquiry, product: Any) -> list[Cell]:
    storey, container = (container_of(inquiry, product, each) for each in ("IfcBuildingStorey", None))
    matrix, classes = placement_of(inquiry, product), classifications(product, warn=False)
    for diagnostic in classes.diagnostics:
        inquiry.add(diagnostic)
    return [
        text(product, "Name") or f"#{product._id}",
        *(text(product, each) for each in ("LongName", "Description", "Tag", "PredefinedType")),
        text(linked(inquiry, product, *TYPE), "Name"),
        _place(storey),
        None if container is storey else _place(container),
        listed((each.name for each in materials_of(inquiry, product)), "; "),
        listed((listed([each.system, each.code, each.name], " ") for each in classes), "; "),
        *([round(row[3], _DIGITS) + 0.0 for row in matrix[:3]] if matrix else [None] * 3),
        text(product, "GlobalId"),
        instance_link(product._id),
    ]


def _place(product: Any) -> Cell:
    if product is None:
        return None
    return Link(text(product, "Name") or f"#{product._id}", ("product", product._id))


def quantity_sheet(inquiry: Inquiry, values: Values) -> Sheet:
    sheet = Sheet(
        "Quantities",
        "The quantities that the file states, added up for each kind of element. "
        "Each element's own are on the sheet of its kind.",
        columns("Entity", "Set", "Quantity", "Total", "Unit", "Least", "Most", "Elements with it", "Out of"),
    )
    quantities = {
        (name_of_set(group), text(each, "Name"))
        for group in extent(inquiry.model, "IfcElementQuantity")
        for each in targets(group, "Quantities")
    }
    amounts: dict[tuple[str, Key], list[float]] = defaultdict(list)
    for product in extent(inquiry.model, "IfcProduct"):
        for key, value in values[product._id].items():
            if isinstance(value, int | float) and (key[0], key[1][0]) in quantities:
                amounts[product._binding.name, key].append(value)
    counts = inquiry.model.counts()
    for (entity, (group, path, unit)), found in sorted(amounts.items()):
        name = Link(entity, ("kind", entity))
        extremes = min(found), max(found)
        sheet.add(name, group, ".".join(path), _total(found), unit, *extremes, len(found), counts[entity])
    return sheet


def _total(amounts: list[float]) -> float:
    try:
        return math.fsum(amounts)
    except (OverflowError, ValueError):
        return math.nan
