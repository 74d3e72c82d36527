"""The options of every command that opens a Part 21 file."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

_OPTIONS = (
    click.option("--schema", metavar="PATH|NAME", help="Use this schema, whatever the header says."),
    click.option("--fetch", is_flag=True, help="Download a published schema that the catalog lacks."),
    click.option(
        "--encoding", metavar="NAME", help="The code page of unescaped text, such as cp1251 or gbk."
    ),
    click.option("--short-names", metavar="PATH", help="A table of short entity names and their long forms."),
)
_NAMES = ("schema", "fetch", "encoding", "short_names")


def reading_options(function: Callable[..., None]) -> Callable[..., None]:
    """Gives the command a parameter `reading`, which holds keyword arguments for `read`."""

    @wraps(function)
    def gathered(*arguments: Any, **options: Any) -> None:
        reading = {name: options.pop(name) for name in _NAMES}
        function(*arguments, reading=reading, **options)

    command: Callable[..., None] = gathered
    for option in reversed(_OPTIONS):
        command = option(command)
    return command
