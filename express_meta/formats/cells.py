"""What the tables of `csv` and `sqlite` share: the columns that a type needs, and values made plain."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from express_meta.binding.instance import Instance
from express_meta.dictionary import AggregateType, DataType, Entity, GenericType, SelectType
from express_meta.part21.spelling import spell
from express_meta.values import UNKNOWN, Binary, DefinedValue, Enumeration, TypedParameter

_DEEPEST = 16  # A type may be an aggregate of itself.


class Holding(NamedTuple):
    """The form of a type in a table: `depth` levels of aggregates around `element`."""

    depth: int
    element: DataType

    @classmethod
    def of(cls, type: DataType) -> "Holding":
        depth, element = 0, type.fundamental
        while isinstance(element, AggregateType) and depth < _DEEPEST:
            depth, element = depth + 1, element.element.fundamental
        return cls(depth, element)

    @property
    def refers(self) -> bool:
        """Whether the element can be nothing but an instance."""
        element = self.element
        if isinstance(element, SelectType):
            return all(isinstance(choice.fundamental, Entity) for choice in element.choices)
        return isinstance(element, Entity) or (isinstance(element, GenericType) and element.entity_only)

    @property
    def mixed(self) -> bool:
        """Whether an element must say what type it is of."""
        return isinstance(self.element, SelectType | GenericType | AggregateType) and not self.refers


class Names:
    """Hands out names that differ by more than letter case."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = {name.lower() for name in taken}

    def new(self, wanted: str) -> str:
        name, count = wanted, 1
        while name.lower() in self._taken:
            count += 1
            name = f"{wanted}_{count}"
        self._taken.add(name.lower())
        return name


def type_name(value: Any) -> str | None:
    """The entity or the named type of a value in a select."""
    if isinstance(value, Instance):
        return value._binding.name
    if isinstance(value, DefinedValue | Enumeration):
        return value._type.name  # type: ignore[union-attr, no-any-return]
    return value.keyword if isinstance(value, TypedParameter) else None


def plain(value: Any, *, mixed: bool = False) -> Any:
    """`value` in built-in types alone, with an instance as its id. `mixed` gives each element its type."""
    if value is None or type(value) in (float, str, int, bool):
        return value
    if isinstance(value, Instance):
        return None if value._population is None else value._id
    if isinstance(value, list | tuple):
        return [_element(each, mixed) for each in value]
    if isinstance(value, Enumeration):
        return value.value
    if isinstance(value, TypedParameter):
        return plain(value.value, mixed=mixed)
    if isinstance(value, Binary):
        return value.bits
    if isinstance(value, DefinedValue):
        return plain(value._plain())
    return "unknown" if value is UNKNOWN else spell(value)


def _element(value: Any, mixed: bool) -> Any:
    content = plain(value, mixed=mixed)
    name = type_name(value) if mixed else None
    return content if name is None else {"type": name, "value": content}
