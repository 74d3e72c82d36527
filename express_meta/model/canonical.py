"""Spells a model afresh: ASCII, one record to a line, no spaces, and each value in its one valid form."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING, Any

from express_meta.accelerator import COMPILED
from express_meta.binding.domains.domain import as_parameter
from express_meta.binding.graph import comment_of
from express_meta.binding.instance import Instance
from express_meta.binding.records import parts_of
from express_meta.model.keywords import Keywords
from express_meta.part21.header import REQUIRED, Header
from express_meta.part21.outline import DataSection
from express_meta.part21.spelling import spell, spell_comment, spell_parts
from express_meta.part21.strings import escape_wide

if TYPE_CHECKING:
    from express_meta.model.population import Population

_LINES_IN_A_PIECE = 4096


class Speller:
    def __init__(self, population: Population) -> None:
        self._population = population
        keywords = Keywords(population.registry.dictionary, population.header.schemas, {})
        self._keyword = keywords.keyword
        self._quick: dict[type[Instance], tuple[str, Callable[[tuple[Any, ...]], str]]] = {}

    def body(self, instance: Instance) -> str:
        layout, values = instance._layout, instance._values
        if COMPILED and not layout.external and not (instance._notes and "surplus" in instance._notes):
            if type(instance) not in self._quick:
                from express_meta.model.plans import compiled_speller

                self._quick[type(instance)] = (
                    self._keyword(layout.leaves[0]),
                    compiled_speller(instance._binding),
                )
            keyword, spell_values = self._quick[type(instance)]
            return keyword + spell_values(values)
        return spell_parts(*parts_of(instance, self._keyword))

    def record(self, instance: Instance) -> str:
        return f"#{instance._id}={self.body(instance)};"

    def lines(self, instance: Instance) -> str:
        """Its comment, if it has one, and its record."""
        comment = comment_of(instance)
        return ("" if comment is None else f"{spell_comment(comment)}\n") + f"{self.record(instance)}\n"

    def anchor(self, name: str) -> str:
        anchor = self._population.anchors.by_name[name]
        tags = "".join(f"{{{tag}:{spell(as_parameter(value))}}}" for tag, value in anchor.tags.items())
        return _ascii(f"<{name}>={spell(as_parameter(anchor.value))}{tags};")


def sections_of(population: Population) -> list[tuple[DataSection, list[Instance]]]:
    """Each DATA section with its instances. Those that were added are in the last."""
    sections, instances = population.exchange.outline.data_sections, population.all()
    if not sections:
        return [(DataSection(None, None, 0), instances)] if instances else []
    first_rows = (bisect_left(population.index.starts, section.start) for section in sections[1:])
    fences = [
        0,
        *(bisect_left(instances, row, key=population.order_of) for row in first_rows),
        len(instances),
    ]
    return [(section, instances[fences[at] : fences[at + 1]]) for at, section in enumerate(sections)]


def canonical_text(population: Population) -> Iterator[bytes]:
    lines = _lines(population)
    while piece := "".join(islice(lines, _LINES_IN_A_PIECE)):
        yield piece.encode("ascii")


def _lines(population: Population) -> Iterator[str]:
    exchange, speller = population.exchange, Speller(population)
    outline = exchange.outline
    yield "ISO-10303-21;\nHEADER;\n"
    for record in _filled(population.header).records(outline.header()):
        yield f"{spell_parts([record])};\n"
    yield "ENDSEC;\n"
    if outline.anchors:
        yield "ANCHOR;\n"
        yield from (f"{speller.anchor(name)}\n" for name in population.anchors.by_name)
        yield "ENDSEC;\n"
    if outline.references:
        yield "REFERENCE;\n"
        yield from (
            _ascii(f"{name}={spell(entry.value)};") + "\n" for name, entry in outline.references.items()
        )
        yield "ENDSEC;\n"
    for section, instances in sections_of(population):
        yield "DATA;\n" if section.name is None else f"DATA{spell([section.name, [section.schema]])};\n"
        yield from map(speller.lines, instances)
        yield "ENDSEC;\n"
    for start, end in sorted([*outline.strays, *exchange.duplicates]):
        yield spell_comment(f"Not understood: {exchange.page.decode(exchange.data[start:end])}") + "\n"
    yield "END-ISO-10303-21;\n"
    for signature in outline.signatures:
        yield f"SIGNATURE\n{escape_wide(signature)}\nENDSEC;\n"


def _filled(header: Header) -> Header:
    """No field of the header may be unset."""
    blank, changes = Header(), {}
    for name in (name for names in REQUIRED.values() for name in names):
        value = getattr(header, name)
        if isinstance(value, list):
            changes[name] = ["" if each is None else each for each in value]
        elif value is None:
            changes[name] = getattr(blank, name)
    return replace(header, **changes)  # type: ignore[arg-type]


def _ascii(text: str) -> str:
    """Only a URI can still have other characters."""
    return "".join(
        each if each.isascii() else "".join(f"%{byte:02X}" for byte in each.encode()) for each in text
    )
