"""`express-meta stubs`: a module for a schema, with its type stub."""

import click

from express_meta.binding.loading import load_schema
from express_meta.cli.options.output_option import output_option
from express_meta.cli.options.reading import fetch_option, path_option
from express_meta.cli.printing.terminal import say
from express_meta.interop.stubs import write_stubs


@click.command("stubs")
@click.argument("schema")
@output_option(
    "--output",
    "--out",
    "-o",
    "folder",
    metavar="DIR",
    default=".",
    type=click.Path(file_okay=False),
    help="The folder to write into, which is made if need be. By default the current one.",
)
@click.option("--name", metavar="NAME", help="The name of the module. By default the schema's.")
@fetch_option
@path_option
def command(schema: str, folder: str, name: str | None, fetch: bool, search_path: tuple[str, ...]) -> None:
    """Write a Python module for a schema, with types for editors.

    SCHEMA is a file or a name in the catalog. The module holds the schema, so it needs no .exp file later.
    """
    module = write_stubs(load_schema(schema, fetch=fetch, path=search_path), folder, name=name)
    say(f"Wrote {module} and {module}i. With that folder on sys.path: import {module.stem}")
