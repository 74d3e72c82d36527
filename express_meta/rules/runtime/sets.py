"""Membership, union, intersection, difference and subset, all by instance equality (ISO 10303-11, 12.6)."""

from collections import Counter
from collections.abc import Hashable
from typing import Any

from express_meta.rules.memo import Source
from express_meta.rules.runtime.aggregates import (
    CLASSES,
    BagValue,
    Collection,
    SetValue,
    distinct,
    has_typed,
    key,
    kind_of,
    typed_key,
)
from express_meta.rules.runtime.logic import KIND, absent
from express_meta.rules.runtime.run import Run, operation
from express_meta.rules.runtime.type_names import chain
from express_meta.values import UNKNOWN, DefinedValue, Logical

# Up to this size, a scan is quicker than a set that must first be built.
_SMALL = 16


def keys_of(run: Run, aggregate: Any) -> set[Hashable]:
    """The set of its elements' keys. It is cached, since loops often search one aggregate repeatedly."""
    if isinstance(aggregate, Collection):
        if aggregate.keys is None:
            aggregate.keys = _keys(run, aggregate)
        return aggregate.keys
    if len(aggregate) <= _SMALL:
        return _keys(run, aggregate)
    kept = run.memo[keys_of]
    if id(aggregate) not in kept:
        kept.reads.add(Source.AGGREGATES)
        kept[id(aggregate)] = (_keys(run, aggregate), aggregate)
    keys: set[Hashable] = kept[id(aggregate)][0]
    return keys


def _keys(run: Run, aggregate: Any) -> set[Hashable]:
    run.steps -= len(aggregate) >> 4
    try:
        return set(aggregate)
    except TypeError:
        return set(map(key, aggregate))


@operation
def member(run: Run, value: Any, aggregate: Any) -> Logical:
    """IN (12.2.3)."""
    kind = KIND[type(value)]
    if kind == "?" or (not isinstance(aggregate, list) and absent(aggregate, "aggregate", "IN")):
        return UNKNOWN
    if kind == "aggregate" or (kind != "instance" and isinstance(value, DefinedValue)):
        found = _scan(run, value, aggregate)
    else:
        aggregate = keys_of(run, aggregate) if len(aggregate) > _SMALL else aggregate
        found = value in aggregate
    if not found and kind == "enumeration item":
        found = any(getattr(each, "_name_", None) == value._name_ for each in aggregate)
    return found or (UNKNOWN if None in aggregate else False)


def _scan(run: Run, value: Any, aggregate: Any) -> bool:
    """Whether an aggregate or a typed value is an element. Values of unrelated defined types differ."""
    if not isinstance(value, list) and value not in keys_of(run, aggregate):
        return False
    run.steps -= len(aggregate) >> 2
    types = chain(getattr(value, "_type", None))
    for each in aggregate:
        if _alike(value, each) if isinstance(value, list) else value == each:
            others = chain(getattr(each, "_type", None))
            if not types or not others or types[0] in others or others[0] in types:
                return True
    return False


def _alike(left: Any, right: Any) -> bool:
    """Whether two aggregates are equal. An initializer is unordered when compared with a bag or a set."""
    if not isinstance(right, list) or len(left) != len(right):
        return False
    if kind_of(left) != kind_of(right) and {"BAG", "SET"} & {kind_of(left), kind_of(right)}:
        return key(BagValue(left)) == key(BagValue(right))
    return key(left) == key(right)


def _nesting(value: Any) -> int:
    """How deeply aggregates nest in `value`. An inner one with a type name is a select's value."""
    depth = 0
    while isinstance(value, list) and not (depth and hasattr(value, "_type")):
        depth += 1
        value = value[0] if value else None
    return depth


def _elements(operand: Any, other: Any) -> Any:
    """`operand` as a list of elements to combine with `other`: its own elements, or itself as one."""
    if not isinstance(operand, list):
        return (operand,)
    if operand and other and isinstance(other[0], list) and _nesting(other) > _nesting(operand):
        return (operand,)
    return operand


def absorb(run: Run, target: Collection, operand: Any) -> None:
    """Add an element, or those of an aggregate, in place to an unshared aggregate."""
    elements = _elements(operand, target)
    if len(elements) > _SMALL:
        run.allocate(len(elements), beside=len(target))
    if target.kind != "SET":
        target.keys = None
        target.extend(elements)
        return
    keys = keys_of(run, target)
    for each in elements:
        identity = key(each) if isinstance(each, list) else each
        if identity not in keys or (isinstance(each, DefinedValue) and not _scan(run, each, target)):
            keys.add(identity)
            target.append(each)


def union(run: Run, left: Any, right: Any) -> Collection:
    """12.6.3. At least one operand is an aggregate."""
    if not isinstance(left, list) or (isinstance(right, list) and _elements(left, right) is not left):
        left = Collection((left,))
    kind = kind_of(left)
    if kind == "AGGREGATE" and _elements(right, left) is right:
        kind = kind_of(right)
    run.allocate(len(left))
    if kind == "SET":
        result: Collection = SetValue(left) if kind_of(left) == "SET" else distinct(left)
    else:
        result = CLASSES["LIST" if kind == "ARRAY" else kind](left)
    absorb(run, result, right)
    return result


def intersection(run: Run, left: Any, right: Any) -> Collection:
    """12.6.2. It is a SET if either operand is one; otherwise each element keeps its smaller count."""
    if "SET" in (kind_of(left), kind_of(right)):
        if len(left) > max(_SMALL, len(right)):
            left, right = right, left
        run.steps -= len(left) >> 2
        keys = keys_of(run, right)
        try:
            shared = [each for each in left if each in keys]
        except TypeError:
            shared = [each for each in left if key(each) in keys]
        if shared and has_typed(shared):
            shared = [each for each in shared if member(run, each, right) is True]
        return distinct(shared) if len(shared) > 1 else SetValue(shared)
    return BagValue(_divided(run, left, right)[0])


def difference(run: Run, left: Any, right: Any) -> Collection:
    """12.6.4. One occurrence goes for each in `right`."""
    kind = kind_of(left)
    if kind == "AGGREGATE" and kind_of(right) == "SET":
        kind, left = "SET", distinct(left)
    return CLASSES["LIST" if kind == "ARRAY" else kind](_divided(run, left, _elements(right, left))[1])


def subset(run: Run, left: Any, right: Any) -> bool:
    """12.6.5. Counts matter."""
    if kind_of(left) == "AGGREGATE" and kind_of(right) == "SET":
        left = distinct(left)
    return not _divided(run, left, right)[1]


def _divided(run: Run, left: Any, right: Any) -> tuple[list[Any], list[Any]]:
    """Split `left` into the elements that can be paired with one of `right`, and the rest."""
    run.spend(len(left) + len(right))
    identify = typed_key if has_typed(left) and has_typed(right) else key
    counts = Counter(map(identify, right))
    matched: list[Any] = []
    rest: list[Any] = []
    for each in left:
        identity = identify(each)
        counts[identity] -= 1
        (matched if counts[identity] >= 0 else rest).append(each)
    return matched, rest
