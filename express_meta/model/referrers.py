"""Who refers to whom: the file's index for the records as they were read, and counts for all the rest."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance

if TYPE_CHECKING:
    from express_meta.model.population import Population


class Referrers:
    """Made at the first question, and told of every change from then on."""

    def __init__(self, population: Population) -> None:
        self._population = population
        self._tracked: set[Instance] = set()
        self._counts: dict[Instance, dict[Instance, int]] = {}
        for instance in (*population.added.values(), *population.stamps):
            if instance._model is population:
                self.track(instance)

    def of(self, target: Instance) -> list[Instance]:
        """In the model's order, once each."""
        population = self._population
        rows = population.index.referrers(target._row) if target._row >= 0 else ()
        found = population.of_rows(rows)
        if self._tracked:
            found = [each for each in found if each not in self._tracked]
            found += self._counts.get(target, ())
            found.sort(key=population.order_of)
        return found

    def track(self, instance: Instance) -> None:
        """From now on its references are those of its values, not those of its record."""
        if instance not in self._tracked:
            self._tracked.add(instance)
            self.count(instance, instance._values, 1)

    def forget(self, instance: Instance) -> None:
        if instance in self._tracked:
            self._tracked.remove(instance)
            self.count(instance, instance._values, -1)

    def count(self, referrer: Instance, values: Iterable[Any], step: int) -> None:
        for target in instances_in(values):
            counts = self._counts.setdefault(target, {})
            counts[referrer] = counts.get(referrer, 0) + step
            if not counts[referrer]:
                del counts[referrer]
                if not counts:
                    del self._counts[target]
