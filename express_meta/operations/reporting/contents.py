"""Chooses and orders what a model's report holds."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, fields

from express_meta.answers.inquiry import Inquiry
from express_meta.binding.display import describe
from express_meta.diagnostics import Diagnostic, InvalidValueError, file_codes
from express_meta.diagnostics.warning import noting_warnings
from express_meta.ifc.report import add_ifc
from express_meta.model.model import Model
from express_meta.operations.reporting import checks
from express_meta.operations.reporting.entities import count_sheet, entity_sheets
from express_meta.part21.spelling import spell_parts
from express_meta.sheets.tables import Cell, Document, listed, text_of
from express_meta.step.report import add_step
from express_meta.validation.kinds import Profile, expect_profile
from express_meta.validation.validator import validate
from express_meta.version import __version__

MAX_OCCURRENCES = 20_000

_HEADER_LABELS = {
    "name": "Name in the header",
    "time_stamp": "Written",
    "preprocessor_version": "Written by",
    "schema_identifiers": "Declared schema",
}


@dataclass(frozen=True)
class Contents:
    """The choices of `write_report`, which describes each."""

    entities: bool | None = None
    verdict: bool = True
    profile: Profile = "standard"
    max_occurrences: int = MAX_OCCURRENCES

    def __post_init__(self) -> None:
        expect_profile(self.profile)
        if type(self.max_occurrences) is not int or self.max_occurrences < 1:
            message = (
                f"expected a number from 1 up as max_occurrences, found {describe(self.max_occurrences)}"
            )
            raise InvalidValueError(file_codes.BAD_ARGUMENT(message))


def document_of(model: Model, contents: Contents) -> tuple[Document, list[Diagnostic]]:
    """The report, and the diagnostics that it lists."""
    inquiry, known = Inquiry(model, warn=False), model.registry.entities
    for fault in model.diagnostics:
        inquiry.add(fault)
    document = Document(os.path.basename(model.file or "") or "Model")
    is_ifc, is_step = "IfcProduct" in known and "IfcRoot" in known, "product_definition" in known
    with noting_warnings(silent=True) as noted:
        if is_ifc:
            add_ifc(document, inquiry)
        elif is_step:
            add_step(document, inquiry, contents.max_occurrences)
    for diagnostic in noted:
        inquiry.add(diagnostic)
    absent = listed(sheet.title.lower() for sheet in document.sheets if not sheet.rows)

    report = validate(model, profile=contents.profile) if contents.verdict else None
    diagnostics = inquiry.diagnostics
    document.sheets += checks.verdict_sheets(report) if report is not None else []
    document.sheets += [checks.diagnostic_sheet(diagnostics), count_sheet(model)]
    if contents.entities or (contents.entities is None and not is_ifc and not is_step):
        document.sheets += entity_sheets(model)
    document.sheets = [sheet for sheet in document.sheets if sheet.rows]
    for sheet in document.sheets:
        sheet.drop_empty_columns()

    facts: list[tuple[str, Cell]] = [
        ("Verdict", checks.verdict_of(report)),
        ("Checked against", None if report is None else f"{report.against}, profile {report.profile}"),
        ("Diagnostics", checks.diagnostic_fact(diagnostics)),
        *document.facts,
        ("None found", absent),
        ("Instances", f"{len(model):,}"),
        *_header(model),
        ("Report by", f"express-meta {__version__}"),
    ]
    document.facts = [(label, value) for label, value in facts if text_of(value).strip()]
    return document, diagnostics


def _header(model: Model) -> Iterator[tuple[str, Cell]]:
    for name in (field.name for field in fields(model.header)):
        value = getattr(model.header, name)
        if name == "other_records":
            yield from (("Other header record", spell_parts([record])) for record in value)
        else:
            parts = value if isinstance(value, list | tuple) else [value]
            label = _HEADER_LABELS.get(name) or name.replace("_", " ").capitalize()
            yield label, "\n".join(str(each) for each in parts if each not in (None, ""))
