"""What LIST, ARRAY, BAG and SET share: a Python list whose every change is checked, or refused whole."""

import operator
import sys
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from reprlib import repr as brief
from typing import Any, ClassVar, Self, SupportsIndex, TypeVar

from express_meta.diagnostics import InvalidValueError, OutOfRangeError, TypeMismatchError
from express_meta.diagnostics import value_codes as codes
from express_meta.values.defined import DefinedValue, EntityValue, Enumeration
from express_meta.values.numpy_values import as_elements
from express_meta.values.positions import SCANNED, Lookups, Positions
from express_meta.values.shapes import ANY_SHAPE, Shape, identity

T = TypeVar("T")


class Aggregate(list[T]):
    """The base of `List`, `Array`, `Bag` and `Set`: a Python list that checks every change.

    An aggregate that an instance holds checks elements against the attribute's type. It raises
    `TypeMismatchError` for an element of the wrong type, and `InvalidValueError` for a forbidden duplicate or
    for growing past the upper bound. A refused change has no effect. It may shrink below its lower bound,
    which validation reports. `[]` counts from 0, as in Python; `at` and `put` count as EXPRESS does.

    Args:
        elements: The initial elements.

    Attributes:
        kind: "LIST", "ARRAY", "BAG" or "SET".
        ordered: Whether the order of the elements has a meaning: true for lists and arrays.
    """

    # _owner is the instance or the aggregate that holds this one. _keys is made for the first search.
    __slots__ = ("_keys", "_owner", "_shape")
    _keys: Lookups | None
    _owner: Any
    _shape: Shape

    kind: ClassVar[str] = "AGGREGATE"
    ordered: ClassVar[bool] = True

    def __init__(self, elements: Iterable[T] = ()) -> None:
        self._shape, self._owner, self._keys = ANY_SHAPE, None, None
        elements = [self._unshared_element(each) for each in as_elements(elements)]
        self._refuse_duplicates(0, 0, elements)
        list.__init__(self, elements)

    @classmethod
    def _of(cls, shape: Shape, elements: Iterable[Any]) -> Self:
        """An aggregate of elements that need no check."""
        self = list.__new__(cls)
        self._shape, self._owner, self._keys = shape, None, None
        list.extend(self, elements)
        for element in self:
            if isinstance(element, Aggregate):
                element._owner = self
        return self

    @property
    def lower_bound(self) -> int | None:
        """LOBOUND: the fewest elements, or an array's first index."""
        return self._shape.bounds(self._holder())[0] or 0

    @property
    def upper_bound(self) -> int | None:
        """HIBOUND: the most elements, or an array's last index. `None` stands for `?`."""
        return self._shape.bounds(self._holder())[1]

    @property
    def indices(self) -> range:
        """The EXPRESS indices, LOINDEX to HIINDEX."""
        return range(1, len(self) + 1)

    def at(self, index: int) -> T:
        """Get an element by its EXPRESS index.

        Args:
            index: Counted from 1, or from an array's lower bound.

        Returns:
            The element.

        Raises:
            OutOfRangeError: The index is not in `indices`.
        """
        return self[self._offset(index)]

    def put(self, index: int, value: T) -> None:
        """Replace an element by its EXPRESS index.

        Args:
            index: Counted from 1, or from an array's lower bound.
            value: The new element.

        Raises:
            OutOfRangeError: The index is not in `indices`.
        """
        self[self._offset(index)] = value

    def append_new(self) -> T:
        """Append an empty nested aggregate.

        Returns:
            The new aggregate, to be filled.
        """
        self._splice(len(self), len(self), [self._shape.new_element(self._holder())], admitted=True)
        return self[-1]

    def put_new(self, index: int) -> T:
        """Replace an element with an empty nested aggregate.

        Args:
            index: Counted from 1, or from an array's lower bound.

        Returns:
            The new aggregate, to be filled.
        """
        offset = self._offset(index)
        self._splice(offset, offset + 1, [self._shape.new_element(self._holder())], admitted=True)
        return self[offset]

    def append(self, value: T) -> None:
        """Add `value` at the end."""
        self._splice(len(self), len(self), [value])

    def extend(self, values: Iterable[T]) -> None:
        """Add all of `values` at the end, or none if any is refused."""
        self._splice(len(self), len(self), values)

    def insert(self, index: SupportsIndex, value: T) -> None:
        """Insert `value` before the position `index`, which counts from 0."""
        start = slice(index, None).indices(len(self))[0]
        self._splice(start, start, [value])

    def pop(self, index: SupportsIndex = -1) -> T:
        """Remove and return the element at `index`, which counts from 0; by default the last."""
        value = self[self._position(index)]
        del self[index]
        return value

    def remove(self, value: T) -> None:
        """Remove the first occurrence of `value`. Raises `InvalidValueError` if there is none."""
        del self[self.index(value)]

    def index(self, value: T, start: SupportsIndex = 0, stop: SupportsIndex = sys.maxsize) -> int:
        """Find the first occurrence of a value.

        Args:
            value: What to look for. A value of a defined type does not match an equal one of another type.
            start: The position at which the search starts.
            stop: The position before which it ends.

        Returns:
            The position, counted from 0.

        Raises:
            InvalidValueError: The value is not there. This is a `ValueError`.
        """
        if len(self) > SCANNED and isinstance(value, EntityValue) and (start, stop) == (0, sys.maxsize):
            start = next(iter(self._indexed().of(value)), len(self))
        try:
            position = list.index(self, value, start, stop)
            while isinstance(value, DefinedValue) and _of_another_type(self[position], value):
                position = list.index(self, value, position + 1, stop)
        except ValueError:
            message = f"{self._shape.describe(value)} is not in the {self.kind}"
            raise InvalidValueError(codes.NO_SUCH_ELEMENT(message)) from None
        return position

    def count(self, value: Any) -> int:
        """Return the number of elements that match `value`, compared as in `index`."""
        if len(self) > SCANNED and isinstance(value, EntityValue):
            return self._indexed().count(value)
        if not isinstance(value, DefinedValue):
            return list.count(self, value)
        return sum(each == value and not _of_another_type(each, value) for each in self)

    def __contains__(self, value: Any) -> bool:
        if len(self) > SCANNED and isinstance(value, EntityValue):
            return self._indexed().count(value) > 0
        return self.count(value) > 0 if isinstance(value, DefinedValue) else list.__contains__(self, value)

    def clear(self) -> None:
        """Remove all elements."""
        self._splice(0, len(self), [])

    def reverse(self) -> None:
        """Reverse the elements in place."""
        self._splice(0, len(self), self[::-1], admitted=True)

    def sort(self, *, key: Callable[[T], Any] | None = None, reverse: bool = False) -> None:
        """Sort the elements in place; `key` and `reverse` are as for `list.sort`."""
        elements: list[Any] = self[:]
        self._splice(0, len(self), sorted(elements, key=key, reverse=reverse), admitted=True)

    def copy(self) -> Self:
        """Return a copy that checks the same type but belongs to no instance."""
        return self._of(self._shape, [e.copy() if isinstance(e, Aggregate) else e for e in self])

    __copy__ = copy

    def __setitem__(self, index: SupportsIndex | slice, value: Any) -> None:
        if not isinstance(index, slice):
            position = self._position(index)
            # `x.rows[0] += more` assigns the aggregate that is there already.
            if not isinstance(value, Aggregate) or value is not self[position]:
                self._splice(position, position + 1, [value])
            return
        start, stop, step = index.indices(len(self))
        if step == 1:
            self._splice(start, max(start, stop), value)
        else:
            elements = self[:]
            added = self._admit(value)
            if len(added) != len(elements[index]):
                message = f"expected {len(elements[index])} elements for the slice, found {len(added)}"
                raise InvalidValueError(codes.AGGREGATE_BOUNDS(message))
            elements[index] = added
            self._refuse_duplicates(0, len(self), elements)
            self._splice(0, len(self), elements, admitted=True)

    def __delitem__(self, index: SupportsIndex | slice) -> None:
        if isinstance(index, slice):
            elements = self[:]
            del elements[index]
            self._splice(0, len(self), elements, admitted=True)
        else:
            position = self._position(index)
            self._splice(position, position + 1, [])

    def __iadd__(self, values: Iterable[T]) -> Self:  # type: ignore[override, misc]
        self.extend(values)
        return self

    def __imul__(self, times: SupportsIndex) -> Self:
        self[:] = self[:] * times
        return self

    def __eq__(self, other: object) -> bool:
        if isinstance(other, tuple):
            return len(self) == len(other) and all(map(operator.eq, self, other))
        return list.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[Any, ...]:
        return restore_aggregate, (type(self), None if self._shape is ANY_SHAPE else self._shape, self[:])

    def _holder(self) -> Any:
        """The instance that holds this aggregate at any depth, if one does."""
        owner = self._owner
        while isinstance(owner, Aggregate):
            owner = owner._owner
        return owner

    def _indexed(self) -> Positions:
        lookups = self._keys = self._keys or Lookups()
        positions = lookups.positions = lookups.positions or Positions(self)
        return positions

    def _offset(self, index: int) -> int:
        indices = self.indices
        if index not in indices:
            held = f"{indices.start} to {indices.stop - 1}" if indices else "none, as it is empty"
            message = f"index {index!r} is outside the {self.kind}, whose indices are {held}"
            raise OutOfRangeError(codes.INDEX_OUT_OF_RANGE(message))
        return indices.index(index)

    def _position(self, index: SupportsIndex) -> int:
        position = operator.index(index)
        if not -len(self) <= position < len(self):
            message = f"index {position} is outside a {self.kind} of {len(self)} elements"
            raise OutOfRangeError(codes.INDEX_OUT_OF_RANGE(message))
        return position % len(self)

    def _admit(self, values: Iterable[Any]) -> list[Any]:
        values = as_elements(values)
        if not isinstance(values, Iterable) or isinstance(values, str | bytes):
            raise TypeMismatchError(codes.AGGREGATE_EXPECTED(f"expected elements, found {brief(values)}"))
        if self._shape is ANY_SHAPE:
            return [self._unshared_element(value) for value in values]
        return [self._shape.admit_element(value) for value in values]

    def _unshared_element(self, value: Any) -> Any:
        """Copy a nested aggregate that a model may hold, since edits reach a model through one owner."""
        if not isinstance(value, Aggregate):
            return value
        free = value._owner is None and value._shape is ANY_SHAPE and self._holder() is None
        return value if free else value.copy()

    def _splice(self, start: int, stop: int, values: Iterable[Any], *, admitted: bool = False) -> None:
        """Check and replace a range of elements. Every change goes through here, and on to the owner."""
        holder = self._holder()
        try:
            added = list(values) if admitted else self._admit(values)
            self._refuse_size(len(self) - (stop - start) + len(added), holder)
            if not admitted:
                self._refuse_duplicates(start, stop, added)
        except TypeMismatchError as error:
            if holder is None:
                raise
            root = self
            while root._owner is not holder:
                root = root._owner
            where, attribute = holder._place_of(root)
            message = f"{where}: {error.diagnostic.message}"
            raise type(error)(replace(error.diagnostic, message=message, attribute=attribute)) from None
        if holder is None:
            self._replace(start, stop, added)
        else:
            holder._splice_in(self, start, stop, added)

    def _replace(self, start: int, stop: int, added: list[Any]) -> None:
        removed = self[start:stop]
        if self._keys is not None:
            self._keys.replace(start, removed, added)
        for elements, owner in ((removed, None), (added, self)):
            for element in elements:
                if isinstance(element, Aggregate):
                    element._owner = owner
        list.__setitem__(self, slice(start, stop), added)

    def _refuse_size(self, size: int, holder: Any) -> None:
        upper = self._shape.bounds(holder)[1]
        if upper is not None and size > max(upper, len(self)):
            message = f"{self._shape.description} is full: it takes at most {upper}, not {size}"
            raise InvalidValueError(codes.AGGREGATE_FULL(message))

    def _refuse_duplicates(self, start: int, stop: int, added: list[Any]) -> None:
        if not added or not (self._shape.unique or self.kind == "SET"):
            return
        lookups = self._keys = self._keys or Lookups()
        keys = lookups.counts or Counter(map(identity, self))
        # A nested aggregate can change under its key, so only the keys of other elements are kept.
        lookups.counts = None if not self or any(isinstance(e, list) for e in (self[0], *added)) else keys
        change = Counter[Hashable]()
        change.subtract(map(identity, self[start:stop]))
        for element in added:
            key = identity(element)
            if element is not None and keys[key] + change[key] > 0:
                raise InvalidValueError(
                    codes.DUPLICATE_ELEMENT(f"{self._shape.describe(element)} is in the {self.kind} already")
                )
            change[key] += 1


def _of_another_type(element: Any, value: Any) -> bool:
    return isinstance(element, DefinedValue | Enumeration) and not isinstance(value, type(element))


def restore_aggregate(cls: type[Aggregate[Any]], shape: Shape | None, elements: list[Any]) -> Aggregate[Any]:
    """Named in pickles: keep its name, module and parameters."""
    return cls._of(shape or ANY_SHAPE, elements)
