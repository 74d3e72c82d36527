"""The least that must change in one record's text for it to say what the instance holds now."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from express_meta.accelerator import COMPILED
from express_meta.binding.domains.domain import Reading
from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.binding.records import encoded, parameters_of
from express_meta.model.mends import Edit
from express_meta.model.population import Population
from express_meta.model.writer.canonical import Speller
from express_meta.part21.parser import Parser
from express_meta.part21.records import Span, Statement
from express_meta.part21.spelling import spell, spell_unread


def record_edits(population: Population, instance: Instance, speller: Speller) -> list[Edit]:
    """The text edits for one record: its changed values, and misspelt values whose meaning is clear."""
    if COMPILED and (found := _edits_of_a_faultless_record(population, instance)) is not None:
        return found
    exchange, row = population.exchange, instance._row
    statement, form = exchange.statement(row), population.python_decoder.forms[population.index.kinds[row]]
    layout = list(zip(statement.parts, form.positions, strict=True))
    whole = not form.lacking and all(
        len(part.parameters) >= len(positions or ()) for part, positions in layout
    )
    # An instance that was retyped and then retyped back has lost any surplus values.
    in_the_record = sum(len(part.parameters) for part in statement.parts)
    same_places = row not in population.retyped and in_the_record == len(instance._values)
    if not whole or not same_places or not is_editable(statement):
        kept = f" {spell_unread(exchange.text(statement.skipped))}" if statement.skipped else ""
        return [(statement.body[0], statement.end, f"{speller.body(instance)};{kept}")]
    values, _, faults = form.decode(
        statement.parts, Reading(lambda reference: reference, population.long_names)
    )
    old, new = encoded(instance._binding.fields, values), parameters_of(instance)
    misspelt = {fault.place for fault in faults if fault.code.severity == "warning"}
    slips = [offset for code, _, offset in statement.faults if code.severity == "warning"]
    slips += statement.mended
    surplus, edits = iter(range(len(instance._layout.slots), len(new))), list[Edit]()
    for part, (spans, positions) in enumerate(zip(statement.spans, form.positions, strict=True)):
        for index, (start, end) in enumerate(spans):
            at = positions[index] if positions and index < len(positions) else next(surplus)
            if (part, index) in misspelt or any(start <= offset < end for offset in slips):
                edits.append((start, end, spell(new[at])))
            else:
                edits += value_edits(exchange.parser, (start, end), old[at], new[at])
    return edits


def _edits_of_a_faultless_record(population: Population, instance: Instance) -> list[Edit] | None:
    """The fast path for `record_edits`, with no parsing in Python. None if the full path is needed."""
    from express_meta.accelerator.spelling import differences

    index, row, new = population.index, instance._row, instance._values
    decoder: Any = population.decoder
    if row in population.retyped or population.python_decoder.forms[index.kinds[row]].external:
        return None
    if (old := decoder.as_read(instance)) is None:
        return None
    changed = differences(population.exchange.data, index.starts[row], index.ends[row], old, new)
    if changed is None:
        return None
    edits: list[Edit] = []
    for at, start, end in changed:
        # Only an instance that is still in its place has the id that the record gives it.
        if any(each._row < 0 for each in instances_in([old[at]])):
            return None
        before, after = encoded(instance._binding.fields[at : at + 1] * 2, (old[at], new[at]))
        edits += value_edits(population.exchange.parser, (start, end), before, after)
    return edits


def is_editable(statement: Statement) -> bool:
    """Whether all its faults lie inside parameters, so that each can be replaced by itself."""
    spans = [span for spans in statement.spans for span in spans]
    slips = (offset for code, _, offset in statement.faults if code.severity == "warning")
    return not statement.broken and all(any(start <= at < end for start, end in spans) for at in slips)


def value_edits(parser: Parser, span: Span, old: Any, new: Any) -> Iterator[Edit]:
    """The text edits for one value. In a list, unchanged elements keep their spelling, comments and lines."""
    text = spell(new)
    if text == spell(old):
        return
    spans = parser.element_spans(*span) if isinstance(old, list) and isinstance(new, list) and new else []
    if not spans or len(spans) != len(old):
        yield *span, text
    elif len(old) == len(new):
        for inner, before, after in zip(spans, old, new, strict=True):
            yield from value_edits(parser, inner, before, after)
    else:
        yield _range_edit(spans, list(map(spell, old)), list(map(spell, new)))


def _range_edit(spans: Sequence[Span], old: list[str], new: list[str]) -> Edit:
    """One edit that replaces all between the common prefix and the common suffix of the two lists."""
    most = min(len(old), len(new))
    head = next((at for at in range(most) if old[at] != new[at]), most)
    tail = next((at for at in range(most - head) if old[-1 - at] != new[-1 - at]), most - head)
    middle, stop = new[head : len(new) - tail], len(old) - tail
    if head:
        return spans[head - 1][1], spans[stop - 1][1], "".join(f",{each}" for each in middle)
    if tail:
        return spans[0][0], spans[stop][0], "".join(f"{each}," for each in middle)
    return spans[0][0], spans[-1][1], ",".join(middle)
