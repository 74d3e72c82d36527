"""`express-meta merge`."""

from typing import Any

import click

from express_meta.cli.options.reading import reading_options
from express_meta.cli.options.writing import deliver, model_output
from express_meta.cli.printing.terminal import json_option
from express_meta.operations.merging import merge


@click.command("merge")
@click.argument("files", metavar="FILE FILE...", nargs=-1, required=True)
@click.option("--no-join", is_flag=True, help="Keep each IFC file's own project.")
@model_output(in_place=True)
@reading_options
@json_option
def command(files: tuple[str, ...], no_join: bool, out: str, reading: dict[str, Any], as_json: bool) -> None:
    """Write the instances of several files of one schema as one file.

    The first file gives the header and keeps its ids.
    """
    if len(files) < 2:
        raise click.UsageError("name at least two files to merge")
    deliver(lambda: merge(files, join=not no_join, **reading), out, as_json)
