"""Tells the required strings for which '' says no more than `$` did."""

from collections import Counter
from collections.abc import Hashable

from express_meta.binding.domains.simple import StringDomain
from express_meta.binding.instance import Instance
from express_meta.dictionary import DataType, DefinedType
from express_meta.dictionary.entities import UniqueRule
from express_meta.model.population import Population
from express_meta.values import identity


class Labels:
    def __init__(self, population: Population) -> None:
        self._population = population
        self._keys: dict[UniqueRule, Counter[Hashable]] = {}

    def may_be_empty(self, instance: Instance, position: int) -> bool:
        """Whether the attribute is free text, and an empty one would break no UNIQUE rule."""
        slot, domain = instance._layout.slots[position], instance._binding.fields[position].domain
        if not isinstance(domain, StringDomain) or domain.fixed:
            return False
        if not all(_is_free_text(each.type) for each in slot.declarations):
            return False
        rules = (rule for entity in instance._layout.entities for rule in entity.unique_rules)
        naming = (rule for rule in rules if any(each.original is slot.original for each in rule.attributes))
        return all(self._stays_unique(instance, rule) for rule in naming)

    def _stays_unique(self, instance: Instance, rule: UniqueRule) -> bool:
        if rule not in self._keys:
            self._keys[rule] = Counter(_key(each, rule) for each in self._population.extent(rule.owner))
        return self._keys[rule][_key(instance, rule)] == 1


def _is_free_text(type: DataType) -> bool:
    """An identifier, a date or a string with a rule of its own is not."""
    if isinstance(type, DefinedType) and not type.name.lower().endswith(("label", "text")):
        return False
    while isinstance(type, DefinedType):
        if type.where_rules:
            return False
        type = type.underlying
    return True


def _key(instance: Instance, rule: UniqueRule) -> Hashable:
    """The rule's explicit values, with '' for those unset. It may find a clash in vain, but misses none."""
    positions = (instance._layout.positions.get(each.original) for each in rule.attributes)
    values = (instance._values[at] for at in positions if at is not None)
    return tuple("" if value is None else identity(value) for value in values)
