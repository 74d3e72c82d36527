"""`property_rows` and `element_rows`: the properties of a whole model, for pandas and CSV."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import Any, Unpack

from express_meta.answers.inquiry import Inquiry, text
from express_meta.answers.results import Results
from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.binding.registry import EntityName
from express_meta.formats.cells import Names
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source
from express_meta.ifc.associations import materials_of
from express_meta.ifc.links import TYPE, container_of, linked, relations, sole_target
from express_meta.ifc.opening import inquire
from express_meta.ifc.property_sets import DEFINES, joined, overridden, own_sets, sets_of_link, type_sets
from express_meta.ifc.property_values import Cell, Entries, PropertyReader
from express_meta.model.reader.garbage_collection import leaving_unread, paused
from express_meta.traversal.navigation import is_a, stored

Row = dict[str, Any]


class _Template:
    """The `vars` of one class's objects share their keys, as do their copies. That halves a row's memory."""

    def __init__(self, identity: Row) -> None:
        for key, value in identity.items():
            setattr(self, key, value)
        self.set = self.property = self.value = self.unit = None


def property_rows(
    source: Source, entity: EntityName = "IfcProduct", *, si: bool = False, **reading: Unpack[ReadOptions]
) -> Results[Row]:
    """A dictionary for each property and quantity of each product, as `properties` gives them.

    Args:
        source: A model, or a file to read.
        entity: Whose properties to give, with its subtypes'.
        si: Convert each number that has a unit to SI.
        **reading: The options of `read`. `warn=False` also silences this reader's warning.

    Returns:
        Rows with the keys "id", "guid", "entity", "name", "set", "property", "value" and "unit", which is a
        symbol or None. Rows from one property share its value, which matters if that is a list or a dict.

    Examples:
        >>> long = pandas.DataFrame(ifc.property_rows(model))  # doctest: +SKIP
    """
    inquiry = inquire(source, reading)
    rows: Results[Row] = Results()
    with paused(), leaving_unread(inquiry.model._population), closing(_reader(inquiry, si)) as reader:
        _add_rows(rows.append, _sets_of_each(inquiry, entity, reader))
    rows.diagnostics = inquiry.finish()
    return rows


def _add_rows(add: Callable[[Row], None], elements: Iterable[tuple[Any, dict[str, Entries]]]) -> None:
    for element, sets in elements:
        if not sets:
            continue
        template = vars(_Template(_identity(element)))
        copy = template.copy
        for template["set"], entries in sets.items():
            for entry in entries.values():
                row = copy()
                row["property"], row["value"], row["unit"], _ = entry
                add(row)


def element_rows(
    source: Source, entity: EntityName = "IfcElement", *, si: bool = False, **reading: Unpack[ReadOptions]
) -> Results[Row]:
    """A dictionary for each element, with a key for each property that any of them has.

    Args:
        source: A model, or a file to read.
        entity: Whose instances are the rows, with its subtypes'.
        si: Convert each number that has a unit to SI.
        **reading: The options of `read`. `warn=False` also silences this reader's warning.

    Returns:
        Rows with the keys "id", "guid", "entity", "name", "type", "container", "storey" and "materials", and
        then "Set.Property" in alphabetical order. A property that comes in several units has a key for each,
        such as "Set.Width [mm]".

    Examples:
        >>> wide = pandas.DataFrame(ifc.element_rows(model, "IfcWall"))  # doctest: +SKIP
        >>> export(model, "csv", "walls.csv", entity="IfcWall", table=ifc.element_rows)  # doctest: +SKIP
    """
    inquiry = inquire(source, reading)
    found = []
    columns: dict[tuple[str, ...], set[str | None]] = defaultdict(set)
    for element, cells in cells_of_each(inquiry, entity, si):
        for path, cell, symbol in cells:
            columns[path].update([] if cell is None else [symbol])
        found.append((_identity(element) | _context(inquiry, element), cells))
    names, keys = Names(), {}
    for path, symbols in sorted(columns.items()):
        for symbol in sorted(symbols, key=str) or [None]:
            keys[path, symbol] = names.new(
                ".".join(path) + (f" [{symbol}]" if symbol and len(symbols) > 1 else "")
            )
    blank = dict.fromkeys(keys.values())
    return inquiry.results(
        row | blank | {keys[path, symbol]: cell for path, cell, symbol in cells if cell is not None}
        for row, cells in found
    )


def cells_of_each(inquiry: Inquiry, entity: EntityName, si: bool) -> Iterator[tuple[Any, list[Cell]]]:
    """Each instance with its values. The path of each starts with the name of its set."""
    reader = _reader(inquiry, si)
    for element, sets in _sets_of_each(inquiry, entity, reader):
        entries = ((group, entry) for group, members in sets.items() for entry in members.values())
        yield element, [cell for group, entry in entries for cell in reader.cells(entry, (group,))]


def _reader(inquiry: Inquiry, si: bool) -> PropertyReader:
    return PropertyReader(inquiry, units=False, si=si, symbols=True)


def _sets_of_each(
    inquiry: Inquiry, entity: EntityName, reader: PropertyReader
) -> Iterator[tuple[Any, dict[str, Entries]]]:
    """Each instance with its sets, from one pass over the relationships."""
    elements = inquiry.model.by_type(entity)
    own: dict[Instance, list[Instance]] = defaultdict(list)
    typed: dict[Instance, list[Instance]] = defaultdict(list)
    for link in inquiry.all(DEFINES):
        groups = sets_of_link(inquiry, link)
        for element in _related(inquiry, link, DEFINES):
            own[element] += groups
    for link in inquiry.all(TYPE[0]):
        for element in _related(inquiry, link, TYPE[0]):
            typed[element].append(link)
    inherited: dict[Instance, dict[str, Entries]] = {}
    for element in elements:
        groups = own[element] if is_a(element, "IfcObject") else own_sets(inquiry, element)
        sets = joined(inquiry, reader, element, groups)
        if element in typed and (type_object := sole_target(inquiry, element, typed[element], TYPE[1])):
            if type_object not in inherited:
                inherited[type_object] = joined(inquiry, reader, type_object, type_sets(inquiry, type_object))
            sets = overridden(inherited[type_object], sets)
        yield element, sets


def _related(inquiry: Inquiry, link: Instance, entity: str) -> list[Any]:
    """The objects of a relationship. From a damaged list, those for which `properties` would use it."""
    found, value = inquiry.members(link, "RelatedObjects"), stored(link, "RelatedObjects")
    if isinstance(value, list) and len(value) == len(found):
        return found
    candidates: list[Any] = instances_in([value])
    return [each for each in candidates if link in relations(inquiry.model, each, entity, "RelatedObjects")]


def _identity(element: Instance) -> Row:
    about = meta(element)
    return {
        "id": about.id,
        "guid": text(element, "GlobalId"),
        "entity": about.name,
        "name": text(element, "Name"),
    }


def _context(inquiry: Inquiry, element: Instance) -> Row:
    names = dict.fromkeys(each.name for each in materials_of(inquiry, element) if each.name)
    return {
        "type": text(linked(inquiry, element, *TYPE), "Name"),
        "container": text(container_of(inquiry, element, None), "Name"),
        "storey": text(container_of(inquiry, element, "IfcBuildingStorey"), "Name"),
        "materials": "; ".join(names),
    }
