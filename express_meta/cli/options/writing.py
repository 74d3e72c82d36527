"""Where the commands that make a file put it."""

import sys
from collections.abc import Callable
from typing import Any

import click

from express_meta.atomic import descriptor_of
from express_meta.cli.options.output_option import Command, output_option
from express_meta.cli.printing.terminal import as_data, say, say_json
from express_meta.diagnostics.warning import noting_warnings
from express_meta.formats.exporting import export_model
from express_meta.formats.output_modules import kind_written_by, output_for
from express_meta.model.model import Model
from express_meta.part21.files.packaging import Output
from express_meta.validation.report import counted


def model_output(*, in_place: bool = False) -> Callable[[Command], Command]:
    """The option `--out` of a command that makes a model and hands it to `deliver`."""
    return output_option(
        "--out",
        "--output",
        "-o",
        default="-",
        writes=lambda given: kind_written_by(output_for(given["out"]) or "p21"),
        in_place=in_place,
        help="The file to write, if not standard output.",
    )


out_option = model_output()


def is_standard_output(out: str) -> bool:
    return out == "-" or descriptor_of(out) == 1


def target_of(out: str) -> Output:
    return sys.stdout.buffer if out == "-" else out


def deliver(make: Callable[[], Model], out: str, as_json: bool) -> None:
    """Make a model and write it, as JSON or SQLite if the suffix says so, and tell what it holds."""
    if output_for(out) == "csv":
        raise click.UsageError("a CSV holds only one entity; write Part 21 or JSON, and export that")
    if as_json and is_standard_output(out):
        raise click.UsageError("--json prints a summary, so the model needs --out")
    with noting_warnings() as warned:
        model = make()
    warned += export_model(model, output_for(out) or "p21", target_of(out), {})[1]
    summary: dict[str, Any] = {"file": out, "instances": len(model), "counts": model.counts()}
    if as_json:
        say_json(summary | {"diagnostics": as_data(warned)})
    elif not is_standard_output(out):
        say(f"{out}: {counted(len(model), 'instance')}")
