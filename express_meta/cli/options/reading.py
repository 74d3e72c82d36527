"""The options of every command that opens a Part 21 file."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from express_meta.part21.limits import Limits


def _limits(context: click.Context, parameter: click.Parameter, settings: tuple[str, ...]) -> Limits:
    try:
        return Limits(**{name: int(number) for name, _, number in (each.partition("=") for each in settings)})
    except (TypeError, ValueError):
        raise click.BadParameter(
            "expected nesting=N (up to 250), token_length=N or decompressed_size=N"
        ) from None


fetch_option = click.option(
    "--fetch", is_flag=True, help="Download a published schema that the catalog lacks."
)

path_option = click.option(
    "--path",
    "search_path",
    metavar="DIR",
    multiple=True,
    help="Look for schemas at any depth in this folder. May be repeated.",
)

_OPTIONS = (
    click.option("--schema", metavar="PATH|NAME", help="Use this schema, whatever the header says."),
    fetch_option,
    path_option,
    click.option(
        "--encoding", metavar="NAME", help="The code page of unescaped text, such as cp1251 or gbk."
    ),
    click.option("--short-names", metavar="PATH", help="A table of short entity names and their long forms."),
    click.option(
        "--limit", "limits", metavar="NAME=N", multiple=True, callback=_limits, help="Raise a limit on input."
    ),
)
_NAMES = ("schema", "fetch", "encoding", "short_names", "limits")


def schemaless_option(help: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """For a command with `reading_options` that can do without a schema. `help` says what it then does."""
    return click.option("--schemaless", is_flag=True, help=f"Use no schema. {help}")


def expect_no_schema_needed(reading: dict[str, Any], output: str | None) -> None:
    """Refuse --schemaless with an output whose columns are a schema's attributes."""
    if reading.get("schemaless") and output in ("sqlite", "csv"):
        raise click.UsageError(f"{output} needs the schema's attributes; --schemaless writes p21 or json")


def reading_options(function: Callable[..., None]) -> Callable[..., None]:
    """Gives the command a parameter `reading`, which holds keyword arguments for `read`."""

    @wraps(function)
    def gathered(*arguments: Any, **options: Any) -> None:
        reading = {name: options.pop(name) for name in _NAMES}
        if path := options.pop("search_path"):
            reading["path"] = path
        if options.pop("schemaless", False):
            if reading["schema"] is not None:
                raise click.UsageError("--schema and --schemaless exclude each other")
            reading["schemaless"] = True
        function(*arguments, reading=reading, **options)

    command: Callable[..., None] = gathered
    for option in reversed(_OPTIONS):
        command = option(command)
    return command
