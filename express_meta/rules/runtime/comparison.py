"""Value comparison and instance comparison (ISO 10303-11, 12.2.1 and 12.2.2)."""

from collections import Counter
from itertools import combinations
from typing import Any

from express_meta.rules.memo import Source
from express_meta.rules.runtime.aggregates import UNORDERED, SetValue, first_index, key, kind_of
from express_meta.rules.runtime.instances import all_values
from express_meta.rules.runtime.logic import KIND, RANK, absent, described, truth
from express_meta.rules.runtime.run import Failure, Run, operation
from express_meta.rules.runtime.sets import subset
from express_meta.values import UNKNOWN, Aggregate, Logical

_Pair = tuple[Any, Any]
_COMPOSITE = ("aggregate", "instance")
_MOST_VERDICTS = 2**14


@operation
def equal(run: Run, left: Any, right: Any) -> Logical:
    """`=`. Instances are equal if their explicit attributes are."""
    kind = KIND[type(left)]
    if kind not in _COMPOSITE or KIND[type(right)] != kind:
        return _simply_equal(left, right)
    if not isinstance(left, Aggregate) or not isinstance(right, Aggregate):
        return _Comparison(run, by_value=True).compare(left, right, set())
    # Nested loops compare the same attributes again and again.
    pair = id(left), id(right)
    if pair not in run.verdicts:
        if len(run.verdicts) >= _MOST_VERDICTS:
            run.verdicts.clear()
        outer, run.reads = run.reads, set()
        try:
            verdict = _Comparison(run, by_value=True).compare(left, right, set())
            run.verdicts[pair] = verdict, run.reads, left, right
        finally:
            run.reads = outer
    run.reads.update(run.verdicts[pair][1])
    found: Logical = run.verdicts[pair][0]
    return found


@operation
def same(run: Run, left: Any, right: Any) -> Logical:
    """`:=:`. An instance is the same as itself alone."""
    if isinstance(left, list) and isinstance(right, list):
        return _Comparison(run, by_value=False).compare(left, right, set())
    return _simply_equal(left, right)


@operation
def matching(run: Run, source: Any, key_of: Any, wanted: Any) -> Any:
    """The instances of an entity for which `key_of` may equal `wanted`. Strings are looked up in an index."""
    if (kind := KIND[type(wanted)]) != "string":
        return SetValue() if kind == "?" else source
    known = run.memo[matching]
    known.reads.add(Source.EVERYTHING)
    run.reads.add(Source.EVERYTHING)
    place = id(key_of.__code__), id(source)
    if place not in known:
        run.spend(len(source))
        index: dict[str, SetValue] = {}
        for each in source:
            if KIND[type(text := key_of(each))] == "string":
                index.setdefault(text, SetValue()).append(each)
        known[place] = index, source, key_of.__code__
    return known[place][0].get(wanted) or SetValue()


def _simply_equal(left: Any, right: Any) -> Logical:
    kind, other = KIND[type(left)], KIND[type(right)]
    if kind == "?" or other == "?":
        return UNKNOWN
    if kind != other:
        return False
    # An item that is named without its type may have been taken from another enumeration that has it too.
    return bool(left._name_ == right._name_ if kind == "enumeration item" else left == right)


class _Comparison:
    """Walks two values side by side. Instances that are met again are taken as equal, so cycles end."""

    def __init__(self, run: Run, *, by_value: bool) -> None:
        self.run = run
        self.by_value = by_value

    def compare(self, left: Any, right: Any, met: set[_Pair]) -> Logical:
        result: Logical = True
        pending = [(left, right)]
        while pending:
            self.run.spend(1)
            left, right = pending.pop()
            kind = KIND[type(left)]
            verdict: Logical
            if kind == "aggregate" and isinstance(right, list):
                verdict = self._aggregates(left, right, pending, met)
            elif kind == "instance" == KIND[type(right)] and self.by_value and left is not right:
                verdict = self._instances(left, right, pending, met)
            else:
                verdict = _simply_equal(left, right)
            if verdict is False:
                return False
            if verdict is UNKNOWN:
                result = UNKNOWN
        return result

    def _instances(self, left: Any, right: Any, pending: list[_Pair], met: set[_Pair]) -> Logical:
        if left._layout.members != right._layout.members:
            return False
        if not left._layout.members:
            return UNKNOWN
        if (left, right) not in met:
            met.add((left, right))
            left_values, right_values = all_values(self.run, left), all_values(self.run, right)
            slots = zip(left._layout.slots, left_values, right_values, strict=False)
            pairs = [(one, other) for slot, one, other in slots if not slot.derived]
            # Simple values come off the stack first, since they tell most instances apart.
            pending.extend(sorted(pairs, key=lambda pair: KIND[pair[0].__class__] not in _COMPOSITE))
        return True

    def _aggregates(self, left: Any, right: Any, pending: list[_Pair], met: set[_Pair]) -> Logical:
        if len(left) != len(right):
            return False
        kinds = kind_of(left), kind_of(right)
        if kinds[0] in UNORDERED or kinds[1] in UNORDERED:
            return self._matched(left, right, met)
        if kinds == ("ARRAY", "ARRAY") and first_index(left) != first_index(right):
            return False
        pending.extend(zip(left, right, strict=True))
        return True

    def _matched(self, left: Any, right: Any, met: set[_Pair]) -> Logical:
        """Whether the elements can be paired off, one to one, as equal."""
        self.run.spend(len(left))
        keys = Counter(map(key, left))
        if None not in keys and keys == Counter(map(key, right)):
            return True
        result: Logical = True
        free = dict(enumerate(right))
        partners: dict[int, Any] = {}
        for each in left:
            for position, other in free.items():
                if self.compare(each, other, set(met)) is True:
                    partners[position] = each
                    break
            else:
                result = UNKNOWN
                if (position := self._pair_in_doubt(each, right, partners, met)) < 0:
                    return False
            del free[position]
        return result

    def _pair_in_doubt(self, start: Any, right: Any, partners: dict[int, Any], met: set[_Pair]) -> int:
        """Pair `start` with an element that may be equal, moving others on if need be.

        `partners` has the element that each position in `right` is paired with. Returns the position that is
        newly taken, or -1.
        """
        unreached = sorted(range(len(right)), key=partners.__contains__)
        # Each path is an element, the position that it would give up, and the path before.
        paths: list[Any] = [(start, None, None)]
        for path in paths:
            remaining = []
            for position in unreached:
                if self.compare(path[0], right[position], set(met)) is False:
                    remaining.append(position)
                elif position in partners:
                    paths.append((partners[position], position, path))
                else:
                    taken = position
                    while path:
                        partners[position], position, path = path
                    return taken
            unreached = remaining
        return -1


def _ranks(left: Any, right: Any) -> _Pair | None:
    """Sort keys that Python orders as EXPRESS orders the operands; None if either is `?`."""
    kind, other = KIND[type(left)], KIND[type(right)]
    if kind == "?" or other == "?":
        return None
    if kind != other or kind in _COMPOSITE:
        raise Failure(f"{described(left)} and {described(right)} have no order")
    if kind == "logical":
        return RANK[truth(left)], RANK[truth(right)]
    if kind != "enumeration item":
        return left, right
    for enumeration in (left._type.fundamental, right._type.fundamental):
        names = [item.upper() for item in enumeration.items]
        if (
            left._name_ in names
            and right._name_ in names
            and not (enumeration.extensible or enumeration.based_on)
        ):
            return names.index(left._name_), names.index(right._name_)
    raise Failure(f"the enumeration items {left} and {right} have no order")


@operation
def less(run: Run, left: Any, right: Any) -> Logical:
    ranks = _ranks(left, right)
    return UNKNOWN if ranks is None else bool(ranks[0] < ranks[1])


@operation
def at_most(run: Run, left: Any, right: Any) -> Logical:
    if isinstance(left, list) and isinstance(right, list):
        return subset(run, left, right)
    ranks = _ranks(left, right)
    return UNKNOWN if ranks is None else not ranks[1] < ranks[0]


@operation
def greater(run: Run, left: Any, right: Any) -> Logical:
    return less(run, right, left)


@operation
def at_least(run: Run, left: Any, right: Any) -> Logical:
    return at_most(run, right, left)


@operation
def interval(run: Run, low: Any, low_open: bool, item: Any, high_open: bool, high: Any) -> Logical:
    """12.2.4. It is UNKNOWN if any of the three is `?`."""
    above = (less if low_open else at_most)(run, low, item)
    below = (less if high_open else at_most)(run, item, high)
    return UNKNOWN if above is UNKNOWN or below is UNKNOWN else above and below


@operation
def value_in(run: Run, aggregate: Any, value: Any) -> Logical:
    if absent(aggregate, "aggregate", "VALUE_IN") or KIND[type(value)] == "?":
        return UNKNOWN
    run.spend(len(aggregate))
    return max((equal(run, each, value) for each in aggregate), key=RANK.__getitem__, default=False)


@operation
def value_unique(run: Run, aggregate: Any) -> Logical:
    if absent(aggregate, "aggregate", "VALUE_UNIQUE"):
        return UNKNOWN
    run.spend(len(aggregate))
    known = [each for each in aggregate if KIND[type(each)] != "?"]
    result: Logical = True if len(known) == len(aggregate) else UNKNOWN
    if not any(KIND[type(each)] in _COMPOSITE for each in known):
        return len(set(known)) == len(known) and result
    for left, right in combinations(known, 2):
        verdict = equal(run, left, right)
        if verdict is True:
            return False
        result = UNKNOWN if verdict is UNKNOWN else result
    return result
