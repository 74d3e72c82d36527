"""`express-meta extract`."""

from typing import Any

import click

from express_meta.cli.options.reading import expect_no_schema_needed, reading_options, schemaless_option
from express_meta.cli.options.writing import deliver, out_option
from express_meta.cli.printing.terminal import json_option
from express_meta.formats.output_modules import output_for
from express_meta.formats.sources import model_of
from express_meta.model.model import Model
from express_meta.operations.choosing import has_name
from express_meta.operations.extracting import extract


@click.command("extract")
@click.argument("file")
@click.argument("chosen", metavar="[ID|ENTITY|NAME]...", nargs=-1)
@click.option("--id", "ids", metavar="ID", multiple=True, help="An instance, as 12 or '#12'. Takes 12,13.")
@click.option("--entity", "entities", metavar="NAME", multiple=True, help="Every instance of this entity.")
@click.option(
    "--name", "names", metavar="NAME", multiple=True, help="A part's name or number, or a GlobalId."
)
@click.option("--references-only", is_flag=True, help="Take only what they refer to, valid or not.")
@out_option
@schemaless_option("Needs --references-only.")
@reading_options
@json_option
def command(
    file: str,
    chosen: tuple[str, ...],
    ids: tuple[str, ...],
    entities: tuple[str, ...],
    names: tuple[str, ...],
    references_only: bool,
    out: str,
    reading: dict[str, Any],
    as_json: bool,
) -> None:
    """Write some instances, with all that they need, as a file of their own.

    A STEP product comes with its shape, components and colours; an IFC element with its properties, its type
    and its place in the building. `express-meta tree FILE` shows the ids.
    """
    words = (*chosen, *ids, *entities)
    if not (names or any(map(_split, words))):
        raise click.UsageError(
            "say what to extract, with --id, --entity or --name (a shell takes #12 for a comment)"
        )
    if reading.get("schemaless") and not references_only:
        raise click.UsageError("only a schema tells what belongs to an instance; add --references-only")
    expect_no_schema_needed(reading, output_for(out))
    model = model_of(file, reading)
    choices = [each for word in words for each in ([word] if _is_one_name(model, word) else _split(word))]
    deliver(lambda: extract(model, choices, name=names, related=not references_only), out, as_json)


def _split(word: str) -> list[str]:
    return [each.strip() for each in word.split(",") if each.strip()]


def _is_one_name(model: Model, word: str) -> bool:
    """A name may have commas, and spaces at its ends."""
    return _split(word) != [word] and has_name(model, word)
