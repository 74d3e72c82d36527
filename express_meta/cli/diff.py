"""`express-meta diff`."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any

import click

from express_meta.catalog.folders import names_the_catalog
from express_meta.cli.options.reading import reading_options, schemaless_option
from express_meta.cli.printing.terminal import inert, json_option, say, say_json
from express_meta.operations.comparison.differences import diff
from express_meta.operations.comparison.wording import as_data, as_line
from express_meta.part21.files.file_kinds import FileKind, kind_by_suffix, kind_of

SCHEMA_FORMAT_VERSION = 1
_SHOWN = 100
_COLOURS = {"changed": "yellow", "removed": "red", "added": "green"}


@click.command("diff")
@click.argument("old")
@click.argument("new")
@click.option("--header", is_flag=True, help="Compare the headers too.")
@click.option("--all", "show_all", is_flag=True, help=f"Print all, not the first {_SHOWN} of each kind.")
@click.option("--breaking", is_flag=True, help="For schemas: only the changes that can make a file invalid.")
@schemaless_option("Values are compared by position, and sets by order.")
@reading_options
@json_option
def command(
    old: str, new: str, header: bool, show_all: bool, breaking: bool, reading: dict[str, Any], as_json: bool
) -> None:
    """Compare two files by content, whatever their ids, order and layout.

    OLD and NEW can also be two schemas: EXPRESS files, or names in the catalog. Changes that break existing
    files are then marked.

    Exit status: 0 the same, 1 different, 2 could not run.
    """
    if _are_schemas(old, new):
        if header or any(map(reading.get, ("schema", "schemaless", "short_names", "encoding"))):
            raise click.UsageError("of the options for reading, only --fetch and --path apply to schemas")
        raise SystemExit(_compare_schemas(old, new, show_all, breaking, reading, as_json))
    if breaking:
        raise click.UsageError("--breaking applies only to two schemas")
    differences = diff(old, new, header=header, **reading)
    if as_json:
        say_json([as_data(each) for each in differences])
    else:
        _show(differences, as_line, show_all)
    raise SystemExit(int(bool(differences)))


def _are_schemas(old: str, new: str) -> bool:
    kinds = [kind_of(each) if os.path.isfile(each) else None for each in (old, new)]
    if FileKind.SCHEMA not in kinds:
        return all(names_the_catalog(each) and kind_by_suffix(each) is None for each in (old, new))
    if FileKind.PART21 in kinds or FileKind.JSON in kinds:
        schema, model = (old, new) if kinds[0] is FileKind.SCHEMA else (new, old)
        raise click.UsageError(f"{schema} is a schema and {model} is a model; compare two of one kind")
    return True


def _compare_schemas(
    old: str, new: str, show_all: bool, only_breaking: bool, reading: dict[str, Any], as_json: bool
) -> int:
    from express_meta.authoring.comparison.schemas import diff_schemas

    changes = diff_schemas(old, new, fetch=reading["fetch"], path=reading.get("path"))
    changes = [each for each in changes if each.breaking or not only_breaking]
    if as_json:
        listed = [{**asdict(each), "breaking": each.breaking} for each in changes]
        say_json({"version": SCHEMA_FORMAT_VERSION, "old": old, "new": new, "changes": listed})
    else:
        _show(changes, str, show_all)
        if changes:
            breaks = Counter(each.breaks for each in changes)
            say(f"breaking files: {breaks['structure']:,}; possibly breaking rules: {breaks['rules']:,}")
    return int(bool(changes))


def _show(differences: Sequence[Any], line_of: Callable[[Any], str], show_all: bool) -> None:
    counts = Counter[str]()
    for each in differences:
        counts[each.kind] += 1
        if show_all or counts[each.kind] <= _SHOWN:
            click.secho(inert(line_of(each)), fg=_COLOURS[each.kind])
    cut = "; --all lists them" if not show_all and max(counts.values(), default=0) > _SHOWN else ""
    say(", ".join(f"{count:,} {kind}" for kind, count in counts.items()) + cut or "no differences")
