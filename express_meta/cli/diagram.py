"""`express-meta diagram`: a picture of an entity's inheritance and attributes."""

import click

from express_meta.authoring.diagram import FORMATS, diagram
from express_meta.binding.loading import load_schema
from express_meta.cli.options.output_option import output_option
from express_meta.cli.options.reading import fetch_option, path_option


@click.command("diagram")
@click.argument("schema")
@click.option("--around", metavar="ENTITY", required=True, help="The entity to draw.")
@output_option(
    "--output",
    "--out",
    "-o",
    metavar="FILE",
    type=click.Path(dir_okay=False),
    help="Write here, in the format of the suffix, and not to standard output.",
)
@click.option("--to", type=click.Choice(FORMATS, case_sensitive=False), help="All but dot need Graphviz.")
@click.option(
    "--depth",
    metavar="N",
    type=click.IntRange(min=0),
    default=1,
    show_default=True,
    help="How many steps to follow attributes; 0 draws only inheritance.",
)
@click.option(
    "--most",
    metavar="N",
    type=click.IntRange(min=0),
    default=12,
    show_default=True,
    help="How many to show of a long list of subtypes or choices.",
)
@fetch_option
@path_option
def command(
    schema: str,
    around: str,
    output: str | None,
    to: str | None,
    depth: int,
    most: int,
    fetch: bool,
    search_path: tuple[str, ...],
) -> None:
    """Draw an entity's inheritance and attributes, as in EXPRESS-G.

    SCHEMA is a file or a name in the catalog. The result is DOT, unless --to or the suffix of --output says
    otherwise.
    """
    target = None if output == "-" else output
    text = diagram(
        load_schema(schema, fetch=fetch, path=search_path), around, target, to=to, depth=depth, most=most
    )
    if text is not None:
        click.echo(text.encode(), nl=False)
