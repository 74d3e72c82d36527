"""Pickles an instance with all that it refers to, however long the chain, and each instance once.

Pickle recurses along references. So the first instance it meets names the others as empty shells, in a flat
list, and all values follow when every shell is known. Only the pickler can tell which instances it holds
already: it asks for the shells of the others alone. They are offered in rounds, each twice the last, which
keeps both the nesting and the wasted walking small.

Pickles refer to the `restore_` functions: keep their names and parameters.
"""

import threading
import weakref
from typing import Any

from express_meta.binding.graph import instances_in, portable_notes
from express_meta.binding.storage import Storage, blank, fill
from express_meta.binding.subclassing.state import set_state, state_of

_current = threading.local()


def reduce_instance(instance: Storage) -> tuple[Any, ...]:
    population = instance._population
    if population is not None and population.is_being_pickled():
        return restore_member, (population.model, instance._id)
    cls: Any = type(instance)
    walk = getattr(_current, "walk", lambda: None)()
    if walk is not None and instance in walk.offered:
        walk.fresh.append(instance)
        return restore_shell, (cls._handle or cls, walk)
    walk = _Walk(instance)
    return restore_shell, (cls._handle or cls, walk), _Round(walk)


class _Walk:
    """The search for what one instance refers to. Each shell holds it, which reveals an interruption."""

    def __init__(self, root: Storage) -> None:
        self.fresh = [root]
        self.expanded = 0
        self.seen = {root}
        self.offered: set[Storage] = set()
        self.budget = 1
        self._pickled = False

    def next_shells(self) -> list[Storage]:
        """What the newly pickled instances refer to, and as much of what lies beyond as the budget allows."""
        shells: list[Storage] = []
        for instance in self.fresh[self.expanded :]:
            self._extend(shells, instance)
        self.expanded = len(self.fresh)
        self.budget *= 2
        for instance in shells:
            if len(shells) >= self.budget:
                break
            self._extend(shells, instance)
        self.offered = set(shells)
        _current.walk = weakref.ref(self)
        return shells

    def _extend(self, shells: list[Storage], instance: Storage) -> None:
        for target in instances_in(instance._values):
            if target not in self.seen:
                self.seen.add(target)
                shells.append(target)

    def __reduce__(self) -> tuple[Any, ...]:
        if self._pickled:
            from pickle import PicklingError

            self.offered.clear()
            raise PicklingError("this pickler cannot follow an earlier, unfinished one: try again")
        self._pickled = True
        return tuple, ()


class _Round:
    def __init__(self, walk: _Walk) -> None:
        self.walk = walk

    def __reduce__(self) -> tuple[Any, ...]:
        if shells := self.walk.next_shells():
            return restore_round, (shells, _Round(self.walk))
        self.walk.seen.clear()
        contents = [
            (each, each._values, portable_notes(each), state_of(each) or None) for each in self.walk.fresh
        ]
        return restore_round, (None, contents)


def restore_member(model: Any, id: int) -> Any:
    return model[id]


def restore_shell(cls: type[Storage], walk: object) -> Storage:
    instance = blank(cls)
    fill(instance, [None] * len(cls._layout.slots))
    return instance


def restore_round(shells: object, rest: Any) -> Any:
    return rest


def restore_values(contents: list[tuple[Storage, Any, Any, Any]]) -> None:
    for instance, values, notes, fields in contents:
        fill(instance, values)
        if notes:
            instance._notes = notes
        if fields:
            set_state(instance, fields)
