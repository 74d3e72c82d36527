"""Where the commands that make a file put it."""

import sys
from typing import Any

import click

from express_meta.cli.terminal import say, say_json
from express_meta.model.model import Model
from express_meta.outputs.exporting import export
from express_meta.outputs.modules import output_for
from express_meta.part21.packaging import Output
from express_meta.validation.report import counted

out_option = click.option(
    "--out", "--output", "-o", metavar="PATH", default="-", help="The file to write, if not standard output."
)


def target_of(out: str) -> Output:
    return sys.stdout.buffer if out == "-" else out


def deliver(model: Model, out: str, as_json: bool) -> None:
    """Write a new model, as JSON or SQLite if the suffix says so, and tell what it holds."""
    if output_for(out) == "csv":
        raise click.UsageError("a CSV holds only one entity; write Part 21 or JSON, and export that")
    if as_json and out == "-":
        raise click.UsageError("--json prints a summary, so the model needs --out")
    export(model, output_for(out) or "p21", target_of(out))
    summary: dict[str, Any] = {"file": out, "instances": len(model), "counts": model.counts()}
    if as_json:
        say_json(summary)
    elif out != "-":
        say(f"{out}: {counted(len(model), 'instance')}")
