"""The aggregates that expressions make, their indices and bounds, and QUERY (ISO 10303-11, 12.6 and 12.9)."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from itertools import compress
from typing import Any, ClassVar

from express_meta import values
from express_meta.rules.runtime.logic import KIND, absent, described
from express_meta.rules.runtime.run import OPERATIONS, Failure, Run, Table, operation
from express_meta.rules.runtime.state import Elements


class Collection(Elements):
    """The value of an aggregate initializer, which takes its kind from what it meets."""

    __slots__ = ()
    kind: ClassVar[str] = "AGGREGATE"

    def __getstate__(self) -> dict[str, Any]:
        return {"lower_bound": self.lower_bound, "upper_bound": self.upper_bound}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            setattr(self, name, value)


class ListValue(Collection):
    __slots__ = ()
    kind = "LIST"


class BagValue(Collection):
    __slots__ = ()
    kind = "BAG"
    ordered = False


class SetValue(Collection):
    __slots__ = ()
    kind = "SET"
    ordered = False


class ArrayValue(Collection):
    kind = "ARRAY"
    lower_bound = 1


CLASSES = {each.kind: each for each in (Collection, ListValue, BagValue, SetValue, ArrayValue)}
UNORDERED = ("BAG", "SET")
OPERATIONS.update(Collection=Collection, BagValue=BagValue, len=len, class_of=type)

_FROM_ONE = Table(lambda cls: issubclass(cls, list) and getattr(cls, "kind", None) != "ARRAY")


def key(value: Any) -> Hashable:
    """What two values share when they are instance equal."""
    if not isinstance(value, list):
        return None if KIND[type(value)] == "?" else value
    keys = map(key, value)
    return frozenset(Counter(keys).items()) if kind_of(value) in UNORDERED else tuple(keys)


def kind_of(aggregate: Any) -> str:
    return getattr(aggregate, "kind", "AGGREGATE")


def typed_key(value: Any) -> Hashable:
    """As `key`, but a length of 1.0 is not a mass of 1.0. It serves where all values have their types."""
    return (
        (getattr(value, "_type", None), key(value)) if isinstance(value, values.DefinedValue) else key(value)
    )


def has_typed(elements: Iterable[Any]) -> bool:
    return any(issubclass(cls, values.DefinedValue) for cls in set(map(type, elements)))


def distinct(elements: Sequence[Any]) -> SetValue:
    with suppress(TypeError):
        found = SetValue(dict.fromkeys(elements))
        if len(found) == len(elements) or not has_typed(elements):
            return found
    return SetValue({typed_key(each): each for each in elements}.values())


def first_index(aggregate: Any) -> int:
    return 1 if _FROM_ONE[type(aggregate)] else int(aggregate.lower_bound)


def copied(aggregate: Any, elements: Iterable[Any] | None = None) -> Collection:
    """An aggregate of the same kind and bounds, with the same elements or others."""
    copy = CLASSES[kind_of(aggregate)](aggregate if elements is None else elements)
    lower, upper = getattr(aggregate, "lower_bound", 0), getattr(aggregate, "upper_bound", None)
    if upper is not None or lower != copy.lower_bound:
        copy.lower_bound, copy.upper_bound = lower, upper
    return copy


def whole(number: Any, user: str) -> int | None:
    """Convert an index or a count to an integer. Published schemas compute some of them with `/`."""
    if type(number) is int:
        return number
    if absent(number, "number", user):
        return None
    if number % 1:
        raise Failure(f"{user} must be an integer, not {number}")
    return int(number)


@operation
def initializer(run: Run, *pairs: Any) -> Collection | None:
    """`[value : count, ...]`, given as values and counts in turn."""
    made = Collection()
    for value, repetition in zip(pairs[::2], pairs[1::2], strict=True):
        if (count := whole(repetition, "a repetition")) is None:
            return None
        if count < 0:
            raise Failure(f"an element cannot be repeated {count} times")
        run.allocate(count, beside=len(made))
        made.extend([value] * count)
    return made


@operation
def single(value: Any) -> Any:
    """An operand that is meant as one element, even if it is an aggregate itself."""
    return Collection((value,)) if isinstance(value, list) else value


@operation
def shaped(value: Any, kind: str, lower: Any, upper: Any, each: Callable[[Any], Any] | None) -> Any:
    """`value` as an aggregate of a declared kind and bounds, with `each` applied to its elements."""
    if not isinstance(value, list):
        return value
    same_kind = kind in (kind_of(value), "AGGREGATE")
    if same_kind and each is None and upper is None and not lower and (lower is None or kind != "ARRAY"):
        return value
    elements = value if each is None else [each(element) for element in value]
    if same_kind and lower is None:
        return copied(value, elements)
    made = distinct(elements) if kind == "SET" and not same_kind else CLASSES[kind](elements)
    if lower is not None:
        made.lower_bound, made.upper_bound = whole(lower, "a bound") or 0, whole(upper, "a bound")
    return made


@operation
def element(base: Any, index: Any) -> Any:
    """`base[index]`, of an aggregate, a string or a binary."""
    if _FROM_ONE[type(base)] and type(index) is int:
        return base[index - 1] if 0 < index <= len(base) else None
    if KIND[type(base)] != "aggregate":
        return stretch(base, index, index)
    if (index := whole(index, "an index")) is None:
        return None
    offset = index - first_index(base)
    return base[offset] if 0 <= offset < len(base) else None


@operation
def stretch(base: Any, first: Any, last: Any) -> Any:
    """`base[first:last]`, both ends included."""
    kind = KIND[type(base)]
    if kind not in ("string", "binary", "?"):
        raise Failure(f"{described(base)} cannot be indexed in this way")
    first, last = whole(first, "an index"), whole(last, "an index")
    if kind == "?" or first is None or last is None or not 1 <= first <= last <= len(base):
        return None
    return base[first - 1 : last]


def writable(run: Run, aggregate: Any) -> Collection:
    """Copy on write: `aggregate` itself if only one variable holds it, or else a copy."""
    if isinstance(aggregate, Collection) and aggregate.private:
        return aggregate
    run.allocate(len(aggregate))
    copy = copied(aggregate)
    copy.private = True
    return copy


@operation
def shared(value: Any) -> Any:
    """Mark a variable's aggregate as shared, before it is passed to something that may keep it."""
    if isinstance(value, Collection) and value.private:
        value.private = False
    return value


@operation
def with_element(run: Run, base: Any, index: Any, value: Any) -> Any:
    """`base` after `base[index] := value`.

    Published schemas also fill an empty list in this way, and an array that they gave too few elements.
    """
    position = whole(index, "an index")
    if position is None or not isinstance(base, list):
        return with_stretch(base, index, index, value)
    changed = writable(run, base)
    changed.keys = None
    offset = position - first_index(changed)
    if changed.kind == "ARRAY" and len(changed) <= offset and position <= (changed.upper_bound or 0):
        run.allocate(offset + 1 - len(changed))
        changed.extend([None] * (offset + 1 - len(changed)))
    if not 0 <= offset < len(changed) + (changed.kind != "ARRAY"):
        raise Failure(f"an assignment to element {position}, which the aggregate lacks")
    changed[offset : offset + 1] = [value]
    return changed


@operation
def with_stretch(base: Any, first: Any, last: Any, value: Any) -> Any:
    """A string or a binary after `base[first:last] := value`."""
    if stretch(base, first, last) is None:
        raise Failure("an assignment to an element that does not exist")
    if absent(value, KIND[type(base)], "an assignment to a part of a string or a binary"):
        return None
    return base[: int(first) - 1] + value + base[int(last) :]


@operation
def blank(run: Run, kind: str, lower: Any, upper: Any) -> Any:
    """An aggregate with no element set."""
    size = 0 if kind != "ARRAY" or lower is None or upper is None else max(upper - lower + 1, 0)
    return shaped(initializer(run, None, size), kind, lower, upper, None)


@operation
def stowed(kept: list[Any], value: Any) -> Any:
    """`value`, which is put into `kept` for the other elements of a QUERY."""
    kept.append(value)
    return value


@operation
def query(run: Run, source: Any, keeps: Callable[[Any], Any]) -> Any:
    if not isinstance(source, list) and absent(source, "aggregate", "QUERY"):
        return None
    run.steps -= len(source)
    if run.steps < 0:
        run.refuel()
    if not _FROM_ONE[type(source)]:
        return copied(source, [each if each is not None and keeps(each) else None for each in source])
    kept = CLASSES[getattr(source, "kind", "AGGREGATE")]()
    for each in source:
        if keeps(each):
            kept.append(each)
    return kept


@operation
def query_by_class(run: Run, source: SetValue, keeps: Callable[[Any], Any]) -> SetValue:
    """A QUERY of instances whose condition asks only for their class, so that one of each is tested."""
    run.spend(len(source))
    classes = list(map(type, source))
    verdicts = {cls: keeps(each) for cls, each in dict(zip(classes, source, strict=True)).items()}
    return SetValue(compress(source, map(verdicts.__getitem__, classes)) if any(verdicts.values()) else ())


@operation
def sizeof(value: Any) -> int | None:
    return len(value) if isinstance(value, list) or not absent(value, "aggregate", "SIZEOF") else None


@operation
def loindex(value: Any) -> int | None:
    return None if absent(value, "aggregate", "LOINDEX") else first_index(value)


@operation
def hiindex(value: Any) -> int | None:
    if _FROM_ONE[type(value)]:
        return len(value)
    return None if absent(value, "aggregate", "HIINDEX") else first_index(value) + len(value) - 1


@operation
def lobound(value: Any) -> int | None:
    return None if absent(value, "aggregate", "LOBOUND") else getattr(value, "lower_bound", 0)


@operation
def hibound(value: Any) -> int | None:
    if absent(value, "aggregate", "HIBOUND"):
        return None
    upper: int | None = getattr(value, "upper_bound", None)
    return hiindex(value) if upper is None and isinstance(value, ArrayValue | values.Array) else upper


@operation
def insert(run: Run, target: Any, value: Any, position: Any) -> tuple[Any]:
    """INSERT (16.1). Like every procedure, it returns the last values of its VAR parameters."""
    after = whole(position, "a position")
    if absent(target, "aggregate", "INSERT") or after is None or not 0 <= after <= len(target):
        raise Failure("INSERT at a position that the list lacks")
    run.allocate(len(target))
    return (copied(target, [*target[:after], value, *target[after:]]),)


@operation
def remove(run: Run, target: Any, position: Any) -> tuple[Any]:
    """REMOVE (16.2)."""
    at = whole(position, "a position")
    if absent(target, "aggregate", "REMOVE") or at is None or not 1 <= at <= len(target):
        raise Failure("REMOVE at a position that the list lacks")
    run.allocate(len(target))
    return (copied(target, [*target[: at - 1], *target[at:]]),)
