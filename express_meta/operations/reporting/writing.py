"""`write_report`: one file's report, in the form that is asked for."""

import os
from typing import Literal, Unpack

from express_meta.binding.display import describe
from express_meta.diagnostics import Diagnostic, InvalidValueError, file_codes, output_codes
from express_meta.diagnostics.warning import warn_of
from express_meta.formats.declared_edition import preferring_declared
from express_meta.formats.exporting import opened_output
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source, model_of
from express_meta.model.model import Model
from express_meta.operations.reporting.contents import MAX_OCCURRENCES, Contents, document_of
from express_meta.part21.files.overwriting import check_output
from express_meta.part21.files.packaging import Output, name_of
from express_meta.sheets.page import as_page
from express_meta.sheets.workbook import as_workbook, expect_xlsxwriter
from express_meta.validation.kinds import Profile

_WRITERS = {"xlsx": as_workbook, "html": as_page}
_SUFFIXES = {".xlsx": "xlsx", ".html": "html", ".htm": "html"}


def write_report(
    source: Source,
    out: Output,
    *,
    to: Literal["xlsx", "html"] | None = None,
    entities: bool | None = None,
    verdict: bool = True,
    profile: Profile = "standard",
    max_occurrences: int = MAX_OCCURRENCES,
    **reading: Unpack[ReadOptions],
) -> list[Diagnostic]:
    """Write what a STEP, IFC or other file holds, and its verdict, as an Excel workbook or an HTML page.

    Args:
        source: A model, or a file to read.
        out: A path, which is replaced atomically, or a binary file.
        to: The form. By default, as the suffix of `out` says.
        entities: Whether to add a sheet for each entity, with links along references. By default, only if
            the schema is neither STEP's nor IFC's.
        verdict: False skips validation.
        profile: As for `validate`.
        max_occurrences: If repeated assemblies unfold to more occurrences, only the top levels are listed,
            with a warning. The parts list counts them all.
        **reading: Options for `read`. Unless they choose a schema, the edition is the one that the file
            declares.

    Returns:
        The diagnostics that the report lists: the faults of the file's text, and what could not be
        interpreted. Reading gives no warning of them.

    Raises:
        InvalidValueError: The form is unknown, or `out` is an input, a model or a schema.
        FileError: A file cannot be read or written.
        ExpressError: A workbook is asked for, and XlsxWriter is not installed.

    Examples:
        >>> write_report(model, "shapes.html")
        []
    """
    form, contents = form_of(to, out), Contents(entities, verdict, profile, max_occurrences)
    check_output(out, None, [source, reading.get("schema"), reading.get("short_names")])
    options = reading if isinstance(source, Model) else preferring_declared(reading)
    data, diagnostics = rendered(model_of(source, {**options, "warn": False}), form, contents)
    with opened_output(out) as stream:
        stream.write(data)
    if (shortened := shortenings(diagnostics)) and reading.get("warn", True):
        warn_of(shortened, "")
    return diagnostics


def form_of(to: str | None, out: Output) -> str:
    """The form to write. Raises if there is none, or it cannot be written here."""
    name = name_of(out)
    implied = _SUFFIXES.get(os.path.splitext(name or "")[1].lower())
    if to is None and implied is None:
        message = "the name ends in neither .xlsx nor .html; change it, or choose the form with --to"
    elif to is not None and to not in _WRITERS:
        message = f"expected 'xlsx' or 'html' as the form, found {describe(to)}"
    elif to and implied and to != implied:
        message = f"the form is {to}, but the name says {implied}"
    else:
        if (form := to or implied or "") == "xlsx":
            expect_xlsxwriter()
        return form
    raise InvalidValueError(file_codes.BAD_ARGUMENT(message, file=name))


def rendered(model: Model, form: str, contents: Contents) -> tuple[bytes, list[Diagnostic]]:
    """The report's bytes, and the diagnostics that it lists."""
    document, diagnostics = document_of(model, contents)
    return _WRITERS[form](document), diagnostics


def shortenings(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    """Those that are about the report and not about the file, and so deserve a warning."""
    return [each for each in diagnostics if each.code == output_codes.REPORT_SHORTENED.name]
