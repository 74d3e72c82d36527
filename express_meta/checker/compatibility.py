"""Tells whether two types can have a value in common (ISO 10303-11, 12.11 and 13.3.2).

This is more generous than the standard. All numbers are compatible, and so are BOOLEAN and LOGICAL, and all
kinds of aggregate. A supertype may hold its subtype, and two entities may meet in a complex instance. A
select passes if any of its choices does, and whatever is generic, extensible or undefined passes.
"""

from functools import cache
from typing import NamedTuple

from express_meta.checker.specialization import root_of
from express_meta.checker.values import SharedItem
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.inference import ANY_ENTITY, Static
from express_meta.dictionary.legality import exclusive
from express_meta.dictionary.types import (
    AggregateType,
    DataType,
    EnumerationType,
    GenericType,
    SelectType,
    SimpleType,
)

_SIMPLE_KINDS = {
    **dict.fromkeys(("INTEGER", "REAL", "NUMBER"), "number"),
    **dict.fromkeys(("BOOLEAN", "LOGICAL"), "logical"),
    "STRING": "string",
    "BINARY": "binary",
}
_ALL_KINDS = frozenset((*_SIMPLE_KINDS.values(), "enumeration", "entity", "aggregate"))


class _Domain(NamedTuple):
    """The values of a type. Of the `kinds` that are `unlimited` it holds all; of the others, those listed."""

    kinds: frozenset[str]
    unlimited: frozenset[str]
    enumerations: frozenset[EnumerationType] = frozenset()
    entities: frozenset[Entity] = frozenset()
    elements: tuple[DataType, ...] = ()


_ANYTHING = _Domain(_ALL_KINDS, _ALL_KINDS)


class Compatibility:
    """Remembers its answers, since a large schema asks about the same selects thousands of times."""

    def __init__(self) -> None:
        self._domain = cache(_domain)
        self._relatives = cache(_relatives)
        self._entities_meet = cache(self._any_meet)

    def kinds(self, type: Static) -> frozenset[str]:
        """Which of number, logical, string, binary, enumeration, entity and aggregate a value may be."""
        return self._domain(type).kinds

    def elements(self, type: Static) -> tuple[Static, ...]:
        """The element types of the aggregates that a value may be."""
        domain = self._domain(type)
        return (None,) if "aggregate" in domain.unlimited else domain.elements

    def overlap(self, first: Static, second: Static) -> bool:
        """Whether some value, other than `?` or an empty aggregate, may be of both types."""
        pending = [(first, second)]
        for pair in pending:
            one, other = map(self._domain, pair)
            if (
                one.unlimited & other.kinds
                or other.unlimited & one.kinds
                or one.enumerations & other.enumerations
                or self._entities_meet(one.entities, other.entities)
            ):
                return True
            # A select may hold aggregates of itself, which brings the same pair up again.
            pending += [(a, b) for a in one.elements for b in other.elements if (a, b) not in pending]
        return first is second

    def may_meet(self, first: Entity, second: Entity) -> bool:
        """Whether one instance might be of both entities."""
        if first in second.lineage or second in first.lineage or not (first.complete and second.complete):
            return True
        return not self._relatives(first).isdisjoint(self._relatives(second)) and not exclusive(first, second)

    def _any_meet(self, some: frozenset[Entity], others: frozenset[Entity]) -> bool:
        return not some.isdisjoint(others) or any(self.may_meet(a, b) for a in some for b in others)


def _relatives(entity: Entity) -> set[Entity]:
    return {above for each in (entity, *entity.descendants) for above in each.lineage}


def _domain(type: Static) -> _Domain:
    unlimited: set[str] = set()
    enumerations, entities, elements = set(), set(), []
    for each in _alternatives(type):
        match each:
            case SimpleType(kind=kind):
                unlimited.add(_SIMPLE_KINDS[kind])
            case EnumerationType():
                enumerations.add(root_of(each))
            case Entity():
                entities.add(each)
            case AggregateType(element=element):
                elements.append(element)
            case GenericType(entity_only=True):
                unlimited.add("entity")
            case _:
                return _ANYTHING
    listed = {"enumeration": enumerations, "entity": entities, "aggregate": elements}
    kinds = unlimited | {kind for kind, some in listed.items() if some}
    return _Domain(
        frozenset(kinds), frozenset(unlimited), frozenset(enumerations), frozenset(entities), tuple(elements)
    )


def _alternatives(type: Static) -> list[Static]:
    """The fundamental types that a value may have. What other schemas may add to a select is generic."""
    if isinstance(type, SharedItem):
        return list(type.enumerations)
    found: list[Static] = [type and type.fundamental]
    seen = set(found)
    for each in found:
        if isinstance(each, SelectType):
            members: list[Static] = [member.fundamental for member in each.members]
            if not each.schema.complete or not members or each.extensible:
                members.append(ANY_ENTITY if _lists_only_entities(each) else None)
            found += [member for member in members if member not in seen]
            seen.update(members)
    return [each for each in found if not isinstance(each, SelectType)] or [None]


def _lists_only_entities(select: SelectType | None) -> bool:
    while select and not select.generic_entity:
        select = select.based_on
    return select is not None
