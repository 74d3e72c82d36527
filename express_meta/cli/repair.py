"""`express-meta repair`."""

from collections import Counter
from dataclasses import asdict
from typing import Any

import click

from express_meta.cli.options.output_option import output_option
from express_meta.cli.options.reading import reading_options, schemaless_option
from express_meta.cli.options.writing import is_standard_output, target_of
from express_meta.cli.printing.terminal import as_data, json_option, say, say_json
from express_meta.formats.declared_edition import preferring_declared
from express_meta.formats.output_modules import output_for
from express_meta.formats.sources import model_of
from express_meta.operations.repair.repairing import repair
from express_meta.operations.repair.results import Repairs
from express_meta.part21.files.file_kinds import FileKind
from express_meta.part21.files.packaging import expect_archive_kept
from express_meta.validation.report import counted

FORMAT_VERSION = 1
_LEFT_OF_A_CODE = 5


@click.command("repair")
@click.argument("file")
@output_option(
    "--out",
    "--output",
    "-o",
    writes=FileKind.PART21,
    in_place=True,
    help="The file to write, or - for standard output.",
)
@click.option("--dry-run", is_flag=True, help="List the changes, and write nothing.")
@schemaless_option("Mends only the header, encodings and spellings.")
@reading_options
@json_option
def command(file: str, out: str | None, dry_run: bool, reading: dict[str, Any], as_json: bool) -> None:
    """Mend the faults that have only one meaning, and leave every other byte alone.

    It lists each change, and the faults of syntax and structure that it left. The exit status is 1 if an
    error is left.
    """
    in_place = click.get_current_context().params["in_place"]
    if out is None and in_place:
        out = file
    if out is None and not dry_run:
        raise click.UsageError("say where to write with -o, or pass --in-place or --dry-run")
    if out is not None and output_for(out) not in (None, "p21"):
        raise click.UsageError("repair writes Part 21; export the result for another format")
    target = None if dry_run else out
    piped = target is not None and is_standard_output(target)
    if as_json and piped:
        raise click.UsageError("--json prints the changes, so the model needs a file for --out")
    model = model_of(file, {**preferring_declared(reading), "warn": False})
    changes = repair(model)
    if in_place and target == file:
        if changes:
            expect_archive_kept(file, model._population.exchange.package, may_unpack=False)
        else:
            target = None  # A file that needs no change is not touched.
    if target is not None:
        model.write(target_of(target))
    if as_json:
        lists = {"changes": list(map(asdict, changes)), "left": as_data(changes.left)}
        say_json({"version": FORMAT_VERSION, "file": file, "out": target, **lists})
    else:
        say("\n".join(_lines(file, target, changes)), err=piped)
    if any(fault.severity == "error" for fault in changes.left):
        click.get_current_context().exit(1)


def _lines(file: str, out: str | None, changes: Repairs) -> list[str]:
    lines = ["Changed:" if out else "Would change:"] if changes else []
    lines += (f"  {change}" for change in changes)
    lines += ["Left:"] if changes.left else []
    seen = Counter[str]()
    for fault in changes.left:
        seen[fault.code] += 1
        if seen[fault.code] <= _LEFT_OF_A_CODE:
            lines.append(f"  {fault}")
    for code, count in seen.items():
        if count > _LEFT_OF_A_CODE:
            lines.append(f"  and {count - _LEFT_OF_A_CODE:,} more [{code}], which --json lists")
    errors = sum(fault.severity == "error" for fault in changes.left)
    left = f"{counted(errors, 'error')} and {counted(len(changes.left) - errors, 'warning')} left"
    written = f"written to {out}" if out else "nothing written"
    return [*lines, f"{file}: {counted(len(changes), 'change')}, {left}; {written}"]
