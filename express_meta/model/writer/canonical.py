"""Spells a model afresh: ASCII, one record to a line, no spaces, and each value in its one valid form."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from express_meta.accelerator import COMPILED
from express_meta.binding.domains.domain import as_parameter
from express_meta.binding.graph import comment_of
from express_meta.binding.instance import Instance
from express_meta.binding.records import parts_of
from express_meta.model.population import Population
from express_meta.model.sections import Sections
from express_meta.model.unread import unread_text, warn_of_unread
from express_meta.model.writer.composing import Draft, DraftSection, anchor_text, record_lines
from express_meta.part21.header import REQUIRED, Header
from express_meta.part21.outline import Anchor
from express_meta.part21.spelling import spell_parts

if TYPE_CHECKING:
    from express_meta.accelerator.spelling import Form

_LINES_IN_A_PIECE = 4096


class Speller:
    def __init__(self, population: Population, *, rename_schema: bool = True) -> None:
        self._population = population
        self.sections = Sections(population, rename_schema=rename_schema)
        self._forms: dict[tuple[type[Instance], str], Form] = {}

    def body(self, instance: Instance) -> str:
        values = instance._values
        if not (instance._notes and "surplus" in instance._notes) and (form := self._form_of(instance)):
            return form.body(values)
        return spell_parts(*parts_of(instance, self.sections.keywords_for(instance).keyword))

    def _form_of(self, instance: Instance) -> Form | None:
        layout = instance._layout
        if not COMPILED or layout.external:
            return None
        key = type(instance), self.sections.keywords_for(instance).keyword(layout.leaves[0])
        if key not in self._forms:
            from express_meta.model.writer.plans import compiled_form

            self._forms[key] = compiled_form(key[1], instance._binding)
        return self._forms[key]

    def pieces(self, instances: list[Instance]) -> Iterator[str]:
        """The `lines` of the instances, some thousands at a time."""
        for start in range(0, len(instances), _LINES_IN_A_PIECE):
            some = instances[start : start + _LINES_IN_A_PIECE]
            if COMPILED:
                from express_meta.accelerator.spelling import spell_records

                yield spell_records(some, self._form_of, self.lines)
            else:
                yield "".join(map(self.lines, some))

    def record(self, instance: Instance) -> str:
        return f"#{instance._id}={self.body(instance)};"

    def lines(self, instance: Instance) -> str:
        """Its comment, if it has one, and its record."""
        return record_lines(instance._id, self.body(instance), comment_of(instance))

    def anchor(self, name: str) -> str:
        return anchor_text(name, _as_parameters(self._population.anchors.by_name[name]))


def canonical_text(population: Population, *, rename_schema: bool = True) -> Iterator[bytes]:
    warn_of_unread(population, "the rewritten file", kept=True)
    outline, speller = population.exchange.outline, Speller(population, rename_schema=rename_schema)
    draft = Draft(
        _filled(speller.sections.header()).records(outline.header()),
        {name: _as_parameters(anchor) for name, anchor in population.anchors.by_name.items()},
        {name: str(entry.value) for name, entry in outline.references.items()},
        [
            DraftSection(each.name, each.schema, list(speller.pieces(found)))
            for each, found in speller.sections.members()
        ],
        unread_text(population),
        outline.signatures,
        outline.features().value_names,
    )
    for piece in draft.pieces():
        yield piece.encode("ascii")


def _as_parameters(anchor: Anchor) -> Anchor:
    return Anchor(
        as_parameter(anchor.value), {tag: as_parameter(value) for tag, value in anchor.tags.items()}
    )


def _filled(header: Header) -> Header:
    """A copy of the header with blanks for its unset required fields, which Part 21 does not allow."""
    blank, changes = Header(), {}
    for name in (name for names in REQUIRED.values() for name in names):
        value = getattr(header, name)
        if isinstance(value, list):
            changes[name] = ["" if each is None else each for each in value]
        elif value is None:
            changes[name] = getattr(blank, name)
    return replace(header, **changes)  # type: ignore[arg-type]
