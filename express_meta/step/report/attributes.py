"""The materials, properties, colours, layers, external files and units."""

from collections import defaultdict
from typing import Any, TypeVar

from express_meta.answers.inquiry import Inquiry, text
from express_meta.answers.results import Results
from express_meta.binding.instance import Instance
from express_meta.formats.cells import plain
from express_meta.sheets.tables import Cell, Document, Link, Sheet, Swatch, columns, listed
from express_meta.step.attributes import properties
from express_meta.step.colouring import colours
from express_meta.step.contexts import units
from express_meta.step.external import external_files
from express_meta.step.report.cells import id_cell, ids_cell, part_cell
from express_meta.step.substances import materials
from express_meta.step.visibility import layers

T = TypeVar("T")


def add_attributes(document: Document, inquiry: Inquiry) -> None:
    document.sheets += [make(inquiry) for make in (_materials, _properties, _colours, _layers, _files)]


def add_units(document: Document, inquiry: Inquiry) -> None:
    found = units(inquiry.model, warn=False)
    for diagnostic in found.diagnostics:
        inquiry.add(diagnostic)
    main = listed(each.name for each in (found.length, found.angle, found.mass) if each)
    document.facts.append(("Units", listed([main, "some contexts have other lengths" * found.mixed], "; ")))
    sheet = Sheet(
        "Units",
        "The units of the geometry. Contexts with the same units share a row.",
        columns("Length", "Length [m]", "Angle", "Other units", "Uncertainty", "Contexts", "First context"),
    )
    alike = defaultdict(list)
    for each in found.contexts:
        others = listed(unit.name for unit in each.assigned if unit not in (each.length, each.angle))
        alike[each.length, each.angle, others, each.uncertainty].append(each.instance)
    for (length, angle, others, uncertainty), contexts in alike.items():
        sheet.add(
            length.name if length else None,
            length.scale if length else None,
            angle.name if angle else None,
            others,
            str(uncertainty) if uncertainty else None,
            len(contexts),
            id_cell(contexts[0]),
        )
    document.sheets.append(sheet)


def _noted(inquiry: Inquiry, found: Results[T]) -> Results[T]:
    for diagnostic in found.diagnostics:
        inquiry.add(diagnostic)
    return found


def _materials(inquiry: Inquiry) -> Sheet:
    titles = columns("Part", "Material", "Description", "Density [kg/m³]", "Density as stated", "Id")
    sheet = Sheet("Materials", "What each part is made of.", titles)
    for each in _noted(inquiry, materials(inquiry.model, warn=False)):
        stated = str(each.stated_density) if each.stated_density else None
        part = part_cell(each.definition)
        sheet.add(part, each.name, each.description, each.density, stated, id_cell(each.instance))
    return sheet


def _properties(inquiry: Inquiry) -> Sheet:
    sheet = Sheet(
        "Properties",
        "Users' attributes, and the volumes, areas and other values that the file states for checking.",
        columns("Part", "Property", "Value", "Unit", "Kind", "Group", "Attached to", "Usages", "Id"),
    )
    found = _noted(inquiry, properties(inquiry.model, warn=False))
    for each in sorted(found, key=lambda each: (each.kind == "validation", each.role is None)):
        sheet.add(
            part_cell(each.definition),
            each.name,
            _value(each.value),
            each.unit.symbol if each.unit else None,
            each.role or each.kind,
            each.group,
            None if each.subject is each.definition else _value(each.subject),
            ids_cell(each.usages),
            id_cell(each.instance),
        )
    return sheet


def _value(value: Any) -> Cell:
    if isinstance(value, Instance):
        return Link(listed([f"#{value._id}", value._binding.name, text(value, "name")], " "), value._id)
    value = plain(value)
    return f"({', '.join(map(str, value))})" if isinstance(value, list) else value


def _colours(inquiry: Inquiry) -> Sheet:
    sheet = Sheet(
        "Colours",
        "The colours on each part, and how many solids, faces or other items have each.",
        columns("Part", "Colour", "Name", "Opacity", "Colours the", "Of", "Items", "Remark"),
    )
    alike = defaultdict(set)
    for each in _noted(inquiry, colours(inquiry.model, warn=False)):
        remarks = {
            "some occurrences only": each.usages,
            "overridden": each.overridden,
            "hidden": not each.visible,
        }
        remark = listed(word for word, holds in remarks.items() if holds)
        alike[each.definition, each.rgba, each.name, each.kind, each.item._binding.name, remark].add(
            each.item
        )
    for (definition, rgba, name, kind, entity, remark), items in alike.items():
        sheet.add(part_cell(definition), Swatch(rgba.hex), name, rgba.alpha, kind, entity, len(items), remark)
    return sheet


def _layers(inquiry: Inquiry) -> Sheet:
    sheet = Sheet(
        "Layers",
        "The layers, and how many items are on each.",
        columns("Layer", "Description", "Visible", "Items", "Id"),
    )
    for each in _noted(inquiry, layers(inquiry.model, warn=False)):
        sheet.add(each.name, each.description, each.visible, len(each.items), id_cell(each.instances[0]))
    return sheet


def _files(inquiry: Inquiry) -> Sheet:
    about = "The files that this one refers to. They were not opened, and their contents are not counted."
    sheet = Sheet("External files", about, columns("File", "Location", "Part", "Id"))
    for each in _noted(inquiry, external_files(inquiry.model, warn=False)):
        for definition in each.definitions or [None]:
            sheet.add(each.name, each.location, part_cell(definition), id_cell(each.instance))
    return sheet
