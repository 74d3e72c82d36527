"""Who refers to whom, and through which attribute. Edits keep the answers up to date.

Unedited records are looked up in the file's index. References from edited and new instances are counted here.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.dictionary import Attribute, Entity
from express_meta.model.instance_table import InstanceTable

# Up to this many references, a scan is as quick as an index.
_FEW = 24


class Referrers:
    """The index of references. It is built at the first query, and updated by every change after that.

    The accelerator's `InverseReader` gives what `in_role` gives, for a target with `few` referrers.
    """

    def __init__(self, population: InstanceTable) -> None:
        self._population, self.few = population, _FEW
        self._tracked: set[Instance] = set()
        """The edited and new instances, for which the file's index is out of date."""
        self._counts: dict[Instance, dict[Instance, int]] = {}
        """For each target, how often each tracked instance refers to it."""
        self._members: dict[Instance, dict[int, Counter[Instance]]] = {}
        """For each large aggregate that was searched, by its holder and position: the instances in it."""
        self._roles: dict[Instance, dict[tuple[Entity, Attribute], dict[Instance, int]]] = {}
        """For each target with many referrers, and each role that was asked for: the users, with counts."""
        self._as_read: dict[Instance, list[Instance]] = {}
        """For `some_of`: a target's many referrers in the file, less those seen to be edited or removed."""
        for instance in (*population.added.values(), *population.stamps):
            if instance._population is population:
                self._track(instance)

    def of(self, target: Instance) -> list[Instance]:
        """The instances that refer to `target`, once each and in the model's order."""
        population = self._population
        found = population.of_rows(population.index.referrers(target._row)) if target._row >= 0 else []
        if self._tracked:
            found = [each for each in found if each not in self._tracked]
            if target in self._counts:
                found += self._counts[target]
                found.sort(key=population.order_of)
        return found

    def some_of(self, target: Instance, limit: int) -> list[Instance]:
        """Up to `limit` referrers, in no order. After the first call, the cost depends only on `limit`."""
        population = self._population
        if (stack := self._as_read.get(target)) is None:
            stack = population.of_rows(population.index.referrers(target._row)) if target._row >= 0 else []
            if len(stack) > _FEW:
                self._as_read[target] = stack
        found: list[Instance] = []
        while stack and len(found) < limit:
            # A removed referrer can be dropped for good: if undo restores it, it becomes tracked.
            if (user := stack.pop()) not in self._tracked and user._population is population:
                found.append(user)
        stack += found
        return found + list(islice(self._counts.get(target, ()), limit - len(found)))

    def in_role(self, target: Instance, entity: Entity, original: Attribute) -> list[Instance]:
        """The instances of `entity` that have `target` in an attribute, in order, once for each use."""
        if target in self._roles and (counts := self._roles[target].get((entity, original))) is not None:
            ordered = sorted(counts, key=self._population.order_of)
            return [user for user in ordered for _ in range(counts[user])]
        users = self.of(target)
        found: list[Instance] = []
        for user in users:
            layout = user._layout
            if entity in layout.members:
                found += [user] * self.occurrences(user, layout.positions[original], target)
        if len(users) > _FEW:
            self._roles.setdefault(target, {})[entity, original] = Counter(found)
        return found

    def occurrences(self, user: Instance, position: int, target: Instance) -> int:
        """How often `target` is in one value of `user`."""
        value = user._values[position]
        if not isinstance(value, list):
            return int(value is target)
        if user in self._members and position in self._members[user]:
            return self._members[user][position].get(target, 0)
        members = _members_of(value)
        if len(value) > _FEW or len(members) > _FEW:
            self._members.setdefault(user, {})[position] = Counter(members)
        return members.count(target)

    def entered(self, instance: Instance) -> None:
        self._track(instance)
        self._count_roles(instance, 1)

    def left(self, instance: Instance) -> None:
        if instance in self._tracked:
            self._tracked.remove(instance)
            self._count(instance, instances_in(instance._values), -1)
        self._members.pop(instance, None)
        self._roles.pop(instance, None)
        self._count_roles(instance, -1)

    def changed(self, user: Instance, position: int, removed: Sequence[Any], added: Sequence[Any]) -> None:
        """A value of `user`, or some elements of it, have been replaced by others that may be references."""
        if user in self._tracked:
            self._count(user, instances_in(added), 1)
            self._count(user, instances_in(removed), -1)
        else:
            self._track(user)
        members = self._members.get(user, {}).get(position)
        if members is not None or self._roles:
            for values, step in ((added, 1), (removed, -1)):
                targets = _members_of(values)
                self._count_role(user, position, targets, step)
                if members is not None:
                    for target in targets:
                        _adjust(members, target, step)

    def _track(self, instance: Instance) -> None:
        if instance not in self._tracked:
            self._tracked.add(instance)
            self._count(instance, instances_in(instance._values), 1)

    def _count(self, user: Instance, targets: Iterable[Instance], step: int) -> None:
        for target in targets:
            counts = self._counts.setdefault(target, {})
            _adjust(counts, user, step)
            if not counts:
                del self._counts[target]

    def _count_roles(self, user: Instance, step: int) -> None:
        if self._roles:
            for position, value in enumerate(user._values):
                self._count_role(user, position, _members_of([value]), step)

    def _count_role(self, user: Instance, position: int, targets: Iterable[Instance], step: int) -> None:
        layout = user._layout
        for target in targets:
            for (entity, original), counts in self._roles.get(target, {}).items():
                if entity in layout.members and layout.positions[original] == position:
                    _adjust(counts, user, step)


def _adjust(counts: dict[Instance, int], instance: Instance, step: int) -> None:
    if count := counts.get(instance, 0) + step:
        counts[instance] = count
    else:
        del counts[instance]


def _members_of(values: Iterable[Any]) -> list[Instance]:
    """The instances at any depth of aggregates. One inside a value that could not be read plays no role."""
    found = []
    for value in values:
        if isinstance(value, Instance):
            found.append(value)
        elif isinstance(value, list):
            found += _members_of(value)
    return found
