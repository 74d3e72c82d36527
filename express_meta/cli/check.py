"""`express-meta check`: report every fault in some schemas."""

from functools import cache

import click

from express_meta.checker import check_schemas
from express_meta.cli.options.reading import fetch_option, path_option
from express_meta.cli.printing.terminal import as_data, inert, json_option, say, say_json
from express_meta.diagnostics import Diagnostic
from express_meta.express.source import Source

_WIDEST_QUOTATION = 160


@click.command("check")
@click.argument("schemas", metavar="SCHEMA...", nargs=-1, required=True)
@fetch_option
@path_option
@click.option("--strict", is_flag=True, help="Exit with 1 for warnings too, such as faults of type.")
@json_option
@click.pass_context
def command(
    ctx: click.Context,
    schemas: tuple[str, ...],
    fetch: bool,
    search_path: tuple[str, ...],
    strict: bool,
    as_json: bool,
) -> None:
    """Parse every body of some schemas, resolve every name and check the types.

    A SCHEMA is a file, a folder with .exp files at any depth, or a name in the catalog. Warnings leave the
    exit status 0, unless --strict is given.
    """
    faults = check_schemas(*schemas, fetch=fetch, path=search_path)
    source = cache(Source.from_path)
    lines = [
        source(fault.file).line_text(fault.line) if fault.file and fault.line else "" for fault in faults
    ]
    errors = sum(fault.severity == "error" for fault in faults)
    if as_json:
        say_json([{**data, "source": line} for data, line in zip(as_data(faults), lines, strict=True)])
    else:
        for fault, line in zip(faults, lines, strict=True):
            say(fault)
            _quote(line, fault)
        warnings = len(faults) - errors
        say(f"{errors} error{'s' * (errors != 1)}, {warnings} warning{'s' * (warnings != 1)}")
    ctx.exit(1 if errors or (strict and faults) else 0)


def _quote(line: str, fault: Diagnostic) -> None:
    """Prints the line, or the part of a long one that is round the fault, with a caret under the fault."""
    if line.strip():
        column = (fault.column or 1) - 1
        start = max(0, min(column - _WIDEST_QUOTATION // 2, len(line) - _WIDEST_QUOTATION))
        shown = line[start : start + _WIDEST_QUOTATION].replace("\t", " ")
        say(f"    {shown}\n    {' ' * len(inert(shown[: column - start]))}^")
