"""Looks at the values of migrating instances, whatever their types."""

import math
import re
from collections.abc import Iterator
from typing import Any

from express_meta.binding.display import shortened
from express_meta.dictionary import AggregateType, DataType, Entity, EnumerationType, SelectType, SimpleType
from express_meta.dictionary.counterparts import choices_of, sizes_of
from express_meta.part21.spelling import spell
from express_meta.traversal.migration.instances import MigratingInstance
from express_meta.values import UNKNOWN, Binary, EnumerationItem, Reference, TypedParameter

_NUMBER = re.compile(r"[+-]?\d{1,300}(\.\d*)?([eE][+-]?\d+)?", re.ASCII)
_TRUTH = {"T": True, "F": False, "U": UNKNOWN}


def unlinked(value: Any) -> Any:
    """The Part 21 parameter, with references in place of instances."""
    kind = type(value)
    if kind is MigratingInstance:
        return Reference(value.id)
    if kind is list:
        return [each if type(each) is float else unlinked(each) for each in value]
    return TypedParameter(value.keyword, unlinked(value.value)) if kind is TypedParameter else value


def shown(value: Any) -> str:
    return shortened(spell(unlinked(value)))


def leaves_of(value: Any) -> Iterator[Any]:
    if isinstance(value, list):
        for each in value:
            yield from leaves_of(each)
    elif isinstance(value, TypedParameter):
        yield from leaves_of(value.value)
    else:
        yield value


def is_left_out(value: Any) -> bool:
    return type(value) is MigratingInstance and value.replacement is not None


def stand_ins(instance: MigratingInstance) -> list[Any]:
    """The values that replace an instance, with replacements followed to their end."""
    found, pending, seen = [], [instance], set()
    while pending:
        each = pending.pop()
        if not is_left_out(each):
            found.append(each)
        elif each not in seen:
            seen.add(each)
            pending += reversed(each.replacement or ())
    return found


def truth_of(value: Any) -> Any:
    """True, False or UNKNOWN, or None for any other value."""
    if isinstance(value, EnumerationItem):
        return _TRUTH.get(value)
    return value if value is True or value is False or value is UNKNOWN else None


def is_of_kind(value: Any, kind: str) -> bool:
    """Whether a value is of a simple type, leaving its width aside."""
    match kind:
        case "STRING":
            return isinstance(value, str) and not isinstance(value, EnumerationItem)
        case "BINARY":
            return isinstance(value, Binary)
        case "BOOLEAN":
            return isinstance(truth_of(value), bool)
        case "LOGICAL":
            return truth_of(value) is not None
    return type(value) is int or (kind != "INTEGER" and isinstance(value, float))


def fitted_source(value: Any, type: DataType) -> bool:
    """Whether a value was right for its type in the source. The elements of an aggregate are not judged."""
    match fundamental := type.fundamental:
        case Entity() | SelectType() if isinstance(value, MigratingInstance):
            layout = value.source._layout if value.source is not None else None
            return not (layout and layout.members) or not layout.members.isdisjoint(choices_of(type))
        case SelectType() if isinstance(value, TypedParameter):
            named = (each for each in fundamental.choices if each.name.upper() == value.keyword)
            return any(fitted_source(value.value, each) for each in named)
        case Entity() | SelectType():
            return False
        case EnumerationType():
            return isinstance(value, EnumerationItem) and value.upper() in map(str.upper, fundamental.items)
        case SimpleType(width=int(width)) if is_of_kind(value, fundamental.kind):
            return len(value) == width if fundamental.fixed else len(value) <= width
        case SimpleType():
            return is_of_kind(value, fundamental.kind)
        case AggregateType():
            least, most = size_limits(fundamental)
            return isinstance(value, list) and least <= len(value) <= (len(value) if most is None else most)
    return True


def size_limits(aggregate: AggregateType) -> tuple[int, int | None]:
    """As `sizes_of`, where a bound that is an expression sets no limit."""
    least, most = sizes_of(aggregate)
    if aggregate.kind == "ARRAY" and least != most:
        return 0, None
    return least if isinstance(least, int) else 0, most if isinstance(most, int) else None


def number_in(value: Any) -> int | float | None:
    """The number that a string spells."""
    if not is_of_kind(value, "STRING") or not (found := _NUMBER.fullmatch(value.strip())):
        return None
    number = float(found[0]) if found[1] or found[2] else int(found[0])
    return number if math.isfinite(number) else None


def is_unique(aggregate: AggregateType) -> bool:
    return aggregate.kind == "SET" or (aggregate.unique and not aggregate.optional)


def is_too_long(value: Any, type: DataType) -> bool:
    width = getattr(type.fundamental, "width", None)
    return isinstance(value, str) and isinstance(width, int) and len(value) > width
