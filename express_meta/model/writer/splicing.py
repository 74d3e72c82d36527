"""Writes a model as the text that was read, with only what was edited put in its place."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from express_meta.binding.graph import comment_of
from express_meta.binding.instance import Instance
from express_meta.diagnostics import exchange_codes, value_codes
from express_meta.diagnostics.warning import warn_of
from express_meta.model.faults import faults_as_read
from express_meta.model.mends import Edit
from express_meta.model.population import Population
from express_meta.model.unread import unreadable_values, warn_of_unread
from express_meta.model.writer.canonical import Speller
from express_meta.model.writer.record_edits import is_editable, record_edits, value_edits
from express_meta.model.writer.scopes import export_list_edits
from express_meta.part21.header import REQUIRED, Header
from express_meta.part21.levels import Features
from express_meta.part21.spelling import spell, spell_comment, spell_parts, spell_unread

# A keyword, or an enumeration item other than a logical: what another schema may lack or mean otherwise.
_STRING_OR_NAME = r"'[^']*'|([A-Z_]\w*\(|\.[A-Z_]\w+\.)"

LongEdit = tuple[int, int, str | Iterator[str]]
"""An edit whose text may come in pieces. New records do, so that their text is never all in memory."""


def edits_of(population: Population, *, rename_schema: bool = True) -> list[LongEdit] | None:
    """All the edits of the file's text, in order. None if the model must be written afresh instead."""
    speller, made = Speller(population, rename_schema=rename_schema), population.python_decoder.made
    if speller.sections.divided or (added := _additions(population, speller)) is None:
        return None

    def of_the_file(instances: Iterable[Instance]) -> list[Instance]:
        return [x for x in instances if x._population is population and x._row >= 0 and made[x._row] is x]

    mends = population.mends
    mended = {
        x: found for x in of_the_file(mends.records) if (found := mends.of_record(x, population.stamps))
    }
    edited = (each for each in of_the_file(population.stamps) if each not in mended)
    records = {each: record_edits(population, each, speller) for each in edited}
    header, outline = population.header, population.exchange.outline
    renamed = speller.sections.other_schema and (added or _spells_names(chain(*records.values())))
    if renamed:
        header = speller.sections.header()
        for each in of_the_file(_with_too_few_values(population)):
            records[each] = record_edits(population, each, speller)
            mended.pop(each, None)
    edits = _header_edits(population, header)
    if edits is None or (renamed and any(section.schema for section in outline.data_sections)):
        return None
    if renamed:
        message = (
            f"the edits are spelled as {header.schemas[0]} has them, so the header that is written names it"
        )
        warn_of([exchange_codes.SCHEMA_SUBSTITUTED(message, file=population.file)], "")
    respelled = [each for each, found in records.items() if _respells_unread(population, each, found)]
    warn_of_unread(population, "the edited record", kept=True, instances=respelled)
    edits += chain(export_list_edits(population), *records.values(), *mended.values())
    if outline.anchors:
        anchors, statements = population.anchors, outline.anchors
        for name, anchor in anchors.by_name.items():
            if anchor is not anchors.as_read[name]:
                edits.append((statements[name].start, statements[name].end, speller.anchor(name)))
    for row in population.removed:
        edits += _removal(population, row)
    for span, id in population.exchange.duplicates.items():
        if population.index.row_of(id) in population.removed:  # Else the duplicate would inherit the id.
            edits.append((*span, spell_unread(population.exchange.text(span))))
    for instance in of_the_file(population.comment_stamps):
        edits += _comment_edits(population, instance)
    edits += [(start, end, "") for start, end, _ in added]  # No spelling may overlap their place.
    return sorted([*added, *mends.with_spellings(edits)], key=lambda edit: edit[:2])


def spliced(
    data: bytes, edits: Sequence[LongEdit], start: int = 0, end: int | None = None
) -> Iterator[bytes | memoryview]:
    found = re.compile(rb"\r\n|\r|\n").search(data)
    newline, view = found[0] if found else b"\n", memoryview(data)
    for first, last, text in edits:
        yield view[start:first]
        for piece in (text,) if isinstance(text, str) else text:
            yield piece.encode("ascii").replace(b"\n", newline)
        start = max(start, last)
    yield view[start:end]


def record_text(population: Population, instance: Instance) -> str:
    speller, row, index = Speller(population), instance._row, population.index
    if row < 0:
        return speller.record(instance)
    edits = population.mends.of_record(instance, population.stamps)
    if edits is None:
        edits = record_edits(population, instance, speller) if instance in population.stamps else []
    edits = population.mends.with_spellings(edits, index.starts[row], index.ends[row])
    pieces = spliced(population.exchange.data, edits, index.starts[row], index.ends[row])
    return population.exchange.page.decode(b"".join(pieces))


def _spells_names(edits: Iterable[Edit]) -> bool:
    return any(any(re.findall(_STRING_OR_NAME, text)) for _, _, text in edits)


def _with_too_few_values(population: Population) -> list[Instance]:
    short = (value_codes.OPTIONAL_LEFT_OUT.name, value_codes.INSUFFICIENT_ATTRIBUTES.name)
    ids = {fault.instance for fault in faults_as_read(population) if fault.code in short}
    return [each for id in ids if id is not None and (each := population.get(id)) is not None]


def _respells_unread(population: Population, instance: Instance, edits: list[Edit]) -> bool:
    outline = population.exchange.outline
    if instance._id not in outline.unreadable_in:
        return instance._id in outline.skipped
    spellings = {spell(value) for value in unreadable_values(instance)}
    return any(each in text for _, _, text in edits for each in spellings)


def _comment_edits(population: Population, instance: Instance) -> list[Edit]:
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
    """The edits that remove a record with its comment, and its whole line if no other record is on it."""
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


def _additions(population: Population, speller: Speller) -> list[LongEdit] | None:
    if not (instances := population.added_in_order()):
        return []
    exchange, index = population.exchange, population.index
    for each in dict(zip(map(type, instances), instances, strict=True)).values():
        speller.body(each)  # An entity that has no keyword here is refused before anything is written.
    pieces = speller.pieces(instances)
    place = exchange.outline.data_end
    if place is not None and not any(
        each.code in ("bad-record", "stray-text") for each in exchange.log.diagnostics
    ):
        if exchange.data[place - 1 : place] not in b"\r\n":
            pieces = chain("\n", pieces)
        return [(place, place, pieces)]
    # After an unclosed string or comment, a new record would be swallowed.
    rows = (row for row in reversed(range(len(index))) if row not in population.removed)
    intact = next((row for row in rows if not exchange.statement(row).damage), None)
    if intact is None:
        return None
    return [(index.ends[intact], index.ends[intact], "\n" + "".join(pieces).removesuffix("\n"))]


def _header_edits(population: Population, header: Header) -> list[Edit] | None:
    outline = population.exchange.outline
    original = outline.header()
    if repr(header) == repr(original):  # A NaN in a faulty header is not equal to itself.
        return []
    statements = {each.name: each for each in outline.header_records if each.name in REQUIRED}
    if len(statements) < len(REQUIRED):
        return None
    edits: list[Edit] = []
    records, before = header.records(original), original.records(original)
    gained = {each.keyword for each in records} - {each.keyword for each in before}
    records[0].parameters[1] = Features(gained).fitting(header.implementation_level)
    for record, old in zip(records[: len(REQUIRED)], before, strict=False):
        if record != old:
            statement = statements[record.keyword]
            spans, parser = statement.spans[0], population.exchange.parser
            if is_editable(statement) and not statement.mended and len(spans) == len(record.parameters):
                for span, was, value in zip(spans, old.parameters, record.parameters, strict=True):
                    edits += value_edits(parser, span, was, value)
            else:
                unread = (span for span in outline.strays if statement.start < span[0] < statement.end)
                kept = "".join(f" {spell_unread(population.exchange.text(span))}" for span in unread)
                edits.append((statement.start, statement.end, f"{spell_parts([record])};{kept}"))
    if records[len(REQUIRED) :] != before[len(REQUIRED) :]:
        edits += [(each.start, each.end, "") for each in outline.header_records if each.name not in REQUIRED]
        end = max(each.end for each in statements.values())
        edits.append(
            (end, end, "".join(f"\n{spell_parts([record])};" for record in records[len(REQUIRED) :]))
        )
    return edits
