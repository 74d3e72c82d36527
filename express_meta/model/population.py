"""`Population`: a model's instances together with its indexes, its history and its cached results."""

from __future__ import annotations

import weakref
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import product
from threading import get_ident
from typing import Any, Protocol

from express_meta.accelerator import COMPILED
from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.binding.registry import Registry
from express_meta.binding.storage import place, place_all
from express_meta.dictionary import Attribute, Entity
from express_meta.model.anchors import Anchors
from express_meta.model.copies import Copies
from express_meta.model.instance_table import InstanceTable
from express_meta.model.journal import Journal
from express_meta.model.mends import Mends
from express_meta.model.reader import garbage_collection as collecting
from express_meta.model.reader.decoding import Decoder
from express_meta.model.referrers import Referrers
from express_meta.model.saved_state import SavedState
from express_meta.model.text_index import TextIndex
from express_meta.part21.exchange import Exchange
from express_meta.rules.memo import Memo, Source


class Observer(Protocol):
    """An index that is told of each change to a population, undo and redo included."""

    def entered(self, instance: Instance) -> None: ...
    def left(self, instance: Instance) -> None: ...
    def changed(
        self, user: Instance, position: int, removed: Sequence[Any], added: Sequence[Any]
    ) -> None: ...


class Population(InstanceTable):
    """The instances of one model, with its undo history and the indexes that edits keep up to date.

    `Model` wraps it for users. Other packages may use only the members that docs/internals.md lists.
    """

    python_decoder: Decoder

    def __init__(
        self, model: Any, registry: Registry, exchange: Exchange, long_names: Mapping[str, str]
    ) -> None:
        super().__init__(model, registry, exchange, long_names)
        self.referrers: Referrers | None = None
        self.text_indexes: dict[Hashable, TextIndex] = {}
        self.observers: list[Observer] = []
        self.indexes: dict[Hashable, Any] = {}
        """Other packages' indexes that outlast edits, as `observers` keep them up to date."""
        self.copies = Copies()
        self.memo: dict[Any, Any] = {}
        """A cache for results computed from the whole model. Every edit empties it."""
        self.journal = Journal(self, self.memo.clear)
        self.mends = Mends()
        self.results = Memo()
        """The results of rules and derived attributes. An edit drops only those that depend on it."""
        self.checked = False
        """Whether every record has had its faults reported."""
        self.pickling: weakref.WeakValueDictionary[int, object] = weakref.WeakValueDictionary()
        """By thread: an object that lives as long as the pickler which took the model."""
        self.python_decoder = Decoder(self)
        self.decoder = self.python_decoder
        if COMPILED:
            from express_meta.model.reader.plans import compiled_decoder

            self.decoder = compiled_decoder(self, self.python_decoder)
        self.mark_saved()
        collecting.watch(self)

    @cached_property
    def anchors(self) -> Anchors:
        return Anchors(self.exchange.outline, self.python_decoder.resolve)

    def users(self, instance: Instance) -> list[Instance]:
        return (self.referrers or self._start_referrers()).of(instance)

    def with_text(self, entity: Entity, attribute: str, text: str) -> list[Instance]:
        """The instances of `entity` that have `text` in an attribute, which the first call indexes."""
        if (entity, attribute) not in self.text_indexes:
            self.text_indexes[entity, attribute] = TextIndex(self, entity, attribute)
        return self.text_indexes[entity, attribute].find(text)

    def some_users(self, instance: Instance, limit: int) -> list[Instance]:
        return (self.referrers or self._start_referrers()).some_of(instance, limit)

    def users_in_role(self, instance: Instance, entity: Entity, original: Attribute) -> list[Instance]:
        return (self.referrers or self._start_referrers()).in_role(instance, entity, original)

    def occurrences(self, user: Instance, position: int, instance: Instance) -> int:
        return (self.referrers or self._start_referrers()).occurrences(user, position, instance)

    def _start_referrers(self) -> Referrers:
        self.referrers = Referrers(self)
        return self.referrers

    def new_id(self) -> int:
        self.next_id += 1
        return self.next_id - 1

    def take_in(self, instances: list[Instance]) -> None:
        """Enter instances that are new to the model, under the next ids, as a change to undo.

        The accelerator's `Walker.join` does the same where there is no index to tell.
        """
        if not instances:
            return
        first = self.next_id
        self.next_id += len(instances)
        if self.referrers or self.observers or self.text_indexes or not self.results.is_empty:
            for id, instance in enumerate(instances, first):
                place(instance, self, id, -1)
                self.latest.append(instance)
                self._announce(instance)
        else:
            place_all(instances, self, first)
            self.latest += instances
        self.journal.note_arrival(first, self.next_id)

    def enter(self, instance: Instance, id: int, row: int) -> None:
        place(instance, self, id, row)
        if row >= 0:
            self.removed.remove(row)
            if not self._is_as_read(instance):
                self.retyped[row] = instance
                self.added_by_class.setdefault(type(instance), set()).add(instance)
        else:
            self.added[id] = instance
            self.added_by_class.setdefault(type(instance), set()).add(instance)
        self._announce(instance)

    def _announce(self, instance: Instance) -> None:
        """Tell the indexes of an instance that has entered."""
        for index in self.text_indexes.values():
            index.changed.add(instance)
        if self.referrers:
            self.referrers.entered(instance)
        for observer in self.observers:
            observer.entered(instance)
        if not self.results.is_empty:
            # Nothing has read its values yet, but it is a new user of the instances in them.
            slots = zip(instance._layout.slots, instance._values, strict=False)
            roles = (slot.original for slot, value in slots if instances_in([value]))
            self.results.note(instance, (*roles, *instance._layout.members, Source.REFERENCES))

    def leave(self, instance: Instance) -> None:
        if instance._row >= 0:
            self.removed.add(instance._row)
            if self.retyped and self.retyped.pop(instance._row, None) is not None:
                self.added_by_class[type(instance)].remove(instance)
        else:
            del self.added[instance._id]
            self.added_by_class[type(instance)].remove(instance)
        if self.referrers:
            self.referrers.left(instance)
        for observer in self.observers:
            observer.left(instance)
        if not self.results.is_empty:
            # Outside the model, its values can change unseen, and it can then be added again.
            self.results.note(instance, (*instance._layout.positions, *instance._layout.members, *Source))

    @contextmanager
    def retyping(self, instance: Instance) -> Iterator[None]:
        """A block in which `instance` gets other entities. The indexes see it removed and added again."""
        # An observer may file a reference by the entities of its target.
        uses = [
            (user, position, [instance] * count)
            for user in (self.users(instance) if self.observers else ())
            for position in range(len(user._values))
            if user is not instance and (count := self.occurrences(user, position, instance))
        ]
        for observer, (user, position, references) in product(self.observers, uses):
            observer.changed(user, position, references, ())
        self.leave(instance)
        try:
            yield
        finally:
            self.enter(instance, instance._id, instance._row)
            for observer, (user, position, references) in product(self.observers, uses):
                observer.changed(user, position, (), references)
            self.results.note_retyped()

    def _is_as_read(self, instance: Instance) -> bool:
        """Whether an instance of the file is of the entities that its record names."""
        now, read = instance._binding, self.python_decoder.forms[self.index.kinds[instance._row]].cls._binding
        return now.layout is read.layout and now.unknown == read.unknown

    def value_changed(
        self, instance: Instance, position: int, removed: Sequence[Any], added: Sequence[Any]
    ) -> None:
        """Bring the indexes up to date, after a value or some of its elements have been replaced."""
        # The instance has no stamp yet, so only being held keeps the decoder from releasing its new values.
        values = instance._values
        for index in self.text_indexes.values():
            index.changed.add(instance)
        for observer in self.observers:
            observer.changed(instance, position, removed, added)
        if self.referrers is None and self.results.is_empty:
            return
        refers = bool(instances_in(added) or instances_in(removed))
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
            if any(isinstance(value, list) for value in (values[position], *removed)):
                changed.append(Source.AGGREGATES)
            self.results.note(instance, changed)

    def mark_saved(self) -> None:
        self.saved = SavedState(self, self.journal.version)

    @property
    def unsaved(self) -> bool:
        return self.saved.differs(self.journal.version)

    def is_being_pickled(self) -> bool:
        """Whether a pickler that is still at work in this thread holds the model."""
        return get_ident() in self.pickling
