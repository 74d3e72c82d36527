"""Spells a model afresh: ASCII, one record to a line, no spaces, and each value in its one valid form."""

from __future__ import annotations

import sys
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
from express_meta.model.composing import Draft, DraftSection, anchor_text, record_lines, unread_text
from express_meta.model.keywords import Keywords, sections_apart
from express_meta.part21.header import REQUIRED, Header
from express_meta.part21.outline import Anchor, DataSection
from express_meta.part21.spelling import spell_parts

if TYPE_CHECKING:
    from express_meta.model.population import Population

_LINES_IN_A_PIECE = 4096


class Speller:
    def __init__(self, population: Population) -> None:
        self._population = population
        self._sections = sections_apart(population.exchange.outline, population.registry.dictionary)
        self._keywords: dict[str, Keywords] = {}
        self._quick: dict[type[Instance], Callable[[tuple[Any, ...]], str]] = {}

    def body(self, instance: Instance) -> str:
        layout, values, keyword = instance._layout, instance._values, self.keywords_for(instance).keyword
        if COMPILED and not layout.external and not (instance._notes and "surplus" in instance._notes):
            if type(instance) not in self._quick:
                from express_meta.model.plans import compiled_speller

                self._quick[type(instance)] = compiled_speller(instance._binding)
            return keyword(layout.leaves[0]) + self._quick[type(instance)](values)
        return spell_parts(*parts_of(instance, keyword))

    def keywords_for(self, instance: Instance) -> Keywords:
        """Those of its section. A new instance is in the last."""
        population, schema = self._population, ""
        if self._sections:
            start = population.index.starts[instance._row] if instance._row >= 0 else sys.maxsize
            schema = self._sections[max(bisect_left(self._sections, (start,)) - 1, 0)][1]
        if schema not in self._keywords:
            self._keywords[schema] = Keywords(
                population.registry.dictionary, [schema, *population.header.schemas], {}
            )
        return self._keywords[schema]

    def record(self, instance: Instance) -> str:
        return f"#{instance._id}={self.body(instance)};"

    def lines(self, instance: Instance) -> str:
        """Its comment, if it has one, and its record."""
        return record_lines(instance._id, self.body(instance), comment_of(instance))

    def anchor(self, name: str) -> str:
        return anchor_text(name, _as_parameters(self._population.anchors.by_name[name]))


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
    outline, speller = population.exchange.outline, Speller(population)
    draft = Draft(
        _filled(population.header).records(outline.header()),
        {name: _as_parameters(anchor) for name, anchor in population.anchors.by_name.items()},
        {name: str(entry.value) for name, entry in outline.references.items()},
        [
            DraftSection(each.name, each.schema, list(map(speller.lines, found)))
            for each, found in sections_of(population)
        ],
        unread_text(population),
        outline.signatures,
    )
    lines = draft.pieces()
    while piece := "".join(islice(lines, _LINES_IN_A_PIECE)):
        yield piece.encode("ascii")


def _as_parameters(anchor: Anchor) -> Anchor:
    return Anchor(
        as_parameter(anchor.value), {tag: as_parameter(value) for tag, value in anchor.tags.items()}
    )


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
