"""Works out what else must be removed along with some instances. It changes nothing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Container, Iterable
from itertools import product
from typing import Any

from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.diagnostics import EditError, value_codes
from express_meta.model.editing.cascade.ownership import Meanings, Need
from express_meta.model.editing.cascade.usage import Usage
from express_meta.model.population import Population
from express_meta.values import Aggregate
from express_meta.values.positions import SCANNED

Place = tuple[Instance, int]
"""An instance, and the position of one of its values."""


class Plan:
    """Collects the instances to remove.

    It alternates between those that lose a required value and those that nothing uses any more, until it
    finds no more of either.
    """

    def __init__(self, population: Population, meanings: Meanings, chosen: Collection[Instance]) -> None:
        self._population, self._meanings, self._chosen = population, meanings, set(chosen)
        self.leaving: dict[Instance, None] = {}
        self.to_unset: dict[Place, None] = {}
        """Optional attributes whose value would no longer fit its type."""
        self._usage = Usage(population, meanings, self.leaving)
        self._further = [each.further_parts for each in meanings.families if each.further_parts]
        self._lost = Counter[Place]()
        """How many references each value loses."""
        self._damaged: dict[Place, None] = {}
        self._in_need: dict[tuple[Instance, Need], None] = {}
        self._perhaps_unused: dict[Instance, None] = {}
        self._bound_to_go = list(chosen)
        self._relationships: set[Instance] = set()
        """Without ownership tables: instances removed only for losing a value. What they refer to stays."""
        self._to_release: list[Instance] = []
        self._to_ask_about: list[Instance] = []

    def release(self, user: Instance, position: int, value: Any) -> None:
        """Note that `user` no longer has `value`, or that it leaves with it."""
        traits, slots = self._meanings.of(user), user._layout.slots
        owns = self._meanings.has_tables or (user in self.leaving and user not in self._relationships)
        for target in instances_in([value]):
            if owns and target in self._relationships:
                self._relationships.remove(target)
                self._to_release.append(target)
            if target in self.leaving or target._population is None:
                continue
            if owns and position not in traits.describing:
                self._suspect(target)
            of_target = self._meanings.of(target)
            if of_target.needs and position < len(slots):
                for need in of_target.needs.get(slots[position].original, ()):
                    if need.roles[0].entity in user._layout.members:
                        self._in_need[target, need] = None
            if position in traits.to_components:
                self._in_need[target, self._meanings.component] = None
            if position in traits.to_parts and of_target.independent and user not in self._chosen:
                self._in_need[target, self._meanings.part] = None

    def complete(self) -> None:
        while self._bound_to_go or self._damaged or self._in_need or self._perhaps_unused:
            while self._bound_to_go or self._damaged or self._in_need:
                going, self._bound_to_go = self._bound_to_go, []
                self._take(going)
                self._check_values()
                self._check_needs()
            self._usage.in_use.clear()
            while self._perhaps_unused:
                if (instance := self._perhaps_unused.popitem()[0]) not in self.leaving:
                    self._take(self._usage.unused_with(instance))
            if not (self._bound_to_go or self._damaged or self._in_need):
                asked, self._to_ask_about = self._to_ask_about, []
                for further_parts, instance in product(self._further, asked):
                    self._bound_to_go += further_parts(instance, self.leaving)

    def _take(self, instances: Iterable[Instance]) -> None:
        population = self._population
        new = [each for each in dict.fromkeys(instances) if each not in self.leaving]
        self.leaving.update(dict.fromkeys(new))
        self._to_ask_about += new
        self._to_release += new
        while self._to_release:
            instance = self._to_release.pop()
            for position, value in enumerate(instance._values):
                if value is not None:
                    self.release(instance, position, value)
        for instance in new:
            for user in population.users(instance):
                for position in range(len(user._layout.slots)) if user not in self.leaving else ():
                    if count := population.occurrences(user, position, instance):
                        self._lost[user, position] += count
                        self._damaged[user, position] = None

    def _suspect(self, instance: Instance) -> None:
        self._usage.bereft.add(instance)
        self._perhaps_unused[instance] = None

    def _check_values(self) -> None:
        damaged, self._damaged = self._damaged, {}
        for user, position in damaged:
            if user in self.leaving:
                continue
            traits, field = self._meanings.of(user), user._binding.fields[position]
            value = user._values[position]
            if position in traits.describing:
                self._suspect(user)
            if position in traits.essential:
                self._fall(user, position)
            elif not _stands(value, self._lost[user, position], self.leaving):
                if field.optional or field.derived:
                    self.to_unset[user, position] = None
                else:
                    self._fall(user, position)

    def _fall(self, user: Instance, position: int) -> None:
        """Plan to remove `user`, which is invalid without its value at `position`."""
        if self._meanings.of(user).vital:
            message = (
                f"{user._binding.name} would go too, as it cannot stand without its "
                f"{user._binding.fields[position].name}; use model.replace, or remove it as well"
            )
            raise EditError(value_codes.INSTANCE_IN_USE(message, instance=user._id))
        if not self._meanings.has_tables and user not in self._usage.bereft:
            self._relationships.add(user)
        self._bound_to_go.append(user)

    def _check_needs(self) -> None:
        in_need, self._in_need = self._in_need, {}
        self._bound_to_go += (x for x, need in in_need if x not in self.leaving and not self._is_met(x, need))

    def _is_met(self, instance: Instance, need: Need) -> bool:
        found, occurrences = 0, self._population.occurrences
        for user in self._usage.referrers(instance):
            layout = user._layout
            positions = (
                layout.positions[each.original] for each in need.roles if each.entity in layout.members
            )
            found += any(occurrences(user, position, instance) for position in positions)
            if found >= need.fewest:
                return True
        return False


def _stands(value: Any, lost: int, leaving: Container[Instance]) -> bool:
    """Whether a value still fits its type once it has lost `lost` references, those to `leaving`."""
    if not isinstance(value, Aggregate):
        return not lost
    if len(value) <= SCANNED or value._indexed().nested:
        inner = (each for each in value if isinstance(each, Aggregate))
        if not all(_stands(each, 0, leaving) for each in inner):
            return False
        lost = sum(isinstance(each, Instance) and each in leaving for each in value)
    if not lost:
        return True
    if value.kind == "ARRAY":
        return bool(getattr(value._shape, "sparse", True))
    return len(value) - lost >= (value.lower_bound or 0)
