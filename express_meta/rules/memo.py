"""Keeps the results of evaluations on one population, and drops those that an edit may have changed.

There is one table for each function, derived attribute or index. It records what its results were computed
from: attributes, entities' extents and other tables. An edit to an attribute drops the tables that read that
attribute of any instance, and then the tables that read those.
"""

from collections.abc import Hashable, Iterable
from enum import Enum, auto
from threading import Lock
from typing import Any


class Source(Enum):
    """What a table can depend on that is wider than one attribute."""

    EVERYTHING = auto()
    REFERENCES = auto()
    """Which instance refers to which, through any attribute."""
    AGGREGATES = auto()
    """The elements of any aggregate."""

    __hash__ = object.__hash__  # That of `Enum` is Python code, and rules hash these all the time.


class Results(dict[Any, Any]):
    """One table. If `edited` is a set, the instances that are edited, added or removed are put into it."""

    __slots__ = ("edited", "reads")

    def __init__(self) -> None:
        self.reads: set[Hashable] = set()
        self.edited: set[Any] | None = None


class Tables(dict[Hashable, Results]):
    """The tables by key. One that uses another has the other's key among its `reads`."""

    def __missing__(self, key: Hashable) -> Results:
        return self.setdefault(key, Results())


class Memo:
    """Edits are only noted. The tables are checked against them when the next evaluation starts."""

    def __init__(self) -> None:
        self._tables = Tables()
        self._changed: set[Hashable] = set()
        self._edited: set[Any] = set()
        self._retyped = False
        self._lock = Lock()
        self.is_empty = True
        """Until the first evaluation, edits need not be noted."""

    def note(self, instance: Any, changed: Iterable[Hashable]) -> None:
        """Call this after an edit, with the first declarations, entities and sources that it changed."""
        with self._lock:
            self._changed.update(changed)
            self._edited.add(instance)

    def note_retyped(self) -> None:
        """Call this too after an edit that gave an instance other entities.

        Any result may depend on those, and none records it. Only the tables that follow edits are kept.
        """
        self._retyped = not self.is_empty

    def current(self) -> Tables:
        """The tables that hold for the population as it is now."""
        with self._lock:
            self.is_empty = False
            if self._edited:
                self._drop_stale()
            return self._tables

    def clear(self) -> None:
        with self._lock:
            self._tables = Tables()

    def _drop_stale(self) -> None:
        # A run that is still under way is left with an empty mapping of its own, so that it cannot put stale
        # results among those that are kept.
        kept = Tables(self._tables)
        self._tables.clear()
        stale = {Source.EVERYTHING, *self._changed}
        if self._retyped:
            kept = Tables({key: x for key, x in kept.items() if x.edited is not None and not x.reads})
            self._retyped = False
        while stale := {key for key, table in kept.items() if not table.reads.isdisjoint(stale)}:
            for key in stale:
                del kept[key]
        for table in kept.values():
            if table.edited is not None:
                table.edited |= self._edited
        self._tables, self._changed, self._edited = kept, set(), set()
