"""What an aggregate knows of its type, and when two of its elements are the same."""

import reprlib
from collections import Counter
from collections.abc import Hashable
from typing import Any

from express_meta.diagnostics import TypeMismatchError, value_codes
from express_meta.values.defined import DefinedValue, Enumeration
from express_meta.values.parameters import TypedParameter


class Shape:
    """An aggregate type. This one takes any number of any elements; a schema's types refine it."""

    description = "an aggregate"
    unique = False

    def bounds(self, holder: Any) -> tuple[int | None, int | None]:
        """The bounds, which may depend on the instance that holds the value. `None` is no bound."""
        return None, None

    def admit_element(self, value: Any) -> Any:
        """`value` as it is stored. Raises if it does not fit."""
        return value

    def describe(self, element: Any) -> str:
        """An element, for a message."""
        return reprlib.repr(element)

    def new_element(self, holder: Any) -> Any:
        """An empty aggregate of the elements' type."""
        message = f"the elements of {self.description} are not aggregates"
        raise TypeMismatchError(value_codes.AGGREGATE_EXPECTED(message))


ANY_SHAPE = Shape()


class _Item(str):
    """An enumeration item as a key. It equals its bare name, but not the same name in another enumeration."""

    def __init__(self, item: Enumeration) -> None:
        self.enumeration = type(item)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _Item) and other.enumeration is not self.enumeration:
            return False
        return super().__eq__(other)

    __hash__ = str.__hash__


def identity(value: Any) -> Hashable:
    """A key that two elements share when they are instance equal (ISO 10303-11, 12.2.2)."""
    key: Any = value
    if isinstance(value, list | tuple):
        keys = map(identity, value)
        key = tuple(keys) if getattr(value, "ordered", True) else frozenset(Counter(keys).items())
    elif isinstance(value, TypedParameter):
        key = value.keyword, identity(value.value)
    elif isinstance(value, Enumeration):
        key = _Item(value)
    if isinstance(value, DefinedValue):
        key = type(value), key
    return key  # type: ignore[no-any-return]
