"""Finds the part or element that an instance belongs to, in time linear in the references that lead there."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from express_meta.binding.graph import instances_in
from express_meta.model.population import Population
from express_meta.rules.runtime.run import Table
from express_meta.validation.context.owner_table import Links, links_of, text_at
from express_meta.validation.report import Owner

_SEVERAL = object()


def owners_of(population: Population, instances: Iterable[Any], *, keep: bool) -> dict[Any, Owner | None]:
    """The owner of each instance; None for one that belongs to no part or element, or to several.

    `keep` keeps the search until the next edit, so that validating instances one by one does not repeat it.
    """
    version, search = population.memo.get(_Search, (None, None))
    if version != population.journal.version:
        search = _Search(population)
        if keep:
            population.memo[_Search] = population.journal.version, search
    instances = list(instances)
    search.settle(instances)
    found = search.found
    return {each: None if (owner := found[each]) is _SEVERAL else owner for each in instances}


class _Search:
    def __init__(self, population: Population) -> None:
        self._population = population
        self._links = Table(links_of)
        self.found: dict[Any, Any] = {}
        """By instance: its `Owner`, `_SEVERAL` or None."""

    def settle(self, instances: list[Any]) -> None:
        """Climb from the instances to all their owners, and hand those down the same links."""
        found: dict[Any, Any] = dict.fromkeys(instances)
        children: dict[Any, list[Any]] = defaultdict(list)
        reached = list(found)
        for instance in reached:
            links = self._links[type(instance)]
            if instance in self.found:
                found[instance] = self.found[instance]
            elif links.is_owner:
                name, identifier = text_at(instance, links.name), text_at(instance, links.identifier)
                found[instance] = Owner(instance._id, instance._binding.name, name, identifier)
            else:
                for parent in self._parents(instance, links):
                    children[parent].append(instance)
                    if parent not in found:
                        found[parent] = None
                        reached.append(parent)
        # An instance changes at most twice: from None to an owner, and from that to several.
        changed = [each for each in reached if found[each] is not None]
        while changed:
            parent = changed.pop()
            for child in children.get(parent, ()):
                if found[child] is not found[parent] and found[child] is not _SEVERAL:
                    found[child] = found[parent] if found[child] is None else _SEVERAL
                    changed.append(child)
        self.found.update(found)

    def _parents(self, instance: Any, own: Links) -> list[Any]:
        if own.subjects and (subjects := instances_in(map(instance._values.__getitem__, own.subjects))):
            return subjects
        holders, others, occurs = [], [], self._population.occurrences
        for user in self._population.users(instance):
            links = self._links[type(user)]
            if links.holding and any(occurs(user, at, instance) for at in links.holding):
                holders.append(user)
            elif not (links.ignored and any(occurs(user, at, instance) for at in links.ignored)):
                others.append(user)
        return holders or others
