"""`same_value`: value comparison (ISO 10303-11, 12.2.1) for graphs of any size and depth.

The rules have their own `=`, which counts its steps against a budget and notes what it reads.
"""

from collections import defaultdict
from collections.abc import Generator
from collections.abc import Set as AbstractSet
from enum import IntEnum
from typing import Any, TypeVar

from express_meta.binding.display import describe
from express_meta.binding.matching.fingerprints import Fingerprints, compared_values
from express_meta.diagnostics import TypeMismatchError, value_codes
from express_meta.rules.runtime.logic import KIND
from express_meta.values import (
    ANY_SHAPE,
    DERIVED,
    UNKNOWN,
    Aggregate,
    Binary,
    EnumerationItem,
    Logical,
    OccurrenceName,
    Reference,
    TypedParameter,
    Unreadable,
)
from express_meta.values.numpy_values import from_numpy, is_numpy

T = TypeVar("T")
_PLACEHOLDERS = (
    type(None),
    type(DERIVED),
    EnumerationItem,
    OccurrenceName,
    Reference,
    TypedParameter,
    Unreadable,
)
_COMPOSITE = ("aggregate", "instance")


class _Verdict(IntEnum):
    DIFFERENT = 0
    UNDECIDED = 1
    EQUAL = 2


_Steps = Generator[tuple[Any, Any], _Verdict, T]
"""Yields each pair of values that it needs compared, and is sent the verdict. This replaces recursion."""


def same_value(left: Any, right: Any, *, unset_equal: bool = False) -> Logical:
    """Compare two values as EXPRESS's `=` does. For instances, Python's `==` is identity.

    Two instances are equal if they are of the same entities and their explicit attributes are equal, at
    every depth and through any cycles. They may be in different models. The order of a set or a bag does not
    count, nor does the defined type of a value.

    Args:
        left: An instance or any other value.
        right: Another.
        unset_equal: Take an unset value as equal to an unset one, and as different from any other.

    Returns:
        True, False or `UNKNOWN`, which is false in an `if`. It is `UNKNOWN` if no difference is found but
        some value is unset or unreadable.

    Raises:
        TypeMismatchError: An argument is no EXPRESS value.

    Examples:
        >>> same_value(shapes.Point(1.0, 2.0), shapes.Point(1, 2))
        True
        >>> same_value(shapes.Point(1.0), shapes.Point(1.0))
        UNKNOWN
        >>> same_value(shapes.Point(1.0), shapes.Point(1.0), unset_equal=True)
        True
    """
    verdicts: tuple[Logical, ...] = (False, UNKNOWN, True)
    return verdicts[_Comparison(unset_equal).run(_operand(left), _operand(right))]


class _Unordered(list[Any]):
    ordered = False


def _operand(value: Any) -> Any:
    """Python's and NumPy's collections become lists, as the rules have them."""
    value = from_numpy(value)
    if isinstance(value, Aggregate) and (value._shape is not ANY_SHAPE or value.kind == "ARRAY"):
        return value
    if isinstance(value, list | tuple | AbstractSet):
        ordered = getattr(value, "ordered", not isinstance(value, AbstractSet))
        return (list if ordered else _Unordered)(map(_operand, value))
    if isinstance(value, bytes | bytearray):
        return Binary(value)
    if is_numpy(value) and value.dtype.kind in "iu":
        return int(value)
    if KIND[type(value)] == "?" and not isinstance(value, _PLACEHOLDERS):
        message = f"expected an instance or an EXPRESS value, found {describe(value)}"
        raise TypeMismatchError(value_codes.INCOMPATIBLE_TYPES(message))
    return value


class _Comparison:
    """Compares two graphs that may have cycles.

    A pair of instances that is met again inside itself is assumed equal, so a verdict can only be too high
    (in the order FALSE, UNKNOWN, TRUE). If an assumption turns out wrong, the comparison starts again with
    the verdicts found so far. They can only fall, so it ends.
    """

    def __init__(self, unset_equal: bool) -> None:
        self._unset_equal = unset_equal
        self._loose = Fingerprints(strict=False)
        self._strict = self._loose if unset_equal else Fingerprints(strict=True)
        self._bounds: dict[tuple[Any, Any], _Verdict] = {}
        self._started: set[tuple[Any, Any]] = set()
        self._reused: set[tuple[Any, Any]] = set()
        self._wrongly_assumed = False

    def run(self, left: Any, right: Any) -> _Verdict:
        while True:
            self._started, self._reused, self._wrongly_assumed = set(), set(), False
            stack = [self._in_order([(left, right)])]
            verdict: Any = None
            while stack:
                try:
                    pair = stack[-1].send(verdict)
                except StopIteration as finished:
                    stack.pop()
                    verdict = finished.value
                else:
                    if (verdict := self._at_once(*pair)) is None:
                        stack.append(
                            (self._aggregates if isinstance(pair[0], list) else self._instances)(*pair)
                        )
            if verdict is _Verdict.DIFFERENT or not self._wrongly_assumed:
                return verdict  # type: ignore[no-any-return]

    def _at_once(self, left: Any, right: Any) -> _Verdict | None:
        """The verdict, or None if it depends on the contents of two aggregates or instances."""
        kind, other = KIND[type(left)], KIND[type(right)]
        if self._unset_equal and (left is None or right is None):
            return _Verdict.EQUAL if left is right else _Verdict.DIFFERENT
        if kind == "?" or other == "?":
            return _Verdict.UNDECIDED
        if kind != other:
            return _Verdict.DIFFERENT
        if kind == "aggregate":
            return None if len(left) == len(right) else _Verdict.DIFFERENT
        if kind == "instance" and left is not right:
            bound = self._bounds.get((left, right), _Verdict.EQUAL)
            if bound is not _Verdict.DIFFERENT and (left, right) not in self._started:
                return None
            self._reused.add((left, right))
            return bound
        equal = left._name_ == right._name_ if kind == "enumeration item" else left == right
        return _Verdict.EQUAL if equal else _Verdict.DIFFERENT

    def _in_order(self, pairs: Any) -> _Steps[_Verdict]:
        verdict = _Verdict.EQUAL
        for pair in pairs:
            verdict = min(verdict, (yield pair))
            if verdict is _Verdict.DIFFERENT:
                break
        return verdict

    def _instances(self, left: Any, right: Any) -> _Steps[_Verdict]:
        ours, theirs = compared_values(left), compared_values(right)
        if len(ours) != len(theirs) or _entities(left) != _entities(right):
            return _Verdict.DIFFERENT
        if not left._layout.members:  # The schema does not say which of its lists have an order.
            return _Verdict.UNDECIDED
        self._started.add((left, right))
        # Simple values go first, since they tell most instances apart.
        pairs = sorted(zip(ours, theirs, strict=True), key=lambda pair: KIND[type(pair[0])] in _COMPOSITE)
        verdict = yield from self._in_order(pairs)
        if verdict < self._bounds.get((left, right), _Verdict.EQUAL):
            self._bounds[left, right] = verdict
            self._wrongly_assumed |= (left, right) in self._reused
        return verdict

    def _aggregates(self, left: Any, right: Any) -> _Steps[_Verdict]:
        if len(left) > 1 and not (getattr(left, "ordered", True) and getattr(right, "ordered", True)):
            if (yield from _paired(left, right, self._strict, _Verdict.EQUAL)):
                return _Verdict.EQUAL
            possible = yield from _paired(left, right, self._loose, _Verdict.UNDECIDED)
            return _Verdict.UNDECIDED if possible else _Verdict.DIFFERENT
        are_arrays = getattr(left, "kind", None) == "ARRAY" == getattr(right, "kind", None)
        if are_arrays and left.lower_bound != right.lower_bound:
            return _Verdict.DIFFERENT
        return (yield from self._in_order(zip(left, right, strict=True)))


def _entities(instance: Any) -> tuple[Any, ...]:
    """By name, so that the instances of two registries of one schema can be compared."""
    return [each.key for each in instance._layout.entities], instance._binding.unknown


def _paired(left: Any, right: Any, fingerprints: Fingerprints, least: _Verdict) -> _Steps[bool]:
    """Whether the elements can be paired one to one, each pair with a verdict of `least` or better."""
    alike: dict[int, list[int]] = defaultdict(list)
    for position, element in enumerate(right):
        alike[fingerprints.of(element)].append(position)
    free = {key: positions[::-1] for key, positions in alike.items()}
    partners: dict[int, int] = {}
    unpaired = []
    for position, element in enumerate(left):
        candidates = free.get(fingerprints.of(element))
        if candidates and (yield element, right[candidates[-1]]) >= least:
            partners[candidates.pop()] = position
        elif least is _Verdict.EQUAL and not candidates:
            return False
        else:
            unpaired.append(position)
    for position in unpaired:
        # Only equal values are sure to share a fingerprint.
        among = alike[fingerprints.of(left[position])] if least is _Verdict.EQUAL else range(len(right))
        if not (yield from _find_partner(position, left, right, among, partners, least)):
            return False
    return True


def _find_partner(
    start: int, left: Any, right: Any, among: Any, partners: dict[int, int], least: _Verdict
) -> _Steps[bool]:
    """Pair `left[start]`, moving others on if need be: a search for an augmenting path.

    `partners` gives, for a position in `right`, that of its partner in `left`.
    """
    unreached = sorted(among, key=partners.__contains__)
    # Each path is a position in `left`, the one in `right` that it would give up, and the path before.
    paths: list[Any] = [(start, None, None)]
    for path in paths:
        remaining = []
        for position in unreached:
            if (yield left[path[0]], right[position]) < least:
                remaining.append(position)
            elif position in partners:
                paths.append((partners[position], position, path))
            else:
                while path:
                    partners[position], position, path = path
                return True
        unreached = remaining
    return False
