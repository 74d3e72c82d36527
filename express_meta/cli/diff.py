"""`express-meta diff`."""

from collections import Counter
from typing import Any

import click

from express_meta.cli.reading import reading_options, schemaless_option
from express_meta.cli.terminal import inert, json_option, say, say_json
from express_meta.operations.comparison.differences import Difference, diff
from express_meta.operations.comparison.wording import as_data, as_line

_SHOWN = 100
_COLOURS = {"changed": "yellow", "removed": "red", "added": "green"}


@click.command("diff")
@click.argument("old")
@click.argument("new")
@click.option("--header", is_flag=True, help="Compare the headers too.")
@click.option("--all", "show_all", is_flag=True, help=f"Print all, not the first {_SHOWN} of each kind.")
@schemaless_option("Values are compared by position, and sets by order.")
@reading_options
@json_option
def command(old: str, new: str, header: bool, show_all: bool, reading: dict[str, Any], as_json: bool) -> None:
    """Compare two files by content, whatever their ids, order and layout.

    Exit status: 0 the same, 1 different, 2 could not run.
    """
    differences = diff(old, new, header=header, **reading)
    if as_json:
        say_json([as_data(each) for each in differences])
    else:
        _show(differences, show_all)
    raise SystemExit(int(bool(differences)))


def _show(differences: list[Difference], show_all: bool) -> None:
    counts = Counter[str]()
    for each in differences:
        counts[each.kind] += 1
        if show_all or counts[each.kind] <= _SHOWN:
            click.secho(inert(as_line(each)), fg=_COLOURS[each.kind])
    cut = "; --all lists them" if not show_all and max(counts.values(), default=0) > _SHOWN else ""
    say(", ".join(f"{count:,} {kind}" for kind, count in counts.items()) + cut or "no differences")
