"""Bases for the values of named types: entities, enumerations, and values that remember their type."""

from enum import StrEnum
from typing import Any, Self

from express_meta.diagnostics import InvalidValueError, did_you_mean, value_codes
from express_meta.values.logical import UNKNOWN, Logical


class DefinedValue:
    """A value that remembers its defined type, as one inside a SELECT must."""

    __slots__ = ()

    def _plain(self) -> Any:
        """The same value without its type."""
        kind: Any = next((kind for kind in (float, int, str) if isinstance(self, kind)), None)
        return kind(self) if kind else self


class DefinedLogical(DefinedValue):
    """A BOOLEAN or LOGICAL with a type, since `bool` has no subclasses. It equals its `value`."""

    __slots__ = ("_value",)

    def __init__(self, value: Logical) -> None:
        self._value = value

    @property
    def value(self) -> Logical:
        return self._value

    def _plain(self) -> Logical:
        return self._value

    def __bool__(self) -> bool:
        return self._value is True

    def __eq__(self, other: object) -> bool:
        plain = other._value if isinstance(other, DefinedLogical) else other
        return self._value is plain if isinstance(plain, bool) or plain is UNKNOWN else NotImplemented

    def __hash__(self) -> int:
        return hash(self._value)

    def __str__(self) -> str:
        return str(self._value)


class Enumeration(StrEnum):
    """An ENUMERATION. Members are named in upper case; their values are spelled as in the schema."""

    @classmethod
    def _missing_(cls, value: object) -> Self:
        if isinstance(value, str) and value.upper() in cls.__members__:
            return cls.__members__[value.upper()]
        hint = did_you_mean(str(value), cls)
        message = f"expected an item of {cls.__name__}, found {value!r}{hint}"
        raise InvalidValueError(value_codes.ENUMERATION_EXPECTED(message))

    def __repr__(self) -> str:
        return f"{type(self).__name__}.{self._name_}"

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return type(self), (self._value_,)


class EntityValue:
    """The base of every entity instance, for the packages that lie below `binding`."""

    __slots__ = ()
