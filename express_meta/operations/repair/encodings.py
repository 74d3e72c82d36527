"""Plans the removal of a byte-order mark, and the escaping of text outside ASCII."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from express_meta.diagnostics import exchange_codes as codes
from express_meta.model.mends import Edit, not_replaced
from express_meta.operations.repair.literals import escape_problems
from express_meta.operations.repair.nodes import strings_with_apostrophes
from express_meta.operations.repair.parameters import Mend
from express_meta.operations.repair.plan import Plan, edited
from express_meta.operations.repair.results import Repair
from express_meta.part21.exchange import Exchange
from express_meta.part21.files.code_pages import UTF_8
from express_meta.part21.records import Span
from express_meta.part21.strings import CONTROLS, escape, escape_wide, unescape
from express_meta.part21.tokens import END, STRING, Tokens

_HIGH_BYTE = re.compile(rb"[\x80-\xff]")


def plan_encoding(plan: Plan, made: list[Edit]) -> None:
    """Comes after the rest of the plan. Text that it or the edits that were `made` replace is left alone."""
    population = plan.population
    exchange = population.exchange
    faults = {fault.code: fault for fault in exchange.log.diagnostics if fault.instance is None}
    if codes.BAD_ENCODING.name in faults:
        return
    if (mark := faults.get(codes.BYTE_ORDER_MARK.name)) and mark not in population.mends.settled:
        before, after = (exchange.wide, "utf-8") if exchange.wide else ("the byte-order mark", "")
        plan.changes.append(Repair(mark.code, before, after, 1))
        plan.spellings += [(0, exchange.start, "")] if exchange.start else []
        plan.narrow = bool(exchange.wide)
        plan.settled.add(mark)
    level = plan.header.get("implementation_level", population.header.implementation_level)
    if exchange.data.isascii() or (exchange.page == UTF_8 and str(level).startswith("4")):
        return
    guessed = codes.ENCODING_GUESSED.name in faults
    code = codes.ENCODING_GUESSED if guessed else codes.RAW_TEXT
    note = f"read as {exchange.page.name}" + ", which is a guess" * guessed
    others = [*made, *plan.spellings, *(edit for edits in plan.records.values() for edit in edits)]
    found = [(id, each) for id, span in _stretches(exchange) for each in _escapes(exchange, span)]
    free = set(not_replaced([edit for _, (_, edits) in found for edit in edits], others))
    for id, (span, edits) in found:
        if free.issuperset(edits):
            plan.list_mends([Mend(code, *span, edits)], id, note=note)
            plan.spellings += edits
    if edited(exchange.data, sorted(others + plan.spellings), exchange.start, len(exchange.data)).isascii():
        plan.settled.update(faults[each.name] for each in (code, codes.RAW_TEXT) if each.name in faults)


def _stretches(exchange: Exchange) -> Iterator[tuple[int | None, Span]]:
    """The readable text of each record, and of each gap between records, that is not all ASCII."""
    data, index, outline = exchange.data, exchange.index, exchange.outline
    damaged = [(each.start, each.end) for each in outline.header_records if each.broken or each.mended]
    unread = sorted([*outline.strays, *exchange.duplicates, *outline.unreadable_elsewhere, *damaged])
    end = exchange.start
    while match := _HIGH_BYTE.search(data, end):
        row, id = bisect_right(index.starts, match.start()) - 1, None
        if row >= 0 and match.start() < index.ends[row]:
            start, end, id, statement = (
                index.starts[row],
                index.ends[row],
                index.ids[row],
                exchange.statement(row),
            )
            bare = strings_with_apostrophes(exchange.parser, statement)
            holes = [(start, end)] if statement.broken else sorted([*statement.unreadable, *bare.items()])
        else:
            start = index.ends[row] if row >= 0 else exchange.start
            end = index.starts[row + 1] if row + 1 < len(index) else len(data)
            holes = unread[bisect_left(unread, (start,)) : bisect_left(unread, (end,))]
        for first, last in [*holes, (end, end)]:
            if start < first:
                yield id, (start, first)
            start = max(start, last)


def _escapes(exchange: Exchange, span: Span) -> Iterator[tuple[Span, list[Edit]]]:
    """Each string or comment in `span` that is not all ASCII, with the edits that escape it."""
    data, tokens = exchange.data, Tokens(exchange.data, *span)
    while True:
        for edit in _by_line(exchange, tokens.previous_end, tokens.start):  # Comments lie between tokens.
            yield edit[:2], [edit]
        start, end = tokens.start, tokens.end
        if tokens.kind == END:
            return
        if tokens.kind == STRING and (edits := _by_line(exchange, start, end)):
            content = exchange.page.decode(tokens.text[1:-1])
            escaped = edited(data, edits, start + 1, end - 1).translate(None, CONTROLS).decode("ascii")
            same_faults = escape_problems(escaped) == escape_problems(content)
            if same_faults and unescape(escaped) == unescape(content):
                yield (start, end), edits
            elif not escape_problems(content):  # A line ends inside a character.
                yield (start, end), [(start, end, escape(unescape(content)))]
        tokens.advance()


def _by_line(exchange: Exchange, start: int, end: int) -> list[Edit]:
    """One edit for each line, so that the line ends stay. A later byte of a character may be ASCII."""
    return [
        (*match.span(), re.sub(r"[^\0-\x7f]+", lambda run: escape_wide(run[0]), exchange.text(match.span())))
        for match in re.compile(rb"[\x80-\xff][^\r\n']*").finditer(exchange.data, start, end)
    ]
