"""Remembers which copy `add` made of each instance of another model, and whether the two are still equal."""

from __future__ import annotations

import threading
import weakref
from collections.abc import Iterable, Sequence
from typing import Any

from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.values import Reference, TypedParameter

# Several threads may add from one model at once, as that only reads it.
_subscribing = threading.Lock()


class Copies:
    """The copies in one model, and the models that hold copies of its own instances.

    A copy is *current* if it is known to equal its original at every depth. An edit on either side takes that
    status from the copy and from the copies that lead to it, and `add` compares only those again. So a loop
    of `add` calls does not walk what its elements share.
    """

    def __init__(self) -> None:
        # No table holds an instance of another model strongly, which would keep that model alive.
        self._latest: weakref.WeakKeyDictionary[Instance, Instance] = weakref.WeakKeyDictionary()
        self._current: dict[Instance, list[Instance]] = {}
        """Each current copy, with the copies that refer to it."""
        self._subscribers: dict[Instance, list[weakref.ref[Copies]]] = {}
        """For an instance of this model, the tables that hold a copy of it."""

    def of(self, original: Instance) -> Instance | None:
        """The latest copy of `original`, which may have been edited or removed since."""
        return self._latest.get(original)

    def is_current(self, original: Instance) -> bool:
        return self._latest.get(original) in self._current

    def edited(self, instance: Instance) -> None:
        """Note that an instance of this model has changed, or has left it."""
        if not (self._current or self._subscribers):
            return
        self._expire(instance)
        for subscriber in self._subscribers.pop(instance, ()):
            if (copies := subscriber()) is not None:
                copies._expire(copies._latest.get(instance))

    def outdated(self, originals: Sequence[Instance], population: object) -> list[Instance]:
        """Those of `originals` that have no equal copy in `population`, in the same order.

        Whatever they refer to must be among them, or current.
        """
        users: dict[Instance, list[Instance]] = {}
        pending = []
        for original in originals:
            copy = self._latest.get(original)
            if (
                copy is None
                or copy._population is not population
                or type(copy) is not type(original)
                or not self._same(original._values, copy._values)
            ):
                pending.append(original)
            else:
                for target in instances_in(original._values):
                    users.setdefault(target, []).append(original)
        found = set()
        while pending:
            found.add(original := pending.pop())
            pending += users.pop(original, ())
        return [each for each in originals if each in found]

    def record(self, originals: Iterable[Instance], fresh: dict[Instance, Instance]) -> None:
        """Note that each of `originals` equals its copy, which for some is a new one in `fresh`."""
        self._latest.update(fresh)
        pairs, subscriber = [(each, self._latest[each]) for each in originals], weakref.ref(self)
        self._current.update((copy, []) for _, copy in pairs)
        with _subscribing:
            for original, copy in pairs:
                for target in instances_in(copy._values):
                    self._current[target].append(copy)
                subscribers = original._population.copies._subscribers.setdefault(original, [])
                while subscribers and subscribers[-1]() in (None, self):
                    subscribers.pop()
                subscribers.append(subscriber)

    def _expire(self, copy: Instance | None) -> None:
        pending = [copy] if copy in self._current else []
        while pending:
            pending += self._current.pop(pending.pop(), ())

    def _same(self, original: Any, copy: Any) -> bool:
        """Whether two values are equal, taking each instance to equal its latest copy."""
        if isinstance(original, Instance):
            return copy is not None and self._latest.get(original) is copy
        if type(original) is not type(copy):
            return False
        if isinstance(original, list | tuple):
            return len(original) == len(copy) and all(map(self._same, original, copy))
        if isinstance(original, TypedParameter):
            return self._same((original.keyword, original.value), (copy.keyword, copy.value))
        if isinstance(original, Reference):
            return bool(original.uri == copy.uri)  # The copy of a dangling reference has an id of its own.
        return repr(original) == repr(copy) if isinstance(original, float) else bool(original == copy)
