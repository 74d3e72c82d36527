"""The instances of one model: those of its file that are left, and then those that were added."""

from __future__ import annotations

import weakref
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from copy import deepcopy
from functools import cached_property
from threading import get_ident
from typing import TYPE_CHECKING, Any

from express_meta.accelerator import COMPILED
from express_meta.binding.classes import Binding
from express_meta.binding.graph import comment_of, instances_in
from express_meta.binding.instance import Instance
from express_meta.binding.registry import Registry
from express_meta.binding.storage import place
from express_meta.dictionary import Attribute, Entity
from express_meta.model.anchors import Anchors
from express_meta.model.editing import adding as editing
from express_meta.model.editing.changes import Assignment, Comment, Splice
from express_meta.model.editing.copies import Copies
from express_meta.model.editing.journal import Journal
from express_meta.model.reader import garbage_collection as collecting
from express_meta.model.reader.decoding import Decoder
from express_meta.model.referrers import Referrers
from express_meta.part21.exchange import Exchange
from express_meta.rules.memo import Memo, Source
from express_meta.values import Aggregate

if TYPE_CHECKING:
    from express_meta.model.model import Model


class Population:
    """What an instance knows as its `_model`. `Model` is its public face."""

    def __init__(
        self, model: Model, registry: Registry, exchange: Exchange, long_names: Mapping[str, str]
    ) -> None:
        self.model, self.registry, self.exchange, self.long_names = model, registry, exchange, long_names
        self.index, self.file, self.header = exchange.index, exchange.log.file, exchange.outline.header()
        self.schema_files = {source: source.name for source in registry.dictionary.sources}
        """The names that the schema files had for this model. Loading the same text again renames them."""
        self.removed: set[int] = set()
        self.added: dict[int, Instance] = {}
        self.added_by_class: dict[type[Instance], set[Instance]] = {}
        self.next_id = self.index.highest_id + 1
        # An edit gives its instance a new stamp, and undoing it brings back the one before, or none.
        self.stamps: dict[Instance, object] = {}
        self.comment_stamps: dict[Instance, object] = {}
        self.referrers: Referrers | None = None
        self.copies = Copies()
        self.journal = Journal(self)
        self.memo: dict[Any, Any] = {}
        """Free for what is worked out from the whole model. Every edit empties it."""
        self.results = Memo()
        """The results of rules and derived attributes. An edit drops only those that depend on it."""
        self._rare_rows: dict[tuple[int, ...], list[int]] = {}
        self.checked = False
        """Whether every record has had its faults reported."""
        self.pickling: weakref.WeakValueDictionary[int, object] = weakref.WeakValueDictionary()
        """By thread: an object that lives as long as the pickler which took the model."""
        # `records` knows the file's forms and faults. Instances and values come from `decoder`, which is the
        # accelerator's if there is one.
        self.records = self.decoder = Decoder(self)
        if COMPILED:
            from express_meta.model.reader.plans import compiled_decoder

            self.decoder = compiled_decoder(self)
        self.mark_saved()
        collecting.watch(self)

    @cached_property
    def anchors(self) -> Anchors:
        return Anchors(self)

    @property
    def schema_name(self) -> str | None:
        """For messages: the first schema of the header that is loaded, or else the first that is."""
        schemas = self.registry.schemas
        named = (schemas[name].name for name in self.header.schemas if name in schemas)
        return next(named, None) or next(iter(schemas), None)

    def __len__(self) -> int:
        return len(self.index) - len(self.removed) + len(self.added)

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
        found += (self.added[id] for id in sorted(self.added))
        return found

    def select(self, wanted: Callable[[Binding], bool]) -> list[Instance]:
        """The instances whose entities are wanted, in order."""
        forms = enumerate(self.records.forms)
        rows = self._rows_of(tuple(kind for kind, form in forms if wanted(form.current_binding)))
        groups = (group for cls, group in self.added_by_class.items() if wanted(cls._binding))
        return self.of_rows(rows) + sorted((each for group in groups for each in group), key=self.order_of)

    def _rows_of(self, kinds: tuple[int, ...]) -> list[int]:
        """Finding rows takes a pass over the whole index, so they are kept where they are few."""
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
            *(form.binding for form in self.records.forms),
            *(cls._binding for cls in self.added_by_class),
        )
        return {keyword for binding in bindings for keyword in binding.unknown}

    def counts(self) -> Counter[str]:
        by_kind = Counter(self.index.kinds)
        by_kind.subtract(self.index.kinds[row] for row in self.removed)
        counts = Counter[str]()
        for kind, count in by_kind.items():
            counts[self.records.forms[kind].binding.name] += count
        for cls, group in self.added_by_class.items():
            counts[cls._binding.name] += len(group)
        return +counts

    def users(self, instance: Instance) -> list[Instance]:
        return (self.referrers or self._start_referrers()).of(instance)

    def users_in_role(self, instance: Instance, entity: Entity, original: Attribute) -> list[Instance]:
        return (self.referrers or self._start_referrers()).in_role(instance, entity, original)

    def occurrences(self, user: Instance, position: int, instance: Instance) -> int:
        return (self.referrers or self._start_referrers()).occurrences(user, position, instance)

    def _start_referrers(self) -> Referrers:
        self.referrers = Referrers(self)
        return self.referrers

    def order_of(self, instance: Instance) -> int:
        return instance._row if instance._row >= 0 else len(self.index) + instance._id

    def line_of(self, instance: Instance) -> int | None:
        return (
            None if instance._row < 0 else self.exchange.log.lines.locate(self.index.starts[instance._row])[0]
        )

    def record_of(self, instance: Instance) -> str:
        from express_meta.model.writer.splicing import record_text

        return record_text(self, instance)

    def new_id(self) -> int:
        self.next_id += 1
        return self.next_id - 1

    def enter(self, instance: Instance, id: int, row: int) -> None:
        place(instance, self, id, row)
        if row >= 0:
            self.removed.remove(row)
        else:
            self.added[id] = instance
            self.added_by_class.setdefault(type(instance), set()).add(instance)
        if self.referrers:
            self.referrers.entered(instance)
        if not self.results.is_empty:
            # Nothing has read its values yet, but it is a new user of the instances in them.
            slots = zip(instance._layout.slots, instance._values, strict=False)
            roles = (slot.original for slot, value in slots if instances_in([value]))
            self.results.note(instance, (*roles, *instance._layout.members, Source.REFERENCES))

    def leave(self, instance: Instance) -> None:
        if instance._row >= 0:
            self.removed.add(instance._row)
        else:
            del self.added[instance._id]
            self.added_by_class[type(instance)].remove(instance)
        if self.referrers:
            self.referrers.left(instance)
        if not self.results.is_empty:
            # Outside the model, its values can change unseen, and it can then be added again.
            self.results.note(instance, (*instance._layout.positions, *instance._layout.members, *Source))

    def value_changed(
        self, instance: Instance, position: int, removed: Sequence[Any], added: Sequence[Any]
    ) -> None:
        """Bring the indexes up to date, after a value or some of its elements have been replaced."""
        if self.referrers is None and self.results.is_empty:
            return
        refers = bool(instances_in((*added, *removed)))
        log = self.exchange.log
        # The text of a faulty record may have references that its values lack, and an edit drops that text.
        if self.referrers and (refers or (log.diagnostics and log.of_instance(instance._id))):
            self.referrers.changed(instance, position, removed, added)
        if not self.results.is_empty:
            changed: list[Hashable] = [
                slot.original for slot in instance._layout.slots[position : position + 1]
            ]
            if refers:
                changed.append(Source.REFERENCES)
            if any(isinstance(value, list) for value in (instance._values[position], *removed)):
                changed.append(Source.AGGREGATES)
            self.results.note(instance, changed)

    def assign(self, instance: Instance, position: int, value: Any) -> None:
        editing.apply_with_targets(self, Assignment(instance, position, value), [value])

    def splice(
        self, instance: Instance, aggregate: Aggregate[Any], start: int, stop: int, added: list[Any]
    ) -> None:
        if added or stop > start:
            editing.apply_with_targets(self, Splice(instance, aggregate, start, stop, added), added)

    def set_comment(self, instance: Instance, text: str | None) -> None:
        if text != comment_of(instance):
            self.journal.apply(Comment(instance, text))

    def mark_saved(self) -> None:
        self._saved_state = self.journal.version, deepcopy(self.header)
        self._saved_ids, self._saved_removed = set(self.added), set(self.removed)
        self._saved_stamps = dict(self.stamps), dict(self.comment_stamps)

    @property
    def unsaved(self) -> bool:
        return self._saved_state != (self.journal.version, self.header)

    def is_new(self, instance: Instance) -> bool:
        return (
            instance._row in self._saved_removed
            if instance._row >= 0
            else instance._id not in self._saved_ids
        )

    def is_changed(self, instance: Instance) -> bool:
        pairs = zip((self.stamps, self.comment_stamps), self._saved_stamps, strict=True)
        return any(now.get(instance) is not then.get(instance) for now, then in pairs)

    def edited(self) -> list[Instance]:
        """The instances that are new or changed, in order."""
        suspects = {*self.added.values(), *self.decoder.instances(self._saved_removed - self.removed)}
        suspects.update(self.stamps, self.comment_stamps, *self._saved_stamps)
        present = (each for each in suspects if each._model is self)
        return sorted((x for x in present if self.is_new(x) or self.is_changed(x)), key=self.order_of)

    def is_being_pickled(self) -> bool:
        """Whether a pickler that is still at work in this thread holds the model."""
        return get_ident() in self.pickling
