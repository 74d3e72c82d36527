"""The counts by entity, and a sheet of the instances of each."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from express_meta.binding.instance import Instance
from express_meta.formats.cells import Holding, plain, type_name
from express_meta.formats.json_values import attribute_names
from express_meta.model.model import Model
from express_meta.sheets.tables import Cell, Column, Link, Links, Sheet, Text, columns, text_of
from express_meta.values import DERIVED, Enumeration, EnumerationItem, Reference, TypedParameter, Unreadable


def count_sheet(model: Model) -> Sheet:
    about = "How many instances there are of each entity, or combination of entities."
    sheet = Sheet("Entity counts", about, columns("Entity", "Instances"), "Checks")
    for entity, count in model.counts().items():
        sheet.add(Link(entity, ("entity", entity)), count)
    return sheet


def entity_sheets(model: Model) -> Iterator[Sheet]:
    """Each instance is on one sheet, with its explicit values. A column of a select has one for the type."""
    kinds = defaultdict(list)
    for instance in model:
        kinds[instance._binding.name, tuple(attribute_names(instance._layout))].append(instance)
    for (entity, names), instances in sorted(kinds.items(), key=lambda pair: pair[0][0].casefold()):
        width = max(len(names), *(len(each._values) for each in instances))
        titles = [Column("Id")]
        for name in (*names, *(f"value {at + 1}" for at in range(len(names), width))):
            titles += [Column(name, keep=True), Column(f"{name} (type)")]
        sheet = Sheet(entity, f"The instances of {entity}.", titles, "Entities")
        sheet.anchors["entity", entity] = 0
        mixed = [Holding.of(slot.attribute.type).mixed for slot in instances[0]._layout.slots]
        mixed += [True] * (width - len(mixed))
        for instance in instances:
            cells = (x for pair in zip(instance._values, mixed, strict=False) for x in _cells(*pair))
            sheet.add(f"#{instance._id}", *cells, anchor=instance._id)
        yield sheet


def _cells(value: Any, mixed: bool) -> tuple[Cell, Cell]:
    """The value, and its type where the attribute allows several."""
    if isinstance(value, Instance):
        return Link(f"#{value._id}", value._id), None
    if isinstance(value, Reference):
        return Text(f"#{value.id} (not in the file)", "error"), None
    if isinstance(value, Unreadable):
        return Text(value.text, "error"), None
    if value is DERIVED:
        return Text("*", "faint"), None
    kind = type_name(value) if mixed or isinstance(value, TypedParameter) else None
    if isinstance(value, TypedParameter):
        return _cells(value.value, False)[0], kind
    if not isinstance(value, list | tuple):
        return plain(value), kind
    pieces = [Link(*each) for each in _elements(value, mixed)]
    if any(each.target is not None for each in pieces):
        return Links(tuple(pieces)), kind
    return f"({', '.join(each.text for each in pieces)})", kind


def _elements(values: Any, mixed: bool) -> Iterator[tuple[str, int | None]]:
    """The text of each element at any depth, with the brackets round it, and the id that it refers to."""
    for value in values:
        kind = type_name(value) if mixed and not isinstance(value, Instance) else None
        value = value.value if isinstance(value, TypedParameter) else value
        if isinstance(value, list | tuple):
            inner = list(_elements(value, mixed)) or [("", None)]
            for at, (text, target) in enumerate(inner):
                yield f"{kind or ''}(" * (at == 0) + text + ")" * (at == len(inner) - 1), target
            continue
        cell = _cells(value, False)[0]
        text = "$" if cell is None else text_of(cell)
        if isinstance(value, str) and not isinstance(value, Enumeration | EnumerationItem):
            text = "'" + text.replace("'", "''") + "'"
        yield f"{kind}({text})" if kind else text, value._id if isinstance(value, Instance) else None
