"""The project as a whole: its name, its units and its spatial tree."""

from express_meta.answers.inquiry import Inquiry, text
from express_meta.diagnostics import output_codes
from express_meta.ifc.georeferencing import map_conversion
from express_meta.ifc.measures import Units
from express_meta.ifc.structure import SPATIAL
from express_meta.sheets.tables import Cell, Link, Sheet, Text, columns, instance_link, listed
from express_meta.traversal.navigation import extent, is_a
from express_meta.traversal.structures import break_cycles, roots_of


def project_facts(inquiry: Inquiry, units: Units) -> list[tuple[str, Cell]]:
    model = inquiry.model
    conversion = map_conversion(model)  # It tells of faults only by a warning, which the report lists.
    counts = {
        "building": extent(model, "IfcBuilding"),
        "storey": extent(model, "IfcBuildingStorey"),
        "space": extent(model, "IfcSpace"),
        "element": extent(model, "IfcElement"),
    }
    return [
        ("Project", listed(SPATIAL.names(each)[0] for each in extent(model, "IfcProject"))),
        ("Has", listed(f"{len(x):,} {noun}{'s' * (len(x) > 1)}" for noun, x in counts.items() if x)),
        ("Units", listed(x.symbol for x in (units.length, units.area, units.volume, units.angle) if x)),
        ("Map", conversion.crs if conversion else None),
    ]


def unit_sheet(units: Units) -> Sheet:
    titles = columns("Kind", "Unit", "Symbol", "In SI units", "Offset")
    sheet = Sheet("Units", "The units that the project assigns.", titles)
    for kind, unit in units.assigned:
        sheet.add(kind, unit.name, unit.symbol, unit.scale, unit.offset or None)
    return sheet


def tree_sheet(inquiry: Inquiry) -> Sheet:
    sheet = Sheet(
        "Spatial tree",
        "What contains what, from the project down. Openings and ports are only on their own sheets.",
        columns("Name", "Entity", "Level", "Long name", "Contains", "GlobalId", "Id"),
    )
    structure = SPATIAL.structure(inquiry.model)
    for _, child in break_cycles(structure):
        inquiry.report(child, "it contains itself; that link was left out", output_codes.CYCLIC_TREE)
    pending = [(0, root) for root in reversed(roots_of(structure))]
    while pending:
        level, each = pending.pop()
        name, guid = SPATIAL.names(each)
        name = name or f"#{each._id}"
        sheet.add(
            Link(name, ("product", each._id), level)
            if is_a(each, "IfcProduct")
            else Text(name, "strong", level),
            Text(each._binding.name, None if is_a(each, "IfcElement") else "strong"),
            level,
            text(each, "LongName"),
            len(structure[each]) or None,
            guid,
            instance_link(each._id),
        )
        pending += ((level + 1, child) for child in reversed(structure[each]))
    return sheet
