"""Tells whether one data type may stand in for another (ISO 10303-11, 9.2.7).

Where a type is undefined, or a bound is a formula, the answer is yes: only a certain fault is reported.
"""

from express_meta.dictionary.entities import Entity
from express_meta.dictionary.types import (
    AggregateType,
    Bound,
    DataType,
    EnumerationType,
    GenericType,
    SelectType,
    SimpleType,
)

_WIDER = {"INTEGER": ("REAL", "NUMBER"), "REAL": ("NUMBER",), "BOOLEAN": ("LOGICAL",)}


def choices(data_type: DataType) -> tuple[DataType, ...]:
    """The fundamental types that a value of this type can have, none of them a select."""
    found = data_type.fundamental
    return tuple(each.fundamental for each in found.choices) if isinstance(found, SelectType) else (found,)


def misfit(narrow: DataType, wide: DataType, assumed: frozenset[object] = frozenset()) -> DataType | None:
    """None if `narrow` specializes `wide`; else `narrow`, or the one of its choices that does not."""
    # A select may hold aggregates of itself, which brings the same question up again.
    if narrow is wide or (narrow, wide) in assumed:
        return None
    assumed |= {(narrow, wide)}
    options = choices(wide)
    for choice in choices(narrow):
        if not any(_fits(choice, option, assumed) for option in options):
            return choice if isinstance(narrow.fundamental, SelectType) else narrow
    return None


def _fits(narrow: DataType, wide: DataType, assumed: frozenset[object]) -> bool:
    match narrow, wide:
        case (GenericType(undefined=str()), _) | (_, GenericType(entity_only=False)):
            return True
        case Entity() | GenericType(entity_only=True), GenericType():
            return True
        case Entity() as entity, Entity():
            return wide in entity.lineage or not entity.complete
        case SimpleType() as new, SimpleType() as old:
            return old.kind in (new.kind, *_WIDER.get(new.kind, ())) and not exceeds(new.width, old.width)
        case EnumerationType() as items, EnumerationType() as others:
            return root_of(items) is root_of(others)
        case AggregateType() as inner, AggregateType() as outer:
            return _aggregate_fits(inner, outer) and not misfit(inner.element, outer.element, assumed)
    return False


def _aggregate_fits(narrow: AggregateType, wide: AggregateType) -> bool:
    if wide.kind not in (narrow.kind, "AGGREGATE") and (narrow.kind, wide.kind) != ("SET", "BAG"):
        return False
    if narrow.optional > wide.optional and wide.kind == "ARRAY":
        return False
    if narrow.upper is None and isinstance(wide.upper, int):
        return False
    return not exceeds(wide.lower, narrow.lower) and not exceeds(narrow.upper, wide.upper)


def exceeds(first: Bound, second: Bound) -> bool:
    return isinstance(first, int) and isinstance(second, int) and first > second


def root_of(enumeration: EnumerationType) -> EnumerationType:
    while enumeration.based_on:
        enumeration = enumeration.based_on
    return enumeration
