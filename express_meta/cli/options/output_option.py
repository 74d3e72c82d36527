"""`output_option`: the one way to declare an option that names something to write."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import wraps
from typing import Any

import click

from express_meta.diagnostics import ExpressError
from express_meta.part21.files.file_kinds import FileKind
from express_meta.part21.files.overwriting import check_output

Command = Callable[..., None]
Writes = FileKind | Callable[[Mapping[str, Any]], FileKind | None] | None

_PATH_WORDS = re.compile("PATH|FILE|FOLDER|DIR|SCHEMA")


class OutputOption(click.Option):
    """An option that names a file or a folder to write."""


def output_option(
    *names: str,
    help: str,
    writes: Writes = None,
    metavar: str = "PATH",
    default: str | None = None,
    type: click.Path | None = None,
    in_place: bool = False,
) -> Callable[[Command], Command]:
    """Declare an output. Before the command runs, it is checked against the command's inputs.

    The inputs are found from the command's other parameters: see `names_paths`. A folder is not checked
    here, so the code that chooses the names in it calls `check_output` for each.

    Args:
        *names: As for `click.option`.
        help: As for `click.option`.
        writes: The kind of model or schema that is written, or a function of the command's parameters that
            gives it. None is for reports, pictures and the like, which replace no model and no schema.
        metavar: As for `click.option`.
        default: As for `click.option`.
        type: As for `click.option`.
        in_place: Add the flag `--in-place`, with which the output may replace an input of its own kind.
            The command does not receive it, but finds it in its context's `params`.

    Example:
        @output_option("--sarif", help="Also write a SARIF log.")
    """
    name = click.Option(names).name or ""

    def decorate(function: Command) -> Command:
        @wraps(function)
        def guarded(*arguments: Any, **options: Any) -> None:
            context = click.get_current_context()
            kind = writes(context.params) if callable(writes) else writes
            _check(context, name, kind, in_place and options.pop("in_place"))
            function(*arguments, **options)

        command: Command = guarded
        if in_place:
            flag = click.option(
                "--in-place", is_flag=True, help="Let the output replace a file that is read."
            )
            command = flag(command)
        option = click.option(
            *names, cls=OutputOption, help=help, metavar=metavar, default=default, type=type
        )
        return option(command)

    return decorate


def names_paths(parameter: click.Parameter) -> bool:
    """Whether its type or its metavar says that it takes paths. So does an argument with no metavar."""
    if isinstance(parameter.type, click.Path) or _PATH_WORDS.search(parameter.metavar or ""):
        return True
    return isinstance(parameter, click.Argument) and parameter.metavar is None


def _check(context: click.Context, name: str, kind: FileKind | None, in_place: bool) -> None:
    out = context.params[name]
    if out in (None, "-"):
        return
    inputs: list[str] = []
    for parameter, path in _other_paths(context, name):
        if isinstance(parameter, OutputOption):
            is_device = os.path.exists(out) and not os.path.isfile(out)
            if os.path.realpath(path) == os.path.realpath(out) and not is_device:
                raise click.UsageError("two outputs name one file; give each its own")
        elif not (in_place and kind and isinstance(parameter, click.Argument)):
            inputs.append(path)
    if kind is FileKind.SCHEMA:
        inputs += list(_from_catalog(inputs))
    check_output(out, kind, inputs)


def _other_paths(context: click.Context, name: str) -> Iterator[tuple[click.Parameter, str]]:
    for parameter in context.command.params:
        if parameter.name != name and (isinstance(parameter, OutputOption) or names_paths(parameter)):
            given = context.params.get(parameter.name or "")
            for each in given if isinstance(given, tuple | list) else [given]:
                if isinstance(each, str | os.PathLike):
                    yield parameter, os.fspath(each)


def _from_catalog(names: list[str]) -> Iterator[str]:
    from express_meta.catalog.choosing import find_schema

    for name in names:
        if not os.path.exists(name):
            with suppress(ExpressError):
                yield os.fspath(find_schema(name))
