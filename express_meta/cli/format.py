"""`express-meta format`: the pretty printer."""

import difflib
import re
import sys

import click

from express_meta.atomic import replacing
from express_meta.catalog.choosing import schema_paths
from express_meta.catalog.folders import names_the_catalog
from express_meta.cli.options.reading import fetch_option
from express_meta.cli.printing.terminal import inert, say
from express_meta.diagnostics import ExpressError, SchemaError
from express_meta.express.formatter import DEFAULT_WIDTH, LEAST_WIDTH, format_source
from express_meta.express.source import Source, read_bytes


@click.command()
@click.argument("schemas", metavar="SCHEMA...", nargs=-1, required=True)
@click.option("--in-place", "-i", is_flag=True, help="Rewrite each file, in its own encoding and line ends.")
@click.option("--check", is_flag=True, help="Write nothing; exit with 1 if a file would change.")
@click.option("--diff", is_flag=True, help="As --check, but print the changes as a unified diff.")
@click.option(
    "--width",
    type=click.IntRange(min=LEAST_WIDTH),
    default=DEFAULT_WIDTH,
    show_default=True,
    help="The longest line wanted.",
)
@click.option("--encoding", metavar="NAME", help="The code page of a file that is not UTF-8, such as cp1251.")
@fetch_option
def command(
    schemas: tuple[str, ...],
    in_place: bool,
    check: bool,
    diff: bool,
    width: int,
    encoding: str | None,
    fetch: bool,
) -> None:
    """Lay out EXPRESS schemas, keeping every remark.

    The result goes to standard output.
    A SCHEMA is a file, a folder of .exp files, a name in the catalog, or - for standard input.
    """
    if in_place and (check or diff):
        raise click.UsageError(f"--in-place and {'--check' if check else '--diff'} cannot be used together.")
    if in_place and "-" in schemas:
        raise click.UsageError("--in-place cannot rewrite standard input.")
    if in_place and (name := next(filter(names_the_catalog, schemas), None)):
        raise click.UsageError(f"{inert(name)} is not a file, and --in-place does not rewrite the catalog.")
    status = 0
    for given in schemas:
        try:
            paths = [given] if given == "-" else schema_paths(given, fetch=fetch)
        except ExpressError as error:
            paths, status = [], max(status, _reported(error))
        for path in paths:
            try:
                status = max(status, _format(path, in_place, check, diff, width, encoding))
            except ExpressError as error:
                status = max(status, _reported(error))
    sys.exit(status)


def _reported(error: ExpressError) -> int:
    """Prints the error, and gives the exit status for it."""
    say(error, err=True)
    return 1 if isinstance(error, SchemaError) else 2


def _format(path: str, in_place: bool, check: bool, diff: bool, width: int, encoding: str | None) -> int:
    name, data = ("<stdin>", sys.stdin.buffer.read()) if path == "-" else (path, read_bytes(path))
    source = Source.from_bytes(name, data, encoding)
    text = format_source(source, width)
    if not (in_place or check or diff):
        for doubt in source.doubts():  # Only here does a wrong guess change the text.
            say(doubt, err=True)
        _print(text)
    elif (formatted := source.encode(text)) != data:
        if diff and (changes := _unified_diff(name, source.text, text, source.newline)):
            _print(changes)
            return 1
        if check or diff:  # A diff does not show a change of line ends or padding.
            say(f"{name}: would be reformatted")
            return 1
        with replacing(path) as stream:
            stream.write(formatted)
        say(f"{name}: reformatted")
    return 0


def _print(text: str) -> None:
    if sys.stdout.isatty():
        say(text.removesuffix("\n"))
    else:
        click.echo(text.encode(), nl=False)


def _unified_diff(name: str, old: str, new: str, newline: str) -> str:
    if newline == "\r\n" and not sys.stdout.isatty():  # `patch` compares the line ends too.
        old, new = old.replace("\n", newline), new.replace("\n", newline)
    before, after = (re.findall(r"[^\n]*\n|[^\n]+", text) for text in (old, new))
    lines = difflib.unified_diff(before, after, name, name)
    return "".join(
        line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n" for line in lines
    )
