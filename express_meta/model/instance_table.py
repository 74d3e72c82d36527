"""The instances of one model: those of its file that are left, and then those that were added.

This is the bottom of the package. The decoder and the indexes read a model through it.
"""

import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, Protocol

from express_meta.binding.entity_binding import Binding
from express_meta.binding.instance import Instance
from express_meta.binding.records import RecordForm
from express_meta.binding.registry import Registry
from express_meta.dictionary import Entity
from express_meta.part21.exchange import Exchange


class RowDecoder(Protocol):
    """Turns the rows of a file's index into instances."""

    def instance(self, row: int) -> Instance:
        """The instance of one row, always the same object."""

    def instances(self, rows: Iterable[int]) -> list[Instance]:
        """The instance of each row."""

    def one_by_one(self, rows: Sequence[int]) -> Iterator[Instance]:
        """The same, for a loop."""

    def check_all(self) -> None:
        """Check every record, and report its faults."""


class FormTable(Protocol):
    """Knows what the keywords of a file's records mean."""

    forms: list[RecordForm]
    """One for each kind of record in the file's index."""


class InstanceTable:
    """Finds a model's instances by id, by row and by entity. A row is a record's position in the file."""

    decoder: RowDecoder
    """Gives instances and their values. It is the accelerator's if there is one."""
    python_decoder: FormTable
    """Knows the file's record forms and reports its faults. `decoder` falls back on it."""

    def __init__(
        self, model: Any, registry: Registry, exchange: Exchange, long_names: Mapping[str, str]
    ) -> None:
        self.model, self.registry, self.exchange, self.long_names = model, registry, exchange, long_names
        self.index, self.file, self.header = exchange.index, exchange.log.file, exchange.outline.header()
        self.schema_files = {source: source.name for source in registry.dictionary.sources}
        """The names that the schema files had for this model. Loading the same text again renames them."""
        self.removed: set[int] = set()
        self._added: dict[int, Instance] = {}
        self.latest: list[Instance] = []
        """The newest instances, by rising id. They go into the tables only when those are asked for."""
        self._filing = threading.RLock()
        self.retyped: dict[int, Instance] = {}
        """By row, the instances whose entities are no longer those of their records."""
        self._added_by_class: dict[type[Instance], set[Instance]] = {}
        self.next_id = self.index.highest_id + 1
        # A stamp is a token for the state of an edited instance. Each edit makes one; undo restores the last.
        self.stamps: dict[Instance, object] = {}
        self.comment_stamps: dict[Instance, object] = {}
        self._rare_rows: dict[tuple[int, ...], list[int]] = {}

    @property
    def added(self) -> dict[int, Instance]:
        """By id, the instances that have no record in the file."""
        if self.latest:
            self._file_latest()
        return self._added

    @property
    def added_by_class(self) -> dict[type[Instance], set[Instance]]:
        """The instances whose entities the file's index does not give: those of `added` and `retyped`."""
        if self.latest:
            self._file_latest()
        return self._added_by_class

    def _file_latest(self) -> None:
        with self._filing:  # Several threads may be reading the model.
            added, by_class = self._added, self._added_by_class
            for instance in self.latest:
                added[instance._id] = instance
                if (group := by_class.get(type(instance))) is None:
                    group = by_class[type(instance)] = set()
                group.add(instance)
            self.latest = []

    def added_in_order(self) -> list[Instance]:
        with self._filing:
            return [self._added[id] for id in sorted(self._added)] + self.latest

    def added_ids(self) -> tuple[set[int], range]:
        """The ids of `added`, in two parts: a set of the earlier ones, and a range of the latest."""
        with self._filing:
            latest = self.latest
            return set(self._added), range(latest[0]._id, latest[-1]._id + 1) if latest else range(0)

    @property
    def schema_name(self) -> str | None:
        """For messages: the first schema of the header that is loaded, or else the first that is."""
        schemas = self.registry.schemas
        named = (schemas[name].name for name in self.header.schemas if name in schemas)
        return next(named, None) or next(iter(schemas), None)

    def __len__(self) -> int:
        with self._filing:
            return len(self.index) - len(self.removed) + len(self._added) + len(self.latest)

    def get(self, id: int) -> Instance | None:
        row = self.index.row_of(id)
        return self.added.get(id) if row < 0 or row in self.removed else self.decoder.instance(row)

    def of_rows(self, rows: Iterable[int]) -> list[Instance]:
        """The instances of those of the file's rows that were not removed."""
        return self.decoder.instances(
            [row for row in rows if row not in self.removed] if self.removed else rows
        )

    def all(self) -> list[Instance]:
        found = self.of_rows(range(len(self.index)))
        found += self.added_in_order()
        return found

    def one_by_one(self) -> Iterator[Instance]:
        """What `all` gives now, for a loop."""
        rows: Sequence[int] = range(len(self.index))
        read = self.decoder.one_by_one(
            [row for row in rows if row not in self.removed] if self.removed else rows
        )
        return chain(read, added) if (added := self.added_in_order()) else read

    def select(self, wanted: Callable[[Binding], bool]) -> list[Instance]:
        """The instances whose entities are wanted, in order."""
        forms = enumerate(self.python_decoder.forms)
        rows = self._rows_of(tuple(kind for kind, form in forms if wanted(form.current_binding)))
        groups = (group for cls, group in self.added_by_class.items() if wanted(cls._binding))
        others = [each for group in groups for each in group]
        if self.retyped:
            found = self.of_rows([row for row in rows if row not in self.retyped])
            return sorted(found + others, key=self.order_of) if others else found
        return self.of_rows(rows) + sorted(others, key=self.order_of)

    def _rows_of(self, kinds: tuple[int, ...]) -> list[int]:
        """The rows of some kinds of record. That takes a pass over the index, so short results are cached."""
        rows = self._rare_rows.get(kinds)
        if rows is None:
            rows = self.index.rows_of_kinds(kinds)
            if len(rows) * 64 <= len(self.index):
                self._rare_rows[kinds] = rows
        return rows

    def extent(self, entity: Entity) -> list[Instance]:
        return self.select(lambda binding: entity in binding.layout.members)

    def unknown_keywords(self) -> set[str]:
        bindings = (
            *(form.binding for form in self.python_decoder.forms),
            *(cls._binding for cls in self.added_by_class),
        )
        return {keyword for binding in bindings for keyword in binding.unknown}

    def counts(self) -> Counter[str]:
        by_kind = Counter(self.index.kinds)
        by_kind.subtract(self.index.kinds[row] for row in (*self.removed, *self.retyped))
        counts = Counter[str]()
        for kind, count in by_kind.items():
            counts[self.python_decoder.forms[kind].binding.name] += count
        for cls, group in self.added_by_class.items():
            counts[cls._binding.name] += len(group)
        return +counts

    def order_of(self, instance: Instance) -> int:
        return instance._row if instance._row >= 0 else len(self.index) + instance._id

    def line_of(self, instance: Instance) -> int | None:
        return (
            None if instance._row < 0 else self.exchange.log.lines.locate(self.index.starts[instance._row])[0]
        )
