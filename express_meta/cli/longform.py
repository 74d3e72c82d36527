"""`express-meta longform`: one edition 1 schema from a short form."""

import sys

import click

from express_meta.atomic import replacing
from express_meta.authoring.longform.making import long_form_of
from express_meta.binding.loading import dictionary_of
from express_meta.cli.options.output_option import output_option
from express_meta.cli.options.reading import fetch_option, path_option
from express_meta.cli.printing.terminal import say
from express_meta.diagnostics import SchemaError
from express_meta.part21.files.file_kinds import FileKind
from express_meta.part21.files.overwriting import check_output


@click.command("longform")
@click.argument("short_form", metavar="SCHEMA")
@output_option(
    "--out",
    "--output",
    "-o",
    default="-",
    writes=FileKind.SCHEMA,
    help="The file to write, if not standard output.",
)
@path_option
@click.option("--root", metavar="NAME", help="The schema to start from, in a file of several.")
@click.option("--name", metavar="NAME", help="The name of the long form.")
@click.option("--strict", is_flag=True, help="Write nothing, and exit with 1, if there is a warning.")
@fetch_option
def command(
    short_form: str,
    out: str,
    search_path: tuple[str, ...],
    root: str | None,
    name: str | None,
    strict: bool,
    fetch: bool,
) -> None:
    """Make one edition 1 schema from a short form and all that it interfaces.

    SCHEMA is a file, or the name of a schema in a --path or in the catalog.
    """
    try:
        dictionary = dictionary_of([short_form], None, fetch=fetch, path=search_path)
        if out != "-":  # The interfaced files are inputs too, though no parameter names them.
            check_output(out, FileKind.SCHEMA, [each.name for each in dictionary.sources])
        text, faults = long_form_of(dictionary, schema=root, name=name)
    except SchemaError as error:
        say(error, err=True)
        sys.exit(1)
    for fault in faults:
        say(fault, err=True)
    if strict and faults:
        sys.exit(1)
    if out != "-":
        with replacing(out) as stream:
            stream.write(text.encode())
    elif sys.stdout.isatty():
        say(text.removesuffix("\n"))
    else:
        click.echo(text.encode(), nl=False)
