"""The sheets of a STEP file's report."""

from express_meta.answers.inquiry import Inquiry
from express_meta.sheets.tables import Document
from express_meta.step.report.assembly import add_assembly
from express_meta.step.report.attributes import add_attributes, add_units
from express_meta.step.report.tolerancing import add_pmi


def add_step(document: Document, inquiry: Inquiry, max_occurrences: int) -> None:
    """Add the facts and the sheets. What cannot be interpreted goes to `inquiry`."""
    add_assembly(document, inquiry, max_occurrences)
    add_pmi(document, inquiry)
    add_attributes(document, inquiry)
    add_units(document, inquiry)
