"""The sheets of an IFC file's report."""

from express_meta.answers.inquiry import Inquiry
from express_meta.ifc.measures import units
from express_meta.ifc.report.elements import element_sheets, quantity_sheet, values_of_products
from express_meta.ifc.report.materials import material_sheets
from express_meta.ifc.report.project import project_facts, tree_sheet, unit_sheet
from express_meta.sheets.tables import Document


def add_ifc(document: Document, inquiry: Inquiry) -> None:
    """Add the facts and the sheets. What cannot be interpreted goes to `inquiry`."""
    found = units(inquiry.model, warn=False)
    for diagnostic in found.diagnostics:
        inquiry.add(diagnostic)
    length = f" [{found.length.symbol}]" if found.length else ""
    values = values_of_products(inquiry)
    document.facts += project_facts(inquiry, found)
    document.sheets += [
        tree_sheet(inquiry),
        quantity_sheet(inquiry, values),
        *material_sheets(inquiry, length),
        unit_sheet(found),
        *element_sheets(inquiry, values, length),
    ]
