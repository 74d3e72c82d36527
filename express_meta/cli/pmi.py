"""`express-meta pmi`."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import click

from express_meta.binding.meta import meta
from express_meta.cli.options.reading import reading_options
from express_meta.cli.printing.terminal import json_option, say, say_json
from express_meta.formats.sources import model_of
from express_meta.step.structure import product_names
from express_meta.step.tolerancing import Pmi, Tolerance, pmi
from express_meta.step.tolerancing.items import Item

_MOST_IDS = 3
_WIDEST_TEXT = 60


@click.command("pmi")
@click.argument("file")
@reading_options
@json_option
def command(file: str, reading: dict[str, Any], as_json: bool) -> None:
    """Show a STEP file's dimensions, tolerances, datums and saved views.

    What cannot be interpreted is reported, the rest is shown, and the exit status is 1.
    """
    found = pmi(model_of(file, reading), warn=False)
    if as_json:
        say_json(found.as_dict())
    else:
        for line in _lines(found, file):
            say(line)
    for diagnostic in found.diagnostics:
        say(diagnostic, err=True)
    if any(each.severity == "error" for each in found.diagnostics):
        click.get_current_context().exit(1)


def _lines(found: Pmi, file: str) -> Iterator[str]:
    parts = defaultdict(list)
    for item in found.items:
        parts[item.definition].append(item)
    for definition, items in parts.items():
        if len(parts) > 1:
            yield "(no part)" if definition is None else _one_line(product_names(definition)[0])
        yield from _table([("Id", "Kind", "Reads", "Unit", "Applies to"), *map(_row, items)])
    if not parts:
        yield f"{file} has no semantic PMI"
    if found.drawn_only:
        rows = [(_id(each.instance), _one_line(each.name), _one_line(each.text)) for each in found.drawn_only]
        yield from _table([("Id", "Only drawn", "Reads"), *rows])
    if found.views:
        rows = [
            (_id(each.instance), _one_line(each.name), str(len(each.annotations))) for each in found.views
        ]
        yield from _table([("Id", "Saved view", "Annotations"), *rows])


def _row(item: Item) -> tuple[str, ...]:
    kind = getattr(item, "kind", None) or type(item).__name__.replace("DatumTarget", "datum target").lower()
    unit, shown = getattr(item, "unit", None), _one_line(str(item))
    place = " ".join(map(_id, item.geometry[:_MOST_IDS]))
    if len(item.geometry) > _MOST_IDS:
        place += f" and {len(item.geometry) - _MOST_IDS:,} more"
    if isinstance(item, Tolerance):
        kind = kind.replace("_", " ")
        shown += "" if item.above is None else f" (below {_id(item.above)})"
        place = place or "the whole part" * item.all_over
    shown += "" if item.complete else " (INCOMPLETE)"
    return _id(item.instance), _one_line(kind), shown, _one_line(unit.symbol) if unit else "", place


def _table(rows: list[tuple[str, ...]]) -> Iterator[str]:
    """A cell that is very long, such as a note, is shown whole but does not widen its column."""
    columns = zip(*rows, strict=True)
    widths = [max(len(cell) for cell in column if len(cell) <= _WIDEST_TEXT) for column in columns]
    for row in rows:
        yield "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
    yield ""


def _id(instance: Any) -> str:
    return f"#{meta(instance).id}"


def _one_line(text: str) -> str:
    return " ".join(text.split())
