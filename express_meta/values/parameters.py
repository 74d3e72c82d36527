"""Part 21 parameters that have no Python counterpart.

They are what a file holds before a schema gives it meaning, and what stays where the schema gives none.
"""

from dataclasses import dataclass, field
from enum import Enum
from typing import Any, Final


class Derived(Enum):
    """The type of `DERIVED`, which is written `*`."""

    DERIVED = "*"

    def __repr__(self) -> str:
        return "DERIVED"


DERIVED: Final = Derived.DERIVED


class EnumerationItem(str):
    """`.NAME.`, without its full stops."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"EnumerationItem({str(self)!r})"


class Resource(str):
    """`<uri>` in an edition 3 anchor, without its brackets."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"Resource({str(self)!r})"


@dataclass(frozen=True, slots=True)
class Reference:
    """`#id`. In a model it stands for an instance that is missing, or that lies outside, at `uri`."""

    id: int
    uri: str | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class OccurrenceName:
    """An edition 3 name of a value (`@12`) or of a schema's constant (`#ORIGIN`, `@PI`)."""

    text: str


@dataclass(frozen=True, slots=True)
class TypedParameter:
    """`KEYWORD(value)`."""

    keyword: str
    value: Any


@dataclass(frozen=True, slots=True)
class Unreadable:
    """Text that stands in a parameter's place and is none."""

    text: str
