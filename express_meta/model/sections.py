"""Which DATA section each instance is in, and so which schema's names it is written with."""

from __future__ import annotations

import sys
from bisect import bisect_left
from collections import Counter
from collections.abc import Container, Iterable
from dataclasses import replace
from functools import cached_property
from itertools import groupby

from express_meta.binding.instance import Instance
from express_meta.dictionary import Layout
from express_meta.model.instance_table import InstanceTable
from express_meta.model.keywords import Keywords, sections_apart
from express_meta.part21.header import Header
from express_meta.part21.outline import DataSection


class Sections:
    """Assigns instances to DATA sections. A file keeps its sections, and new instances go in the last.

    A model with no records from a file gets one section for each schema, if its instances need several.
    With `rename_schema`, the header and the sections name the schema that the file was read with.
    """

    def __init__(self, population: InstanceTable, *, rename_schema: bool = True) -> None:
        self._rename_schema = rename_schema
        self._population, self._dictionary = population, population.registry.dictionary
        self._apart = sections_apart(population.exchange.outline, self._dictionary)
        self._keywords: dict[str, Keywords] = {}
        self._homes: dict[Layout, str] = {}
        named = population.header.schemas
        if not (len(population.index) or self._apart) and len(self._dictionary.schemas) > 1 and named:
            layouts = (cls._layout for cls, group in population.added_by_class.items() if group)
            homes = {layout: self._home_of(layout, named) for layout in layouts}
            if len({*named, *homes.values()}) > 1:
                self._homes = homes

    @property
    def divided(self) -> bool:
        """Whether the sections are not those of the text that was read."""
        return bool(self._homes)

    @cached_property
    def other_schema(self) -> str | None:
        """The schema of the records, if the header names neither it nor an alias or an edition of it.

        Names that the user has put in the header are left alone.
        """
        population, loaded = self._population, self._dictionary.schemas
        named = population.header.schemas
        if not self._rename_schema or not loaded or any(name in loaded for name in named):
            return None
        if named != population.exchange.outline.header().schemas or _is_alias(population.header, loaded):
            return None
        return str(population.schema_name).upper()

    def keywords_for(self, instance: Instance) -> Keywords:
        if not self._apart:
            return self._keywords_of(self._homes.get(instance._layout, ""))
        start = self._population.index.starts[instance._row] if instance._row >= 0 else sys.maxsize
        return self._keywords_of(self._apart[max(bisect_left(self._apart, (start,)) - 1, 0)][1])

    def members(self, among: Iterable[Instance] | None = None) -> list[tuple[DataSection, list[Instance]]]:
        """Each section with its instances, or those that are `among` some, all in the model's order."""
        population = self._population
        sections = population.exchange.outline.data_sections
        instances = population.all() if among is None else sorted(among, key=population.order_of)
        if self.divided:
            return self._runs(instances)
        if not sections:
            return [(DataSection(None, None, 0), instances)] if instances else []
        if self.other_schema:
            sections = [each._replace(schema=each.schema and self.other_schema) for each in sections]
        first_rows = (bisect_left(population.index.starts, section.start) for section in sections[1:])
        fences = [
            0,
            *(bisect_left(instances, row, key=population.order_of) for row in first_rows),
            len(instances),
        ]
        return [(section, instances[fences[at] : fences[at + 1]]) for at, section in enumerate(sections)]

    def header(self) -> Header:
        """The header to write. With named sections, it must list their schemas and declare at least edition
        2.
        """
        header = self._population.header
        if self.other_schema:
            header = replace(header, schema_identifiers=[self.other_schema])
        if not self.divided:
            return header
        further, level = sorted({*self._homes.values()} - {*header.schemas}), header.implementation_level
        return replace(
            header,
            schema_identifiers=[*(header.schema_identifiers or ()), *further],
            implementation_level="3;1" if level == "2;1" else level,
        )

    def _runs(self, instances: list[Instance]) -> list[tuple[DataSection, list[Instance]]]:
        runs, counts = [], Counter[str]()
        for schema, run in groupby(instances, lambda each: self._homes[each._layout]):
            counts[schema] += 1
            name = schema.lower() if counts[schema] == 1 else f"{schema.lower()} {counts[schema]}"
            runs.append((DataSection(name, schema, 0), list(run)))
        return runs

    def _home_of(self, layout: Layout, named: list[str]) -> str:
        """A schema in which these entities can be written. One that the header names and that has all is
        best.
        """
        written = layout.entities if layout.external else layout.leaves
        own = [entity.schema.name.upper() for entity in layout.leaves]
        able = [name for name in (*named, *own) if all(map(self._keywords_of(name).can_write, written))]
        knowing = (name for name in able if name in named and all(map(self._keywords[name].is_own, written)))
        return next(knowing, (able or named)[0])

    def _keywords_of(self, schema: str) -> Keywords:
        if schema not in self._keywords:
            schemas = [schema, *self._population.header.schemas]
            self._keywords[schema] = Keywords(self._dictionary, schemas, {})
        return self._keywords[schema]


def sections_of(
    population: InstanceTable, *, rename_schema: bool = True
) -> list[tuple[DataSection, list[Instance]]]:
    return Sections(population, rename_schema=rename_schema).members()


def _is_alias(header: Header, loaded: Container[str]) -> bool:
    from express_meta.catalog.aliases import identifiers_in

    given: object = header.schema_identifiers
    strings = [each for each in (given if isinstance(given, list) else [given]) if isinstance(each, str)]
    return any(
        name in loaded
        for each in identifiers_in(strings)
        for name in (each.name, *each.other_forms(), *(found.schema for found in each.stand_ins()))
    )
