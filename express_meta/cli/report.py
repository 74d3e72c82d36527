"""`express-meta report`."""

import os
import sys
from contextlib import closing
from typing import Any

import click

from express_meta.batch.files import Exported
from express_meta.batch.reports import reports
from express_meta.cli.options.many import are_many, executor_for, many_options
from express_meta.cli.options.output_option import output_option
from express_meta.cli.options.reading import reading_options, schemaless_option
from express_meta.cli.options.writing import is_standard_output, target_of
from express_meta.cli.printing.terminal import json_option, say
from express_meta.cli.printing.written import finish
from express_meta.operations.reporting.contents import MAX_OCCURRENCES, Contents
from express_meta.operations.reporting.writing import write_report
from express_meta.validation.kinds import PROFILES
from express_meta.validation.report import counted


@click.command("report")
@click.argument("files", metavar="FILE|FOLDER...", nargs=-1, required=True)
@output_option(
    "--out", "--output", "-o", metavar="OUT", help="The file to write; for many files, the folder."
)
@click.option(
    "--to",
    type=click.Choice(["xlsx", "html"]),
    help="The form. By default, as OUT's suffix says; for many files, xlsx.",
)
@click.option(
    "--entities/--no-entities",
    default=None,
    help="A sheet for each entity, with links. By default, only for schemas other than STEP's and IFC's.",
)
@click.option("--no-verdict", is_flag=True, help="Skip validation.")
@click.option(
    "--profile", type=click.Choice(PROFILES), default="standard", show_default=True, help="As for validate."
)
@click.option(
    "--max-occurrences",
    type=click.IntRange(1),
    default=MAX_OCCURRENCES,
    show_default=True,
    metavar="N",
    help="List only the top levels of assemblies that repeat to more than this.",
)
@many_options
@schemaless_option("Gives the header, the counts and the instances.")
@reading_options
@json_option
def command(
    files: tuple[str, ...],
    out: str | None,
    to: Any,
    entities: bool | None,
    no_verdict: bool,
    profile: Any,
    max_occurrences: int,
    jobs: int,
    scheduler: str | None,
    reading: dict[str, Any],
    as_json: bool,
) -> None:
    """Write what a STEP or IFC file holds, and its verdict, as an Excel workbook or an HTML page.

    Exit status: 0 all was written, whatever the verdict; 2 something was not.
    """
    if out is None:
        raise click.UsageError("name the report with -o, such as -o part.xlsx; for many files, a folder")
    contents, many = Contents(entities, not no_verdict, profile, max_occurrences), are_many(files, out)
    piped = is_standard_output(out)
    if piped and (many or as_json or (to == "xlsx" and sys.stdout.isatty())):
        raise click.UsageError(f"name the {'folder' if many else 'file'} to write with --out")
    if many:
        if os.path.isfile(out) or (out.lower().endswith((".xlsx", ".html")) and not os.path.isdir(out)):
            raise click.UsageError(f"each file gets its own report, so -o takes a folder, not {out}")
        with (
            executor_for(jobs, scheduler) as executor,
            closing(reports(files, to or "xlsx", out, contents, reading, jobs, executor)) as outcomes,
        ):
            results = [each if as_json else _shown(each) for each in outcomes]
    elif scheduler is not None:
        raise click.UsageError("--scheduler is for many files; give a folder as --out")
    else:
        diagnostics = write_report(files[0], target_of(out), to=to, **vars(contents), **reading)
        result = Exported(files[0], out, diagnostics)
        results = [result if as_json or piped else _shown(result)]
    finish(results, "report", many=many, as_json=as_json)


def _shown(result: Exported) -> Exported:
    if result.out is None:
        say("\n".join(map(str, result.diagnostics)), err=True)
    else:
        count = len(result.diagnostics)
        say(f"{result.file} -> {result.out}" + f" (lists {counted(count, 'diagnostic')})" * bool(count))
    return result
