"""`express-meta export`."""

import os
import sys
from collections.abc import Mapping
from contextlib import closing
from typing import Any

import click

from express_meta.batch.files import Exported, exports
from express_meta.cli.options.many import are_many, executor_for, many_options
from express_meta.cli.options.output_option import output_option
from express_meta.cli.options.reading import expect_no_schema_needed, reading_options, schemaless_option
from express_meta.cli.options.writing import is_standard_output, target_of
from express_meta.cli.printing.terminal import json_option, say
from express_meta.cli.printing.written import finish
from express_meta.formats.exporting import export_model, split_options
from express_meta.formats.output_modules import kind_written_by, output_for, output_names
from express_meta.part21.files.file_kinds import FileKind
from express_meta.validation.report import counted


def _list_outputs(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        say("\n".join(output_names()))
        ctx.exit()


def _kind_written(given: Mapping[str, Any]) -> FileKind | None:
    if are_many(given["files"], given["out"]) and os.path.isfile(given["out"]):
        raise click.UsageError(f"many files go into a folder, and {given['out']} is a file")
    return kind_written_by(given["to"] or output_for(given["out"]))


@click.command("export")
@click.argument("files", metavar="FILE|FOLDER...", nargs=-1, required=True)
@click.option(
    "--to", metavar="NAME", help="p21, json, sqlite, csv or a plug-in. By default, as OUT's suffix says."
)
@output_option(
    "--out",
    "--output",
    "-o",
    metavar="OUT",
    default="-",
    writes=_kind_written,
    in_place=True,
    help="The file to write; for many files, the folder.",
)
@click.option("--entity", metavar="NAME", help="For csv: the entity whose instances are the rows.")
@click.option(
    "--properties",
    is_flag=True,
    help="For csv, from IFC: a row for each element, a column for each property.",
)
@click.option("--canonical", is_flag=True, help="For p21: spell everything afresh, one record to a line.")
@click.option("--option", "pairs", metavar="NAME=VALUE", multiple=True, help="An option for a plug-in.")
@click.option(
    "--list",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_list_outputs,
    help="List the outputs.",
)
@many_options
@schemaless_option("For p21 and json.")
@reading_options
@json_option
def command(
    files: tuple[str, ...],
    to: str | None,
    out: str,
    entity: str | None,
    properties: bool,
    canonical: bool,
    pairs: tuple[str, ...],
    jobs: int,
    scheduler: str | None,
    reading: dict[str, Any],
    as_json: bool,
) -> None:
    """Write files as Part 21, JSON, SQLite or CSV.

    Without --out, one file goes to standard output. Exit status: 0 all was written, 2 something was not.
    """
    options = _options(pairs, entity, canonical) | reading
    if properties:
        from express_meta.ifc import element_rows

        to = to or output_for(out) or "csv"
        if to != "csv":
            raise click.UsageError(f"--properties makes a CSV, and the output is {to}")
        options = {"entity": "IfcElement", "table": element_rows} | options
    if (to or output_for(out)) == "p21" and "canonical" in options:
        options["canonical"] = click.BOOL(options["canonical"])  # As a string, "false" would be true.
    many = are_many(files, out)
    if to is None and (many or out == "-"):
        hint = "; the file to write goes after -o" * (len(files) == 2 and not os.path.exists(files[1]))
        raise click.UsageError(f"name the output with --to: {', '.join(output_names())}{hint}")
    expect_no_schema_needed(reading, to or output_for(out))
    if (to or output_for(out)) == "csv" and entity is None and not properties:
        raise click.UsageError("a CSV holds the instances of one entity; name it with --entity")
    if is_standard_output(out) and (many or as_json or (to == "sqlite" and sys.stdout.isatty())):
        raise click.UsageError(f"name the {'folder' if many else 'file'} to write with --out")
    if many and to:
        with executor_for(jobs, scheduler) as executor:
            in_place = click.get_current_context().params["in_place"]
            with closing(exports(files, to, out, jobs, executor, options, in_place=in_place)) as outcomes:
                results = [each if as_json else _shown(each) for each in outcomes]
    elif scheduler is not None:
        raise click.UsageError("--scheduler is for many files; give a folder as --out")
    else:
        model, warned = export_model(files[0], to, target_of(out), options)
        results = [
            Exported(files[0], out, list(dict.fromkeys(model.diagnostics + warned)) if as_json else [])
        ]
    finish(results, "file", many=many, as_json=as_json)


def _options(pairs: tuple[str, ...], entity: str | None, canonical: bool) -> dict[str, Any]:
    if malformed := [pair for pair in pairs if "=" not in pair]:
        raise click.UsageError(f"--option takes NAME=VALUE, not {malformed[0]!r}")
    options: dict[str, Any] = dict(pair.split("=", 1) for pair in pairs)
    if reserved := options.keys() & {"source", "to", "out", *split_options(options)[0]}:
        raise click.UsageError(f"no output can have an option named {reserved.pop()}")
    return options | {name: value for name, value in (("entity", entity), ("canonical", canonical)) if value}


def _shown(result: Exported) -> Exported:
    if result.out is None:
        say("\n".join(map(str, result.diagnostics)), err=True)
    else:
        count = sum(each.code != "unread-text" for each in result.diagnostics)
        faults = f" (read with {counted(count, 'fault')})" if count else ""
        say(f"{result.file} -> {result.out}{faults}")
    return result
