"""LIST and ARRAY."""

from collections.abc import Iterable
from typing import Any, TypeVar

from express_meta.diagnostics import InvalidValueError, value_codes
from express_meta.values.aggregate import Aggregate
from express_meta.values.shapes import ANY_SHAPE

T = TypeVar("T")


class List(Aggregate[T]):
    """An EXPRESS LIST: an ordered `Aggregate`.

    Examples:
        >>> sizes = List([10, 20])
        >>> sizes.add_first(5)
        >>> sizes[0], sizes.at(1)
        (5, 5)
    """

    __slots__ = ()
    kind = "LIST"

    def add_first(self, value: T) -> None:
        """Insert `value` before the first element."""
        self.insert(0, value)

    def add_last(self, value: T) -> None:
        """Add `value` after the last element."""
        self.append(value)

    def __add__(self, other: Iterable[T]) -> "List[T]":  # type: ignore[override]
        if not isinstance(other, list | tuple):
            return NotImplemented
        return List._of(ANY_SHAPE, [e.copy() if isinstance(e, Aggregate) else e for e in (*self, *other)])


class Array(Aggregate[T]):
    """An EXPRESS ARRAY: of fixed size, indexed from its lower bound. `None` is an unset element."""

    __slots__ = ()
    kind = "ARRAY"

    @property
    def indices(self) -> range:
        lower = self._shape.bounds(self._holder())[0]
        first = 1 if lower is None else lower
        return range(first, first + len(self))

    @property
    def lower_bound(self) -> int:
        return self.indices.start

    @property
    def upper_bound(self) -> int:
        upper = self._shape.bounds(self._holder())[1]
        return self.indices.stop - 1 if upper is None else upper

    def _refuse_size(self, size: int, holder: Any) -> None:
        if size != len(self):
            code = value_codes.AGGREGATE_FULL if size > len(self) else value_codes.AGGREGATE_BOUNDS
            raise InvalidValueError(code(f"an ARRAY keeps its size, {len(self)}: set an element instead"))
