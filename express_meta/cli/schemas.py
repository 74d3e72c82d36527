"""`express-meta schemas`: list the catalog, and add to it."""

import click

from express_meta.catalog.choosing import find_schema
from express_meta.catalog.folders import catalog_folders, paths_at
from express_meta.catalog.installing import fetch_schema, install_schema, list_schemas
from express_meta.cli.printing.terminal import json_option, say, say_json


@click.group("schemas")
def command() -> None:
    """List the catalog of schemas, and add to it.

    The catalog is the folders in EXPRESS_META_PATH, and then your data folder.
    """


@command.command("list")
@json_option
def list_(as_json: bool) -> None:
    """Show the schemas at hand, and those that can be fetched."""
    entries = list_schemas()
    if as_json:
        say_json([{**entry._asdict(), "path": entry.path and str(entry.path)} for entry in entries])
        return
    at_hand = [entry for entry in entries if entry.path]
    width = max((len(entry.name) for entry in at_hand), default=0)
    for folder in dict.fromkeys(entry.path.parent for entry in at_hand if entry.path):
        say(folder)
        for name, schemas, path in at_hand:
            if path and path.parent == folder:
                more = f" and {len(schemas) - 1} more" if len(schemas) > 1 else ""
                say(f"  {name:{width}}  {schemas[0]}{more}")
    if not at_hand:
        say(f"No schemas in {', '.join(catalog_folders())}")
    if absent := [entry.name for entry in entries if not entry.path]:
        say("\nTo download with `express-meta schemas fetch NAME`:")
        say(click.wrap_text(", ".join(absent), initial_indent="  ", subsequent_indent="  "))


@command.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@click.option("--name", help="Its name in the catalog, instead of the file's stem.")
@click.option("--replace", is_flag=True, help="Overwrite another file of that name.")
def add(paths: tuple[str, ...], name: str | None, replace: bool) -> None:
    """Copy schema files, or the .exp files of a folder, into your data folder."""
    paths = tuple(each for given in paths for each in paths_at(given))
    if name is not None and len(paths) > 1:
        raise click.UsageError("--name is for a single file")
    for path in paths:
        added = install_schema(path, name=name, replace=replace)
        say(f"Added {added}")
        if not (found := find_schema(added.stem)).samefile(added):
            say(f"The name {added.stem} still means {found}, which EXPRESS_META_PATH puts first", err=True)


@command.command()
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
def fetch(names: tuple[str, ...]) -> None:
    """Download published schemas, such as ap242 or ifc4, into your data folder."""
    for name in names:
        say(f"Fetched {fetch_schema(name)}")
