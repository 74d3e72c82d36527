"""Hashes that equal values share, so that the elements of two sets can be paired without trying all pairs."""

from typing import Any

from express_meta.binding.graph import closure, instances_in
from express_meta.rules.runtime.logic import KIND


class Fingerprints:
    """Hashes values by their contents, at every depth.

    With `strict`, an instance that has an unset value hashes by identity, since it equals only itself.
    """

    def __init__(self, *, strict: bool) -> None:
        self._strict = strict
        self._hashes: dict[Any, int] = {}
        self._finite: dict[Any, int] = {}
        """The hashes of the instances that lead to no cycle. Only these count in another's hash."""

    def of(self, value: Any) -> int:
        for instance in closure(instances_in([value]), self._needs_contents):
            self._add(instance)
        return self._hashes[value] if KIND[type(value)] == "instance" else self._hash(value)

    def _needs_contents(self, instance: Any) -> bool:
        if instance in self._hashes:
            return False
        if self._strict and any(each is None for each in compared_values(instance)):
            self._hashes[instance] = self._finite[instance] = id(instance)
            return False
        return True

    def _add(self, instance: Any) -> None:
        values = compared_values(instance)
        self._hashes[instance] = hash((instance._binding.entity_names, *map(self._hash, values)))
        if all(each in self._finite for each in instances_in(values)):
            self._finite[instance] = self._hashes[instance]

    def _hash(self, value: Any) -> int:
        match KIND[type(value)]:
            case "?":
                return 0
            case "instance":
                return self._finite.get(value, 0)
            case "aggregate":  # Without regard to order, since a list can equal a bag.
                return hash(tuple(sorted(map(self._hash, value))))
            case "enumeration item":
                return hash(value._name_)
        return hash(value)


def compared_values(instance: Any) -> list[Any]:
    """Its explicit values, and any that the schema has no place for."""
    slots, values = instance._layout.slots, instance._values
    explicit = [value for slot, value in zip(slots, values, strict=False) if not slot.derived]
    return [*explicit, *values[len(slots) :]]
