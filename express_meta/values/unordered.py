"""BAG and SET. They keep the order of the file, and take Python's set operators, with counts."""

from collections import Counter
from collections.abc import Hashable, Iterable
from collections.abc import Set as AbstractSet
from contextlib import suppress
from reprlib import repr as brief
from typing import Any, Self, TypeVar

from express_meta.diagnostics import TypeMismatchError, value_codes
from express_meta.values.aggregate import Aggregate
from express_meta.values.numpy_values import as_elements
from express_meta.values.shapes import ANY_SHAPE, identity

T = TypeVar("T")


def _counts(elements: Iterable[Any]) -> Counter[Hashable]:
    return Counter(map(identity, elements))


def _take(elements: Iterable[Any], counts: Counter[Hashable]) -> list[Any]:
    """The elements in their order, each as often as `counts` says."""
    taken = []
    for element in elements:
        key = identity(element)
        if counts[key] > 0:
            counts[key] -= 1
            taken.append(element)
    return taken


class Unordered(Aggregate[T]):
    """The base of `Bag` and `Set`, with the set operators of ISO 10303-11, 12.6.

    The other operand may be any collection. A new result has no bounds and belongs to no instance.
    """

    __slots__ = ()
    ordered = False

    def add(self, value: T) -> None:
        """Add `value`. Unlike Python's set, a `Set` raises `InvalidValueError` if it has it already."""
        self.append(value)

    def discard(self, value: T) -> None:
        """Remove one occurrence of `value`, if there is one."""
        if value in self:
            self.remove(value)

    def union(self, other: Iterable[T]) -> "Unordered[T]":
        """Return these elements and those of `other`. A bag keeps the duplicates."""
        return self._result([*self, *self._additions(other)], self.kind == "SET")

    def intersection(self, other: Iterable[T]) -> "Unordered[T]":
        """Return the elements that `other` has too, each as often as both have it.

        The result is a `Set` if either operand is a set.
        """
        distinct = self.kind == "SET" or isinstance(other, Set | AbstractSet)
        return self._result(self._shared(other), distinct)

    def difference(self, other: Iterable[T]) -> "Unordered[T]":
        """Return these elements, less one occurrence for each element of `other`."""
        return self._result(self._remaining(other), self.kind == "SET")

    def symmetric_difference(self, other: Iterable[T]) -> "Unordered[T]":
        """Return the elements that are here or in `other`, but not in both."""
        return self._result(self._unshared(other), self.kind == "SET")

    def issubset(self, other: Iterable[T]) -> bool:
        """Return whether `other` has each of these elements at least as often."""
        return _counts(self) <= _counts(self._operand(other))

    def issuperset(self, other: Iterable[T]) -> bool:
        """Return whether each element of `other` is here at least as often."""
        return _counts(self) >= _counts(self._operand(other))

    def isdisjoint(self, other: Iterable[T]) -> bool:
        """Return whether no element of `other` is here."""
        return not self._shared(other)

    def update(self, other: Iterable[T]) -> None:
        """Add the elements of `other`. A set skips those that it has."""
        self.extend(self._additions(other))

    def intersection_update(self, other: Iterable[T]) -> None:
        """Keep only the elements that `other` has too."""
        self.__iand__(other)

    def difference_update(self, other: Iterable[T]) -> None:
        """Remove one occurrence for each element of `other`."""
        self.__isub__(other)

    def symmetric_difference_update(self, other: Iterable[T]) -> None:
        """Remove the elements that `other` has too, and add the rest of `other`."""
        self.__ixor__(other)

    __or__ = __ror__ = __add__ = union  # type: ignore[assignment]
    __and__ = __rand__ = intersection
    __xor__ = __rxor__ = symmetric_difference
    __sub__ = difference
    __le__ = issubset
    __ge__ = issuperset

    def __rsub__(self, other: Iterable[T]) -> "Unordered[T]":
        return self._result(self._operand(other), isinstance(other, AbstractSet)) - self

    def __lt__(self, other: Iterable[T]) -> bool:
        return _counts(self) < _counts(self._operand(other))

    def __gt__(self, other: Iterable[T]) -> bool:
        return _counts(self) > _counts(self._operand(other))

    def __ior__(self, other: Iterable[T]) -> Self:  # type: ignore[misc]
        self.update(other)
        return self

    __iadd__ = __ior__

    def __iand__(self, other: Iterable[T]) -> Self:  # type: ignore[misc]
        self._splice(0, len(self), self._shared(other), admitted=True)
        return self

    def __isub__(self, other: Iterable[T]) -> Self:  # type: ignore[misc]
        self._splice(0, len(self), self._remaining(other), admitted=True)
        return self

    def __ixor__(self, other: Iterable[T]) -> Self:  # type: ignore[misc]
        self[:] = self._unshared(other)
        return self

    def __eq__(self, other: object) -> bool:
        """Order counts against a list or a tuple, but not against a bag or a set."""
        if isinstance(other, Unordered | AbstractSet):
            return _counts(self) == _counts(self._operand(other))
        return super().__eq__(other)

    def _operand(self, other: Iterable[Any]) -> list[Any]:
        """The elements of `other` as they would be stored here, so that "red" matches `Color.RED`."""
        distinct, other = self.kind == "SET", as_elements(other)
        if not isinstance(other, Iterable) or isinstance(other, str | bytes):
            code = value_codes.SET_EXPECTED if distinct else value_codes.BAG_EXPECTED
            raise TypeMismatchError(code(f"expected a collection, found {brief(other)}"))
        elements = list(other)
        for position, element in enumerate(elements):
            with suppress(TypeMismatchError):
                elements[position] = self._shape.admit_element(element)
        return elements

    def _additions(self, other: Iterable[T]) -> list[T]:
        elements = self._operand(other)
        if self.kind != "SET":
            return elements
        present = (self._keys and self._keys.counts) or _counts(self)
        return _take(elements, Counter(key for key in _counts(elements) if not present[key]))

    def _shared(self, other: Iterable[T]) -> list[T]:
        return _take(self, _counts(self._operand(other)))

    def _remaining(self, other: Iterable[T]) -> list[T]:
        return _take(self, _counts(self) - _counts(self._operand(other)))

    def _unshared(self, other: Iterable[T]) -> list[T]:
        elements = self._operand(other)
        theirs = self._additions(elements) if self.kind == "SET" else Bag(elements)._remaining(self)
        return self._remaining(elements) + theirs

    @staticmethod
    def _result(elements: list[T], distinct: bool) -> "Unordered[T]":
        copies = [e.copy() if isinstance(e, Aggregate) else e for e in elements]
        return (Set if distinct else Bag)._of(ANY_SHAPE, copies)


class Bag(Unordered[T]):
    """An EXPRESS BAG: an `Aggregate` whose order has no meaning, and which may have duplicates.

    Examples:
        >>> list(Bag([1, 1, 2]) - [1])
        [1, 2]
    """

    __slots__ = ()
    kind = "BAG"


class Set(Unordered[T]):
    """An EXPRESS SET: an `Aggregate` whose order has no meaning, and which refuses duplicates.

    Examples:
        >>> list(Set([1, 2]) | [2, 3])
        [1, 2, 3]
    """

    __slots__ = ()
    kind = "SET"
