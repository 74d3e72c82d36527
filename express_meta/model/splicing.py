"""Writes a model as the text that was read, with only what was edited put in its place."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from express_meta.binding.graph import comment_of
from express_meta.binding.instance import Instance
from express_meta.model.canonical import Speller
from express_meta.model.record_edits import Edit, is_editable, record_edits, value_edits
from express_meta.model.scopes import export_list_edits
from express_meta.part21.header import REQUIRED
from express_meta.part21.spelling import spell_comment, spell_parts, spell_unread

if TYPE_CHECKING:
    from express_meta.model.population import Population


def edits_of(population: Population) -> list[Edit] | None:
    """In the order of the text. None if the text has no place for them."""
    speller, made = Speller(population), population.records.made
    if speller.sections.divided:
        return None
    header, added = _header_edits(population), _additions(population, speller)
    if header is None or added is None:
        return None
    edits = [*header, *added, *export_list_edits(population)]
    if population.exchange.outline.anchors:
        anchors, statements = population.anchors, population.exchange.outline.anchors
        for name, anchor in anchors.by_name.items():
            if anchor is not anchors.as_read[name]:
                edits.append((statements[name].start, statements[name].end, speller.anchor(name)))
    for row in population.removed:
        edits += _removal(population, row)
    for span, id in population.exchange.duplicates.items():
        if population.index.row_of(id) in population.removed:  # Or it would take the removed record's place.
            edits.append((*span, spell_unread(population.exchange.text(span))))
    for stamps, find in ((population.stamps, record_edits), (population.comment_stamps, _comment_edits)):
        for instance in stamps:
            if instance._model is population and instance._row >= 0 and made[instance._row] is instance:
                edits += find(population, instance, speller)
    return sorted(edits, key=lambda edit: edit[:2])


def spliced(
    data: bytes, edits: Sequence[Edit], start: int = 0, end: int | None = None
) -> Iterator[bytes | memoryview]:
    found = re.compile(rb"\r\n|\r|\n").search(data)
    newline, view = found[0] if found else b"\n", memoryview(data)
    for first, last, text in edits:
        yield view[start:first]
        yield text.encode("ascii").replace(b"\n", newline)
        start = max(start, last)
    yield view[start:end]


def record_text(population: Population, instance: Instance) -> str:
    speller, row, index = Speller(population), instance._row, population.index
    if row < 0:
        return speller.record(instance)
    edits = record_edits(population, instance, speller) if instance in population.stamps else []
    pieces = spliced(population.exchange.data, edits, index.starts[row], index.ends[row])
    return population.exchange.page.decode(b"".join(pieces))


def _comment_edits(population: Population, instance: Instance, speller: Speller) -> list[Edit]:
    exchange, row, text = population.exchange, instance._row, comment_of(instance)
    start, span = population.index.starts[row], exchange.comment_span(row)
    if text == exchange.comment(row):
        return []
    if text is None:
        return [(span[0], start, "")] if span else []
    if span:
        return [(*span, spell_comment(text))]
    starts_a_line = exchange.data[start - 1 : start] in b"\r\n"
    return [(start, start, spell_comment(text) + ("\n" if starts_a_line else " "))]


def _removal(population: Population, row: int) -> list[Edit]:
    """A record goes with its comment, and with the whole line if no other record is on it."""
    exchange, index = population.exchange, population.index
    start, end = (exchange.comment_span(row) or (index.starts[row],))[0], index.ends[row]
    indent = start
    while exchange.data[indent - 1 : indent] in (b" ", b"\t"):
        indent -= 1
    rest = re.compile(rb"[ \t]*+(?:/\*(?>[^*\r\n]|\*(?!/))*+\*/[ \t]*+)?(?:\r\n|\r|\n)").match(
        exchange.data, end
    )
    if rest and exchange.data[indent - 1 : indent] in b"\r\n":
        start, end = indent, rest.end()
    scope = exchange.outline.scopes.get(index.ids[row])
    return [(start, end, "")] + ([(*scope, "")] if scope else [])


def _additions(population: Population, speller: Speller) -> list[Edit] | None:
    if not population.added:
        return []
    exchange, index = population.exchange, population.index
    text = "".join(speller.lines(population.added[id]) for id in sorted(population.added))
    place = exchange.outline.data_end
    if place is not None and not any(
        each.code in ("bad-record", "stray-text") for each in exchange.log.diagnostics
    ):
        return [(place, place, text if exchange.data[place - 1 : place] in b"\r\n" else f"\n{text}")]
    # After an unclosed string or comment, a new record would be swallowed.
    rows = (row for row in reversed(range(len(index))) if row not in population.removed)
    intact = next((row for row in rows if not exchange.statement(row).damage), None)
    return (
        None if intact is None else [(index.ends[intact], index.ends[intact], "\n" + text.removesuffix("\n"))]
    )


def _header_edits(population: Population) -> list[Edit] | None:
    outline, header = population.exchange.outline, population.header
    original = outline.header()
    if repr(header) == repr(original):  # A NaN in a faulty header is not equal to itself.
        return []
    statements = {each.name: each for each in outline.header_records if each.name in REQUIRED}
    if len(statements) < len(REQUIRED):
        return None
    edits: list[Edit] = []
    records, before = header.records(original), original.records(original)
    for record, old in zip(records[: len(REQUIRED)], before, strict=False):
        if record != old:
            statement = statements[record.keyword]
            spans, parser = statement.spans[0], population.exchange.parser
            if is_editable(statement) and len(spans) == len(record.parameters):
                for span, was, value in zip(spans, old.parameters, record.parameters, strict=True):
                    edits += value_edits(parser, span, was, value)
            else:
                edits.append((statement.start, statement.end, f"{spell_parts([record])};"))
    if records[len(REQUIRED) :] != before[len(REQUIRED) :]:
        edits += [(each.start, each.end, "") for each in outline.header_records if each.name not in REQUIRED]
        end = max(each.end for each in statements.values())
        edits.append(
            (end, end, "".join(f"\n{spell_parts([record])};" for record in records[len(REQUIRED) :]))
        )
    return edits
