"""Makes an instance of a record when it is first asked for, and decodes it when a value is first touched."""

from __future__ import annotations

import threading
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from typing import Any

from express_meta.binding.domains.domain import Reading
from express_meta.binding.instance import Instance, fill_once, notes_of
from express_meta.binding.records import Fault, RecordForm
from express_meta.binding.storage import blank, place
from express_meta.diagnostics import value_codes
from express_meta.model.instance_table import InstanceTable
from express_meta.model.keywords import Keywords, sections_apart
from express_meta.model.reader.garbage_collection import paused
from express_meta.values import Reference

_MANY = 1_000


class Decoder:
    """Decodes records, and reports where they break the schema. The accelerator hands it every faulty one."""

    def __init__(self, population: InstanceTable) -> None:
        self._population, self._exchange, self._index = population, population.exchange, population.index
        self._lock = threading.RLock()
        self.made: list[Any] = [None] * len(self._index)
        """The instance of each row, once there is one."""
        self.forms = [self._form(kind) for kind in range(len(self._index.kind_table))]
        if sections := sections_apart(self._exchange.outline, population.registry.dictionary):
            self._tell_apart(sections)

    def _form(self, kind: int, *schemas: str) -> RecordForm:
        population, (words, external) = self._population, self._index.kind_table[kind]
        keywords = Keywords(
            population.registry.dictionary, [*schemas, *population.header.schemas], population.long_names
        )
        return RecordForm(population.registry, words, [keywords.entity(word) for word in words], external)

    def _tell_apart(self, sections: list[tuple[int, str]]) -> None:
        """Give a keyword a separate kind in each DATA section whose schema means another entity by it."""
        index, kinds = self._index, dict[tuple[int, str], int]()
        fences = [*(bisect_left(index.starts, start) for start, _ in sections), len(index)]
        for at, (_, schema) in enumerate(sections):
            for row in range(fences[at], fences[at + 1]):
                kind = index.kinds[row]
                if (kind, schema) not in kinds:
                    form = self._form(kind, schema)
                    kinds[kind, schema] = (
                        kind if form.entities == self.forms[kind].entities else len(self.forms)
                    )
                    if kinds[kind, schema] != kind:
                        self.forms.append(form)
                        index.kind_table.append(index.kind_table[kind])
                index.kinds[row] = kinds[kind, schema]

    def instance(self, row: int) -> Instance:
        if self.made[row] is None:
            instance = blank(self.forms[self._index.kinds[row]].cls)
            place(instance, self._population, self._index.ids[row], row)
            with self._lock:
                if self.made[row] is None:
                    self.made[row] = instance
        return self.made[row]  # type: ignore[no-any-return]

    def instances(self, rows: Iterable[int]) -> list[Instance]:
        wanted = list(rows)
        with paused() if len(wanted) > _MANY else nullcontext():
            return list(map(self.instance, wanted))

    def one_by_one(self, rows: Sequence[int]) -> Iterator[Instance]:
        return iter(self.instances(rows))

    def decode(self, instance: Instance) -> tuple[Any, ...]:
        row = instance._row
        reading = Reading(self.resolve, self._population.long_names)
        values, surplus, faults = self.forms[self._index.kinds[row]].decode(
            self._exchange.parts(row), reading
        )
        with self._lock:
            if (stored := instance._stored) is not None:
                return stored
            # Store the values last: other threads skip the lock as soon as they see them.
            if surplus:
                notes_of(instance)["surplus"] = surplus
            if faults:
                self._report(row, faults)
            stored = fill_once(instance, values)
        if faults and not self._exchange.log.strict:
            self._exchange.log.warn_once()
        return stored

    def check_all(self) -> None:
        """Check every record, and report its faults."""
        for instance in self.instances(range(len(self.made))):
            if instance._stored is None:
                self.decode(instance)

    def resolve(self, reference: Reference) -> Any:
        row = self._index.row_of(reference.id)
        if row >= 0:
            return self.instance(row) if (made := self.made[row]) is None else made
        outside = self._exchange.outline.references.get(f"#{reference.id}")
        return Reference(reference.id, str(outside.value)) if outside else reference

    def report_forms(self) -> None:
        """Report what the keywords alone show: unknown entities, once each, and illegal combinations."""
        index, schema = self._index, self._population.schema_name
        unknown: dict[str, list[int]] = {}
        faults = {kind: found for kind, form in enumerate(self.forms) if (found := list(form.faults()))}
        for kind, form in enumerate(self.forms):
            for keyword in form.binding.unknown:
                if schema and not keyword.startswith("!"):
                    unknown.setdefault(keyword, []).append(kind)
        counts = Counter(index.kinds) if unknown else Counter()
        rows = reversed(index.rows_of_kinds(kind for kinds in unknown.values() for kind in kinds))
        first_rows = {index.kinds[row]: row for row in rows}
        for keyword, kinds in unknown.items():
            if count := sum(counts[kind] for kind in kinds):
                lack = (
                    "has only a type named" if keyword in self._population.registry.types else "has no entity"
                )
                kept = "its instance is" if count == 1 else f"its {count:,} instances are"
                message = f"{schema} {lack} {keyword}; {kept} kept as found"
                first = min(first_rows[kind] for kind in kinds if counts[kind])
                self._report(first, [Fault(value_codes.UNKNOWN_ENTITY, message)])
        for row in index.rows_of_kinds(faults):
            self._report(row, faults[index.kinds[row]])

    def _report(self, row: int, faults: list[Fault]) -> None:
        log = self._exchange.log
        starts = self._exchange.parameter_starts(row) if any(fault.place for fault in faults) else []
        for code, message, attribute, at in dict.fromkeys(faults):
            offset = starts[at[0]][at[1]] if at else self._index.starts[row]
            log.report(log.at(code, message, offset, self._index.ids[row], attribute))
