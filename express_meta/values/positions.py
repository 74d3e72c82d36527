"""Finds an instance in a large aggregate without a scan, while elements come and go."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any

from express_meta.values.defined import EntityValue
from express_meta.values.parameters import TypedParameter
from express_meta.values.shapes import identity

SCANNED = 128
"""Up to this length, a scan is as quick."""


class Positions:
    """Each element has a rank, and ranks rise along the aggregate, so bisection turns one into a position.

    Unlike a position, a rank stays as it is when an element before it is inserted or removed.
    """

    __slots__ = ("_ranks", "_ranks_of", "nested")

    def __init__(self, elements: Sequence[Any]) -> None:
        self._ranks: list[float] = list(range(len(elements)))
        self._ranks_of: dict[EntityValue, set[float]] = {}
        self.nested = 0
        """How many elements may have instances inside them, which are not indexed."""
        self._enter(elements, self._ranks)

    def count(self, instance: EntityValue) -> int:
        return len(self._ranks_of.get(instance, ()))

    def of(self, instance: EntityValue) -> list[int]:
        """Its positions, in order."""
        return sorted(bisect_left(self._ranks, rank) for rank in self._ranks_of.get(instance, ()))

    def replace(self, start: int, removed: Sequence[Any], added: Sequence[Any]) -> bool:
        """Follow a change of the aggregate. False means that no rank was left, and this index is useless."""
        stop = start + len(removed)
        old = self._ranks[start:stop]
        new = old[: len(added)] if len(added) <= len(old) else self._between(start, stop, len(added))
        if new is None:
            return False
        for element, rank in zip(removed, old, strict=True):
            if isinstance(element, EntityValue):
                self._ranks_of[element].remove(rank)
                if not self._ranks_of[element]:
                    del self._ranks_of[element]
            else:
                self.nested -= _is_nested(element)
        self._enter(added, new)
        self._ranks[start:stop] = new
        return True

    def _enter(self, elements: Sequence[Any], ranks: Sequence[float]) -> None:
        for element, rank in zip(elements, ranks, strict=True):
            if isinstance(element, EntityValue):
                self._ranks_of.setdefault(element, set()).add(rank)
            else:
                self.nested += _is_nested(element)

    def _between(self, start: int, stop: int, count: int) -> list[float] | None:
        """`count` rising ranks that fit between the elements before `start` and those from `stop` on."""
        ranks, at_end = self._ranks, stop >= len(self._ranks)
        low = ranks[start - 1] if start else 0 if at_end else ranks[stop] - count - 1
        high = low + count + 1 if at_end else ranks[stop]
        new = [low + (high - low) * number / (count + 1) for number in range(1, count + 1)]
        return new if all(one < other for one, other in pairwise([low, *new, high])) else None


class Lookups:
    """The indexes of one aggregate. They share one slot, since most aggregates never need either."""

    __slots__ = ("counts", "positions")

    def __init__(self) -> None:
        self.counts: Counter[Hashable] | None = None
        """How often each element occurs, where duplicates are refused."""
        self.positions: Positions | None = None

    def replace(self, start: int, removed: Sequence[Any], added: Sequence[Any]) -> None:
        """Follow a change of the aggregate."""
        if self.counts is not None:
            self.counts.subtract(map(identity, removed))
            self.counts.update(map(identity, added))
        if self.positions and not self.positions.replace(start, removed, added):
            self.positions = None


def _is_nested(element: Any) -> bool:
    return isinstance(element, list | tuple | TypedParameter)
