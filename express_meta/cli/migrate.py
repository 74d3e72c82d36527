"""`express-meta migrate`."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import click

from express_meta.cli.options.output_option import output_option
from express_meta.cli.options.reading import reading_options
from express_meta.cli.options.writing import is_standard_output, target_of
from express_meta.cli.printing.terminal import as_data, json_option, say, say_json
from express_meta.diagnostics import Diagnostic
from express_meta.formats.output_modules import output_for
from express_meta.operations.migration.migrating import migrate
from express_meta.part21.files.file_kinds import FileKind
from express_meta.validation.report import counted

FORMAT_VERSION = 1


@click.command("migrate")
@click.argument("file")
@click.option(
    "--to", metavar="PATH|NAME", required=True, help="The schema to move to, such as ifc4 or ap242."
)
@output_option(
    "--out",
    "--output",
    "-o",
    writes=FileKind.PART21,
    help="The file to write, or - for standard output.",
)
@click.option("--strict", is_flag=True, help="If anything would be lost, write nothing and exit with 1.")
@click.option("--dry-run", is_flag=True, help="List the losses, and write nothing.")
@click.option("--all", "show_all", is_flag=True, help="List every loss, not the first of each kind.")
@reading_options
@json_option
def command(
    file: str,
    to: str,
    out: str | None,
    strict: bool,
    dry_run: bool,
    show_all: bool,
    reading: Any,
    as_json: bool,
) -> None:
    """Move a model to another schema or edition, and list what that loses.

    Exit status: 0 done, 1 refused by --strict or because no instance would be left, 2 could not run.
    """
    if out is None and not dry_run:
        raise click.UsageError("say where to write with -o, or pass --dry-run")
    if out is not None and output_for(out) not in (None, "p21"):
        raise click.UsageError("migrate writes Part 21; export the result for another format")
    piped = out is not None and not dry_run and is_standard_output(out)
    if as_json and piped:
        raise click.UsageError("--json prints the losses, so the model needs a file for --out")
    moved = migrate(file, to, reading=reading)
    emptied = not len(moved.model)
    refused = (strict or emptied) and bool(moved.losses)
    written = None if dry_run or refused else out
    if written is not None:
        moved.model.write(target_of(written))
    schema = moved.model.header.schemas[0]
    if as_json:
        summary = {"file": file, "schema": schema, "out": written, "instances": len(moved.model)}
        say_json({"version": FORMAT_VERSION, **summary, "losses": as_data(moved.losses)})
    else:
        reason = ", as no instance fits that schema" if emptied else " (--strict)"
        outcome = f"written to {written}" if written else "nothing written" + reason * refused
        losses = "1 loss" if len(moved.losses) == 1 else f"{len(moved.losses):,} losses"
        last = f"{file}: {counted(len(moved.model), 'instance')} of {schema}, {losses}; {outcome}"
        say("\n".join([*_lines(moved.losses, show_all), last]), err=piped)
    if refused:
        click.get_current_context().exit(1)


def _lines(losses: Sequence[Diagnostic], show_all: bool) -> list[str]:
    """Losses are of one kind if they have the same code, entity and attribute."""
    if show_all:
        return list(map(str, losses))
    kinds = [(each.code, each.message.partition(":")[0]) for each in losses]
    counts, first = Counter(kinds), dict(zip(reversed(kinds), reversed(losses), strict=True))
    return [f"{first[kind]}{f' and {count - 1:,} more' * (count > 1)}" for kind, count in counts.items()]
