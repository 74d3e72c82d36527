"""Text that could not be read, and the warning from every output that does not write it as it was."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from reprlib import repr as brief
from typing import NamedTuple

from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.diagnostics import output_codes
from express_meta.diagnostics.warning import warn_of
from express_meta.model.instance_table import InstanceTable
from express_meta.part21.records import Span
from express_meta.values import Unreadable


class _Piece(NamedTuple):
    text: str
    offset: int | None
    instance: int | None = None


def unread_text(population: InstanceTable) -> list[str]:
    """All that is in no value: stray text, records that repeat an id, and bytes that cannot be decoded."""
    return [piece.text for piece in _outside_values(population)]


def warn_of_unread(
    population: InstanceTable, output: str, *, kept: bool, instances: Iterable[Instance] | None = None
) -> None:
    """Warn, if the file has text that could not be read, of what becomes of it.

    Args:
        population: The model that is written or copied.
        output: What is made of it, for the message: "the extract".
        kept: Whether the output has the text that is in no value. A value always goes along, as text.
        instances: If given, only the text in their records counts.
    """
    outline = population.exchange.outline
    if instances is None:
        loose = list(_outside_values(population))
        suspects = [each for id in outline.unreadable_in if (each := population.get(id)) is not None]
        values = [_Piece(population.exchange.text(span), span[0]) for span in outline.unreadable_elsewhere]
    else:
        suspects = [
            each
            for each in instances
            if each._row >= 0 and (each._id in outline.unreadable_in or each._id in outline.skipped)
        ]
        spans = ((outline.skipped.get(each._id), each._id) for each in suspects)
        loose, values = (
            [_Piece(population.exchange.text(span), span[0], id) for span, id in spans if span],
            [],
        )
    values += (
        _Piece(value.text, population.index.starts[each._row], each._id)
        for each in suspects
        for value in unreadable_values(each)
    )
    pieces = loose + values
    if not pieces:
        return
    first = pieces[0]
    fate = "leaves out" if loose and not kept else "has at most a plain copy of"
    more = f", and {len(pieces) - 1:,} more" if len(pieces) > 1 else ""
    message = (
        f"{output} {fate} text that could not be read: {brief(first.text)}{more}; "
        "any reference in it is not followed, so correct the file first"
    )
    warn_of([population.exchange.log.at(output_codes.UNREAD_TEXT, message, first.offset, first.instance)], "")


def warn_of_unread_in_copies(originals: Iterable[Instance]) -> None:
    """One warning for each model that instances with unread text are copied from."""
    by_model: dict[InstanceTable, list[Instance]] = {}
    for each in originals:
        if each._population is not None:
            by_model.setdefault(each._population, []).append(each)
    for population, instances in by_model.items():
        warn_of_unread(population, "the copy", kept=False, instances=instances)


def unreadable_values(instance: Instance) -> list[Unreadable]:
    return instances_in(instance._values, Unreadable)


def _outside_values(population: InstanceTable) -> Iterator[_Piece]:
    exchange = population.exchange
    outline = exchange.outline
    owners: dict[Span, int] = {span: id for id, span in outline.skipped.items()}
    pieces = [_Piece(text, start) for start, text in exchange.unread_comments]
    for span in (*outline.strays, *exchange.duplicates):
        if span not in owners or population.get(owners[span]) is not None:
            pieces.append(_Piece(exchange.text(span), span[0], owners.get(span)))
    yield from sorted(pieces, key=lambda piece: piece.offset or 0)
    if exchange.undecoded:
        yield _Piece(exchange.undecoded.decode(exchange.wide or "ascii", "backslashreplace"), None)
