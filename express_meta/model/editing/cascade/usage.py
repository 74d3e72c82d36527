"""Finds out whether an instance is still in use, at a cost that does not grow with its number of users."""

from __future__ import annotations

from collections import deque
from collections.abc import Container, Iterable, Iterator
from typing import Any

from express_meta.binding.instance import Instance
from express_meta.model.editing.cascade.ownership import Meanings
from express_meta.model.population import Population


class Usage:
    """Sees the model as it will be without the instances in `leaving`, a collection that grows.

    An instance is in use if a chain of users leads up from it to a root. A root is an instance that never had
    a user, is independent, has an anchor, or describes something that stays and is not `held`.
    """

    def __init__(self, population: Population, meanings: Meanings, leaving: Container[Instance]) -> None:
        self._population, self._meanings, self._leaving = population, meanings, leaving
        self.bereft: set[Instance] = set()
        """The instances that have lost a user, or something that they describe."""
        self.in_use: set[Instance] = set()
        """A cache of the instances found to be in use. It holds until a root or one of them is removed."""

    def unused_with(self, start: Instance) -> list[Instance]:
        """Find which of `start` and its direct or indirect users are unused. A cycle gives several at once.

        The search follows one user of each instance in turn, so that it stops at the nearest root.
        """
        if start in self.in_use or self._is_root(start):
            return []
        came_from: dict[Instance, Instance | None] = {start: None}
        used: dict[Instance, list[Instance]] = {start: []}
        queue = deque([(start, self._users(start), False)])
        while queue:
            instance, users, has_user = queue.popleft()
            if (user := next(users, None)) is None:
                if not has_user and instance not in self.bereft:
                    return self._found_root(instance, came_from)
                continue
            if user not in came_from:
                came_from[user], used[user] = instance, []
                if user in self.in_use or self._is_root(user):
                    return self._found_root(user, came_from)
                queue.append((user, self._users(user), False))
            used[user].append(instance)
            queue.append((instance, users, True))
        # A cycle that had no outside user even before this removal counts as a root.
        affected = _reached((each for each in used if each in self.bereft), used)
        staying = _reached((each for each in used if each not in affected), used)
        self.in_use |= staying
        return [each for each in used if each not in staying]

    def referrers(self, instance: Instance) -> Iterator[Instance]:
        """The referrers that stay, in no order. They come in growing batches, as few are needed."""
        seen: set[Instance] = set()
        limit = 4
        while True:
            batch = self._population.some_users(instance, limit)
            yield from (each for each in batch if each not in seen and each not in self._leaving)
            if len(batch) < limit:
                return
            seen.update(batch)
            limit *= 4

    def _users(self, instance: Instance) -> Iterator[Instance]:
        tying = self._meanings.of(instance).tying
        if tying and not self._population.some_users(instance, 1):
            yield from self._staying(instance._values[position] for position in tying)
        for referrer in self.referrers(instance):
            if not self._only_describes(referrer, instance):
                yield referrer

    def _only_describes(self, referrer: Instance, instance: Instance) -> bool:
        if not (describing := self._meanings.of(referrer).describing):
            return False
        occurrences = self._population.occurrences
        positions = {at for at in range(len(referrer._values)) if occurrences(referrer, at, instance)}
        return bool(positions) and positions <= describing

    def _is_root(self, instance: Instance) -> bool:
        traits = self._meanings.of(instance)
        if traits.independent or self._population.anchors.names_of.get(instance):
            return True
        described = self._staying(instance._values[position] for position in traits.describing)
        return not traits.held and next(described, None) is not None

    def _staying(self, values: Iterable[Any]) -> Iterator[Instance]:
        for value in values:
            if isinstance(value, list):
                yield from self._staying(value)
            elif isinstance(value, Instance) and value not in self._leaving:
                yield value

    def _found_root(
        self, root: Instance | None, came_from: dict[Instance, Instance | None]
    ) -> list[Instance]:
        while root is not None:
            self.in_use.add(root)
            root = came_from[root]
        return []


def _reached(starts: Iterable[Instance], used: dict[Instance, list[Instance]]) -> set[Instance]:
    pending = list(starts)
    found = set(pending)
    while pending:
        for each in used[pending.pop()]:
            if each not in found:
                found.add(each)
                pending.append(each)
    return found
